//! S and B on two words packed in a `u64`, little-endian.

use core::array;

use super::circuit;

const LOW_BITS: u64 = u64::from_le_bytes([1; 8]);

/// Runs an S-box circuit on each byte. Only the lowest bit of each byte of a plane counts.
#[inline(always)]
fn bytewise(x: u64, circuit: impl Fn([u64; 8]) -> [u64; 8]) -> u64 {
    let planes = circuit(array::from_fn(|bit| x >> bit));
    (0..8).fold(0, |bytes, bit| bytes | (planes[bit] & LOW_BITS) << bit)
}

#[inline(never)]
pub(crate) fn forward(x: u64) -> u64 {
    bytewise(x, circuit::forward)
}

#[inline(never)]
pub(crate) fn inverse(x: u64) -> u64 {
    bytewise(x, circuit::inverse)
}

fn mix_column(x: u32) -> u32 {
    let pairs = x ^ x.rotate_right(8);
    let carries = pairs >> 7 & 0x0101_0101;
    // 0x1b in each byte that carries. The compiler would turn a sum of shifts into a multiplication,
    // whose time depends on its operands on some CPUs.
    let reduction = (0x8080_8080 - carries) & 0x1b1b_1b1b;
    let doubled = (pairs & 0x7f7f_7f7f) << 1 ^ reduction;
    doubled ^ x.rotate_right(8) ^ pairs.rotate_right(16)
}

pub(crate) fn split(x: u64) -> (u32, u32) {
    (x as u32, (x >> 32) as u32)
}

pub(crate) fn join(a: u32, b: u32) -> u64 {
    u64::from(a) | u64::from(b) << 32
}

/// B on each of the two words.
pub(crate) fn boxes(x: u64, p: u64, q: u64) -> u64 {
    let (a, b) = split(forward(x ^ p));
    inverse(join(mix_column(a), mix_column(b)) ^ q)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitives::sbox::SBOX;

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
