//! Decides whether a Ψ is the standard cipher's on all 2^64 inputs, however it was written.
//!
//! Let H be the sum of the two. In any basis of the inputs, H is a polynomial over GF(2), and each
//! monomial is a set of basis vectors. Suppose that some sets include all monomials of H and all their
//! subsets. Then H is zero if it is zero at the sum of each set, as those values give the coefficients.
//!
//! H is a sum of small tables, so few sets are needed:
//!
//! - A table on the scratch has monomials only among the vectors that change its index. The basis is
//!   chosen so that each bit of the scratch has one such vector.
//! - A table on an input byte has them only in sets along which its derivative is not zero.

use alloc::vec::Vec;
use core::array::from_fn;

use super::program::{Entry, Program, gather};
use crate::{algebra::bits::Echelon, primitives::sbox::SBOX};

const HALF_LEN: usize = 8;

/// `psi` is the forward program, whose scratch is a linear function of the input.
pub(in crate::custom) fn is_standard(psi: &Program) -> bool {
    if psi.input.len() != HALF_LEN {
        return false;
    }
    let after_input = |x: u64| {
        let entries = psi.input.iter().zip(x.to_le_bytes());
        entries.fold(Entry::default(), |sum, (step, byte)| {
            sum ^ step.entry(byte.into())
        })
    };
    let agrees = |x: u64| {
        let registers = psi.scratch.iter().fold(after_input(x), |sum, step| {
            sum ^ step.entry(gather(sum.scratch, step.mask))
        });
        let parts = x.to_le_bytes().into_iter().enumerate();
        parts.fold(0, |sum, (i, byte)| sum ^ standard_part(i, byte)) == registers.output as u64
    };
    // Each row has a vector in its high half, and that vector's scratch in its low half.
    let rows: Echelon = (0..64)
        .map(|bit| after_input(1 << bit).scratch | 1 << (64 + bit))
        .collect();
    let vectors_that_change = |mask: u128| {
        let rows = rows.rows().iter().filter(|&row| row & mask != 0);
        Vec::from_iter(rows.map(|row| (row >> 64) as u64))
    };

    agrees(0)
        && psi.input.iter().enumerate().all(|(i, step)| {
            let table = from_fn(|x| step.entry(x).output as u64 ^ standard_part(i, x as u8));
            let vectors = vectors_that_change(0xff << (64 + 8 * i));
            holds_on_monomials(&agrees, 0, &vectors, i, &table)
        })
        && psi.scratch.iter().all(|step| {
            let (vectors, mut x) = (vectors_that_change(step.mask), 0);
            // A Gray code reaches every sum of the vectors.
            (1..1u64 << vectors.len()).all(|n| {
                x ^= vectors[n.trailing_zeros() as usize];
                agrees(x)
            })
        })
}

/// What byte `i` of the input adds to the standard Ψ(a, b) = (b, rot(S(a)) + b).
fn standard_part(i: usize, byte: u8) -> u64 {
    if i < 4 {
        u64::from(SBOX[usize::from(byte)]) << (32 + 8 * ((i + 3) % 4))
    } else {
        u64::from(byte) << (8 * i) | u64::from(byte) << (8 * (i - 4))
    }
}

/// Whether `holds` at `start` plus the sum of each set of `vectors` along which `table` has a derivative
/// other than zero. The table's index is that `byte` of the input, so no such set has more than eight.
fn holds_on_monomials(
    holds: &dyn Fn(u64) -> bool,
    start: u64,
    vectors: &[u64],
    byte: usize,
    table: &[u64; 256],
) -> bool {
    vectors.iter().enumerate().all(|(n, vector)| {
        let (point, step) = (start ^ vector, usize::from(vector.to_le_bytes()[byte]));
        let derivative = from_fn(|x| table[x] ^ table[x ^ step]);
        derivative == [0; 256]
            || holds(point) && holds_on_monomials(holds, point, &vectors[..n], byte, &derivative)
    })
}
