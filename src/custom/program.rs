//! Ψ or its inverse as a straight line of table look-ups.

use alloc::vec::Vec;

/// A map on half blocks.
///
/// It runs on three registers of `half_len` bytes, read as little-endian integers: the input, which
/// never changes, and the output and the scratch, which start at zero. Each step gathers an index
/// from one register and XORs that entry of its table into the output and the scratch.
pub(super) struct Program {
    pub(super) half_len: usize,
    /// First one for each byte of the input, in order; then those on the scratch.
    pub(super) steps: Vec<Step>,
}

/// The register that a step takes its index from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Input,
    Scratch,
}

/// One look-up.
pub(super) struct Step {
    pub(super) source: Source,
    /// The bits of the source that, packed from the lowest up, make the index.
    pub(super) mask: u128,
    /// An entry for each index: `half_len` bytes for the output, then as many for the scratch.
    pub(super) table: Vec<u8>,
}

impl Step {
    /// Whether byte `byte` of an entry is an affine function of the index, over GF(2).
    pub(super) fn is_affine(&self, entry_len: usize, byte: usize) -> bool {
        let at = |index: usize| self.table[index * entry_len + byte];
        (1..self.table.len() / entry_len).all(|index| {
            let without_lowest_bit = index & (index - 1);
            at(index) == at(without_lowest_bit) ^ at(index ^ without_lowest_bit) ^ at(0)
        })
    }
}
