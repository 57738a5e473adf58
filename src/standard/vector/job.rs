//! What goes into the rounds and what becomes of their result, a group of four vectors at a time.

use super::layout::{SKEW_BIG_ENDIAN, blocks_to_words, words_to_blocks};
use crate::{
    backend::{Lanes, MAX_VECTOR_BYTES, bytes::Bytes},
    primitives::skew::permute,
};

/// `read` makes a group's words, and `write` uses them after the rounds. Both get the data from that
/// group on. Unless `WHOLE`, the data may end inside the group.
pub(super) trait Job<L: Lanes> {
    /// How many groups at the end of a batch may write less than a whole group.
    const SHORT_GROUPS: usize = 1;

    /// Only a batch's last group is not `WHOLE`.
    fn read<const WHOLE: bool>(&mut self, l: L, input: &[u8]) -> [L::Vector; 4];
    fn write<const WHOLE: bool>(&mut self, l: L, words: [L::Vector; 4], data: Bytes<'_, '_>);
}

/// Encrypts or decrypts the data itself.
pub(super) struct Blocks;

impl<L: Lanes> Job<L> for Blocks {
    #[inline(always)]
    fn read<const WHOLE: bool>(&mut self, l: L, input: &[u8]) -> [L::Vector; 4] {
        blocks_to_words(l, load::<WHOLE, L>(l, input))
    }

    #[inline(always)]
    fn write<const WHOLE: bool>(&mut self, l: L, words: [L::Vector; 4], data: Bytes<'_, '_>) {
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
                l.splat_bytes(word(96)),
                l.splat_bytes(word(64)),
                l.splat_bytes(word(32)),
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
    fn write<const WHOLE: bool>(&mut self, l: L, words: [L::Vector; 4], data: Bytes<'_, '_>) {
        xor::<WHOLE, L>(l, words_to_blocks(l, words), data);
    }
}

/// [`Counters`] for GCM, whose first counter makes the tag's mask and no keystream. That counter goes
/// into the last block of the last group, which the data must leave free. In the first block, it would
/// shift the keystream against the data's vectors.
#[cfg(feature = "aead")]
pub(super) struct CountersAndMask<L: Lanes> {
    counters: Counters<L>,
    blocks_read: u32,
    last_vector: L::Vector,
}

#[cfg(feature = "aead")]
impl<L: Lanes> CountersAndMask<L> {
    /// Shuffle indices that clear all but a vector's last word.
    const LAST_WORD: [u8; MAX_VECTOR_BYTES] = {
        let mut bytes = [0x80; MAX_VECTOR_BYTES];
        let mut i = L::BYTES - 4;
        while i < L::BYTES {
            bytes[i] = i as u8 % 16;
            i += 1;
        }
        bytes
    };

    #[inline(always)]
    pub(super) fn new(l: L, counter: u128) -> Self {
        Self {
            counters: Counters::new(l, counter + 1),
            blocks_read: 0,
            last_vector: l.splat(0),
        }
    }

    /// The encryption of the first counter, once the last group is written.
    #[inline(always)]
    pub(super) fn mask(&self, l: L) -> [u8; 16] {
        let mut lanes = [[0; 16]; MAX_VECTOR_BYTES / 16];
        l.store(self.last_vector, lanes.as_flattened_mut());
        lanes[L::BYTES / 16 - 1]
    }
}

#[cfg(feature = "aead")]
impl<L: Lanes> Job<L> for CountersAndMask<L> {
    /// The mask gets a group to itself when the data ends in the last block of the one before.
    const SHORT_GROUPS: usize = 2;

    #[inline(always)]
    fn read<const WHOLE: bool>(&mut self, l: L, input: &[u8]) -> [L::Vector; 4] {
        self.blocks_read += L::BYTES as u32 / 4;
        if !WHOLE {
            let back_to_first = l.shuffle(
                l.splat(self.blocks_read.wrapping_neg()),
                l.load(&Self::LAST_WORD),
            );
            self.counters.low_words = l.add_words(self.counters.low_words, back_to_first);
        }
        self.counters.read::<WHOLE>(l, input)
    }

    #[inline(always)]
    fn write<const WHOLE: bool>(&mut self, l: L, words: [L::Vector; 4], data: Bytes<'_, '_>) {
        let keystream = words_to_blocks(l, words);
        self.last_vector = keystream[3];
        xor::<WHOLE, L>(l, keystream, data);
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn xor<const WHOLE: bool, L: Lanes>(l: L, keystream: [L::Vector; 4], mut data: Bytes<'_, '_>) {
    for (i, &keystream) in keystream.iter().enumerate() {
        let start = i * L::BYTES;
        if WHOLE {
            let sum = l.xor(l.load(&data.get_in()[start..]), keystream);
            l.store(sum, &mut data.get_out()[start..]);
        } else if start < data.len() {
            let sum = l.xor(l.load_partial(&data.get_in()[start..]), keystream);
            l.store_partial(sum, &mut data.get_out()[start..]);
        }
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
