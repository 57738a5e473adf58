//! The cipher with your own Ψ beside `camellia`, and the default Ψ beside `LaiMassey256`, for docs/own-psi.md.
//!
//! Arguments choose rows: each must be part of a row's name, as in `dense aesni` or `default`.

use std::{
    env,
    fmt::Display,
    hint::black_box,
    time::{Duration, Instant},
};

use camellia::Camellia256;
use lai_massey::{
    Backend, LaiMassey256,
    algebra::{Element, Field},
    cipher::{
        Array, Block, BlockCipherDecrypt, BlockCipherEncrypt, KeyInit,
        consts::{U8, U16, U32},
    },
    custom::{BlockLen, CustomCipher, Tables},
    permutation::{CompletePermutation, Function, Map, families},
};

const KEY: [u8; 16] = [0x5a; 16];
const ROUNDS: usize = 16;
const LONG: usize = 16 << 10;

const COLUMNS: [(&str, &str); 5] = [
    ("16 KiB", "encrypt"),
    ("16 KiB", "decrypt"),
    ("one block", "encrypt"),
    ("one block", "decrypt"),
    ("key set-up", ""),
];

/// The cells take turns, and each keeps its best sample, as other work only ever slows one down.
const SAMPLE_TIME: Duration = Duration::from_micros(300);
const TIME_A_ROW: Duration = Duration::from_millis(300);

/// Dense M and A, and a ψ of half the variables.
fn generated(order: u32, block_len: usize) -> CompletePermutation {
    let n = 4 * block_len / order.ilog2() as usize;
    families::generate(&Field::new(order).unwrap(), n, n / 2, 1).unwrap()
}

/// The default's M and A around a random S-box.
fn sparse() -> CompletePermutation {
    let default = families::default_psi(8).unwrap();
    let mut sbox: Vec<Element> = (0..256).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut sbox);
    let mut psi = Vec::from_iter((1..=4).map(|i| format!("x{i} + S(x{i})")));
    psi.resize(8, "0".into());
    let psi = Function::from_expressions(default.field(), 4, &psi, &[("S", &sbox)]).unwrap();
    let (m, a) = (default.map().outer().clone(), default.map().a().clone());
    CompletePermutation::new(Map::new(m, a, psi).unwrap()).unwrap()
}

#[repr(align(64))]
struct OnCacheLines([u8; LONG]);

/// One cell of the table.
struct Timing {
    work: Box<dyn FnMut()>,
    /// How many bytes a call of `work` takes.
    len: usize,
    calls: u32,
    /// For one call, at best.
    seconds: f64,
}

impl Timing {
    fn new(len: usize, work: impl FnMut() + 'static) -> Self {
        Self {
            work: Box::new(work),
            len,
            calls: 1,
            seconds: f64::INFINITY,
        }
    }

    fn sample(&mut self) {
        loop {
            let start = Instant::now();
            (0..self.calls).for_each(|_| (self.work)());
            let elapsed = start.elapsed();
            if elapsed >= SAMPLE_TIME {
                let seconds = elapsed.as_secs_f64() / f64::from(self.calls);
                self.seconds = self.seconds.min(seconds);
                return;
            }
            self.calls *= 2;
        }
    }

    fn speed(&self) -> f64 {
        self.len as f64 / self.seconds
    }
}

