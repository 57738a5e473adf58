//! Linear algebra over GF(2) on packed bits, for searches that `algebra::Matrix` would make too slow.

use alloc::{vec, vec::Vec};

/// The sum of the `vectors` that the bits of `selection` pick.
pub(super) fn combine(vectors: &[u128], mut selection: u128) -> u128 {
    let mut sum = 0;
    while selection != 0 {
        sum ^= vectors[selection.trailing_zeros() as usize];
        selection &= selection - 1;
    }
    sum
}

/// Bit i of the result is the dot product of `vector` and row i.
pub(super) fn dot_products(rows: &[u128], vector: u128) -> u128 {
    let parities = rows.iter().map(|row| (row & vector).count_ones() & 1);
    parities.rfold(0, |bits, parity| bits << 1 | u128::from(parity))
}

/// The columns of a matrix whose `rows` have `width` bits.
pub(super) fn transpose(rows: &[u128], width: usize) -> Vec<u128> {
    (0..width).map(|j| dot_products(rows, 1 << j)).collect()
}

/// The lowest set bit alone.
pub(super) fn lowest_bit(vector: u128) -> u128 {
    vector & vector.wrapping_neg()
}

/// A basis in reduced echelon form, so equal subspaces compare equal. A row's pivot is its lowest bit.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Echelon(Vec<u128>);

impl Echelon {
    pub(super) fn rows(&self) -> &[u128] {
        &self.0
    }

    /// The same for two vectors exactly when their sum is in the subspace.
    pub(super) fn remainder(&self, mut vector: u128) -> u128 {
        for &row in &self.0 {
            if vector & lowest_bit(row) != 0 {
                vector ^= row;
            }
        }
        vector
    }

    /// The selection of rows whose sum is `member`.
    pub(super) fn coordinates(&self, member: u128) -> u128 {
        let picked = self.0.iter().map(|&row| member & lowest_bit(row) != 0);
        picked.rfold(0, |bits, bit| bits << 1 | u128::from(bit))
    }
}

impl FromIterator<u128> for Echelon {
    fn from_iter<I: IntoIterator<Item = u128>>(vectors: I) -> Self {
        let mut basis = Self::default();
        for vector in vectors {
            let new = basis.remainder(vector);
            if new != 0 {
                let rows = basis.0.iter_mut();
                rows.filter(|row| **row & lowest_bit(new) != 0)
                    .for_each(|row| *row ^= new);
                basis.0.push(new);
            }
        }
        basis.0.sort_unstable_by_key(|row| row.trailing_zeros());
        basis
    }
}

/// A subspace of tuples of bit vectors, held as tuples that span it.
#[derive(Clone)]
pub(super) struct Subspace {
    tuple_len: usize,
    entries: Vec<u128>,
}

impl Subspace {
    /// Holds only zero.
    pub(super) fn new(tuple_len: usize) -> Self {
        Self {
            tuple_len,
            entries: vec![],
        }
    }

    pub(super) fn push(&mut self, tuple: &[u128]) {
        debug_assert_eq!(tuple.len(), self.tuple_len);
        self.entries.extend_from_slice(tuple);
    }

    pub(super) fn tuples(&self) -> impl Iterator<Item = &[u128]> {
        self.entries.chunks_exact(self.tuple_len)
    }

    /// Whether the linear map `form` is zero on the whole subspace.
    pub(super) fn vanishes(&self, form: impl Fn(&[u128]) -> u128) -> bool {
        self.tuples().all(|tuple| form(tuple) == 0)
    }

    /// Shrinks to the kernel of the linear map `form`, and gives the dimensions lost.
    pub(super) fn require_zero(&mut self, form: impl Fn(&[u128]) -> u128) -> usize {
        let mut kernel = Vec::with_capacity(self.entries.len());
        let mut pivots: Vec<(u128, u128, &[u128])> = Vec::new();
        for tuple in self.entries.chunks_exact_mut(self.tuple_len) {
            let mut value = form(tuple);
            for &(bit, pivot_value, pivot) in &pivots {
                if value & bit != 0 {
                    value ^= pivot_value;
                    for i in 0..tuple.len() {
                        tuple[i] ^= pivot[i];
                    }
                }
            }
            if value == 0 {
                kernel.extend_from_slice(tuple);
            } else {
                pivots.push((lowest_bit(value), value, tuple));
            }
        }
        let lost = pivots.len();
        self.entries = kernel;
        lost
    }
}
