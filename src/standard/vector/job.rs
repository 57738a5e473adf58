//! What goes into the rounds and what becomes of their result, a group of four vectors at a time.

use super::layout::{SKEW_BIG_ENDIAN, blocks_to_words, words_to_blocks};
use crate::{
    backend::{Lanes, MAX_VECTOR_BYTES, bytes::Bytes},
    primitives::skew::permute,
    standard::round::Words,
};

/// In both methods the data starts at the group. Unless `WHOLE`, it may end within it.
pub(super) trait Job<L: Lanes> {
    fn read<const WHOLE: bool>(&mut self, l: L, input: &[u8]) -> [L::Vector; 4];
    fn write<const WHOLE: bool>(l: L, words: [L::Vector; 4], data: Bytes<'_, '_>);
}

/// Encrypts or decrypts the data itself.
pub(super) struct Blocks;

impl<L: Lanes> Job<L> for Blocks {
    #[inline(always)]
    fn read<const WHOLE: bool>(&mut self, l: L, input: &[u8]) -> [L::Vector; 4] {
        blocks_to_words(l, load::<WHOLE, L>(l, input))
    }

    #[inline(always)]
    fn write<const WHOLE: bool>(l: L, words: [L::Vector; 4], data: Bytes<'_, '_>) {
        store::<WHOLE, L>(l, words_to_blocks(l, words), data.into_out());
    }
}

/// Encrypts counters that are made in registers, already as words.
pub(super) struct Counters<L: Lanes> {
    high_words: [L::Vector; 3],
    /// The last word of each block of the next group, as integers.
    low_words: L::Vector,
}

impl<L: Lanes> Counters<L> {
    /// For each column of each lane, the number of its block within a group.
    const BLOCK_NUMBERS: [u8; MAX_VECTOR_BYTES] = {
        let mut numbers = [0; MAX_VECTOR_BYTES];
        let mut word = 0;
        while word < L::BYTES / 4 {
            let (lane, column) = (word / 4, word % 4);
            numbers[4 * word] = (column * (L::BYTES / 16) + lane) as u8;
            word += 1;
        }
        numbers
    };

    #[inline(always)]
    pub(super) fn new(l: L, counter: u128) -> Self {
        let word = |shift: u32| ((counter >> shift) as u32).to_be_bytes();
        Self {
            high_words: [
                l.key_word(word(96)),
                l.key_word(word(64)),
                l.key_word(word(32)),
            ],
            low_words: l.add_words(l.splat(counter as u32), l.load(&Self::BLOCK_NUMBERS)),
        }
    }
}

impl<L: Lanes> Job<L> for Counters<L> {
    #[inline(always)]
    fn read<const WHOLE: bool>(&mut self, l: L, _: &[u8]) -> [L::Vector; 4] {
        let [la, lb, ra] = self.high_words;
        let rb = permute(l, self.low_words, &SKEW_BIG_ENDIAN);
        self.low_words = l.add_words(self.low_words, l.splat(L::BYTES as u32 / 4));
        [la, lb, ra, rb]
    }

    #[inline(always)]
    fn write<const WHOLE: bool>(l: L, words: [L::Vector; 4], data: Bytes<'_, '_>) {
        let mut blocks = load::<WHOLE, L>(l, data.get_in());
        for (vector, keystream) in blocks.iter_mut().zip(words_to_blocks(l, words)) {
            *vector = l.xor(*vector, keystream);
        }
        store::<WHOLE, L>(l, blocks, data.into_out());
    }
}

#[inline(always)]
fn load<const WHOLE: bool, L: Lanes>(l: L, input: &[u8]) -> [L::Vector; 4] {
    let mut group = [l.splat(0); 4];
    for (i, vector) in group.iter_mut().enumerate() {
        if WHOLE {
            *vector = l.load(&input[i * L::BYTES..]);
        } else if i * L::BYTES < input.len() {
            *vector = l.load_partial(&input[i * L::BYTES..]);
        }
    }
    group
}

#[inline(always)]
fn store<const WHOLE: bool, L: Lanes>(l: L, group: [L::Vector; 4], output: &mut [u8]) {
    for (i, &vector) in group.iter().enumerate() {
        if WHOLE {
            l.store(vector, &mut output[i * L::BYTES..]);
        } else if i * L::BYTES < output.len() {
            l.store_partial(vector, &mut output[i * L::BYTES..]);
        }
    }
}
