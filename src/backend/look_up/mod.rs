//! The operations on single bytes that the tables of a custom Ψ need.

#[cfg(arm_backend)]
mod armv8;
#[cfg(x86_backends)]
mod x86;

use super::Lanes;

/// A map on bytes that is linear over GF(2), in the forms that the back ends apply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct LinearMap {
    /// The image of each low nibble and of each high one.
    of_nibbles: [[u8; 16]; 2],
    /// As GFNI takes it: byte 7 − i selects the input bits that sum to output bit i.
    pub(super) matrix: u64,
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
        Self { of_nibbles, matrix }
    }
}

/// Constant-time functions of each byte of a vector.
pub(crate) trait LookUps: Lanes {
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// 0xff in each byte where the two agree, and 0 elsewhere.
    fn equal_bytes(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Each 16-bit unit shifted right by 4, with anything in its top 4 bits.
    fn shift_nibbles(self, x: Self::Vector) -> Self::Vector;
    /// Byte i becomes `table[indices[i]]`. The whole table is read, whatever the indices.
    fn look_up(self, table: &[u8; 256], indices: Self::Vector) -> Self::Vector;
    /// In each lane, `[a0 b0 … a7 b7]` and `[a8 b8 … a15 b15]` of the bytes.
    fn zip_bytes(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    #[inline(always)]
    fn splat_byte(self, byte: u8) -> Self::Vector {
        self.splat(u32::from_le_bytes([byte; 4]))
    }

    /// Applies `map` to each byte.
    #[inline(always)]
    fn map_linear(self, map: &LinearMap, x: Self::Vector) -> Self::Vector {
        let nibble = self.splat_byte(0x0f);
        let (low, high) = (self.and(x, nibble), self.and(self.shift_nibbles(x), nibble));
        self.xor(
            self.shuffle(self.repeat(&map.of_nibbles[0]), low),
            self.shuffle(self.repeat(&map.of_nibbles[1]), high),
        )
    }
}
