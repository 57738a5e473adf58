//! The ciphers against a plain reference. The `checks` package also runs this on other CPUs.

mod backends;
mod counter;
#[cfg(feature = "alloc")]
mod custom;
mod known_answers;
mod reference;
mod types;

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
