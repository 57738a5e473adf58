//! The ciphers against a plain reference. The `checks` package also runs this on other CPUs.

mod backends;
mod counter;
#[cfg(feature = "alloc")]
mod custom;
#[cfg(feature = "aead")]
mod gcm;
mod known_answers;
mod lengths;
mod reference;
mod types;

use lai_massey::Backend;
use lengths::lengths_around_thresholds;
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

fn longest_test_len() -> usize {
    let longest = |backend| lengths_around_thresholds(backend, 1).last();
    Backend::available().filter_map(longest).max().unwrap()
}
