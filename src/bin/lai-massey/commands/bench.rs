//! `bench`: throughput by back end, mode and message size.

use std::{
    hint::black_box,
    path::PathBuf,
    time::{Duration, Instant},
};

use aes_gcm::AesGcm;
use cipher::{
    BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt, InnerIvInit,
    StreamCipher,
    array::Array,
    consts::{U12, U16},
};
use clap::ValueEnum;
use lai_massey::{
    Backend, Ctr, Gcm, LaiMassey256,
    aead::AeadInOut,
    custom::{CustomCipher, Tables},
};
use serde::Serialize;

use crate::{
    ciphers::{self, STANDARD_BLOCK_LEN, STANDARD_ROUNDS, with_custom},
    error::{Error, Result, Status},
    io::output,
};

const MAX_SIZE: usize = 64 << 20;
/// Each figure is the best of this many timings, as other work only ever slows one down.
const SAMPLES: u32 = 5;
/// A message that takes longer than this, and than `--time`, is timed only once.
const LONG_CALL: Duration = Duration::from_millis(100);
/// Every block size takes a key of this length.
const CUSTOM_KEY: [u8; 16] = [0x5a; 16];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey bench
  lai-massey bench --backend portable --mode gcm,gcm-decrypt --size 1500,65536 --json
  lai-massey bench --psi psi/linear.toml --rounds 12

With --psi, CTR and GCM are those of the crates ctr and aes-gcm. A dash stands where there is
nothing to time: GCM needs 16-byte blocks, and ECB and CBC need whole blocks.")]
pub struct Args {
    /// Back ends to time [default: all that this CPU has]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    backend: Vec<Backend>,
    /// Modes to time [default: all but gcm-decrypt]
    #[arg(long, value_delimiter = ',')]
    mode: Vec<Mode>,
    /// Message sizes in bytes
    #[arg(long, value_name = "BYTES", value_delimiter = ',', value_parser = parse_size)]
    #[arg(default_value = "16,256,1024,16384,1048576")]
    size: Vec<usize>,
    /// Milliseconds to spend on each figure
    #[arg(long, value_name = "MS", default_value_t = 25)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=60_000))]
    time: u64,
    /// A file with a complete permutation, whose cipher is timed beside the standard one
    #[arg(long, value_name = "FILE")]
    psi: Option<PathBuf>,
    /// The number of rounds with that Ψ, 1 to 64
    #[arg(long, value_name = "R", default_value_t = STANDARD_ROUNDS, requires = "psi")]
    rounds: usize,
    /// Index the tables of Ψ directly: they may be larger, but timing leaks the key
    #[arg(long, requires = "psi")]
    vartime: bool,
    /// Report in JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Mode {
    EcbEncrypt,
    EcbDecrypt,
    Ctr,
    CbcEncrypt,
    CbcDecrypt,
    Gcm,
    GcmDecrypt,
}

impl Mode {
    /// Scripts that read the JSON rely on this list, so other modes must be asked for.
    const DEFAULT: [Self; 6] = [
        Self::EcbEncrypt,
        Self::EcbDecrypt,
        Self::Ctr,
        Self::CbcEncrypt,
        Self::CbcDecrypt,
        Self::Gcm,
    ];

    fn fits(self, size: usize, block_len: usize) -> bool {
        matches!(self, Self::Ctr | Self::Gcm | Self::GcmDecrypt) || size.is_multiple_of(block_len)
    }
}

#[derive(Serialize)]
struct Figure {
    backend: &'static str,
    mode: Mode,
    size: usize,
    bytes_per_second: u64,
}

#[derive(Serialize)]
struct Report {
    cipher: &'static str,
    debug_build: bool,
    /// What the CPU announces, but is not used because it failed the self-test.
    faulty: Vec<&'static str>,
    results: Vec<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    custom: Option<Custom>,
}

/// The cipher with the Ψ of `--psi`.
#[derive(Serialize)]
struct Custom {
    #[serde(skip)]
    tables: Tables,
    block_len: usize,
    rounds: usize,
    constant_time: bool,
    results: Vec<Figure>,
}

fn parse_size(text: &str) -> std::result::Result<usize, String> {
    let size = text.trim().parse().ok();
    size.filter(|size| (1..=MAX_SIZE).contains(size))
        .ok_or_else(|| format!("a size is a number of bytes from 1 to {MAX_SIZE}"))
}

