//! The question whether a light trail exists, as a file for a SAT solver.
//!
//! The formula is in DIMACS. **If it is unsatisfiable, every trail weighs more than the given bits**: none
//! has a probability, or a squared correlation, of 2^−bits or more. A solution is only a candidate, as
//! each active S-box is charged the weight of its best transition. Comments name the variables.
//!
//! It is written on bits, so unlike [`bytes`](super::bytes) it serves every field that makes a cipher. A
//! trail over r rounds passes r F's and r − 1 Ψ's, and all of Ψ's active S-boxes count.
//!
//! ```
//! use lai_massey::{analysis::cnf, permutation::families::default_psi};
//!
//! // A solver finds this unsatisfiable, and the same with 66 bits satisfiable.
//! let dimacs = cnf::differential(&default_psi(8)?, 3, 65.0)?;
//! assert!(dimacs.contains("\np cnf "));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clauses;
mod layer;
mod split;
mod trail;
mod weights;

use alloc::string::String;
use core::fmt;

use super::{Carried, trails::ROUNDS};
use crate::{custom, permutation::CompletePermutation};

/// The most bits that an S-box of Ψ may read.
const MAX_SBOX_BITS: usize = 8;

/// Why there is no formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Ψ makes no cipher.
    NoCipher(custom::Error),
    /// Ψ's nonlinear terms tie more than 8 bits together.
    WideSbox {
        /// How many they tie together.
        bits: usize,
    },
    /// The rounds are not from 1 to 16.
    Rounds,
    /// The weight is negative or not a finite number.
    Bits,
}

/// A formula that has a solution if a differential trail over `rounds` rounds weighs at most `bits`.
///
/// # Errors
/// If Ψ makes no cipher or has an S-box on more than 8 bits, or an argument is out of range.
pub fn differential(psi: &CompletePermutation, rounds: u32, bits: f64) -> Result<String, Error> {
    formula(psi, Carried::Differences, rounds, bits)
}

/// The same for a linear trail, which is weighed by its squared correlation.
///
/// # Errors
/// As [`differential`].
pub fn linear(psi: &CompletePermutation, rounds: u32, bits: f64) -> Result<String, Error> {
    formula(psi, Carried::Masks, rounds, bits)
}

fn formula(
    psi: &CompletePermutation,
    carried: Carried,
    rounds: u32,
    bits: f64,
) -> Result<String, Error> {
    if !(1..=ROUNDS as u32).contains(&rounds) {
        return Err(Error::Rounds);
    }
    if !(0.0..f64::INFINITY).contains(&bits) {
        return Err(Error::Bits);
    }
    custom::half_bits(psi.map()).map_err(Error::NoCipher)?;
    let layer = layer::Layer::new(split::Split::of(psi.map())?, carried);
    Ok(trail::dimacs(&layer, rounds, bits))
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoCipher(cause) => cause.fmt(f),
            Self::WideSbox { bits } => write!(
                f,
                "a formula needs S-boxes that read at most {MAX_SBOX_BITS} bits, and the nonlinear \
                 terms of ψ tie {bits} bits together"
            ),
            Self::Rounds => write!(f, "rounds must be from 1 to {ROUNDS}"),
            Self::Bits => f.write_str("bits must be a finite number, and not negative"),
        }
    }
}

impl core::error::Error for Error {}
