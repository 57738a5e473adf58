//! How the words of many blocks sit in vectors.
//!
//! A vector holds the same word of four blocks in each lane, one block to a column, skewed as
//! InvShiftRows leaves them. The first instruction of B then lines the columns up for MixColumns,
//! and the second skews them again. With blocks A to D, and byte 0 to 3 of the word:
//!
//! ```text
//!                between rounds                      within B
//!
//!     column     0   1   2   3                    0   1   2   3
//!              ┌────────────────┐    aesenc     ┌────────────────┐
//!     row 0    │ A0  B0  C0  D0 │ ────────────► │ A0  B0  C0  D0 │
//!     row 1    │ D1  A1  B1  C1 │               │ A1  B1  C1  D1 │
//!     row 2    │ C2  D2  A2  B2 │               │ A2  B2  C2  D2 │
//!     row 3    │ B3  C3  D3  A3 │ ◄──────────── │ A3  B3  C3  D3 │
//!              └────────────────┘  aesdeclast   └────────────────┘
//! ```
//!
//! A key word is the same in every column, so skewing does not change it.

use crate::backend::Lanes;

/// Shuffle indices: the expression gives the byte that lands in that row and column.
macro_rules! indices {
    (|$row:ident, $column:ident| $index:expr) => {{
        let mut indices = [0u8; 16];
        let mut i = 0;
        while i < 16 {
            let ($row, $column) = (i % 4, i / 4);
            indices[i] = $index as u8;
            i += 1;
        }
        indices
    }};
}
pub(crate) use indices;

/// The index of a byte in its lane, with both coordinates taken modulo 4.
pub(crate) const fn at(row: usize, column: usize) -> usize {
    4 * (column % 4) + row % 4
}

pub(crate) const SKEW: [u8; 16] = indices!(|row, column| at(row, column + 4 - row));
pub(crate) const UNSKEW: [u8; 16] = indices!(|row, column| at(row, column + row));

/// `rot` on skewed words, after which ShiftRows must leave them skewed.
#[cfg(any(x86_backends, feature = "alloc"))]
pub(crate) const ROT_BEFORE_SHIFT: [u8; 16] = indices!(|row, column| at(row + 1, column + 5 - row));
/// `rot⁻¹` on skewed words, after which InvShiftRows must leave them skewed.
#[cfg(any(x86_backends, feature = "alloc"))]
pub(crate) const INV_ROT_BEFORE_INV_SHIFT: [u8; 16] =
    indices!(|row, column| at(row + 3, column + row + 3));

#[inline(always)]
pub(crate) fn permute<L: Lanes>(l: L, x: L::Vector, indices: &[u8; 16]) -> L::Vector {
    l.shuffle(x, l.repeat(indices))
}

/// B on skewed words that already carry p: `S⁻¹(MC(S(x)) + q) + addend`. `q` is not skewed.
#[inline(always)]
pub(crate) fn mix_box<L: Lanes>(l: L, x: L::Vector, q: L::Vector, addend: L::Vector) -> L::Vector {
    l.inv_sub_shift(l.sub_shift_mix(x, q), addend)
}
