//! From blocks to one vector for each of their bytes, and back.
//!
//! The vector of byte b is `planes[b * stride]`. Which block gets which place in the vectors does not
//! matter, as long as it is the same in each.

use zeroize::optimization_barrier;

use crate::{
    backend::{MAX_VECTOR_BYTES, look_up::LookUps},
    custom::compile::MAX_HALF_LEN,
};

/// Takes up to a vector's worth of blocks. The missing ones are zero.
#[inline(never)]
pub(super) fn read<L: LookUps>(
    l: L,
    block_len: usize,
    blocks: &[u8],
    planes: &mut [L::Vector],
    stride: usize,
) {
    if blocks.len() < L::BYTES * block_len {
        return with_padding(L::BYTES * block_len, |padded| {
            padded[..blocks.len()].copy_from_slice(blocks);
            read(l, block_len, padded, planes, stride);
        });
    }
    l.enter(
        #[inline(always)]
        move || {
            if block_len == 8 {
                return read_squares::<8, L>(l, 1, blocks, planes, stride);
            }
            read_squares::<16, L>(l, block_len / 16, blocks, planes, stride);
            sort_halves(l, block_len, planes, stride);
        },
    );
}

/// Writes as many blocks as `blocks` holds, and leaves anything in their planes.
#[inline(never)]
pub(super) fn write<L: LookUps>(
    l: L,
    block_len: usize,
    blocks: &mut [u8],
    planes: &mut [L::Vector],
    stride: usize,
) {
    if blocks.len() < L::BYTES * block_len {
        return with_padding(L::BYTES * block_len, |padded| {
            write(l, block_len, padded, planes, stride);
            blocks.copy_from_slice(&padded[..blocks.len()]);
        });
    }
    l.enter(
        #[inline(always)]
        move || {
            if block_len == 8 {
                return write_squares::<8, L>(l, 1, blocks, planes, stride);
            }
            sort_halves(l, block_len, planes, stride);
            write_squares::<16, L>(l, block_len / 16, blocks, planes, stride);
        },
    );
}

// Never inlined, so that full batches do not pay for its stack.
#[inline(never)]
fn with_padding(len: usize, work: impl FnOnce(&mut [u8])) {
    let padded = &mut [0; MAX_VECTOR_BYTES * 2 * MAX_HALF_LEN][..len];
    work(padded);
    padded.fill(0);
    optimization_barrier(padded);
}

/// Takes the blocks' vectors in turn for each of `count` sets of `N`, and transposes those by lanes.
#[cfg_attr(not(unoptimized), inline(always))]
fn read_squares<const N: usize, L: LookUps>(
    l: L,
    count: usize,
    blocks: &[u8],
    planes: &mut [L::Vector],
    stride: usize,
) {
    for square in 0..count {
        let mut vectors = [l.splat(0); N];
        for (i, vector) in vectors.iter_mut().enumerate() {
            *vector = l.load(&blocks[(i * count + square) * L::BYTES..]);
        }
        rotate(l, &mut vectors, 4);
        for (i, &vector) in vectors.iter().enumerate() {
            planes[(N * square + i) * stride] = vector;
        }
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn write_squares<const N: usize, L: LookUps>(
    l: L,
    count: usize,
    blocks: &mut [u8],
    planes: &[L::Vector],
    stride: usize,
) {
    for square in 0..count {
        let mut vectors = [l.splat(0); N];
        for (i, vector) in vectors.iter_mut().enumerate() {
            *vector = planes[(N * square + i) * stride];
        }
        rotate(l, &mut vectors, N.ilog2());
        for (i, &vector) in vectors.iter().enumerate() {
            l.store(vector, &mut blocks[(i * count + square) * L::BYTES..]);
        }
    }
}

/// A 32-byte block fills two lanes, so in a wider vector L and R alternate. This parts them, or mixes
/// them again.
#[cfg_attr(not(unoptimized), inline(always))]
fn sort_halves<L: LookUps>(l: L, block_len: usize, planes: &mut [L::Vector], stride: usize) {
    for byte in 16..block_len {
        let [a, b] = [(byte - 16) * stride, byte * stride];
        [planes[a], planes[b]] = l.zip_lanes(planes[a], planes[b]);
    }
}

/// Rotates the bits of each byte's position (vector, then place in its lane) left by `passes`.
#[cfg_attr(not(unoptimized), inline(always))]
fn rotate<const N: usize, L: LookUps>(l: L, vectors: &mut [L::Vector; N], passes: u32) {
    for _ in 0..passes {
        let before = *vectors;
        for i in 0..N / 2 {
            [vectors[2 * i], vectors[2 * i + 1]] = l.zip_bytes(before[i], before[N / 2 + i]);
        }
    }
}
