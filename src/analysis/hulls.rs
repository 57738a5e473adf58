//! A bound on whole differentials and linear hulls, each of which sums many trails.
//!
//! Let p bound the probability of a differential of B, or the squared correlation of its linear hulls.
//! Let V hold the differences that Ψ puts out with probability 1. If Ψ is complete and each word takes
//! every value on V, then from four rounds on no differential or hull exceeds 2p², on average over
//! independent round keys. That is far from 2^−(block bits), and says nothing of one key or of the real
//! key schedule. The methods page of the analysis has the proof.

use alloc::vec::Vec;
use core::fmt;

use super::{
    bit_form::{BitForm, Part},
    bits::{Subspace, combine, dot_products},
    bytes::CLUSTER,
};
use crate::{algebra::bits::Echelon, custom, permutation::CompletePermutation};

/// The bounds hold from this many rounds on, with or without the last Ψ.
pub const MIN_ROUNDS: usize = 4;

/// The constant in front of p².
const FACTOR: f64 = 2.0;

const WORD_BITS: usize = 32;

/// What the theorem gives for one Ψ.
///
/// ```
/// use lai_massey::{analysis::hulls, permutation::families::default_psi};
///
/// let bounds = hulls::bounds(&default_psi(8)?)?;
/// assert!(bounds.differential_bits() > 54.3 && bounds.linear_bits() > 51.9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HullBounds {
    /// −log₂ p in hundredths of a bit, for differences and for masks.
    weights_of_b: [u32; 2],
}

/// Why the theorem gives nothing. That does not show Ψ to be weaker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unproved {
    /// Ψ makes no cipher.
    NoCipher(custom::Error),
    /// A word does not take every value on the differences that were found to come out for certain.
    Word {
        /// The word, counted from 0.
        word: usize,
        /// It takes 2 to this power values.
        bits: usize,
    },
}

/// Tests the theorem's condition for the cipher that `psi` makes.
///
/// # Errors
/// If Ψ makes no cipher, or the condition was not found to hold.
pub fn bounds(psi: &CompletePermutation) -> Result<HullBounds, Unproved> {
    let half_bits = custom::half_bits(psi.map()).map_err(Unproved::NoCipher)?;
    let certain = certain_outputs(&BitForm::of(psi.map()));
    for word in 0..half_bits / WORD_BITS {
        let values = (certain.iter()).map(|value| u128::from((value >> (WORD_BITS * word)) as u32));
        let bits = values.collect::<Echelon>().rows().len();
        if bits < WORD_BITS {
            return Err(Unproved::Word { word, bits });
        }
    }
    Ok(HullBounds {
        weights_of_b: CLUSTER,
    })
}

/// Vectors that span the differences Ψ(X + k) + Ψ(X) that do not depend on X.
///
/// The parts have independent inputs, so each of them must pass its share of k for certain.
fn certain_outputs(form: &BitForm) -> Vec<u128> {
    let mut inputs = Subspace::new(1);
    (0..form.linear.len()).for_each(|bit| inputs.push(&[1 << bit]));
    for part in &form.parts {
        let certain = certain_inputs(part);
        inputs.require_zero(|k| certain.remainder(dot_products(&part.inputs, k[0])));
    }
    let image = |k: u128| {
        let of_part = |part: &Part| {
            let input = dot_products(&part.inputs, k) as usize;
            let row = part
                .graph
                .as_ref()
                .map_or(0, |graph| graph[input] >> part.inputs.len());
            combine(&part.outputs, row)
        };
        (form.parts.iter().map(of_part)).fold(combine(&form.linear, k), |sum, value| sum ^ value)
    };
    inputs.tuples().map(|k| image(k[0])).collect()
}

/// The input differences that a part passes with probability 1. Only zero, if it has no table.
fn certain_inputs(part: &Part) -> Echelon {
    let graph = part.graph.as_deref().unwrap_or_default();
    let passes = |a: usize, y: usize| graph[y ^ a] ^ graph[y] == graph[a];
    let (mut candidates, mut found) = (Vec::from_iter(1..graph.len()), Vec::new());
    while let Some(a) = candidates.pop() {
        match (0..graph.len()).find(|&y| !passes(a, y)) {
            // A point that refutes one candidate refutes most others, even in a nearly linear part.
            Some(y) => candidates.retain(|&other| passes(other, y) && passes(other, y ^ a)),
            None => {
                found.push(a as u128);
                // They form a subspace, so one of each pair b, a + b is enough.
                candidates.retain(|other| other >> a.trailing_zeros() & 1 == 0);
            }
        }
    }
    found.into_iter().collect()
}

impl HullBounds {
    /// No nonzero differential has an average probability above 2^−bits.
    pub fn differential_bits(&self) -> f64 {
        Self::bits(self.weights_of_b[0])
    }

    /// No nonzero linear hull has an average squared correlation above 2^−bits.
    pub fn linear_bits(&self) -> f64 {
        Self::bits(self.weights_of_b[1])
    }

    fn bits(weight_of_b: u32) -> f64 {
        (f64::from(2 * weight_of_b) - 100.0 * libm::log2(FACTOR)) / 100.0
    }
}

impl fmt::Display for Unproved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoCipher(cause) => cause.fmt(f),
            Self::Word { word, bits } => write!(
                f,
                "the theorem needs each word to take every value on the differences that Ψ puts out \
                 for certain, and word {} was found to take 2^{bits} of 2^{WORD_BITS}",
                word + 1
            ),
        }
    }
}

impl core::error::Error for Unproved {}
