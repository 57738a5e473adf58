//! The registers that the portable back end works on: integers, or the 128-bit vectors that every CPU
//! of the target has. Nothing here needs detection.

#[cfg(vector_planes)]
mod vector;

use core::ops::{BitAnd, BitXor};

/// The widest plane of this target.
#[cfg(vector_planes)]
pub(crate) type Widest = vector::Vector;
/// WebAssembly has 64-bit integers whatever its pointers are.
#[cfg(all(
    not(vector_planes),
    any(target_pointer_width = "64", target_family = "wasm")
))]
pub(crate) type Widest = u64;
#[cfg(not(any(vector_planes, target_pointer_width = "64", target_family = "wasm")))]
pub(crate) type Widest = u32;

/// A register of bits that a Boolean circuit treats all alike.
///
/// It is four quarters, the lowest first, and each quarter is [`Plane::WORDS`] bytes.
pub(crate) trait Plane: Copy + BitXor<Output = Self> + BitAnd<Output = Self> {
    /// The 32-bit words that fit in it: 1, 2 or 4.
    const WORDS: usize = size_of::<Self>() / 4;

    /// Puts byte j of each of the first [`Plane::WORDS`] words, little-endian, in quarter j.
    fn from_words(words: [u32; 4]) -> Self;
    /// The inverse of [`Plane::from_words`].
    fn to_words(self) -> [u32; 4];
    /// `byte` in every byte.
    fn splat(byte: u8) -> Self;
    /// Shifts each byte. The bits that are shifted in may be anything.
    fn shift_up<const BITS: i32>(self) -> Self;
    /// The same towards the low bit.
    fn shift_down<const BITS: i32>(self) -> Self;
    /// Quarter j takes quarter j + `QUARTERS`, modulo 4. `QUARTERS` is 1, 2 or 3.
    fn rotate<const QUARTERS: u32>(self) -> Self;
    /// For each bit of a byte: 0xff in the bytes that have it set, and 0 in the others.
    fn masks(self) -> [Self; 8];
}

/// Implements the methods of [`Plane`] that both integers write alike.
macro_rules! integer_methods {
    () => {
        #[inline(always)]
        fn splat(byte: u8) -> Self {
            Self::from_le_bytes([byte; _])
        }

        #[inline(always)]
        fn shift_up<const BITS: i32>(self) -> Self {
            self << BITS
        }

        #[inline(always)]
        fn shift_down<const BITS: i32>(self) -> Self {
            self >> BITS
        }

        #[inline(always)]
        fn rotate<const QUARTERS: u32>(self) -> Self {
            self.rotate_right(QUARTERS * Self::BITS / 4)
        }

        #[inline(always)]
        fn masks(self) -> [Self; 8] {
            let (low, high) = (Self::splat(1), Self::splat(0x80));
            let mut masks = [0; 8];
            for (bit, mask) in masks.iter_mut().enumerate() {
                // The compiler would turn `(x << 8) - x` into a multiplication.
                *mask = high.wrapping_sub(self >> bit & low) ^ high;
            }
            masks
        }
    };
}

impl Plane for u32 {
    integer_methods!();

    #[inline(always)]
    fn from_words([word, ..]: [u32; 4]) -> Self {
        word
    }

    #[inline(always)]
    fn to_words(self) -> [u32; 4] {
        [self, 0, 0, 0]
    }
}

impl Plane for u64 {
    integer_methods!();

    #[inline(always)]
    fn from_words([low, high, ..]: [u32; 4]) -> Self {
        swap_bits::<8>(swap_bits::<16>(u64::from(low) | u64::from(high) << 32))
    }

    #[inline(always)]
    fn to_words(self) -> [u32; 4] {
        let words = swap_bits::<16>(swap_bits::<8>(self));
        [words as u32, (words >> 32) as u32, 0, 0]
    }
}

/// Of every four pieces of `BITS` bits, swaps the middle two.
#[inline(always)]
fn swap_bits<const BITS: u32>(x: u64) -> u64 {
    let second_pieces = if BITS == 8 {
        0x0000_ff00_0000_ff00
    } else {
        0xffff_0000
    };
    let change = (x >> BITS ^ x) & second_pieces;
    x ^ change ^ change << BITS
}
