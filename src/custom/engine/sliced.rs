//! B on sixteen words at once, for the portable back end.
//!
//! The S-box circuits use one bit in each byte of a `u64` for two words. Eight pairs fill all its bits.

use core::array::from_fn;

use crate::primitives::sliced::{mix_box, transpose};

/// B on pairs of words that already carry p. Even pairs take `q[0]`, and odd ones `q[1]`.
pub(super) fn boxes(mut x: [u64; 8], q: [u64; 2]) -> [u64; 8] {
    let mut q = from_fn(|i| q[i % 2]);
    transpose(&mut x);
    transpose(&mut q);
    let mut boxes = mix_box(&x, &q, rotate::<1>, rotate::<2>);
    transpose(&mut boxes);
    boxes
}

/// Gives each byte of both words the one that is `BYTES` further on.
#[inline(always)]
fn rotate<const BYTES: u32>(x: u64) -> u64 {
    let kept = const { (u32::MAX >> (8 * BYTES)) as u64 * (1 << 32 | 1) };
    x >> (8 * BYTES) & kept | x << (32 - 8 * BYTES) & !kept
}
