//! VAES on 256 bits.

use super::{AesNi, arch::*};
use crate::backend::{Lanes, self_test};

type V = __m256i;

token! {
    /// Proof of VAES and AVX2.
    Vaes256: "aes", "ssse3", "avx2", "vaes"; tested by self_test::back_end
}

impl Lanes for Vaes256 {
    type Vector = V;
    type Narrow = AesNi;
    const GROUPS: usize = 5;
    const REGISTERS: usize = 16;

    common_methods!();
    fence_method!(ymm_reg, "avx");

    #[inline(always)]
    fn narrow(self) -> AesNi {
        // SAFETY: `self`'s features include those of `AesNi`.
        unsafe { AesNi::assume() }
    }

    #[inline(always)]
    fn repeat(self, lane: &[u8; 16]) -> V {
        let lane = self.narrow().load(lane);
        // SAFETY: the intrinsic works on registers alone, and `self` proves the CPU has it.
        unsafe { _mm256_broadcastsi128_si256(lane) }
    }

    intrinsic_methods! {
        fn splat(word: u32) -> V = _mm256_set1_epi32(word.cast_signed());
        fn xor(a: V, b: V) -> V = _mm256_xor_si256(a, b);
        fn add_words(a: V, b: V) -> V = _mm256_add_epi32(a, b);
        fn shuffle(table: V, indices: V) -> V = _mm256_shuffle_epi8(table, indices);
        fn zip_words(a: V, b: V) -> [V; 2] =
            [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)];
        fn zip_halves(a: V, b: V) -> [V; 2] =
            [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)];
        fn sub_shift_mix(x: V, addend: V) -> V = _mm256_aesenc_epi128(x, addend);
        fn sub_shift(x: V, addend: V) -> V = _mm256_aesenclast_epi128(x, addend);
        fn inv_sub_shift(x: V, addend: V) -> V = _mm256_aesdeclast_epi128(x, addend);
    }
}
