//! Under trace.c, which puts a digest of the branches and addresses so far before each line.
//!
//! The secrets come from standard input. Whoever compares two runs is the judge, so nothing is
//! reported here.

use std::{
    io::{Read, stdin},
    process::ExitCode,
};

pub fn secret(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    stdin().read_exact(&mut bytes).unwrap();
    bytes
}

pub fn reports(work: impl FnOnce()) -> usize {
    work();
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