pub fn run(mut args: Args) -> Result<Status> {
    let mut report = Report {
        cipher: "LaiMassey256",
        debug_build: cfg!(debug_assertions),
        faulty: Backend::faulty().collect(),
        results: Vec::new(),
        custom: Custom::load(&args)?,
    };
    if report.debug_build {
        output::warning("this is a debug build, which is far slower; build with --release");
    }
    if args.backend.is_empty() {
        args.backend.extend(Backend::available());
    }
    if args.mode.is_empty() {
        args.mode.extend(Mode::DEFAULT);
    }
    let fits = |mode: &Mode| {
        args.size
            .iter()
            .any(|&it| mode.fits(it, STANDARD_BLOCK_LEN))
    };
    if !args.mode.iter().any(fits) {
        let cause = "nothing to time: ECB and CBC need a size that is a multiple of 16";
        return Err(Error::usage(cause));
    }

    args.print(format!(
        "{} on one core, in MB/s by message size in bytes",
        report.cipher
    ))?;
    for name in &report.faulty {
        args.print(format!(
            "{name} is not used: this CPU announces it, but gave wrong answers in the self-test"
        ))?;
    }
    if let Some(custom) = &report.custom {
        args.print(custom.description())?;
    }
    for &backend in &args.backend {
        args.print(format!("\n{}", row(backend.name(), args.size.iter())))?;
        for &mode in &args.mode {
            let name = mode.to_possible_value().expect("no mode is hidden");
            let label = format!("  {}", name.get_name());
            let work = Some(standard_work(backend, mode));
            let figures = args.time_row(&label, backend, mode, STANDARD_BLOCK_LEN, work)?;
            report.results.extend(figures);
            if let Some(custom) = &mut report.custom {
                let work = custom.work(backend, mode)?;
                let figures = args.time_row("    your Ψ", backend, mode, custom.block_len, work)?;
                custom.results.extend(figures);
            }
        }
    }
    if args.json {
        output::json(&report)?;
    }
    Ok(Status::Yes)
}

impl Args {
    fn print(&self, line: String) -> Result<()> {
        if self.json {
            Ok(())
        } else {
            output::line(line)
        }
    }

    /// Times `work` on each size that it can take, and prints the row.
    fn time_row(
        &self,
        label: &str,
        backend: Backend,
        mode: Mode,
        block_len: usize,
        work: Option<Work>,
    ) -> Result<Vec<Figure>> {
        let figures = Vec::from_iter(self.size.iter().map(|&size| {
            let work = work.as_ref().filter(|_| mode.fits(size, block_len))?;
            let messages_per_second = work(vec![0; size], Duration::from_millis(self.time));
            Some(Figure {
                backend: backend.name(),
                mode,
                size,
                bytes_per_second: (messages_per_second * size as f64) as u64,
            })
        }));
        let cells = figures.iter().map(|figure| match figure {
            Some(figure) => megabytes(figure.bytes_per_second),
            None => "-".into(),
        });
        self.print(row(label, cells))?;
        Ok(figures.into_iter().flatten().collect())
    }
}

/// Speeds below 1 MB/s, as with large tables, get more decimals so that they do not read as zero.
fn megabytes(bytes: u64) -> String {
    let decimals = if bytes < 1_000_000 { 3 } else { 1 };
    format!("{:.decimals$}", bytes as f64 / 1e6)
}

fn row(label: &str, cells: impl Iterator<Item = impl std::fmt::Display>) -> String {
    cells.fold(format!("{label:14}"), |row, cell| {
        format!("{row} {cell:>9}")
    })
}

/// Times one mode on a message for about the given time, and returns messages per second.
type Work = Box<dyn Fn(Vec<u8>, Duration) -> f64>;

/// `process` takes one message. Its key is already set up, and it starts its mode afresh.
fn repeating(process: impl Fn(&mut [u8]) + 'static) -> Work {
    Box::new(move |mut message, time| rate(time, &mut || process(black_box(&mut message))))
}

fn standard_work(backend: Backend, mode: Mode) -> Work {
    let cipher = LaiMassey256::with_backend(&black_box([0x5a; 32]).into(), backend);
    match mode {
        Mode::Ctr => repeating(move |message| {
            Ctr::inner_iv_init(&cipher, &black_box(Array::default())).apply_keystream(message);
        }),
        Mode::Gcm | Mode::GcmDecrypt => with_gcm(Gcm::from(cipher), mode),
        _ => on_blocks(cipher, mode),
    }
}

