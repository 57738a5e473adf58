//! From blocks to planes and back. Lane k of a vector serves blocks 16k to 16k + 15.

use zeroize::optimization_barrier;

use super::Plane;
use crate::{
    backend::{MAX_VECTOR_BYTES, look_up::LookUps},
    custom::MAX_BLOCK_LEN,
};

/// One vector for each byte of a block, held as bytes so that it can be filled a lane at a time.
#[repr(align(64))]
struct Square([[u8; MAX_VECTOR_BYTES]; MAX_BLOCK_LEN]);

impl Square {
    const ZERO: Self = Self([[0; MAX_VECTOR_BYTES]; MAX_BLOCK_LEN]);

    /// Where the `n`th 16 bytes of the blocks belong.
    #[inline(always)]
    fn lane(&mut self, n: usize, block_len: usize) -> &mut [u8; 16] {
        &mut self.0[n & (block_len - 1)].as_chunks_mut().0[n >> block_len.trailing_zeros()]
    }
}

/// In the key schedule it holds key material.
impl Drop for Square {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.as_flattened_mut().fill(0);
        optimization_barrier(self);
    }
}

/// Rotates the bits of each byte's position (vector, then place in its lane) left by `passes`.
#[inline(always)]
fn rotate<L: LookUps>(
    l: L,
    [mut from, mut to]: [&mut Square; 2],
    block_len: usize,
    passes: u32,
) -> &mut Square {
    for _ in 0..passes {
        for i in 0..block_len / 2 {
            let [low, high] = l.zip_bytes(l.load(&from.0[i]), l.load(&from.0[block_len / 2 + i]));
            l.store(low, &mut to.0[2 * i]);
            l.store(high, &mut to.0[2 * i + 1]);
        }
        (from, to) = (to, from);
    }
    from
}

/// Fills one plane for each byte of a block. Where the blocks run out, the planes hold anything.
#[inline(always)]
pub(super) fn read<const WIDTH: usize, L: LookUps>(
    l: L,
    blocks: &[u8],
    planes: &mut [Plane<L, WIDTH>],
) {
    let block_len = planes.len();
    let (mut square, mut spare) = (Square::ZERO, Square::ZERO);
    for (i, blocks) in blocks.chunks(L::BYTES * block_len).enumerate() {
        let (lanes, rest) = blocks.as_chunks();
        for (n, lane) in lanes.iter().enumerate() {
            *square.lane(n, block_len) = *lane;
        }
        if !rest.is_empty() {
            square.lane(lanes.len(), block_len)[..rest.len()].copy_from_slice(rest);
        }
        let rotated = rotate(l, [&mut square, &mut spare], block_len, 4);
        for (plane, bytes) in planes.iter_mut().zip(&rotated.0) {
            plane[i] = l.load(bytes);
        }
    }
}

/// Writes as many blocks as `blocks` holds.
#[inline(always)]
pub(super) fn write<const WIDTH: usize, L: LookUps>(
    l: L,
    planes: &[Plane<L, WIDTH>],
    blocks: &mut [u8],
) {
    let block_len = planes.len();
    let (mut square, mut spare) = (Square::ZERO, Square::ZERO);
    for (i, blocks) in blocks.chunks_mut(L::BYTES * block_len).enumerate() {
        for (plane, bytes) in planes.iter().zip(&mut square.0) {
            l.store(plane[i], bytes);
        }
        let rotated = rotate(l, [&mut square, &mut spare], block_len, block_len.ilog2());
        let (lanes, rest) = blocks.as_chunks_mut();
        for (n, lane) in lanes.iter_mut().enumerate() {
            *lane = *rotated.lane(n, block_len);
        }
        if !rest.is_empty() {
            rest.copy_from_slice(&rotated.lane(lanes.len(), block_len)[..rest.len()]);
        }
    }
}
