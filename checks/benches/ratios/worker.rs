//! A process that times work on request, so that builds with different flags share one run.

use std::{
    hint::black_box,
    io::{BufRead, BufReader, Write, stdin},
    process::{Child, ChildStdout, Command, Stdio},
    time::{Duration, Instant},
};

use crate::work;

const SAMPLE: Duration = Duration::from_micros(200);
const SAMPLES: usize = 8;

/// Answers each line `NAME LEN` with the least time for one call, in nanoseconds.
pub fn serve() {
    let mut memory = vec![0x3c; (1 << 20) + 64];
    let aligned = memory.as_ptr().align_offset(64);
    let mut prepared = std::collections::HashMap::new();
    for request in stdin().lines() {
        let request = request.unwrap();
        let (name, len) = request.split_once(' ').unwrap();
        let data = &mut memory[aligned..][..len.parse().unwrap()];
        let work = prepared
            .entry(request.clone())
            .or_insert_with(|| work::named(name));
        let mut time = |calls: u32| {
            let start = Instant::now();
            for _ in 0..calls {
                work(black_box(data));
            }
            start.elapsed()
        };
        let mut calls = 1;
        while time(calls) < SAMPLE {
            calls *= 2;
        }
        let best = (0..SAMPLES).map(|_| time(calls)).min().unwrap();
        println!("{}", best.as_secs_f64() * 1e9 / f64::from(calls));
    }
}

pub struct Worker {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Worker {
    /// Builds this benchmark again with `features` and `rustflags`, and starts it as a worker.
    pub fn start(name: &str, features: &str, rustflags: &str) -> Self {
        let package = env!("CARGO_MANIFEST_DIR");
        let mut process = Command::new(env!("CARGO"))
            .args([
                "bench",
                "--quiet",
                "--no-default-features",
                "--features",
                features,
                "--bench=ratios",
                "--target-dir",
            ])
            .arg(format!("{package}/target/{name}"))
            .args(["--", "--worker"])
            .current_dir(package)
            .env("RUSTFLAGS", rustflags)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut worker = Self { process, answers };
        // No timing may start while a build still runs.
        worker.nanoseconds("aes/new", 32);
        worker
    }

    pub fn nanoseconds(&mut self, name: &str, len: usize) -> f64 {
        writeln!(self.process.stdin.as_ref().unwrap(), "{name} {len}").unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        answer.trim().parse().expect("the worker stopped")
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        self.process.wait().unwrap();
    }
}
