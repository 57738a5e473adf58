//! AES-NI on 128 bits.

use core::arch::asm;

use super::arch::*;
use crate::backend::{Lanes, Token, self_test};

type V = __m128i;

token! {
    /// Proof of AES-NI and SSSE3.
    AesNi: "aes", "ssse3"; tested by self_test::back_end
}

token! {
    /// Proof of AES-NI and AVX, whose encodings need no copies and take unaligned memory operands.
    AesNiAvx: "aes", "ssse3", "avx"; tested by self_test::back_end
}

/// The two encodings of the same instructions.
pub(crate) trait Xmm: Token {}

impl Xmm for AesNi {}
impl Xmm for AesNiAvx {}

impl<T: Xmm> Lanes for T {
    type Vector = V;
    type Narrow = Self;
    const GROUPS: usize = 5;
    const REGISTERS: usize = 16;

    common_methods!();
    fence_method!(xmm_reg, "sse2");

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }

    #[inline(always)]
    fn repeat(self, lane: &[u8; 16]) -> V {
        self.load(lane)
    }

    #[inline(always)]
    fn opaque(self, mut x: V) -> V {
        // SAFETY: the assembly is only a comment.
        unsafe {
            asm!("/* {} */", inout(xmm_reg) x, options(pure, nomem, nostack, preserves_flags))
        };
        x
    }

    intrinsic_methods! {
        fn splat(word: u32) -> V = _mm_set1_epi32(word.cast_signed());
        fn xor(a: V, b: V) -> V = _mm_xor_si128(a, b);
        fn add_words(a: V, b: V) -> V = _mm_add_epi32(a, b);
        fn shuffle(table: V, indices: V) -> V = _mm_shuffle_epi8(table, indices);
        fn zip_words(a: V, b: V) -> [V; 2] = [_mm_unpacklo_epi32(a, b), _mm_unpackhi_epi32(a, b)];
        fn zip_halves(a: V, b: V) -> [V; 2] = [_mm_unpacklo_epi64(a, b), _mm_unpackhi_epi64(a, b)];
        fn sub_shift_mix(x: V, addend: V) -> V = _mm_aesenc_si128(x, addend);
        fn sub_shift(x: V, addend: V) -> V = _mm_aesenclast_si128(x, addend);
        fn inv_sub_shift(x: V, addend: V) -> V = _mm_aesdeclast_si128(x, addend);
    }
}
