//! The cipher's operations on two words packed in a `u64`, little-endian: for one block at a time.

use core::array;

use super::circuit;

const LOW_BITS: u64 = u64::from_le_bytes([1; 8]);
const SBOX_CONSTANT: u32 = u32::from_le_bytes([0x63; 4]);

/// Runs an S-box circuit on each byte. Only the lowest bit of each byte of a plane counts.
#[inline(always)]
fn bytewise(x: u64, circuit: impl Fn([u64; 8]) -> [u64; 8]) -> u64 {
    let planes = circuit(array::from_fn(|bit| x >> bit));
    (0..8).fold(0, |bytes, bit| bytes | (planes[bit] & LOW_BITS) << bit)
}

#[inline(never)]
fn forward(x: u64) -> u64 {
    bytewise(x, circuit::forward)
}

#[inline(never)]
fn inverse(x: u64) -> u64 {
    bytewise(x, circuit::inverse)
}

fn mix_column(x: u32) -> u32 {
    let pairs = x ^ x.rotate_right(8);
    let carries = pairs >> 7 & 0x0101_0101;
    // XORs of shifts, because a multiplier's time depends on its operands on some CPUs.
    let reduction = carries ^ carries << 1;
    let doubled = (pairs & 0x7f7f_7f7f) << 1 ^ reduction ^ reduction << 3;
    doubled ^ x.rotate_right(8) ^ pairs.rotate_right(16)
}

fn split(x: u64) -> (u32, u32) {
    (x as u32, (x >> 32) as u32)
}

pub(super) fn join(a: u32, b: u32) -> u64 {
    u64::from(a) | u64::from(b) << 32
}

/// B on each of the two words.
pub(crate) fn boxes(x: u64, p: u64, q: u64) -> u64 {
    let (a, b) = split(forward(x ^ p));
    inverse(join(mix_column(a), mix_column(b)) ^ q)
}

fn round_function(delta: u64, [p, q]: [u64; 2]) -> u64 {
    boxes(delta, p, q).rotate_left(32)
}

/// One round on L and R, under p and q.
pub(super) fn round([left, right]: [u64; 2], key: [u64; 2]) -> [u64; 2] {
    let t = round_function(left ^ right, key);
    let (a, b) = split(left ^ t);
    let substituted = forward(a.into()) as u32 ^ SBOX_CONSTANT;
    [join(b, substituted.rotate_right(8) ^ b), right ^ t]
}

pub(super) fn inverse_round([left, right]: [u64; 2], key: [u64; 2]) -> [u64; 2] {
    let (b, mixed) = split(left);
    let substituted = (mixed ^ b).rotate_left(8) ^ SBOX_CONSTANT;
    let left = join(inverse(substituted.into()) as u32, b);
    let t = round_function(left ^ right, key);
    [left ^ t, right ^ t]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sbox::SBOX;

    #[test]
    fn circuits_match_the_table_in_every_byte() {
        for x in 0..=255u8 {
            let input: [u8; 8] = array::from_fn(|i| x.wrapping_add(31 * i as u8));
            let output = u64::from_le_bytes(input.map(|byte| SBOX[usize::from(byte)] ^ 0x63));
            assert_eq!(forward(u64::from_le_bytes(input)), output);
            assert_eq!(inverse(output), u64::from_le_bytes(input));
        }
    }
}
