//! Gaussian elimination over GF(2) on packed bits, for work that [`Matrix`](super::Matrix) would make
//! too slow.

use alloc::vec::Vec;
use core::ops::BitXor;

/// A vector over GF(2), one entry to a bit. `Default` gives zero.
pub(crate) trait BitVector: Copy + Default + PartialEq + BitXor<Output = Self> {
    /// The lowest set bit alone, or zero if there is none.
    fn lowest_bit(self) -> Self;

    /// The position of that bit.
    fn lowest_position(self) -> u32;

    /// Whether some bit is set in both.
    fn overlaps(self, other: Self) -> bool;
}

impl BitVector for u128 {
    #[inline]
    fn lowest_bit(self) -> Self {
        self & self.wrapping_neg()
    }

    #[inline]
    fn lowest_position(self) -> u32 {
        self.trailing_zeros()
    }

    #[inline]
    fn overlaps(self, other: Self) -> bool {
        self & other != 0
    }
}

/// Gauss–Jordan elimination. A row becomes zero exactly when it is a sum of earlier ones. Every other
/// row ends with a lowest bit, its *pivot*, that no other row has.
///
/// It calls `on_add(to, from)` whenever it adds one row to another, so that the caller can do the
/// same to data that goes with the rows.
#[inline]
pub(crate) fn eliminate<V: BitVector>(rows: &mut [V], mut on_add: impl FnMut(usize, usize)) {
    for from in 0..rows.len() {
        let row = rows[from];
        if row == V::default() {
            continue;
        }
        let pivot = row.lowest_bit();
        for (to, other) in rows.iter_mut().enumerate() {
            if other.overlaps(pivot) && to != from {
                *other = *other ^ row;
                on_add(to, from);
            }
        }
    }
}

/// The span of some vectors, as a basis in reduced echelon form, in the order of its pivots. Equal
/// subspaces compare equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Echelon<V = u128>(Vec<V>);

impl<V: BitVector> Echelon<V> {
    pub(crate) fn rows(&self) -> &[V] {
        &self.0
    }

    /// `vector` without its part in the subspace. It is the same for two vectors exactly when their
    /// sum is in the subspace.
    pub(crate) fn remainder(&self, mut vector: V) -> V {
        for &row in &self.0 {
            if vector.overlaps(row.lowest_bit()) {
                vector = vector ^ row;
            }
        }
        vector
    }
}

/// Bit i says whether row i is in the sum that gives the part of `vector` in the subspace. `rows` are
/// up to 128 rows of an [`Echelon`].
pub(crate) fn coordinates<V: BitVector>(rows: &[V], vector: V) -> u128 {
    let picked = rows.iter().map(|row| vector.overlaps(row.lowest_bit()));
    picked.rfold(0, |bits, bit| bits << 1 | u128::from(bit))
}

impl<V: BitVector> FromIterator<V> for Echelon<V> {
    /// Holds only the basis in memory, however many vectors there are.
    fn from_iter<I: IntoIterator<Item = V>>(vectors: I) -> Self {
        let mut basis = Self(Vec::new());
        for vector in vectors {
            if basis.remainder(vector) != V::default() {
                basis.0.push(vector);
                eliminate(&mut basis.0, |_, _| {});
            }
        }
        basis.0.sort_unstable_by_key(|row| row.lowest_position());
        basis
    }
}
