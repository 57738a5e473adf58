//! Runs all keyed code on secrets, for a tool to watch: Valgrind with the feature of that name, and
//! otherwise a tracer. `checks/run constant-time vaes-constant-time arm-constant-time` does each.
//!
//! The arguments name the back ends, so that one which is not detected is an error.

mod custom;
mod standard;
#[cfg_attr(feature = "valgrind", path = "valgrind.rs")]
#[cfg_attr(not(feature = "valgrind"), path = "traced.rs")]
mod watcher;

use std::{env, hint::black_box, process::ExitCode};

use lai_massey::{
    Backend, BackendError,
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

fn branch_on_a_secret() {
    if secret(16) == [0; 16] {
        black_box(());
    }
}

fn main() -> Result<ExitCode, BackendError> {
    let mut tally = Tally::default();
    assert!(env::args().len() > 1, "name the back ends");
    for name in env::args().skip(1) {
        let backend: Backend = name.parse()?;
        standard::check(backend, &mut tally);
        custom::check(backend, &mut tally);
    }
    let planted = [reports(branch_on_a_secret)];
    tally.judge("a planted branch, which must leak", &planted, true);
    Ok(tally.finish())
}
