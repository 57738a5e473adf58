//! A timing test after dudect (Reparaz, Balasch and Verbauwhede).
//!
//! Each sample is one operation on either all-zero or random secrets, chosen by a coin. Welch's t
//! compares the two sets of times, whole and with slow outliers cut at several percentiles.
//! `cargo bench --bench dudect [BACKEND...]` in this folder; the default is all of them.

use std::{hint::black_box, process::ExitCode, time::Instant};

use lai_massey::{
    Backend, Ctr, Gcm, LaiMassey256,
    aead::AeadInOut,
    algebra::Field,
    cipher::{
        Array, BlockCipherDecrypt, BlockCipherEncrypt, InnerIvInit, StreamCipher, consts::U16,
    },
    custom::{CustomCipher, Tables},
    permutation::families::{default_psi, generate},
};

#[path = "../../src/custom/engine/thresholds.rs"]
#[allow(dead_code, reason = "only one is needed here")]
mod thresholds;

const SAMPLES: usize = 10_000_000;
/// For each of the many lengths of a sweep, and for the tables, which are slow.
const FEWER_SAMPLES: usize = 100_000;
const BATCH: usize = 250;
const THRESHOLD: f64 = 4.5;
const PERCENTILES: [usize; 3] = [50, 90, 99];

#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    fn push(&mut self, x: f64) {
        self.count += 1.0;
        let step = x - self.mean;
        self.mean += step / self.count;
        self.squares += step * (x - self.mean);
    }

    fn variance_of_mean(self) -> f64 {
        self.squares / (self.count - 1.0) / self.count
    }
}

/// The largest |t|. `prepare` gets the 32 key bytes and is not timed; `work` also gets `len` bytes.
fn largest_t<K>(
    samples: usize,
    len: usize,
    prepare: impl Fn(&[u8; 32]) -> K,
    work: impl Fn(&mut K, &mut [u8]),
) -> f64 {
    let mut rng = fastrand::Rng::with_seed(1);
    let stride = 32 + len;
    let (mut secrets, mut times) = (vec![0; BATCH * stride], [0; BATCH]);
    let mut cuts = Vec::new();
    let mut moments = [[Moments::default(); 2]; PERCENTILES.len() + 1];
    // The first batches warm the CPU up, and the last of them sets the cuts.
    let warm_up = 40;
    for batch in 0..warm_up + samples / BATCH {
        let classes: [bool; BATCH] = std::array::from_fn(|_| rng.bool());
        rng.fill(&mut secrets);
        let mut keyed = Vec::with_capacity(BATCH);
        for (secret, &random) in secrets.chunks_mut(stride).zip(&classes) {
            // Both classes are written alike, so that they lie in the cache alike.
            let mask = black_box(u8::from(random).wrapping_neg());
            secret.iter_mut().for_each(|byte| *byte &= mask);
            keyed.push(prepare(secret.first_chunk().unwrap()));
        }
        for ((secret, keyed), time) in secrets.chunks_mut(stride).zip(&mut keyed).zip(&mut times) {
            let start = Instant::now();
            work(keyed, black_box(&mut secret[32..]));
            *time = start.elapsed().as_nanos();
        }
        if batch < warm_up {
            times.sort_unstable();
            cuts = PERCENTILES
                .iter()
                .map(|p| times[BATCH * p / 100])
                .chain([u128::MAX])
                .collect();
            continue;
        }
        for (&time, &class) in times.iter().zip(&classes) {
            for (moments, _) in moments
                .iter_mut()
                .zip(&cuts)
                .filter(|(_, cut)| time <= **cut)
            {
                moments[usize::from(class)].push(time as f64);
            }
        }
    }
    let t = |[a, b]: [Moments; 2]| {
        (a.mean - b.mean).abs() / (a.variance_of_mean() + b.variance_of_mean()).sqrt()
    };
    // A cut that leaves no variance gives NaN, which `max` skips. If all do, NaN fails the check.
    moments.into_iter().map(t).fold(f64::NAN, f64::max)
}

/// The largest |t| at a block on either side of each length where `backend` changes path.
fn sweep<K>(
    backend: Backend,
    prepare: impl Fn(&[u8; 32]) -> K,
    work: impl Fn(&mut K, &mut [u8]),
) -> f64 {
    let lengths = lai_massey::thresholds(backend).flat_map(|at| [at.saturating_sub(16), at + 17]);
    let each = lengths.map(|len| largest_t(FEWER_SAMPLES, len, &prepare, &work));
    each.max_by(f64::total_cmp).unwrap()
}

fn blocks(data: &mut [u8]) -> &mut [Array<u8, U16>] {
    Array::slice_as_chunks_mut(data).0
}

