//! Samples that are the same on every platform.

use alloc::vec::Vec;

use cipher::{KeyIvInit, StreamCipher};

use crate::{
    algebra::{Element, Field},
    modes::Ctr,
    standard::LaiMassey128,
};

/// The keystream of the standard cipher, with the seed as its key.
pub(super) struct Random(Ctr<LaiMassey128>);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self::stream(seed, 0)
    }

    /// Each `label` gives samples that are unrelated to those of the others.
    pub(super) fn stream(seed: u64, label: u64) -> Self {
        let key = u128::from(label) << 64 | u128::from(seed);
        Self(Ctr::new(&key.to_le_bytes().into(), &[0; 16].into()))
    }

    pub(super) fn fill(&mut self, bytes: &mut [u8]) {
        self.0.write_keystream(bytes);
    }

    pub(super) fn bytes<const N: usize>(&mut self) -> [u8; N] {
        let mut bytes = [0; N];
        self.fill(&mut bytes);
        bytes
    }

    pub(super) fn below(&mut self, bound: u32) -> Element {
        (u32::from_le_bytes(self.bytes()) % bound) as Element
    }

    pub(super) fn point(&mut self, field: &Field, len: usize) -> Vec<Element> {
        (0..len).map(|_| self.below(field.order())).collect()
    }
}
