//! Runs all keyed code on secrets, for a tool to watch: Valgrind with the feature of that name, and
//! otherwise a tracer in qemu. `checks/run constant-time arm-constant-time` does both.

mod custom;
mod standard;
#[cfg_attr(feature = "valgrind", path = "valgrind.rs")]
#[cfg_attr(not(feature = "valgrind"), path = "traced.rs")]
mod watcher;

use std::{hint::black_box, process::ExitCode};

use lai_massey::{
    Backend,
    cipher::{Array, BlockCipherDecrypt, BlockCipherEncrypt},
};

use watcher::{Tally, reports, secret};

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

fn main() -> ExitCode {
    let mut tally = Tally::default();
    for backend in Backend::available() {
        standard::check(backend, &mut tally);
        custom::check(backend, &mut tally);
    }
    tally.finish()
}
