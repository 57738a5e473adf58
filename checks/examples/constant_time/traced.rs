//! Under a tracer: trace.c in qemu, or ../single_step.rs. Each line of output ends a case.
//!
//! The secrets come from standard input. Whoever compares two runs is the judge, so nothing is
//! reported here.

use std::{
    io::{Read, stdin},
    process::ExitCode,
    thread::yield_now,
};

pub fn secret(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    stdin().read_exact(&mut bytes).unwrap();
    bytes
}

/// The system calls tell the single-stepper where to start and stop.
pub fn reports(work: impl FnOnce()) -> usize {
    yield_now();
    work();
    yield_now();
    0
}

#[derive(Default)]
pub struct Tally(());

impl Tally {
    pub fn judge(&mut self, name: &str, _: &[usize], should_leak: bool) {
        println!("{} {name}", if should_leak { "differs" } else { "same" });
    }

    pub fn finish(self) -> ExitCode {
        ExitCode::SUCCESS
    }
}
