//! The keys and texts that go into vectors.

use alloc::{format, vec, vec::Vec};

use sha2::{Digest, Sha256};

use crate::{backend::Backend, standard::LaiMassey256};

pub(super) const STANDARD_KEY_LENS: [usize; 3] = [16, 24, 32];

/// The standard cipher, for a key of one of those lengths.
pub(super) fn standard_cipher(key: &[u8]) -> LaiMassey256 {
    LaiMassey256::with_any_key(key, Backend::detect()).expect("the key has a standard length")
}

/// The key lengths that a cipher with this block size takes.
pub(super) fn key_lens(block_len: usize) -> impl Iterator<Item = usize> {
    STANDARD_KEY_LENS
        .into_iter()
        .filter(move |&len| len <= 2 * block_len)
}

/// Bytes that look random and depend on `label` alone: SHA-256 of "LABEL 0", "LABEL 1" and so on.
pub(super) fn arbitrary(label: &str, len: usize) -> Vec<u8> {
    (0..)
        .flat_map(|index| Sha256::digest(format!("{label} {index}")))
        .take(len)
        .collect()
}

/// The inputs of the specification's known answers: the key 00 01 02 …, and the block 00 11 22 … ff,
/// cut short or followed by itself reversed.
pub(super) fn known_inputs(key_len: usize, block_len: usize) -> (Vec<u8>, Vec<u8>) {
    let block = (0..16).chain((0..16).rev()).map(|digit| digit * 0x11);
    (
        (0..).take(key_len).collect(),
        block.take(block_len).collect(),
    )
}

/// 80 00 … 00, c0 00 … 00, and so on up to ff ff … ff.
pub(super) fn leading_ones(len: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..8 * len).scan(vec![0; len], |bytes, bit| {
        bytes[bit / 8] |= 0x80 >> (bit % 8);
        Some(bytes.clone())
    })
}