impl Custom {
    fn load(args: &Args) -> Result<Option<Self>> {
        let Some(path) = &args.psi else {
            return Ok(None);
        };
        let compile = if args.vartime {
            Tables::new_vartime
        } else {
            Tables::new
        };
        let tables = ciphers::tables(Some(path), compile)?;
        // Bad rounds are refused before anything is timed.
        let rounds = with_custom!(&tables, &CUSTOM_KEY, args.rounds, |cipher| cipher.rounds())?;
        Ok(Some(Self {
            block_len: tables.block_len(),
            rounds,
            constant_time: tables.is_constant_time(),
            results: Vec::new(),
            tables,
        }))
    }

    fn description(&self) -> String {
        let (block_len, rounds) = (self.block_len, self.rounds);
        let timing = if self.constant_time {
            "constant-time"
        } else {
            "vartime"
        };
        format!("your Ψ: {block_len}-byte blocks, rounds: {rounds}, {timing} tables")
    }

    /// `None` if the mode cannot take blocks of this size.
    fn work(&self, backend: Backend, mode: Mode) -> Result<Option<Work>> {
        let (tables, key) = (&self.tables.with_backend(backend), &CUSTOM_KEY);
        Ok(match mode {
            Mode::Gcm | Mode::GcmDecrypt if self.block_len != STANDARD_BLOCK_LEN => None,
            Mode::Gcm | Mode::GcmDecrypt => {
                let cipher = CustomCipher::<U16>::new(tables, key, self.rounds)?;
                Some(with_gcm(AesGcm::<_, U12>::from(cipher), mode))
            }
            Mode::Ctr => Some(with_custom!(tables, key, self.rounds, |cipher| {
                let cipher = cipher.clone();
                repeating(move |message| {
                    let core = ctr::CtrCore::inner_iv_init(&cipher, &black_box(Array::default()));
                    ctr::Ctr64BE::from_core(core).apply_keystream(message);
                })
            })?),
            _ => Some(with_custom!(tables, key, self.rounds, |cipher| {
                on_blocks(cipher.clone(), mode)
            })?),
        })
    }
}

fn with_gcm(gcm: impl AeadInOut + 'static, mode: Mode) -> Work {
    let nonce = || black_box(Array::default());
    if let Mode::Gcm = mode {
        return repeating(move |message| {
            black_box(&gcm.encrypt_inout_detached(&nonce(), &[], message.into()));
        });
    }
    // Under one nonce, decryption in place turns each of two texts into the other. With a tag for
    // each, every call is authentic and nothing needs to be copied.
    Box::new(move |mut message, time| {
        let mut tags = [(); 2].map(|()| {
            gcm.encrypt_inout_detached(&nonce(), &[], (&mut *message).into())
                .expect("the size is within GCM's limit")
        });
        rate(time, &mut || {
            tags.swap(0, 1);
            gcm.decrypt_inout_detached(&nonce(), &[], black_box(&mut *message).into(), &tags[0])
                .expect("the tag was made for this text");
        })
    })
}

/// ECB or CBC.
fn on_blocks(cipher: impl BlockCipherEncrypt + BlockCipherDecrypt + 'static, mode: Mode) -> Work {
    repeating(move |message| {
        let (cipher, blocks) = (&cipher, Array::slice_as_chunks_mut(message).0);
        let iv = || black_box(Array::default());
        match mode {
            Mode::EcbEncrypt => cipher.encrypt_blocks(blocks),
            Mode::EcbDecrypt => cipher.decrypt_blocks(blocks),
            Mode::CbcEncrypt => cbc::Encryptor::inner_iv_init(cipher, &iv()).encrypt_blocks(blocks),
            Mode::CbcDecrypt => cbc::Decryptor::inner_iv_init(cipher, &iv()).decrypt_blocks(blocks),
            _ => unreachable!("each cipher has its own types for these"),
        }
    })
}

/// How many times a second `work` runs.
fn rate(time: Duration, work: &mut dyn FnMut()) -> f64 {
    let mut timed = |calls: u64| {
        let start = Instant::now();
        (0..calls).for_each(|_| work());
        start.elapsed()
    };
    // Double the calls until they take long enough to time. That also warms the caches up.
    let (mut calls, mut first) = (1, timed(1));
    while first < time / (2 * SAMPLES) {
        calls *= 2;
        first = timed(calls);
    }
    // With large tables, one message can take seconds.
    let samples = if first > time.max(LONG_CALL) {
        0
    } else {
        SAMPLES
    };
    let best = (0..samples)
        .map(|_| timed(calls))
        .fold(first, Duration::min);
    calls as f64 / best.as_secs_f64()
}
