//! The ciphers against a plain reference. The `checks` package also runs this on other CPUs.

mod backends;
mod counter;
#[cfg(feature = "alloc")]
mod custom;
#[cfg(feature = "aead")]
mod gcm;
mod known_answers;
mod reference;
mod small_stacks;
mod types;

use std::collections::BTreeSet;

use lai_massey::Backend;
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x1a1_3a55e7),
        failure_persistence: None,
        ..Config::default()
    }
}

fn random_bytes(seed: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Rising multiples of `unit`: all within a block and a byte of each length at which `backend`
/// changes path, and all up to its third such length, which gives every shape of tail.
fn lengths_around_thresholds(backend: Backend, unit: usize) -> impl Iterator<Item = usize> {
    let thresholds = || lai_massey::thresholds(backend);
    let near = thresholds().flat_map(|threshold| threshold.saturating_sub(17)..=threshold + 17);
    let short = 0..thresholds().nth(2).unwrap();
    let lengths: BTreeSet<_> = short.chain(near).filter(|len| len % unit == 0).collect();
    lengths.into_iter()
}

fn longest_test_len() -> usize {
    let longest = |backend| lengths_around_thresholds(backend, 1).last();
    Backend::available().filter_map(longest).max().unwrap()
}
