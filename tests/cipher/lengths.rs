//! Test lengths, derived from the thresholds in the code.

use std::collections::BTreeSet;

use lai_massey::Backend;

/// Rising multiples of `unit`: all within a block and a byte of each length at which `backend`
/// changes path, and all up to its third such length, which gives every shape of tail.
pub fn lengths_around_thresholds(backend: Backend, unit: usize) -> impl Iterator<Item = usize> {
    let thresholds = || lai_massey::thresholds(backend);
    let near = thresholds().flat_map(|threshold| threshold.saturating_sub(17)..=threshold + 17);
    let short = 0..thresholds().nth(2).unwrap();
    let lengths: BTreeSet<_> = short.chain(near).filter(|len| len % unit == 0).collect();
    lengths.into_iter()
}
