//! Under Valgrind's memcheck, with keys and data marked undefined, any branch or address that
//! depends on them is a report. `checks/run constant-time` builds and runs this.

mod custom;
mod standard;

use std::{hint::black_box, process::ExitCode};

use crabgrind::memcheck::{MemState, mark_mem};
use lai_massey::{
    Backend,
    cipher::{Array, BlockCipherDecrypt, BlockCipherEncrypt},
};

fn secret(len: usize) -> Vec<u8> {
    let mut bytes = vec![0x42; len];
    // The control proves that the marking works, so its result need not be trusted.
    let _ = mark_mem(bytes.as_mut_ptr().cast(), len, MemState::Undefined);
    black_box(bytes)
}

fn reports(work: impl FnOnce()) -> usize {
    let before = crabgrind::count_errors();
    work();
    crabgrind::count_errors() - before
}

/// The reports from key set-up, from encryption and from decryption.
fn block_cipher<C: BlockCipherEncrypt + BlockCipherDecrypt>(
    new: impl Fn() -> C,
    counts: &[usize],
) -> [usize; 3] {
    let key_setup = reports(|| drop(black_box(new())));
    let cipher = new();
    let run = |one: fn(&C, &mut _), many: fn(&C, &mut [_])| {
        reports(|| {
            one(
                &cipher,
                black_box(secret(C::block_size()).as_mut_slice().try_into().unwrap()),
            );
            for count in counts {
                many(
                    &cipher,
                    black_box(Array::slice_as_chunks_mut(&mut secret(count * C::block_size())).0),
                );
            }
        })
    };
    [
        key_setup,
        run(C::encrypt_block, C::encrypt_blocks),
        run(C::decrypt_block, C::decrypt_blocks),
    ]
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
}

impl Tally {
    /// Every one of `reports` must be zero or, for a control that `should_leak`, not zero.
    fn judge(&mut self, name: &str, reports: &[usize], should_leak: bool) {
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
}

fn main() -> ExitCode {
    let mut tally = Tally::default();
    for backend in Backend::available() {
        standard::check(backend, &mut tally);
        custom::check(backend, &mut tally);
    }
    println!("{} passed, {} failed", tally.passed, tally.failed);
    ExitCode::from(u8::from(tally.failed > 0))
}
