//! A trail with real bytes, as the caller sees it.

use alloc::vec::Vec;
use core::fmt;

use super::{Bound, Kind, WORD_LEN};

/// A trail that meets a bound, and that the tables of all its S-boxes allow.
///
/// A mask is a byte whose set bits pick the bits to be summed. `Display` lists the rounds, in hex.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trail {
    /// Whether it holds differences or masks, and which bound it meets.
    pub kind: Kind,
    /// That bound.
    pub bound: Bound,
    /// From the plaintext on. Ψ takes the left half of each round's `output` to that of the next `input`.
    pub rounds: Vec<TrailRound>,
}

/// The differences or masks in one round of a [`Trail`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrailRound {
    /// L and R.
    pub input: Vec<u8>,
    /// Word i is that of the i-th B at its input, after S, after MixColumns, and after S⁻¹. The last is word
    /// i − 1 of F's output.
    pub boxes: [Vec<u8>; 4],
    /// L + T and R + T, before Ψ.
    pub output: Vec<u8>,
    /// The active S-boxes in F.
    pub sboxes_in_f: usize,
    /// The active S-boxes in the Ψ that follows. The last round's has no key and is left out.
    pub sboxes_in_psi: usize,
    /// −log₂ of the product of their probabilities, or of their squared correlations.
    pub bits: f64,
}

impl Trail {
    /// The active S-boxes in F and in Ψ.
    pub fn sboxes(&self) -> usize {
        let in_round = |round: &TrailRound| round.sboxes_in_f + round.sboxes_in_psi;
        self.rounds.iter().map(in_round).sum()
    }

    /// The sum of the rounds' `bits`.
    pub fn bits(&self) -> f64 {
        self.rounds.iter().map(|round| round.bits).sum()
    }
}

impl fmt::Display for Trail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, round) in (1..).zip(&self.rounds) {
            let (in_f, in_psi, bits) = (round.sboxes_in_f, round.sboxes_in_psi, round.bits);
            writeln!(
                f,
                "  round {number}: active S-boxes {in_f} in F and {in_psi} in Ψ, {bits:.1} bits"
            )?;
            write_bytes(f, "L, R", &round.input)?;
            if in_f > 0 {
                let stages = [
                    "into the boxes B",
                    "after S",
                    "after MixColumns",
                    "after S⁻¹",
                ];
                for (stage, bytes) in stages.into_iter().zip(&round.boxes) {
                    write_bytes(f, stage, bytes)?;
                }
                write_bytes(f, "L + T, R + T", &round.output)?;
            }
        }
        Ok(())
    }
}

/// A line of words, with dots for each zero byte.
fn write_bytes(f: &mut fmt::Formatter<'_>, name: &str, bytes: &[u8]) -> fmt::Result {
    write!(f, "    {name:<17}")?;
    for word in bytes.chunks(WORD_LEN) {
        f.write_str(" ")?;
        for &byte in word {
            match byte {
                0 => f.write_str("..")?,
                _ => write!(f, "{byte:02x}")?,
            }
        }
    }
    writeln!(f)
}