fn main() -> ExitCode {
    let mut names: Vec<String> = std::env::args()
        .skip(1)
        .filter(|arg| arg != "--bench")
        .collect();
    if names.is_empty() {
        names = Backend::available()
            .map(|backend| backend.to_string())
            .collect();
    }
    let mut all_ok = true;
    let mut judge = |name: &str, t: f64, should_leak: bool| {
        let ok = if should_leak {
            t >= THRESHOLD
        } else {
            t < THRESHOLD
        };
        println!(
            "{} |t| = {t:7.2}  {name}",
            if ok { "ok    " } else { "FAILED" }
        );
        all_ok &= ok;
    };
    let on_tables = |tables: Tables, encrypt: bool, len| {
        let cipher = CustomCipher::<U16>::new(&tables, &[0; 32], 16).unwrap();
        let run = if encrypt {
            CustomCipher::encrypt_blocks
        } else {
            CustomCipher::decrypt_blocks
        };
        largest_t(
            FEWER_SAMPLES,
            len,
            |_| (),
            |(), data| run(&cipher, blocks(data)),
        )
    };

    let leaky = Tables::new_vartime(&generate(&Field::new(1 << 16).unwrap(), 4, 1, 1).unwrap());
    judge(
        "control: vartime tables, which must leak",
        on_tables(leaky.unwrap(), true, 16),
        true,
    );

    for name in names {
        let backend: Backend = match name.parse() {
            Ok(backend) => backend,
            Err(error) => {
                eprintln!("{name}: {error}");
                return ExitCode::FAILURE;
            }
        };
        let new = |key: &[u8; 32]| LaiMassey256::with_backend(key.into(), backend);
        let mut check = |what: &str, t| judge(&format!("{backend}: {what}"), t, false);
        let gcm = |key: &_| Gcm::from(new(key));
        let set_up = |(): &mut (), key: &mut [u8]| drop(black_box(gcm(key.first_chunk().unwrap())));
        check(
            "key set-up, with Gcm's",
            largest_t(SAMPLES, 32, |_| (), set_up),
        );
        check(
            "encrypt one block",
            largest_t(SAMPLES, 16, new, |c, data| {
                c.encrypt_block(data.try_into().unwrap())
            }),
        );
        check(
            "decrypt one block",
            largest_t(SAMPLES, 16, new, |c, data| {
                c.decrypt_block(data.try_into().unwrap())
            }),
        );
        check(
            "encrypt blocks",
            sweep(backend, new, |c, data| c.encrypt_blocks(blocks(data))),
        );
        check(
            "decrypt blocks",
            sweep(backend, new, |c, data| c.decrypt_blocks(blocks(data))),
        );
        let stream = |key: &_| Ctr::inner_iv_init(new(key), &[0; 16].into());
        check(
            "Ctr",
            sweep(backend, stream, |stream, data| stream.apply_keystream(data)),
        );
        let (nonce, wrong_tag) = ([0; 12].into(), [0; 16].into());
        check(
            "Gcm, encrypt",
            sweep(backend, gcm, |gcm, data| {
                black_box(gcm.encrypt_inout_detached(&nonce, &[], data.into())).unwrap();
            }),
        );
        check(
            "Gcm, decrypt and undo",
            sweep(backend, gcm, |gcm, data| {
                gcm.decrypt_inout_detached(&nonce, &[], data.into(), &wrong_tag)
                    .unwrap_err();
            }),
        );
        let dense = generate(&Field::new(256).unwrap(), 8, 4, 1).unwrap();
        for (name, psi) in [("dense", dense), ("default", default_psi(8).unwrap())] {
            let tables = Tables::new(&psi).unwrap().with_backend(backend);
            let set_up = |(): &mut (), key: &mut [u8]| {
                drop(black_box(CustomCipher::<U16>::new(&tables, key, 16)))
            };
            check(
                &format!("{name} Ψ, key set-up"),
                largest_t(FEWER_SAMPLES, 32, |_| (), set_up),
            );
            for (direction, encrypt) in [("encrypt", true), ("decrypt", false)] {
                // One block and narrow planes. The portable back end has no wide ones, and is slow.
                let wide = (backend != Backend::PORTABLE).then_some(thresholds::WIDE_PLANE * 64);
                let each = [1, 3]
                    .into_iter()
                    .chain(wide)
                    .map(|count| on_tables(tables.clone(), encrypt, 16 * count));
                check(
                    &format!("{name} Ψ, {direction}"),
                    each.max_by(f64::total_cmp).unwrap(),
                );
            }
        }
    }
    ExitCode::from(u8::from(!all_ok))
}
