//! B on sixteen words at once, for the portable back end.
//!
//! The S-box circuits use one bit in each byte of a `u64` for two words. Eight pairs fill all its bits.

use core::array::from_fn;

use crate::primitives::circuit;

/// B on pairs of words that already carry p. Even pairs take `q[0]`, and odd ones `q[1]`.
pub(super) fn boxes(x: [u64; 8], q: [u64; 2]) -> [u64; 8] {
    let q = transpose_bits(from_fn(|i| q[i % 2]));
    transpose_bits(boxes_on_planes(transpose_bits(x), q))
}

/// `x[b]` holds bit b of every byte.
#[inline(always)]
fn boxes_on_planes(x: [u64; 8], q: [u64; 8]) -> [u64; 8] {
    /// Gives each row of both words the byte that is `ROWS` further on.
    fn rotate<const ROWS: u32>(x: u64) -> u64 {
        let kept = const { (u32::MAX >> (8 * ROWS)) as u64 * (1 << 32 | 1) };
        x >> (8 * ROWS) & kept | x << (32 - 8 * ROWS) & !kept
    }
    let x = circuit::forward(x);
    let next = x.map(rotate::<1>);
    let pairs: [u64; 8] = from_fn(|bit| x[bit] ^ next[bit]);
    circuit::inverse(from_fn(|bit| {
        let reduction = if matches!(bit, 1 | 3 | 4) {
            pairs[7]
        } else {
            0
        };
        pairs[(bit + 7) % 8] ^ reduction ^ next[bit] ^ rotate::<2>(pairs[bit]) ^ q[bit]
    }))
}

/// In each byte position, swaps bit b of `x[k]` with bit k of `x[b]`.
#[inline(always)]
fn transpose_bits(mut x: [u64; 8]) -> [u64; 8] {
    for (distance, mask) in [(1, 0x55), (2, 0x33), (4, 0x0f)] {
        for k in 0..8 {
            if k & distance == 0 {
                let change = (x[k] >> distance ^ x[k + distance]) & u64::from_le_bytes([mask; 8]);
                x[k] ^= change << distance;
                x[k + distance] ^= change;
            }
        }
    }
    x
}
