//! Counts the flips.

use alloc::{vec, vec::Vec};
use core::num::NonZeroU32;

use cipher::{
    Array, BlockCipherEncrypt,
    consts::{U8, U16, U32},
};

use crate::{
    analysis::{Stop, random::Random},
    custom::{BlockLen, CustomCipher, Error, Tables},
};

/// Plaintexts under each random key. It must fit the one-byte counters.
const SAMPLES_PER_KEY: u32 = 128;

/// For each input bit and output bit, how often flipping the first flipped the second.
///
/// Bit i of a block is bit i mod 8, from the least significant, of byte i / 8.
///
/// ```
/// use lai_massey::analysis::avalanche::measure;
/// use lai_massey::custom::Tables;
/// use lai_massey::permutation::families::default_psi;
///
/// let tables = Tables::new(&default_psi(8)?)?;
/// let samples = 256.try_into()?;
/// assert!(!measure(&tables, 2, samples, 0)?.looks_random());
/// assert!(measure(&tables, 8, samples, 0)?.looks_random());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Avalanche {
    rounds: usize,
    bits: usize,
    samples: u32,
    flips: Vec<u32>,
}

/// Measures the cipher of `rounds` rounds on `samples` random plaintexts, with a new 16-byte key for
/// each 128 of them. The same seed gives the same result.
///
/// # Errors
/// If `rounds` is not from 1 to 64.
pub fn measure(
    tables: &Tables,
    rounds: usize,
    samples: NonZeroU32,
    seed: u64,
) -> Result<Avalanche, Error> {
    measure_until(tables, rounds, samples, seed, &|| false)
}

pub(crate) fn measure_until(
    tables: &Tables,
    rounds: usize,
    samples: NonZeroU32,
    seed: u64,
    stop: Stop<'_>,
) -> Result<Avalanche, Error> {
    let count = match tables.block_len() {
        8 => count_flips::<U8>,
        16 => count_flips::<U16>,
        _ => count_flips::<U32>,
    };
    let flips = count(tables, rounds, samples.get(), seed, stop)?;
    Ok(Avalanche {
        rounds,
        bits: 8 * tables.block_len(),
        samples: samples.get(),
        flips,
    })
}

fn count_flips<B: BlockLen>(
    tables: &Tables,
    rounds: usize,
    samples: u32,
    seed: u64,
    stop: Stop<'_>,
) -> Result<Vec<u32>, Error> {
    let bits = 8 * B::USIZE;
    let mut random = Random::new(seed);
    let mut flips = vec![0; bits * bits];
    for done in (0..samples).step_by(SAMPLES_PER_KEY as usize) {
        if stop() {
            break;
        }
        let cipher = CustomCipher::<B>::new(tables, &random.bytes::<16>(), rounds)?;
        let mut plaintexts =
            vec![Array::<u8, B>::default(); SAMPLES_PER_KEY.min(samples - done) as usize];
        random.fill(Array::slice_as_flattened_mut(&mut plaintexts));
        let mut ciphertexts = plaintexts.clone();
        cipher.encrypt_blocks(&mut ciphertexts);

        for (input, row) in flips.chunks_mut(bits).enumerate() {
            let mut changed = plaintexts.clone();
            changed
                .iter_mut()
                .for_each(|block| block[input / 8] ^= 1 << (input % 8));
            cipher.encrypt_blocks(&mut changed);
            // For each byte of the block, a one-byte counter for each of its bits.
            let mut counters = vec![0u64; B::USIZE];
            for (a, b) in changed.iter().zip(&ciphertexts) {
                for (counter, (a, b)) in counters.iter_mut().zip(a.iter().zip(b)) {
                    *counter += spread_bits(a ^ b);
                }
            }
            for (total, count) in row
                .iter_mut()
                .zip(counters.into_iter().flat_map(u64::to_le_bytes))
            {
                *total += u32::from(count);
            }
        }
    }
    Ok(flips)
}

/// Moves bit i to the bottom of byte i.
fn spread_bits(byte: u8) -> u64 {
    let one_bit_each = u64::from_le_bytes([byte; 8]) & 0x8040_2010_0804_0201;
    (one_bit_each + 0x7f7f_7f7f_7f7f_7f7f) >> 7 & 0x0101_0101_0101_0101
}

impl Avalanche {
    /// The cipher's number of rounds.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// The bits in a block.
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// The share of samples in which `input` flipped `output`, or `None` past the end of the block.
    pub fn probability(&self, input: usize, output: usize) -> Option<f64> {
        let flips = self.flips.chunks(self.bits).nth(input)?.get(output)?;
        Some(f64::from(*flips) / f64::from(self.samples))
    }

    /// The mean of all the probabilities. The ideal is 0.5.
    pub fn mean(&self) -> f64 {
        let total: u64 = self.flips.iter().copied().map(u64::from).sum();
        total as f64 / self.flips.len() as f64 / f64::from(self.samples)
    }

    /// The greatest distance of any probability from 0.5.
    pub fn worst_bias(&self) -> f64 {
        let excess = |&flips: &u32| (2 * u64::from(flips)).abs_diff(self.samples.into());
        self.flips.iter().map(excess).max().unwrap_or(0) as f64 / 2.0 / f64::from(self.samples)
    }

    /// Whether every probability is within 6 standard deviations, 3/√samples, of 0.5.
    ///
    /// A random permutation fails this about once in 8,000 tries at the largest block size. With 36
    /// samples or fewer nothing could fail it, so then the answer is no.
    ///
    /// Broken ciphers pass too: [`distinguishers`](crate::analysis::distinguishers) reach more rounds.
    pub fn looks_random(&self) -> bool {
        let bias = self.worst_bias();
        self.samples > 36 && bias * bias * f64::from(self.samples) <= 9.0
    }
}
