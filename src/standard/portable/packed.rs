//! The round on halves packed in a `u64`, little-endian: for one block at a time.

use crate::primitives::packed::{boxes, forward, inverse, join, split};

const SBOX_CONSTANT: u32 = u32::from_le_bytes([0x63; 4]);

fn round_function(delta: u64, [p, q]: [u64; 2]) -> u64 {
    boxes(delta, p, q).rotate_left(32)
}

#[inline(always)]
pub(super) fn psi(half: u64) -> u64 {
    let (a, b) = split(half);
    let substituted = forward(a.into()) as u32 ^ SBOX_CONSTANT;
    join(b, substituted.rotate_right(8) ^ b)
}

#[inline(always)]
pub(super) fn inverse_psi(half: u64) -> u64 {
    let (b, mixed) = split(half);
    let substituted = (mixed ^ b).rotate_left(8) ^ SBOX_CONSTANT;
    join(inverse(substituted.into()) as u32, b)
}

/// One round on L and R, under p and q.
pub(super) fn round([left, right]: [u64; 2], key: [u64; 2]) -> [u64; 2] {
    let t = round_function(left ^ right, key);
    [psi(left ^ t), right ^ t]
}

pub(super) fn inverse_round([left, right]: [u64; 2], key: [u64; 2]) -> [u64; 2] {
    let left = inverse_psi(left);
    let t = round_function(left ^ right, key);
    [left ^ t, right ^ t]
}