/// In the order of `COLUMNS`. The work is in place, so each call waits for the last, as in CBC.
fn timings<C>(new: impl Fn() -> C + 'static) -> [Timing; 5]
where
    C: BlockCipherEncrypt + BlockCipherDecrypt + 'static,
{
    let on_blocks = |len: usize, work: fn(&C, &mut [Block<C>])| {
        let (cipher, mut data) = (new(), Box::new(OnCacheLines([0; LONG])));
        Timing::new(len, move || {
            work(
                &cipher,
                black_box(Array::slice_as_chunks_mut(&mut data.0[..len]).0),
            );
        })
    };
    [
        on_blocks(LONG, C::encrypt_blocks),
        on_blocks(LONG, C::decrypt_blocks),
        on_blocks(C::block_size(), |c, blocks| c.encrypt_block(&mut blocks[0])),
        on_blocks(C::block_size(), |c, blocks| c.decrypt_block(&mut blocks[0])),
        Timing::new(KEY.len(), move || drop(black_box(new()))),
    ]
}

fn custom<B: BlockLen>(tables: Tables, rounds: usize) -> [Timing; 5] {
    timings(move || CustomCipher::<B>::new(&tables, black_box(&KEY), rounds).unwrap())
}

/// A name, and its timings. The first row of a table is the one that the others are compared with.
type Row = (String, [Timing; 5]);

/// The default Ψ on one back end.
fn beside_the_standard_cipher(backend: Backend) -> Vec<Row> {
    let standard =
        timings(move || LaiMassey256::with_backend(black_box(&[0x5a; 32].into()), backend));
    let mut rows = vec![(format!("LaiMassey256, {backend}"), standard)];
    let tables = Tables::new(&families::default_psi(8).unwrap())
        .unwrap()
        .with_backend(backend);
    for rounds in [4, 8, 15, 16] {
        rows.push((
            format!("default, {rounds} rounds, {backend}"),
            custom::<U16>(tables.clone(), rounds),
        ));
    }
    let new = move || CustomCipher::<U16>::new(&tables, black_box(&KEY), 4).unwrap();
    rows.push((
        format!("default, 4 less a Ψ, {backend}"),
        timings(move || new().without_last_psi()),
    ));
    rows
}

fn print_row(name: &str, cells: impl IntoIterator<Item = impl Display>) {
    let cells = String::from_iter(cells.into_iter().map(|cell| format!("{cell:>12}")));
    println!("{name:40}{cells}");
}

fn beside_camellia(is_chosen: impl Fn(&str) -> bool) -> Vec<Row> {
    let camellia = timings(|| Camellia256::new(black_box(&[0x5a; 32].into())));
    let mut rows = vec![("camellia".to_owned(), camellia)];
    for (psi_name, psi) in [
        ("dense", generated(256, 16)),
        ("sparse", sparse()),
        ("GF(2)", generated(2, 16)),
        ("GF(16)", generated(16, 16)),
        ("8-byte blocks", generated(256, 8)),
        ("32-byte blocks", generated(256, 32)),
    ] {
        for (kind, tables) in [
            ("constant time", Tables::new(&psi).unwrap()),
            ("vartime", Tables::new_vartime(&psi).unwrap()),
        ] {
            for backend in Backend::available() {
                let name = format!("{psi_name}, {kind}, {backend}");
                if is_chosen(&name) {
                    let timings = match tables.block_len() {
                        8 => custom::<U8>,
                        16 => custom::<U16>,
                        _ => custom::<U32>,
                    };
                    rows.push((name, timings(tables.with_backend(backend), ROUNDS)));
                }
            }
        }
    }
    rows
}

/// Prints nothing if there is no row to compare.
fn measure(mut rows: Vec<Row>) {
    if rows.len() < 2 {
        return;
    }
    let start = Instant::now();
    while start.elapsed() < TIME_A_ROW * rows.len() as u32 {
        let cells = rows.iter_mut().flat_map(|(_, timings)| timings);
        // The first sample of a turn warms up the caches and the vector units.
        cells.for_each(|cell| (0..3).for_each(|_| cell.sample()));
    }

    print_row("", COLUMNS.map(|(work, _)| work));
    print_row("", COLUMNS.map(|(_, direction)| direction));
    let peer = &rows[0].1;
    for (row, (name, [speeds @ .., key_setup])) in rows.iter().enumerate() {
        let speeds = speeds.iter().zip(peer).map(|(own, peer)| match row {
            0 => format!("{:.0} MB/s", own.speed() / 1e6),
            _ => format!("{:.3}×", own.speed() / peer.speed()),
        });
        let key_setup = format!("{:.2} µs", key_setup.seconds * 1e6);
        print_row(name, speeds.chain([key_setup]));
    }
}

fn main() {
    let filters = Vec::from_iter(env::args().skip(1).filter(|word| word != "--bench"));
    let is_chosen = |name: &str| filters.iter().all(|filter| name.contains(filter));
    measure(beside_camellia(is_chosen));
    for backend in Backend::available() {
        let mut rows = beside_the_standard_cipher(backend);
        rows.retain(|(name, _)| name.starts_with("LaiMassey256") || is_chosen(name));
        measure(rows);
    }
}
