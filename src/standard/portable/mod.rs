//! The standard cipher without AES instructions, for any CPU and byte order.

mod packed;
mod sliced;

use cipher::consts::U32;
use zeroize::{Zeroize, optimization_barrier};

#[cfg(feature = "alloc")]
use super::kernel::Shortened;
use super::kernel::{Block, Constants, Kernel, ROUNDS, RoundKey, RoundKeys};
use crate::{
    backend::{Portable, bytes::Bytes, plane::Widest},
    primitives::packed::join,
};

const BATCH_LEN: usize = sliced::batch_len::<Widest>();

fn halves(block: Block) -> [u64; 2] {
    let block = u128::from_le_bytes(block);
    [block as u64, (block >> 64) as u64]
}

fn half([a, b]: [[u8; 4]; 2]) -> u64 {
    join(u32::from_le_bytes(a), u32::from_le_bytes(b))
}

fn key_halves(&[p0, p1, q0, q1]: &RoundKey) -> [u64; 2] {
    [half([p0, p1]), half([q0, q1])]
}

fn whole([left, right]: [u64; 2]) -> Block {
    (u128::from(left) | u128::from(right) << 64).to_le_bytes()
}

impl Kernel for Portable {
    type Batch = U32;

    fn thresholds(self) -> (usize, usize) {
        (
            sliced::group_len::<Widest>() / 2,
            BATCH_LEN + sliced::group_len::<Widest>(),
        )
    }

    fn expand_key(self, key: &[u8], constants: &Constants, keys: &mut RoundKeys) {
        let mut register = [[0; 2]; 2];
        for (half, bytes) in register
            .as_flattened_mut()
            .iter_mut()
            .zip(key.as_chunks().0)
        {
            *half = u64::from_le_bytes(*bytes);
        }
        for (i, pair) in constants.iter().enumerate() {
            let [older, newer] = register;
            let mixed = pair.iter().map(key_halves).fold(newer, packed::round);
            register = [newer, [older[0] ^ mixed[0], older[1] ^ mixed[1]]];
            if i >= 2 {
                let round_key = whole(register[1]);
                keys.rounds[i - 2]
                    .as_flattened_mut()
                    .copy_from_slice(&round_key);
                // p goes into `first_p`, which starts at zero, or into the round before.
                let before = if i == 2 {
                    &mut keys.first_p
                } else {
                    &mut keys.rounds[i - 3][..2]
                };
                for (p_xor_next, p) in before.as_flattened_mut().iter_mut().zip(round_key) {
                    *p_xor_next ^= p;
                }
            }
        }
        register.zeroize();
    }

    #[inline(never)]
    fn block<const ENCRYPT: bool>(self, keys: &RoundKeys, block: Block) -> Block {
        packed_rounds::<ENCRYPT>(keys, ROUNDS, false, block)
    }

    fn batch<const ENCRYPT: bool>(self, keys: &RoundKeys, blocks: Bytes<'_, '_>) {
        self.blocks::<ENCRYPT>(keys, blocks);
    }

    #[inline(never)]
    fn blocks<const ENCRYPT: bool>(self, keys: &RoundKeys, mut blocks: Bytes<'_, '_>) {
        while blocks.len() > size_of::<Block>() {
            let len = blocks.len().min(BATCH_LEN);
            let (batch, rest) = blocks.split_at(len);
            sliced::run::<ENCRYPT, Widest>(keys, batch);
            blocks = rest;
        }
        // A lone block is quicker packed than in planes.
        for mut block in blocks.into_chunks::<cipher::consts::U16>().0 {
            block.get_out().0 = self.block::<ENCRYPT>(keys, block.get_in().0);
        }
    }

    #[cfg(feature = "alloc")]
    #[inline(never)]
    fn shortened<const ENCRYPT: bool>(
        self,
        keys: &RoundKeys,
        Shortened { rounds, undo_psi }: Shortened,
        mut blocks: Bytes<'_, '_>,
    ) {
        while blocks.len() > size_of::<Block>() {
            let len = blocks.len().min(BATCH_LEN);
            let (batch, rest) = blocks.split_at(len);
            sliced::first_rounds::<ENCRYPT, Widest>(keys, rounds, undo_psi, batch);
            blocks = rest;
        }
        for mut block in blocks.into_chunks::<cipher::consts::U16>().0 {
            block.get_out().0 = packed_rounds::<ENCRYPT>(keys, rounds, undo_psi, block.get_in().0);
        }
    }

    fn xor_keystream(self, keys: &RoundKeys, counter: u128, data: Bytes<'_, '_>) {
        xor_keystream(keys, counter, None, data);
    }
}

/// One block through the first `rounds` rounds and then, if `undo_psi`, Ψ⁻¹; or the inverse of that.
#[inline(always)]
fn packed_rounds<const ENCRYPT: bool>(
    keys: &RoundKeys,
    rounds: usize,
    undo_psi: bool,
    block: Block,
) -> Block {
    let (mut state, stored) = (halves(block), keys.rounds[..rounds].iter());
    if ENCRYPT {
        let mut p = half(keys.first_p);
        for [p_xor_next, q] in stored.map(key_halves) {
            state = packed::round(state, [p, q]);
            p ^= p_xor_next;
        }
        if undo_psi {
            state[0] = packed::inverse_psi(state[0]);
        }
    } else {
        if undo_psi {
            state[0] = packed::psi(state[0]);
        }
        let mut p = 0;
        for [p_xor_next, q] in stored.rev().map(key_halves) {
            p ^= p_xor_next;
            state = packed::inverse_round(state, [p, q]);
        }
    }
    whole(state)
}

/// Like [`Kernel::xor_keystream`]. If there is a `mask`, it takes the first block of the keystream,
/// and `data` gets what follows.
#[inline(never)]
pub(super) fn xor_keystream(
    keys: &RoundKeys,
    mut counter: u128,
    mut mask: Option<&mut Block>,
    mut data: Bytes<'_, '_>,
) {
    let mut buffer = [[0; 16]; BATCH_LEN / 16];
    while mask.is_some() || !data.is_empty() {
        let skipped = usize::from(mask.is_some());
        let len = data.len().min(BATCH_LEN - 16 * skipped);
        let (mut batch, rest) = data.split_at(len);
        let keystream = &mut buffer[..skipped + len.div_ceil(16)];
        for block in &mut *keystream {
            *block = counter.to_be_bytes();
            counter = counter.wrapping_add(1);
        }
        Portable.blocks::<true>(keys, keystream.as_flattened_mut().into());
        if let Some(mask) = mask.take() {
            *mask = keystream[0];
        }
        batch.xor_in2out(&keystream[skipped..].as_flattened()[..len]);
        // `Zeroize` would write one byte at a time.
        keystream.fill([0; 16]);
        optimization_barrier(keystream);
        data = rest;
    }
}
