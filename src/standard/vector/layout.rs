//! Blocks to skewed words and back, and the round's operations on those words.

use crate::{
    backend::{Lanes, Repeated},
    primitives::skew::{SKEW, UNSKEW, at, indices, mix_box, permute},
    standard::round::Words,
};

/// Turns integers into skewed big-endian words.
pub(super) const SKEW_BIG_ENDIAN: [u8; 16] = indices!(|row, column| at(3 - row, column + 4 - row));
/// `rot` on skewed words, after which ShiftRows must leave them skewed.
static ROT_BEFORE_SHIFT: Repeated =
    Repeated([indices!(|row, column| at(row + 1, column + 5 - row)); _]);
/// `rot⁻¹` on skewed words, after which InvShiftRows must leave them skewed.
static INV_ROT_BEFORE_INV_SHIFT: Repeated =
    Repeated([indices!(|row, column| at(row + 3, column + row + 3)); _]);

/// Four vectors of blocks to four of words. Column c of each lane comes from vector c.
#[inline(always)]
pub(super) fn blocks_to_words<L: Lanes>(l: L, [a, b, c, d]: [L::Vector; 4]) -> [L::Vector; 4] {
    let ([ab_left, ab_right], [cd_left, cd_right]) = (l.zip_words(a, b), l.zip_words(c, d));
    let [la, lb] = zip_and_skew(l, [ab_left, cd_left]);
    let [ra, rb] = zip_and_skew(l, [ab_right, cd_right]);
    [la, lb, ra, rb]
}

#[inline(always)]
fn zip_and_skew<L: Lanes>(l: L, pair: [L::Vector; 2]) -> [L::Vector; 2] {
    l.rearrange(
        pair,
        #[inline(always)]
        |[x, y]| {
            let [low, high] = l.zip_halves(x, y);
            [permute(l, low, &SKEW), permute(l, high, &SKEW)]
        },
    )
}

#[inline(always)]
pub(super) fn words_to_blocks<L: Lanes>(l: L, [la, lb, ra, rb]: [L::Vector; 4]) -> [L::Vector; 4] {
    let [ab_left, cd_left] = unskew_and_zip(l, [la, lb]);
    let [ab_right, cd_right] = unskew_and_zip(l, [ra, rb]);
    let ([a, b], [c, d]) = (
        l.zip_halves(ab_left, ab_right),
        l.zip_halves(cd_left, cd_right),
    );
    [a, b, c, d]
}

#[inline(always)]
fn unskew_and_zip<L: Lanes>(l: L, pair: [L::Vector; 2]) -> [L::Vector; 2] {
    l.rearrange(
        pair,
        #[inline(always)]
        |[x, y]| l.zip_words(permute(l, x, &UNSKEW), permute(l, y, &UNSKEW)),
    )
}

impl<L: Lanes> Words for L {
    type Word = L::Vector;
    // A group has four words, and the round needs four more registers.
    const GROUPS_IN_REGISTERS: usize = L::REGISTERS / 4 - 1;

    #[inline(always)]
    fn key_word(self, word: [u8; 4]) -> L::Vector {
        self.splat(u32::from_le_bytes(word))
    }

    #[inline(always)]
    fn sum(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.xor(a, b)
    }

    #[inline(always)]
    fn sum3(self, a: L::Vector, b: L::Vector, c: L::Vector) -> L::Vector {
        self.xor3(a, b, c)
    }

    #[inline(always)]
    fn mix_box(self, x: L::Vector, q: L::Vector, addend: L::Vector) -> L::Vector {
        mix_box(self, x, q, addend)
    }

    #[inline(always)]
    fn fence(self, words: [L::Vector; 2]) -> [L::Vector; 2] {
        Lanes::fence(self, words)
    }

    #[inline(always)]
    fn sub_rot(self, x: L::Vector, [a, b]: [L::Vector; 2]) -> [L::Vector; 2] {
        let x = self.shuffle(x, self.constant(&ROT_BEFORE_SHIFT));
        let (first, second) = (self.sub_shift(x, a), self.sub_shift(x, b));
        match L::BYTES {
            // `vaes512` has an XOR of three inputs.
            64 => [first, self.xor3(a, b, first)],
            // `vaes256` has two AES units.
            32 => [first, second],
            // Older CPUs may have one. This order needs one register less than the first.
            _ => [self.xor3(a, b, second), second],
        }
    }

    #[inline(always)]
    fn inv_sub_rot(self, x: L::Vector, addend: L::Vector) -> L::Vector {
        self.inv_sub_shift(
            self.shuffle(x, self.constant(&INV_ROT_BEFORE_INV_SHIFT)),
            addend,
        )
    }
}
