//! Linear maps and subspaces over GF(2), on vectors of up to 128 packed bits.

use alloc::{vec, vec::Vec};

use crate::algebra::bits::eliminate;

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

/// The fast Walsh–Hadamard transform, of a list whose length is a power of two.
pub(super) fn walsh_hadamard(values: &mut [i32]) {
    for half in (0..values.len().ilog2()).map(|level| 1 << level) {
        for pair in values.chunks_exact_mut(2 * half) {
            let (low, high) = pair.split_at_mut(half);
            for (a, b) in low.iter_mut().zip(high) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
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
        let (mut values, len) = (Vec::from_iter(self.tuples().map(form)), self.tuple_len);
        eliminate(&mut values, |to, from| {
            // An earlier tuple with a nonzero value is dropped below, and never added again.
            if to > from {
                (0..len).for_each(|i| self.entries[to * len + i] ^= self.entries[from * len + i]);
            }
        });
        let mut kept = 0;
        for tuple in (0..values.len()).filter(|&tuple| values[tuple] == 0) {
            (self.entries).copy_within(tuple * len..(tuple + 1) * len, kept * len);
            kept += 1;
        }
        self.entries.truncate(kept * len);
        values.len() - kept
    }
}
