//! The standard cipher in safe, bitsliced Rust, for any CPU and byte order.

mod circuit;
pub(crate) mod packed;
mod sliced;

use cipher::consts::U32;
use zeroize::{Zeroize, Zeroizing};

use super::{
    backend::{Portable, bytes::Bytes},
    kernel::{Block, Constants, Kernel, RoundKeys},
    round::{State, all_rounds},
};

const BATCH_LEN: usize = 16 * sliced::BLOCKS;

/// Up to this many blocks are quicker one at a time than in a batch that is mostly empty.
const FEW_BLOCKS: usize = 2;

fn halves(block: Block) -> [u64; 2] {
    let block = u128::from_le_bytes(block);
    [block as u64, (block >> 64) as u64]
}

fn whole([left, right]: [u64; 2]) -> Block {
    (u128::from(left) | u128::from(right) << 64).to_le_bytes()
}

impl Kernel for Portable {
    type Batch = U32;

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
            let mixed = pair.iter().fold(newer, packed::round);
            register = [newer, [older[0] ^ mixed[0], older[1] ^ mixed[1]]];
            if i >= 2 {
                keys[i - 2]
                    .as_flattened_mut()
                    .copy_from_slice(&whole(register[1]));
            }
        }
        register.zeroize();
    }

    fn block<const ENCRYPT: bool>(self, keys: &RoundKeys, block: Block) -> Block {
        whole(if ENCRYPT {
            keys.iter().fold(halves(block), packed::round)
        } else {
            keys.iter().rfold(halves(block), packed::inverse_round)
        })
    }

    #[inline(never)]
    fn blocks<const ENCRYPT: bool>(self, keys: &RoundKeys, mut blocks: Bytes<'_, '_>) {
        while blocks.len() > 16 * FEW_BLOCKS {
            let len = blocks.len().min(BATCH_LEN);
            let (mut batch, rest) = blocks.split_at(len);
            let mut states = [State::new(self, sliced::blocks_to_words(batch.get_in()))];
            all_rounds::<ENCRYPT, Self>(self, keys, &mut states);
            sliced::words_to_blocks(&states[0].words(self), batch.get_out());
            blocks = rest;
        }
        for mut block in blocks.into_chunks::<cipher::consts::U16>().0 {
            block.get_out().0 = self.block::<ENCRYPT>(keys, block.get_in().0);
        }
    }

    #[inline(never)]
    fn xor_keystream(self, keys: &RoundKeys, mut counter: u128, mut data: Bytes<'_, '_>) {
        let mut buffer = Zeroizing::new([[0; 16]; sliced::BLOCKS]);
        while !data.is_empty() {
            let len = data.len().min(BATCH_LEN);
            let (mut batch, rest) = data.split_at(len);
            let keystream = &mut buffer[..len.div_ceil(16)];
            for block in &mut *keystream {
                *block = counter.to_be_bytes();
                counter = counter.wrapping_add(1);
            }
            self.blocks::<true>(keys, keystream.as_flattened_mut().into());
            batch.xor_in2out(&keystream.as_flattened()[..len]);
            data = rest;
        }
    }
}
