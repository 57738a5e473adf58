//! Times an operation on one fixed secret and on random ones, and decides whether the times differ.
//!
//! A coin chooses each sample's class. Its *score* is its time, capped at a percentile of its batch,
//! less the batch's mean. Then z = Σ ±score / √Σ score², with the sign from the coin.
//!
//! Scores are computed without the coins. So if times do not depend on the class, z is a sum of random
//! signs, and Hoeffding's inequality gives P(|z| ≥ x) ≤ 2·exp(−x²/2) however the machine's speed drifts.
//! Welch's t on the samples below a fixed time has no such bound: when the machine slows down, few
//! samples are left, and |t| is often large by chance.

use std::{hint::black_box, time::Instant};

/// From this |z| on, a case is measured again with fresh secrets and four times the samples. That
/// doubles the |z| of a leak, and does not raise that of chance.
const SUSPECT: f64 = 3.0;
/// From this |z| on, the second measurement is a leak.
const LEAK: f64 = 4.5;

const BATCH: usize = 250;
/// Low caps remove the noise of interrupts, and high ones keep a leak that few secrets trigger.
const PERCENTILES: [usize; 4] = [50, 90, 99, 100];
const KEY_LEN: usize = 32;

/// What random secrets are compared with.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Baseline {
    /// One random secret, drawn anew for each measurement.
    #[default]
    Fixed,
    /// All zeros. Some CPUs run the same instructions a little faster on those.
    Zeros,
    /// Other random secrets, so that every alarm is false.
    Random,
}

#[derive(Clone, Copy)]
pub struct Experiment {
    pub samples: usize,
    pub baseline: Baseline,
}

#[derive(Clone, Copy)]
pub struct Outcome {
    /// The bytes of data in each operation.
    pub len: usize,
    /// The largest |z| of the last measurement, over the caps.
    pub z: f64,
    /// How much longer random secrets took than the baseline, under the cap that gave `z`.
    pub nanoseconds: f64,
    pub measured_again: bool,
}

impl Outcome {
    pub fn leaks(self) -> bool {
        self.z >= LEAK
    }
}

impl Experiment {
    /// `prepare` gets a secret key and is not timed. `work` gets its result and `len` secret bytes.
    pub fn run<K>(
        self,
        len: usize,
        prepare: impl Fn(&[u8; KEY_LEN]) -> K,
        work: impl Fn(&mut K, &mut [u8]),
    ) -> Outcome {
        let measure = |samples: usize, measured_again| {
            let mut sums = [Sums::default(); PERCENTILES.len()];
            let mut secrets = vec![0; BATCH * (KEY_LEN + len)];
            let mut fixed = vec![0; KEY_LEN + len];
            if self.baseline == Baseline::Fixed {
                fastrand::fill(&mut fixed);
            }
            let batches = samples.div_ceil(BATCH);
            for _ in 0..batches {
                let coins = self.draw(&mut secrets, &fixed);
                let times = time_each(&mut secrets, &prepare, &work);
                let mut sorted = times;
                sorted.sort_unstable();
                for (sums, percentile) in sums.iter_mut().zip(PERCENTILES) {
                    let cap = sorted[(BATCH - 1) * percentile / 100];
                    sums.add_batch(times.map(|time| time.min(cap) as f64), coins);
                }
            }
            let largest = sums.iter().max_by(|a, b| a.z().total_cmp(&b.z())).unwrap();
            Outcome {
                len,
                z: largest.z(),
                nanoseconds: 2.0 * largest.signed / (batches * BATCH) as f64,
                measured_again,
            }
        };
        match measure(self.samples, false) {
            first if first.z < SUSPECT => first,
            _ => measure(4 * self.samples, true),
        }
    }

    /// Fills in a batch's secrets, and returns the coins: true for random, false for the baseline.
    fn draw(self, secrets: &mut [u8], fixed: &[u8]) -> [bool; BATCH] {
        let mut rng = fastrand::Rng::new();
        let coins = std::array::from_fn(|_| rng.bool());
        rng.fill(secrets);
        let all_random = self.baseline == Baseline::Random;
        for (secret, coin) in secrets.chunks_mut(fixed.len()).zip(coins) {
            // A mask and no branch, so that both classes leave the caches in the same state.
            let mask = black_box(u8::from(coin | all_random).wrapping_neg());
            for (byte, fixed) in secret.iter_mut().zip(fixed) {
                *byte = *byte & mask | fixed & !mask;
            }
        }
        coins
    }
}

/// The nanoseconds that `work` takes on each secret of a batch.
fn time_each<K>(
    secrets: &mut [u8],
    prepare: impl Fn(&[u8; KEY_LEN]) -> K,
    work: impl Fn(&mut K, &mut [u8]),
) -> [u64; BATCH] {
    let stride = secrets.len() / BATCH;
    let mut keyed: Vec<K> = (secrets.chunks(stride))
        .map(|secret| prepare(secret.first_chunk().unwrap()))
        .collect();
    let mut times = [0; BATCH];
    for ((secret, keyed), time) in secrets.chunks_mut(stride).zip(&mut keyed).zip(&mut times) {
        let start = Instant::now();
        work(keyed, black_box(&mut secret[KEY_LEN..]));
        *time = start.elapsed().as_nanos() as u64;
    }
    times
}

/// Σ ±score and Σ score², under one cap.
#[derive(Clone, Copy, Default)]
struct Sums {
    signed: f64,
    squares: f64,
}

impl Sums {
    fn add_batch(&mut self, times: [f64; BATCH], coins: [bool; BATCH]) {
        let mean = times.iter().sum::<f64>() / BATCH as f64;
        for (time, coin) in times.into_iter().zip(coins) {
            let score = time - mean;
            self.signed += if coin { score } else { -score };
            self.squares += score * score;
        }
    }

    /// Zero if all times were equal. A clock that coarse misses the planted leaks.
    fn z(self) -> f64 {
        self.signed.abs() / self.squares.sqrt().max(f64::MIN_POSITIVE)
    }
}
