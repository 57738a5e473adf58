//! What each back end does for the standard cipher.

use cipher::array::ArraySize;

use crate::{
    backend::{Backend, bytes::Bytes, dispatch},
    primitives::constants::schedule_constant,
};

pub(super) const ROUNDS: usize = 16;

pub(crate) type Block = [u8; 16];

/// The words p0, p1, q0 and q1.
pub(super) type RoundKey = [[u8; 4]; 4];

/// The round keys, with each p stored as its difference from the next: the form that the rounds use.
#[derive(Clone, Default)]
#[repr(C)]
pub(super) struct RoundKeys {
    /// For each round, p + the next round's p (zero after the last), then q.
    pub(super) rounds: [RoundKey; ROUNDS],
    pub(super) first_p: [[u8; 4]; 2],
}

/// C_2i and C_2i+1 for each step i of the key schedule.
pub(super) type Constants = [[RoundKey; 2]; ROUNDS + 2];

pub(super) const fn constants(key_len: usize) -> Constants {
    let mut constants = [[[[0; 4]; 4]; 2]; ROUNDS + 2];
    let mut byte = 0;
    while byte < size_of::<Constants>() {
        let (t, j) = (byte / 16, byte % 16);
        constants[t / 2][t % 2][j / 4][j % 4] = schedule_constant(key_len, ROUNDS, t, j);
        byte += 1;
    }
    constants
}

/// A cipher that ends early.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy)]
pub(super) struct Shortened {
    /// From 0 to 16. In [`RoundKeys`], the p after the last of them is zero.
    pub(super) rounds: usize,
    /// Whether encryption ends with Ψ⁻¹ on L, and decryption starts with Ψ.
    pub(super) undo_psi: bool,
}

/// The standard cipher on one back end.
pub(super) trait Kernel: Copy {
    /// The number of blocks that modes should hand over at once.
    type Batch: ArraySize;

    /// The distance between two [`thresholds`], and the last threshold, in bytes.
    fn thresholds(self) -> (usize, usize);

    /// Runs the key schedule on a key of 16, 24 or 32 bytes.
    fn expand_key(self, key: &[u8], constants: &Constants, keys: &mut RoundKeys);

    /// One block, with the least latency.
    fn block<const ENCRYPT: bool>(self, keys: &RoundKeys, block: Block) -> Block;

    /// Exactly [`Kernel::Batch`] blocks, in code small enough to inline into a mode.
    fn batch<const ENCRYPT: bool>(self, keys: &RoundKeys, blocks: Bytes<'_, '_>);

    /// Any number of whole blocks.
    fn blocks<const ENCRYPT: bool>(self, keys: &RoundKeys, blocks: Bytes<'_, '_>);

    /// The same for a cipher that ends early.
    #[cfg(feature = "alloc")]
    fn shortened<const ENCRYPT: bool>(
        self,
        keys: &RoundKeys,
        shape: Shortened,
        blocks: Bytes<'_, '_>,
    );

    /// XORs any number of bytes with the encryptions of `counter`, `counter + 1` and so on.
    /// The counter's low 32 bits must not wrap within `data`.
    fn xor_keystream(self, keys: &RoundKeys, counter: u128, data: Bytes<'_, '_>);
}

/// For this project's tests, and no part of the API: the message lengths at which the standard types
/// and their modes change path on `backend`, give or take a block.
pub fn thresholds(backend: Backend) -> impl Iterator<Item = usize> {
    let (step, last) = dispatch!(backend, kernel => kernel.thresholds());
    (0..=last).step_by(step)
}
