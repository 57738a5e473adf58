//! Many blocks at once: whole batches, then a tail of as few groups as hold it.
//!
//! A group is four vectors, which is one [`State`].

use cipher::typenum::Unsigned;

use super::layout::{SKEW_BIG_ENDIAN, blocks_to_words, permute, words_to_blocks};
use crate::standard::{
    backend::{Lanes, MAX_VECTOR_BYTES, bytes::Bytes},
    kernel::RoundKeys,
    round::{State, Words, all_rounds},
};

/// What goes into the rounds, and what becomes of their result.
pub(super) trait Job<L: Lanes> {
    const ENCRYPT: bool;
    /// Whether the result is XORed with the data, rather than replacing it.
    const KEYSTREAM: bool;

    /// The words of the next group, whose data starts at `offset` in `input`.
    fn next_words<const WHOLE: bool>(
        &mut self,
        l: L,
        input: &[u8],
        offset: usize,
    ) -> [L::Vector; 4];
}

/// Encrypts or decrypts the data itself.
pub(super) struct Blocks<const ENCRYPT: bool>;

impl<L: Lanes, const ENCRYPT: bool> Job<L> for Blocks<ENCRYPT> {
    const ENCRYPT: bool = ENCRYPT;
    const KEYSTREAM: bool = false;

    #[inline(always)]
    fn next_words<const WHOLE: bool>(
        &mut self,
        l: L,
        input: &[u8],
        offset: usize,
    ) -> [L::Vector; 4] {
        let mut blocks = [l.splat(0); 4];
        for (i, vector) in blocks.iter_mut().enumerate() {
            *vector = load::<WHOLE, L>(l, input, offset + i * L::BYTES);
        }
        blocks_to_words(l, blocks)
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
    const ENCRYPT: bool = true;
    const KEYSTREAM: bool = true;

    #[inline(always)]
    fn next_words<const WHOLE: bool>(&mut self, l: L, _: &[u8], _: usize) -> [L::Vector; 4] {
        let [la, lb, ra] = self.high_words;
        let rb = permute(l, self.low_words, &SKEW_BIG_ENDIAN);
        self.low_words = l.add_words(self.low_words, l.splat(L::BYTES as u32 / 4));
        [la, lb, ra, rb]
    }
}

/// Groups in a batch.
const GROUPS: usize = 4;

#[inline(always)]
pub(super) fn run<L: Lanes>(l: L, keys: &RoundKeys, mut job: impl Job<L>, mut data: Bytes<'_, '_>) {
    let group_len = 4 * L::BYTES;
    const { assert!(16 * L::Batch::USIZE == GROUPS * 4 * L::BYTES) };
    while data.len() >= GROUPS * group_len {
        let (batch, rest) = data.split_at(GROUPS * group_len);
        groups::<GROUPS, true, L, _>(l, keys, &mut job, batch);
        data = rest;
    }
    match data.len().div_ceil(group_len) {
        0 => {}
        1 => groups::<1, false, L, _>(l, keys, &mut job, data),
        2 => groups::<2, false, L, _>(l, keys, &mut job, data),
        3 => groups::<3, false, L, _>(l, keys, &mut job, data),
        _ => groups::<GROUPS, false, L, _>(l, keys, &mut job, data),
    }
}

/// Runs `COUNT` groups. Unless `WHOLE`, the data may end anywhere in the last one.
#[inline(always)]
fn groups<const COUNT: usize, const WHOLE: bool, L: Lanes, J: Job<L>>(
    l: L,
    keys: &RoundKeys,
    job: &mut J,
    mut data: Bytes<'_, '_>,
) {
    let mut states = [State::new(l, [l.splat(0); 4]); COUNT];
    for (group, state) in states.iter_mut().enumerate() {
        let offset = group * 4 * L::BYTES;
        let words = if WHOLE || group + 1 < COUNT {
            job.next_words::<true>(l, data.get_in(), offset)
        } else {
            job.next_words::<false>(l, data.get_in(), offset)
        };
        *state = State::new(l, words);
    }
    if J::ENCRYPT {
        all_rounds::<true, L>(l, keys, &mut states);
    } else {
        all_rounds::<false, L>(l, keys, &mut states);
    }
    for (group, state) in states.iter().enumerate() {
        let offset = group * 4 * L::BYTES;
        if WHOLE || group + 1 < COUNT {
            write_group::<true, L, J>(l, *state, &mut data, offset);
        } else {
            write_group::<false, L, J>(l, *state, &mut data, offset);
        }
    }
}

#[inline(always)]
fn write_group<const WHOLE: bool, L: Lanes, J: Job<L>>(
    l: L,
    state: State<L::Vector>,
    data: &mut Bytes<'_, '_>,
    offset: usize,
) {
    let mut blocks = words_to_blocks(l, state.words(l));
    // All loads come first, since a load waits for an earlier masked store that it overlaps.
    if J::KEYSTREAM {
        for (i, vector) in blocks.iter_mut().enumerate() {
            *vector = l.xor(
                *vector,
                load::<WHOLE, L>(l, data.get_in(), offset + i * L::BYTES),
            );
        }
    }
    for (i, &vector) in blocks.iter().enumerate() {
        let offset = offset + i * L::BYTES;
        if WHOLE {
            l.store(vector, &mut data.get_out()[offset..]);
        } else if offset < data.len() {
            l.store_partial(vector, &mut data.get_out()[offset..]);
        }
    }
}

#[inline(always)]
fn load<const WHOLE: bool, L: Lanes>(l: L, input: &[u8], offset: usize) -> L::Vector {
    if WHOLE {
        l.load(&input[offset..])
    } else if offset < input.len() {
        l.load_partial(&input[offset..])
    } else {
        l.splat(0)
    }
}
