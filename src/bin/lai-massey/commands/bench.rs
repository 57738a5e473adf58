//! `bench`: throughput by back end, mode and message size.

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use cipher::{
    BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt, InnerIvInit,
    StreamCipher, array::Array,
};
use clap::ValueEnum;
use lai_massey::{Backend, Ctr, LaiMassey256, LaiMassey256Gcm, aead::AeadInOut};
use serde::Serialize;

use crate::{
    error::{Result, Status},
    io::output,
};

const BLOCK_LEN: usize = 16;
const MAX_SIZE: usize = 64 << 20;
/// Each figure is the best of this many timings, as other work only ever slows one down.
const SAMPLES: u32 = 5;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey bench
  lai-massey bench --backend portable --mode ctr,gcm --size 1504,65536 --json")]
pub struct Args {
    /// Back ends to time [default: all that this CPU has]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    backend: Vec<Backend>,
    /// Modes to time [default: all]
    #[arg(long, value_delimiter = ',')]
    mode: Vec<Mode>,
    /// Message sizes, in multiples of 16 bytes
    #[arg(long, value_name = "BYTES", value_delimiter = ',', value_parser = parse_size)]
    #[arg(default_value = "16,256,1024,16384,1048576")]
    size: Vec<usize>,
    /// Milliseconds to spend on each figure
    #[arg(long, value_name = "MS", default_value_t = 25)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=60_000))]
    time: u64,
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
    results: Vec<Figure>,
}

fn parse_size(text: &str) -> std::result::Result<usize, String> {
    let fits = |size: &usize| (1..=MAX_SIZE).contains(size) && size.is_multiple_of(BLOCK_LEN);
    let size = text.trim().parse().ok().filter(fits);
    size.ok_or_else(|| {
        format!("a size is a multiple of {BLOCK_LEN} from {BLOCK_LEN} to {MAX_SIZE}")
    })
}

pub fn run(mut args: Args) -> Result<Status> {
    let mut report = Report {
        cipher: "LaiMassey256",
        debug_build: cfg!(debug_assertions),
        results: Vec::new(),
    };
    if report.debug_build {
        output::warning("this is a debug build, which is far slower; build with --release");
    }
    if args.backend.is_empty() {
        args.backend.extend(Backend::available());
    }
    if args.mode.is_empty() {
        args.mode.extend(Mode::value_variants());
    }

    let print = |line: String| {
        if args.json {
            Ok(())
        } else {
            output::line(line)
        }
    };
    print(format!(
        "{} on one core, in MB/s by message size in bytes",
        report.cipher
    ))?;
    for &backend in &args.backend {
        print(format!("\n{}", row(backend.name(), args.size.iter())))?;
        for &mode in &args.mode {
            let time = Duration::from_millis(args.time);
            let figures = Vec::from_iter(args.size.iter().map(|&size| Figure {
                backend: backend.name(),
                mode,
                size,
                bytes_per_second: measure(backend, mode, size, time) as u64,
            }));
            let name = mode.to_possible_value().expect("no mode is hidden");
            let cells = figures
                .iter()
                .map(|f| format!("{:.1}", f.bytes_per_second as f64 / 1e6));
            print(row(&format!("  {}", name.get_name()), cells))?;
            report.results.extend(figures);
        }
    }
    if args.json {
        output::json(&report)?;
    }
    Ok(Status::Yes)
}

fn row(label: &str, cells: impl Iterator<Item = impl std::fmt::Display>) -> String {
    cells.fold(format!("{label:14}"), |row, cell| {
        format!("{row} {cell:>9}")
    })
}

/// Bytes a second. The key is set up once; every message starts its mode afresh.
fn measure(backend: Backend, mode: Mode, size: usize, time: Duration) -> f64 {
    let cipher = &LaiMassey256::with_backend(&black_box([0x5a; 32]).into(), backend);
    let gcm = LaiMassey256Gcm::from(cipher.clone());
    let iv = || black_box(Array::default());
    let mut message = vec![Array::default(); size / BLOCK_LEN];
    let messages_per_second = rate(time, || {
        let blocks = black_box(&mut message[..]);
        match mode {
            Mode::EcbEncrypt => cipher.encrypt_blocks(blocks),
            Mode::EcbDecrypt => cipher.decrypt_blocks(blocks),
            Mode::Ctr => Ctr::inner_iv_init(cipher.clone(), &iv())
                .apply_keystream(Array::slice_as_flattened_mut(blocks)),
            Mode::CbcEncrypt => cbc::Encryptor::inner_iv_init(cipher, &iv()).encrypt_blocks(blocks),
            Mode::CbcDecrypt => cbc::Decryptor::inner_iv_init(cipher, &iv()).decrypt_blocks(blocks),
            Mode::Gcm => {
                let bytes = Array::slice_as_flattened_mut(blocks).into();
                black_box(&gcm.encrypt_inout_detached(&black_box(Array::default()), &[], bytes));
            }
        }
    });
    messages_per_second * size as f64
}

/// Calls of `work` a second.
fn rate(time: Duration, mut work: impl FnMut()) -> f64 {
    let mut timed = |calls: u64| {
        let start = Instant::now();
        (0..calls).for_each(|_| work());
        start.elapsed()
    };
    // Finding a batch long enough to time also warms the caches up.
    let mut calls = 1;
    while timed(calls) < time / (2 * SAMPLES) {
        calls *= 2;
    }
    let best = (0..SAMPLES)
        .map(|_| timed(calls))
        .fold(Duration::MAX, Duration::min);
    calls as f64 / best.as_secs_f64()
}
