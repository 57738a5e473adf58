//! Proven lower bounds on the boxes B that a trail makes active, for any Ψ that makes a cipher.
//!
//! Because Ψ is complete, F is never inactive in two rounds in a row; docs/analysis-methods.md has the proof.
//! So r rounds have at least ⌊r/2⌋ active B's. Where Ψ keeps words apart, a search on words proves
//! more. The bounds are for single trails under independent round keys, and count none of Ψ's own
//! S-boxes; [`bytes`](super::bytes) does.

mod rules;
mod search;
#[cfg(test)]
pub(super) mod tests;

use alloc::vec::Vec;

use self::rules::Rules;
use super::{Carried, Stop, bit_form::BitForm};
use crate::{
    custom::{Error, half_bits},
    permutation::CompletePermutation,
};

/// The rounds of the standard cipher, up to which bounds are listed.
pub const ROUNDS: usize = 16;

/// An active B has five active S-boxes, so it costs a trail a factor of 2^−30 in probability or in
/// squared correlation.
pub const BITS_PER_BOX: u32 = 30;

const WORD_BITS: usize = 32;

/// What proved the bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// ⌊r/2⌋, which holds for every complete Ψ. The search on words proved no more.
    Completeness,
    /// The search on words, which proved more than ⌊r/2⌋.
    WordSearch,
}

/// The fewest active B's that a trail can have, by number of rounds.
///
/// ```
/// use lai_massey::analysis::trails::{Method, bounds};
/// use lai_massey::permutation::families::default_psi;
///
/// let bounds = bounds(&default_psi(8)?)?;
/// assert_eq!(bounds.differential()[..8], [0, 1, 1, 2, 3, 3, 4, 5]);
/// assert_eq!(bounds.method(), Method::WordSearch);
/// assert_eq!(bounds.rounds_needed(), 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TrailBounds {
    /// From one round up, and at least until the completeness bound alone is enough.
    differential: Vec<u32>,
    linear: Vec<u32>,
    block_bits: usize,
}

/// Proves bounds for the cipher that `psi` makes.
///
/// # Errors
/// If the field or size of Ψ does not suit a cipher.
pub fn bounds(psi: &CompletePermutation) -> Result<TrailBounds, Error> {
    bounds_until(psi, usize::MAX, &|| false)
}

/// Trails longer than `searched` rounds are bounded by their pieces.
pub(crate) fn bounds_until(
    psi: &CompletePermutation,
    searched: usize,
    stop: Stop<'_>,
) -> Result<TrailBounds, Error> {
    let block_bits = 2 * half_bits(psi.map())?;
    let form = BitForm::of(psi.map());
    let rounds = ROUNDS.max(2 * boxes_needed(block_bits) as usize);
    let [differential, linear] = [Carried::Differences, Carried::Masks].map(|carried| {
        let rules = Rules::new(&form, carried, WORD_BITS);
        let mut fewest = search::fewest_active(rules, rounds.min(searched), search::STEPS, stop);
        while fewest.len() < rounds {
            let pieces = fewest.iter().zip(fewest.iter().rev());
            fewest.push(pieces.map(|(first, rest)| first + rest).fold(0, u32::max));
        }
        fewest
    });
    Ok(TrailBounds {
        differential,
        linear,
        block_bits,
    })
}

fn boxes_needed(block_bits: usize) -> u32 {
    (block_bits as u32).div_ceil(BITS_PER_BOX)
}

impl TrailBounds {
    /// For differential trails over 1 to [`ROUNDS`] rounds.
    pub fn differential(&self) -> &[u32] {
        &self.differential[..ROUNDS]
    }

    /// For linear trails over 1 to [`ROUNDS`] rounds.
    pub fn linear(&self) -> &[u32] {
        &self.linear[..ROUNDS]
    }

    /// What proved them.
    pub fn method(&self) -> Method {
        let is_half = |counts: &[u32]| (1..).zip(counts).all(|(rounds, &n)| n == rounds / 2);
        if is_half(&self.differential) && is_half(&self.linear) {
            Method::Completeness
        } else {
            Method::WordSearch
        }
    }

    /// The bits in a block.
    pub fn block_bits(&self) -> usize {
        self.block_bits
    }

    /// The rounds from which no single trail of either kind beats 2^−(block bits).
    ///
    /// It is at most 6, 10 and 18 for blocks of 8, 16 and 32 bytes.
    pub fn rounds_needed(&self) -> usize {
        let too_few =
            |counts: &[u32]| counts.partition_point(|&n| n < boxes_needed(self.block_bits));
        1 + too_few(&self.differential).max(too_few(&self.linear))
    }
}
