//! The cipher's operations on 32 blocks, bitsliced.
//!
//! The four bytes of a word lie side by side, so that the compiler can put them in one 128-bit
//! register where the target has any, and `rot` is free where it has none.

use core::array::from_fn;

use crate::{backend::Portable, primitives::circuit, standard::round::Words};

pub(super) const BLOCKS: usize = 32;

/// One word of 32 blocks: bit k of `[bit][byte]` belongs to block k.
pub(super) type Word = [[u32; 4]; 8];

/// 0x63 in every byte.
const SBOX_CONSTANT: Word = [
    [!0; 4], [!0; 4], [0; 4], [0; 4], [0; 4], [!0; 4], [!0; 4], [0; 4],
];

// Each pass over a word is a small loop in a function of its own. The compiler vectorises those
// reliably, and a whole round at once only by chance.

/// Unlike `array::from_fn`, this is inlined however the crate is split for compilation.
#[inline(always)]
fn word(plane: impl Fn(usize, usize) -> u32) -> Word {
    let mut word = [[0; 4]; 8];
    for (bit, planes) in word.iter_mut().enumerate() {
        *planes = [plane(bit, 0), plane(bit, 1), plane(bit, 2), plane(bit, 3)];
    }
    word
}

#[inline(always)]
fn bytewise(x: &Word, addend: &Word, circuit: impl Fn([u32; 8]) -> [u32; 8]) -> Word {
    let mut result = [[0; 4]; 8];
    for byte in 0..4 {
        let planes = circuit(from_fn(|bit| x[bit][byte]));
        for bit in 0..8 {
            result[bit][byte] = planes[bit] ^ addend[bit][byte];
        }
    }
    result
}

#[inline(never)]
fn forward(x: &Word) -> Word {
    bytewise(x, &[[0; 4]; 8], circuit::forward)
}

#[inline(never)]
fn inverse_add(x: &Word, addend: &Word) -> Word {
    bytewise(x, addend, circuit::inverse)
}

#[inline(never)]
fn xor(a: &Word, b: &Word) -> Word {
    word(|bit, byte| a[bit][byte] ^ b[bit][byte])
}

#[inline(never)]
fn xor3(a: &Word, b: &Word, c: &Word) -> Word {
    word(|bit, byte| a[bit][byte] ^ b[bit][byte] ^ c[bit][byte])
}

#[inline(never)]
fn rot_add<const TIMES: usize>(x: &Word, addend: &Word) -> Word {
    word(|bit, byte| x[bit][(byte + TIMES) % 4] ^ addend[bit][byte])
}

#[inline(never)]
fn mix_column_add(x: &Word, addend: &Word) -> Word {
    let next = |bit: usize, byte: usize| x[bit][(byte + 1) % 4];
    let pair = |bit: usize, byte: usize| x[bit][byte % 4] ^ next(bit, byte);
    word(
        #[inline(always)]
        |bit, byte| {
            let reduction = if matches!(bit, 1 | 3 | 4) {
                pair(7, byte)
            } else {
                0
            };
            let doubled = pair((bit + 7) % 8, byte) ^ reduction;
            doubled ^ next(bit, byte) ^ pair(bit, byte + 2) ^ addend[bit][byte]
        },
    )
}

/// Each bit of `key`, in every block.
#[inline(never)]
fn spread(key: [u8; 4]) -> Word {
    let bytes = key.map(i32::from);
    word(|bit, byte| (bytes[byte] << (31 - bit) >> 31).cast_unsigned())
}

impl Words for Portable {
    type Word = Word;
    const GROUPS_IN_REGISTERS: usize = 1;

    #[inline(always)]
    fn key_word(self, word: [u8; 4]) -> Word {
        spread(word)
    }

    #[inline(always)]
    fn sum(self, a: Word, b: Word) -> Word {
        xor(&a, &b)
    }

    #[inline(always)]
    fn sum3(self, a: Word, b: Word, c: Word) -> Word {
        xor3(&a, &b, &c)
    }

    #[inline(always)]
    fn mix_box(self, x: Word, q: Word, addend: Word) -> Word {
        inverse_add(&mix_column_add(&forward(&x), &q), &addend)
    }

    #[inline(always)]
    fn sub_rot(self, x: Word, [a, b]: [Word; 2]) -> [Word; 2] {
        let substituted = rot_add::<1>(&forward(&x), &SBOX_CONSTANT);
        [xor(&substituted, &a), xor(&substituted, &b)]
    }

    #[inline(always)]
    fn inv_sub_rot(self, x: Word, addend: Word) -> Word {
        inverse_add(&rot_add::<3>(&x, &SBOX_CONSTANT), &addend)
    }
}

/// Transposes four 32 × 32 bit matrices that lie side by side.
fn transpose(rows: &mut [[u32; 4]; BLOCKS]) {
    #[inline(always)]
    fn swap_bits<const DISTANCE: usize>(rows: &mut [[u32; 4]; BLOCKS]) {
        let mask = const { u32::MAX / ((1 << DISTANCE) + 1) };
        for pair in rows.chunks_exact_mut(2 * DISTANCE) {
            let (upper, lower) = pair.split_at_mut(DISTANCE);
            for (a, b) in upper
                .as_flattened_mut()
                .iter_mut()
                .zip(lower.as_flattened_mut())
            {
                let difference = (*a >> DISTANCE ^ *b) & mask;
                *a ^= difference << DISTANCE;
                *b ^= difference;
            }
        }
    }
    swap_bits::<16>(rows);
    swap_bits::<8>(rows);
    swap_bits::<4>(rows);
    swap_bits::<2>(rows);
    swap_bits::<1>(rows);
}

/// Slices up to 32 blocks; the missing ones are zero.
pub(super) fn blocks_to_words(blocks: &[u8]) -> [Word; 4] {
    let mut rows = [[0; 4]; BLOCKS];
    for (word, bytes) in rows.as_flattened_mut().iter_mut().zip(blocks.as_chunks().0) {
        *word = u32::from_le_bytes(*bytes);
    }
    transpose(&mut rows);
    from_fn(|index| word(|bit, byte| rows[8 * byte + bit][index]))
}

/// Writes as many blocks as `blocks` holds.
pub(super) fn words_to_blocks(words: &[Word; 4], blocks: &mut [u8]) {
    let mut rows = from_fn(|row| from_fn(|word| words[word][row % 8][row / 8]));
    transpose(&mut rows);
    for (word, bytes) in rows.as_flattened().iter().zip(blocks.as_chunks_mut().0) {
        *bytes = word.to_le_bytes();
    }
}
