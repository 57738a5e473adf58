//! The round function F, for any block size, on arrays of half blocks.

use core::array::from_fn;

use super::{sliced, thresholds::FEW_HALF_BYTES};
#[cfg(vector_backends)]
use crate::{
    backend::Lanes,
    primitives::skew::{SKEW, UNSKEW, indices, mix_box, permute},
};
use crate::{
    backend::{Backend, Portable, dispatch},
    primitives::packed,
};

/// Four words: one to four half blocks.
pub(super) type Lane = [u8; 16];

/// Adds F(L + R) to the first `len` bytes of both halves. The bytes after them, up to a multiple of 64,
/// may be overwritten.
pub(super) fn add_f<const HALF: usize>(
    backend: Backend,
    key: [&[u8]; 2],
    halves: [&mut [Lane]; 2],
    len: usize,
) {
    dispatch!(backend, token => token.add_f::<HALF>(key, halves, len));
}

/// Where byte `i` of F comes from in the output of B: each word of F is B of the next word.
#[cfg(vector_backends)]
const fn next_word<const HALF: usize>(i: usize) -> usize {
    i - i % HALF + (i + 4) % HALF
}

#[inline(always)]
fn repeated<const HALF: usize>(half: &[u8]) -> Lane {
    let mut lane = [0; 16];
    for copy in lane.as_chunks_mut::<HALF>().0 {
        copy.copy_from_slice(&half[..HALF]);
    }
    lane
}

/// A vector full of copies of a half block.
#[cfg(vector_backends)]
#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn fill_lane<const HALF: usize, L: Lanes>(l: L, half: &[u8]) -> L::Vector {
    l.repeat(&repeated::<HALF>(half))
}

/// F of each half block in a vector, given Δ + p.
#[cfg(vector_backends)]
#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn f<const HALF: usize, L: Lanes>(l: L, x: L::Vector, q: L::Vector) -> L::Vector {
    let placement = const { indices!(|row, column| UNSKEW[next_word::<HALF>(4 * column + row)]) };
    permute(
        l,
        mix_box(l, permute(l, x, &SKEW), q, l.splat(0)),
        &placement,
    )
}

trait RoundFunction {
    fn add_f<const HALF: usize>(self, key: [&[u8]; 2], halves: [&mut [Lane]; 2], len: usize);
}

impl RoundFunction for Portable {
    fn add_f<const HALF: usize>(self, key: [&[u8]; 2], halves: [&mut [Lane]; 2], len: usize) {
        let [p, q] = key.map(repeated::<HALF>);
        let word = |lane: &Lane, i: usize| u64::from_le_bytes(lane.as_chunks().0[i % 2]);
        let (p, q) = ([word(&p, 0), word(&p, 1)], [word(&q, 0), word(&q, 1)]);
        let [left, right] = halves.map(|lanes| lanes.as_chunks_mut::<4>().0);
        for (left, right) in left.iter_mut().zip(right).take(len.div_ceil(64)) {
            let delta = |i: usize| word(&left[i / 2], i) ^ word(&right[i / 2], i);
            let mut boxes = [0; 8];
            if len <= FEW_HALF_BYTES {
                for (i, boxes) in boxes.iter_mut().enumerate().take(len.div_ceil(8)) {
                    *boxes = packed::boxes(delta(i), p[i % 2], q[i % 2]);
                }
            } else {
                boxes = sliced::boxes(from_fn(|i| delta(i) ^ p[i % 2]), q);
            }
            for (lane, &[low, high]) in boxes.as_chunks().0.iter().enumerate() {
                // Each word takes the next one's B.
                let t = match HALF {
                    4 => join(low, high),
                    8 => join(low.rotate_right(32), high.rotate_right(32)),
                    _ => join(low, high).rotate_right(32),
                };
                for lane in [&mut left[lane], &mut right[lane]] {
                    *lane = (u128::from_le_bytes(*lane) ^ t).to_le_bytes();
                }
            }
        }
    }
}

fn join(low: u64, high: u64) -> u128 {
    u128::from(low) | u128::from(high) << 64
}

#[cfg(vector_backends)]
impl<L: Lanes> RoundFunction for L {
    #[cfg_attr(not(unoptimized), inline(always))]
    fn add_f<const HALF: usize>(
        self,
        [p, q]: [&[u8]; 2],
        [left, right]: [&mut [Lane]; 2],
        len: usize,
    ) {
        let l = self.narrow();
        let (p, q) = (fill_lane::<HALF, _>(l, p), fill_lane::<HALF, _>(l, q));
        for (left, right) in left[..len.div_ceil(16)].iter_mut().zip(right) {
            let halves = [l.load(left), l.load(right)];
            let t = f::<HALF, _>(l, l.xor3(halves[0], halves[1], p), q);
            l.store(l.xor(halves[0], t), left);
            l.store(l.xor(halves[1], t), right);
        }
    }
}
