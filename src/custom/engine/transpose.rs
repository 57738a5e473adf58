//! Transposes blocks into planes, one for each byte of Δ = L + R and of R, and back.
//!
//! The order of the blocks within a plane does not matter, as long as all planes have the same order.

use zeroize::optimization_barrier;

use crate::{
    backend::{MAX_VECTOR_BYTES, look_up::LookUps},
    custom::compile::MAX_HALF_LEN,
};

/// One vector of each plane.
pub(super) struct Vectors<'a, V> {
    /// The vector of slot s is at `s * stride`.
    pub(super) planes: &'a mut [V],
    pub(super) stride: usize,
    /// The first slot of Δ.
    pub(super) delta: usize,
    /// The bytes in a half block, which is also the first slot of R.
    pub(super) half_len: usize,
}

/// Reads at most as many blocks as a vector has bytes, and pads with zero blocks.
#[inline(never)]
pub(super) fn read<L: LookUps>(l: L, blocks: &[u8], to: Vectors<'_, L::Vector>) {
    let len = L::BYTES * 2 * to.half_len;
    if blocks.len() < len {
        return with_padding(len, |padded| {
            padded[..blocks.len()].copy_from_slice(blocks);
            read(l, padded, to);
        });
    }
    l.enter(
        #[inline(always)]
        move || match to.half_len {
            4 => read_sized::<8, L>(l, blocks, to),
            8 => read_sized::<16, L>(l, blocks, to),
            _ => read_sized::<32, L>(l, blocks, to),
        },
    );
}

/// Writes as many blocks as `blocks` holds.
#[inline(never)]
pub(super) fn write<L: LookUps>(l: L, from: Vectors<'_, L::Vector>, blocks: &mut [u8]) {
    let len = L::BYTES * 2 * from.half_len;
    if blocks.len() < len {
        return with_padding(len, |padded| {
            write(l, from, padded);
            blocks.copy_from_slice(&padded[..blocks.len()]);
        });
    }
    l.enter(
        #[inline(always)]
        move || match from.half_len {
            4 => write_sized::<8, L>(l, from, blocks),
            8 => write_sized::<16, L>(l, from, blocks),
            _ => write_sized::<32, L>(l, from, blocks),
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

#[cfg_attr(not(unoptimized), inline(always))]
fn read_sized<const N: usize, L: LookUps>(l: L, blocks: &[u8], to: Vectors<'_, L::Vector>) {
    let (blocks, mut vectors) = (&blocks[..N * L::BYTES], [l.splat(0); N]);
    for (i, pair) in blocks.chunks_exact(2 * L::BYTES).enumerate() {
        let (a, b) = (l.load(pair), l.load(&pair[L::BYTES..]));
        if N == 32 {
            // A block fills two lanes. This moves L's lanes to the first half of the vectors, and R's to the second.
            [vectors[i], vectors[N / 2 + i]] = l.zip_lanes(a, b);
        } else {
            [vectors[2 * i], vectors[2 * i + 1]] = [a, b];
        }
    }
    rotate(l, &mut vectors, 4);
    for byte in 0..N / 2 {
        let (left, right) = (vectors[byte], vectors[N / 2 + byte]);
        to.planes[(to.delta + byte) * to.stride] = l.xor(left, right);
        to.planes[(N / 2 + byte) * to.stride] = right;
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn write_sized<const N: usize, L: LookUps>(l: L, from: Vectors<'_, L::Vector>, blocks: &mut [u8]) {
    let (blocks, mut vectors) = (&mut blocks[..N * L::BYTES], [l.splat(0); N]);
    for byte in 0..N / 2 {
        let right = from.planes[(N / 2 + byte) * from.stride];
        vectors[byte] = l.xor(from.planes[(from.delta + byte) * from.stride], right);
        vectors[N / 2 + byte] = right;
    }
    rotate(l, &mut vectors, N.min(16).ilog2());
    for (i, pair) in blocks.chunks_exact_mut(2 * L::BYTES).enumerate() {
        let [a, b] = if N == 32 {
            l.zip_lanes(vectors[i], vectors[N / 2 + i])
        } else {
            [vectors[2 * i], vectors[2 * i + 1]]
        };
        l.store(a, pair);
        l.store(b, &mut pair[L::BYTES..]);
    }
}

/// Transposes each set of up to 16 vectors by interleaving them. Write a byte's position as the bits of
/// its vector's number, then the four of its place in the lane: each pass rotates those bits left by one.
#[cfg_attr(not(unoptimized), inline(always))]
fn rotate<const N: usize, L: LookUps>(l: L, vectors: &mut [L::Vector; N], passes: u32) {
    let len = N.min(16);
    for set in vectors.chunks_exact_mut(len) {
        for _ in 0..passes {
            let mut before = [l.splat(0); 16];
            before[..len].copy_from_slice(set);
            for i in 0..len / 2 {
                [set[2 * i], set[2 * i + 1]] = l.zip_bytes(before[i], before[len / 2 + i]);
            }
        }
    }
}
