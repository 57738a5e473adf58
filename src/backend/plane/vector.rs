//! A plane of 128 bits, whose quarters are its 32-bit lanes: SSE2, NEON or WebAssembly's `simd128`.
//!
//! This file is compiled only for targets that always have those instructions.

use core::ops::{BitAnd, BitXor};

use super::Plane;

/// Declares functions that are one expression of intrinsics.
macro_rules! operations {
    ($(fn $name:ident$(<const $constant:ident: $kind:ty>)?($($arg:ident: $type:ty),*) -> $output:ty = $body:expr;)+) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "WebAssembly's intrinsics are safe")]
        pub(super) fn $name$(<const $constant: $kind>)?($($arg: $type),*) -> $output {
            // SAFETY: the target has these instructions, and they work on registers alone. Any bits
            // are a valid vector or array of words.
            unsafe { $body }
        }
    )+};
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod arch {
    #[cfg(target_arch = "x86")]
    use core::arch::x86::*;
    #[cfg(target_arch = "x86_64")]
    use core::arch::x86_64::*;

    pub(super) type V = __m128i;

    operations! {
        fn xor(a: V, b: V) -> V = _mm_xor_si128(a, b);
        fn and(a: V, b: V) -> V = _mm_and_si128(a, b);
        fn shift_up<const BITS: i32>(x: V) -> V = _mm_slli_epi32::<BITS>(x);
        fn shift_down<const BITS: i32>(x: V) -> V = _mm_srli_epi32::<BITS>(x);
        fn is_negative(x: V) -> V = _mm_cmpgt_epi8(_mm_setzero_si128(), x);
        fn rotate<const QUARTERS: u32>(x: V) -> V = match QUARTERS {
            1 => _mm_shuffle_epi32::<0b00_11_10_01>(x),
            2 => _mm_shuffle_epi32::<0b01_00_11_10>(x),
            _ => _mm_shuffle_epi32::<0b10_01_00_11>(x),
        };
        fn transpose(x: V) -> V = {
            let x = _mm_unpacklo_epi8(x, rotate::<2>(x));
            _mm_unpacklo_epi8(x, rotate::<2>(x))
        };
    }
}

#[cfg(target_arch = "aarch64")]
mod arch {
    use core::arch::aarch64::*;

    pub(super) type V = uint8x16_t;

    operations! {
        fn xor(a: V, b: V) -> V = veorq_u8(a, b);
        fn and(a: V, b: V) -> V = vandq_u8(a, b);
        fn shift_up<const BITS: i32>(x: V) -> V = vshlq_n_u8::<BITS>(x);
        fn shift_down<const BITS: i32>(x: V) -> V = vshrq_n_u8::<BITS>(x);
        fn is_negative(x: V) -> V = vcltzq_s8(vreinterpretq_s8_u8(x));
        fn rotate<const QUARTERS: u32>(x: V) -> V = match QUARTERS {
            1 => vextq_u8::<4>(x, x),
            2 => vextq_u8::<8>(x, x),
            _ => vextq_u8::<12>(x, x),
        };
        fn transpose(x: V) -> V = {
            let x = vzip1q_u8(x, rotate::<2>(x));
            vzip1q_u8(x, rotate::<2>(x))
        };
    }
}

#[cfg(target_arch = "wasm32")]
mod arch {
    use core::arch::wasm32::*;

    pub(super) type V = v128;

    operations! {
        fn xor(a: V, b: V) -> V = v128_xor(a, b);
        fn and(a: V, b: V) -> V = v128_and(a, b);
        fn shift_up<const BITS: i32>(x: V) -> V = u32x4_shl(x, BITS.cast_unsigned());
        fn shift_down<const BITS: i32>(x: V) -> V = u32x4_shr(x, BITS.cast_unsigned());
        fn is_negative(x: V) -> V = i8x16_lt(x, i8x16_splat(0));
        fn rotate<const QUARTERS: u32>(x: V) -> V = match QUARTERS {
            1 => u32x4_shuffle::<1, 2, 3, 0>(x, x),
            2 => u32x4_shuffle::<2, 3, 0, 1>(x, x),
            _ => u32x4_shuffle::<3, 0, 1, 2>(x, x),
        };
        fn transpose(x: V) -> V =
            u8x16_shuffle::<0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15>(x, x);
    }
}

operations! {
    fn from_lanes(words: [u32; 4]) -> arch::V = core::mem::transmute::<[u32; 4], arch::V>(words);
    fn to_lanes(x: arch::V) -> [u32; 4] = core::mem::transmute::<arch::V, [u32; 4]>(x);
}

#[derive(Clone, Copy)]
pub(crate) struct Vector(arch::V);

impl BitXor for Vector {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self(arch::xor(self.0, other.0))
    }
}

impl BitAnd for Vector {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(arch::and(self.0, other.0))
    }
}

impl Plane for Vector {
    #[inline(always)]
    fn from_words(words: [u32; 4]) -> Self {
        Self(arch::transpose(from_lanes(words)))
    }

    #[inline(always)]
    fn to_words(self) -> [u32; 4] {
        to_lanes(arch::transpose(self.0))
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        Self(from_lanes([u32::splat(byte); 4]))
    }

    #[inline(always)]
    fn shift_up<const BITS: i32>(self) -> Self {
        Self(arch::shift_up::<BITS>(self.0))
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self) -> Self {
        Self(arch::shift_down::<BITS>(self.0))
    }

    #[inline(always)]
    fn rotate<const QUARTERS: u32>(self) -> Self {
        Self(arch::rotate::<QUARTERS>(self.0))
    }

    #[inline(always)]
    fn masks(mut self) -> [Self; 8] {
        let mut masks = [self; 8];
        for mask in masks.iter_mut().rev() {
            *mask = Self(arch::is_negative(self.0));
            self = self.shift_up::<1>();
        }
        masks
    }
}
