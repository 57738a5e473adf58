//! Blocks to skewed words and back.

use crate::{
    backend::Lanes,
    primitives::skew::{SKEW, UNSKEW, at, indices, permute},
};

/// Turns integers into skewed big-endian words.
pub(super) const SKEW_BIG_ENDIAN: [u8; 16] = indices!(|row, column| at(3 - row, column + 4 - row));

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
