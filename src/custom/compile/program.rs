//! Ψ or its inverse as a fixed sequence of table look-ups.

use alloc::vec::Vec;
use core::ops::BitXor;

/// A map on half blocks.
///
/// It runs on three registers of a half block each, read as little-endian integers: the input, which
/// never changes, and the output and the scratch, which start at zero. Each step gathers an index
/// from one register and XORs that entry of its table into the output and the scratch.
pub(in crate::custom) struct Program {
    /// A step for each byte of the input. They run first.
    pub(in crate::custom) input: Vec<Step>,
    /// The steps that read the scratch.
    pub(in crate::custom) scratch: Vec<Step>,
}

/// One look-up.
pub(in crate::custom) struct Step {
    /// The bits of the register that, packed from the lowest up, make the index.
    pub(super) mask: u128,
    /// The same bits, in runs of adjacent ones. Only steps that read the scratch use these.
    pub(in crate::custom) runs: Vec<BitRun>,
    /// An entry for each index: a half block for the output, then one for the scratch.
    pub(in crate::custom) table: Vec<u8>,
}

/// Adjacent bits of the scratch that are part of an index.
#[derive(Clone, Copy)]
pub(in crate::custom) struct BitRun {
    /// The 64-bit word that holds them, counting the output's words and then the scratch's.
    pub(in crate::custom) word: usize,
    /// Rotating that word right by this much moves them to their place in the index.
    pub(in crate::custom) rotation: u32,
    /// Their bits in the index.
    pub(in crate::custom) mask: u64,
}

/// What a look-up XORs into the two registers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Entry {
    pub(super) output: u128,
    pub(super) scratch: u128,
}

impl BitXor for Entry {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self {
            output: self.output ^ other.output,
            scratch: self.scratch ^ other.scratch,
        }
    }
}

impl Step {
    pub(super) fn new(mask: u128, half_len: usize, entries: impl Iterator<Item = Entry>) -> Self {
        let mut runs: Vec<BitRun> = Vec::new();
        for (place, bit) in (0..128).filter(|bit| mask >> bit & 1 == 1).enumerate() {
            let position = 8 * half_len + bit;
            let (word, rotation) = (position / 64, ((position - place) % 64) as u32);
            match runs.last_mut() {
                Some(run) if (run.word, run.rotation) == (word, rotation) => run.mask |= 1 << place,
                _ => runs.push(BitRun {
                    word,
                    rotation,
                    mask: 1 << place,
                }),
            }
        }
        let mut table = Vec::with_capacity((2 * half_len) << mask.count_ones());
        for register in entries.flat_map(|entry| [entry.output, entry.scratch]) {
            table.extend(&register.to_le_bytes()[..half_len]);
        }
        Self { mask, runs, table }
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        (0..1 << self.mask.count_ones()).map(|index| self.entry(index))
    }

    pub(super) fn entry(&self, index: usize) -> Entry {
        let register = |bytes: &[u8]| {
            let mut padded = [0; 16];
            padded[..bytes.len()].copy_from_slice(bytes);
            u128::from_le_bytes(padded)
        };
        let entry_len = self.table.len() >> self.mask.count_ones();
        let entry = &self.table[index * entry_len..][..entry_len];
        Entry {
            output: register(&entry[..entry_len / 2]),
            scratch: register(&entry[entry_len / 2..]),
        }
    }
}

pub(super) fn single_bits(mut mask: u128) -> impl Iterator<Item = u128> {
    core::iter::from_fn(move || {
        let lowest = mask & mask.wrapping_neg();
        mask ^= lowest;
        (lowest != 0).then_some(lowest)
    })
}

/// The bits of `register` under `mask`, packed from the lowest up.
pub(super) fn gather(register: u128, mask: u128) -> usize {
    single_bits(mask)
        .enumerate()
        .map(|(i, bit)| usize::from(register & bit != 0) << i)
        .sum()
}
