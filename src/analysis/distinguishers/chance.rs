//! The chance that an ideal cipher gives a result, with its outputs taken as independent and uniform.

use alloc::vec::Vec;

use libm::log2;

use super::{finding::Test, variations::SET};
use crate::custom::MAX_ROUNDS;

/// A whole search of an ideal cipher finds something with a chance of at most 2 to this power, which
/// is about one in a million.
pub const FALSE_ALARM_LOG2: f64 = -20.0;

pub(super) const PAIRS_IN_SET: u64 = (SET * (SET - 1) / 2) as u64;

/// Bonferroni's correction: multiplies a chance by the `tries` of one test, and by all the tests and
/// numbers of rounds that a search could run.
pub(super) fn among(tries: usize, chance_log2: f64) -> f64 {
    chance_log2 + log2(tries as f64 * (Test::ALL.len() * MAX_ROUNDS) as f64)
}

/// Chernoff's bound on the pairs that agree, summed over columns of 256 random bytes.
///
/// The pairs of a column depend on each other, and the tail is heavier than the normal one. So this
/// uses the exact E[z^C], where C counts the pairs in one column.
#[derive(Clone, Debug)]
pub(super) struct ZeroByteTail {
    /// log₂ z and log₂ E[z^C], for some z on both sides of 1.
    moments: Vec<(f64, f64)>,
}

impl ZeroByteTail {
    pub(super) fn new() -> Self {
        // Above z = 1.04 the mean is dominated by the column whose bytes are all equal, and
        // the bound is useless.
        let gaps = core::iter::successors(Some(0.04), |gap| Some(0.7 * gap)).take(18);
        let bases = gaps.flat_map(|gap| [1.0 + gap, 1.0 - gap]);
        Self {
            moments: bases.map(|z| (log2(z), log2(moment(z)))).collect(),
        }
    }

    /// Bounds the chance of a total as far from the mean as `counted`, on the same side.
    pub(super) fn chance_log2(&self, columns: u64, counted: u64) -> f64 {
        // A z on the wrong side of 1 gives more than 0, by Jensen's inequality.
        let bound = |&(z, moment): &(f64, f64)| columns as f64 * moment - counted as f64 * z;
        self.moments.iter().map(bound).fold(0.0, f64::min)
    }
}

/// E[z^C] is 256!/256^256 times the coefficient of x^256 in (Σ z^(k(k−1)/2) x^k / k!)^256.
fn moment(z: f64) -> f64 {
    let (mut series, mut power) = ([1.0; SET + 1], 1.0);
    for k in 1..=SET {
        series[k] = series[k - 1] * power / k as f64;
        power *= z;
    }
    for _ in 0..SET.ilog2() {
        series = core::array::from_fn(|k| (0..=k).map(|i| series[i] * series[k - i]).sum());
    }
    (1..=SET).fold(series[SET], |moment, k| moment * k as f64 / SET as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::random::Random;

    #[test]
    fn far_out_the_bound_is_close_to_the_normal_one() {
        // Ten standard deviations, where the normal Chernoff bound is e^−50 = 2^−72.1.
        let (tail, columns) = (ZeroByteTail::new(), 1u64 << 20);
        let mean = columns * PAIRS_IN_SET / 256;
        let excess = 10 * (mean - mean / 256).isqrt();
        for counted in [mean + excess, mean - excess] {
            assert!((-72.5..-69.0).contains(&tail.chance_log2(columns, counted)));
        }
        assert_eq!(tail.chance_log2(columns, mean), 0.0);
    }

    #[test]
    fn random_columns_pass_a_bound_no_more_often_than_it_says() {
        const TRIALS: usize = 2000;
        let (tail, mut random) = (ZeroByteTail::new(), Random::new(0));
        let mut column = || {
            let mut seen = [0u64; 256];
            for byte in random.bytes::<SET>() {
                seen[usize::from(byte)] += 1;
            }
            seen.iter()
                .map(|n| n * n.saturating_sub(1) / 2)
                .sum::<u64>()
        };
        let chances: Vec<f64> = (0..TRIALS)
            .map(|_| tail.chance_log2(64, (0..64).map(|_| column()).sum()))
            .collect();
        for bits in [2, 4, 6] {
            let passed = chances.iter().filter(|&&c| c <= -f64::from(bits)).count();
            assert!(
                (1..=2 * (TRIALS >> bits)).contains(&passed),
                "{bits} {passed}"
            );
        }
    }
}
