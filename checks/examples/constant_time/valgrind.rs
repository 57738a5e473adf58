//! Under memcheck, with secrets marked undefined, a branch or address that depends on them is a report.

use std::{hint::black_box, process::ExitCode};

use crabgrind::memcheck::{MemState, mark_mem};

pub fn secret(len: usize) -> Vec<u8> {
    let mut bytes = vec![0x42; len];
    // The planted leaks prove that the marking works, so its result need not be trusted.
    let _ = mark_mem(bytes.as_mut_ptr().cast(), len, MemState::Undefined);
    black_box(bytes)
}

pub fn reports(work: impl FnOnce()) -> usize {
    let before = crabgrind::count_errors();
    work();
    crabgrind::count_errors() - before
}

#[derive(Default)]
pub struct Tally {
    passed: usize,
    failed: usize,
}

impl Tally {
    /// Every one of `reports` must be zero or, for a planted leak that `should_leak`, not zero.
    pub fn judge(&mut self, name: &str, reports: &[usize], should_leak: bool) {
        let ok = reports.iter().all(|&count| (count > 0) == should_leak);
        *if ok {
            &mut self.passed
        } else {
            &mut self.failed
        } += 1;
        let total: usize = reports.iter().sum();
        println!(
            "{} {name}: {total} reports",
            if ok { "ok    " } else { "FAILED" }
        );
    }

    pub fn finish(self) -> ExitCode {
        println!("{} passed, {} failed", self.passed, self.failed);
        ExitCode::from(u8::from(self.failed > 0))
    }
}
