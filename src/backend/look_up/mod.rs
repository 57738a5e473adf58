//! The functions of single bytes that a custom Ψ is made of, and their use on vectors.

#[cfg(arm_backend)]
mod armv8;
#[cfg(vector_backends)]
mod vector;
#[cfg(x86_backends)]
mod x86;

#[cfg(all(test, vector_backends))]
pub(super) use vector::Nibbles;
#[cfg(vector_backends)]
pub(crate) use vector::{LinearMaps, LookUps};
#[cfg(x86_backends)]
pub(super) use x86::Gfni256;

/// A map on bytes that is linear over GF(2), in the forms that the back ends apply.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
#[allow(dead_code, reason = "each build uses only some of the forms")]
pub(crate) struct LinearMap {
    /// The image of each low nibble and of each high one.
    of_nibbles: [[u8; 16]; 2],
    /// As GFNI takes it: byte 7 − i selects the input bits that sum to output bit i.
    matrix: u64,
    /// The image of each bit.
    pub(crate) images: [u8; 8],
}

impl LinearMap {
    /// The map that takes `1 << i` to `images[i]`.
    pub(crate) const fn new(images: [u8; 8]) -> Self {
        let (mut of_nibbles, mut matrix) = ([[0; 16]; 2], 0);
        let mut n = 0;
        while n < 64 {
            let (input, output) = (n / 8, n % 8);
            matrix |= ((images[input] >> output & 1) as u64) << (8 * (7 - output) + input);
            let (bit, nibble) = (n / 16, n % 16);
            if nibble >> bit & 1 == 1 {
                of_nibbles[0][nibble] ^= images[bit];
                of_nibbles[1][nibble] ^= images[4 + bit];
            }
            n += 1;
        }
        Self {
            of_nibbles,
            matrix,
            images,
        }
    }
}

/// Any function of a byte, in the forms that the back ends read.
#[repr(C, align(64))]
pub(crate) struct ByteTable {
    pub(crate) entries: [u8; 256],
    /// The lower half of the table plus the upper one, then the upper one. In each, every row of 16
    /// entries but the last has the next row added.
    #[cfg(x86_backends)]
    differences: [u8; 256],
}

impl ByteTable {
    pub(crate) fn new(entries: [u8; 256]) -> Self {
        Self {
            entries,
            #[cfg(x86_backends)]
            differences: core::array::from_fn(|i| {
                let at = |i: usize| entries[i] ^ entries.get(i + 128).unwrap_or(&0);
                at(i) ^ if i % 128 < 112 { at(i + 16) } else { 0 }
            }),
        }
    }
}
