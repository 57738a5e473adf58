//! PCLMULQDQ and VPCLMULQDQ.

use super::{Carryless, MayMultiply};
use crate::backend::{
    Lanes, NamedStatus, self_test,
    x86::{AesNi, AesNiAvx, Vaes256, Vaes512, arch::*},
};

pub(in crate::backend) const TOKENS: [NamedStatus; 4] = [
    ("vpclmulqdq512", Vpclmul512::status),
    ("vpclmulqdq256", Vpclmul256::status),
    ("pclmulqdq-avx", PclmulAvx::status),
    ("pclmulqdq", Pclmul::status),
];

/// Declares the token `$name`. Its `$feature`s must include those of `$lanes`.
macro_rules! carryless {
    ($name:ident extends $lanes:ident: $($feature:tt),+; $vector:ty, $multiply:ident, $shuffle:ident;
        $($methods:tt)+) => {
        token! {
            $name: $($feature),+; tested by self_test::carryless
        }

        impl MayMultiply for $lanes {
            type Carryless = $name;

            #[inline(always)]
            fn carryless(self) -> Option<$name> {
                $name::detect()
            }
        }

        impl Carryless for $name {
            type Lanes = $lanes;
            // On 512 bits the hash runs between the rounds, which leave no port for more shuffles.
            const KARATSUBA: bool = $lanes::BYTES < 64;

            #[inline(always)]
            fn lanes(self) -> $lanes {
                // SAFETY: `self`'s features include those of `$lanes`.
                unsafe { $lanes::assume() }
            }

            #[inline(always)]
            fn multiply<const A: usize, const B: usize>(self, a: $vector, b: $vector) -> $vector {
                // SAFETY: the intrinsics work on registers alone, and `self` proves the CPU has them.
                unsafe {
                    match (A, B) {
                        (0, 0) => $multiply::<0x00>(a, b),
                        (_, 0) => $multiply::<0x01>(a, b),
                        (0, _) => $multiply::<0x10>(a, b),
                        _ => $multiply::<0x11>(a, b),
                    }
                }
            }

            intrinsic_methods! {
                fn swap_halves(x: $vector) -> $vector = $shuffle::<0x4e>(x);
                $($methods)+
            }
        }
    };
}

carryless! {
    Pclmul extends AesNi: "aes", "ssse3", "pclmulqdq";
    __m128i, _mm_clmulepi64_si128, _mm_shuffle_epi32;
    fn widen(lane: __m128i) -> __m128i = lane;
    fn sum_lanes(x: __m128i) -> __m128i = x;
}

carryless! {
    PclmulAvx extends AesNiAvx: "aes", "ssse3", "avx", "pclmulqdq";
    __m128i, _mm_clmulepi64_si128, _mm_shuffle_epi32;
    fn widen(lane: __m128i) -> __m128i = lane;
    fn sum_lanes(x: __m128i) -> __m128i = x;
}

carryless! {
    Vpclmul256 extends Vaes256: "aes", "ssse3", "avx2", "vaes", "vpclmulqdq";
    __m256i, _mm256_clmulepi64_epi128, _mm256_shuffle_epi32;
    fn widen(lane: __m128i) -> __m256i = _mm256_zextsi128_si256(lane);
    fn sum_lanes(x: __m256i) -> __m128i =
        _mm_xor_si128(_mm256_castsi256_si128(x), _mm256_extracti128_si256::<1>(x));
}

carryless! {
    Vpclmul512 extends Vaes512: "aes", "ssse3", "avx2", "vaes", "gfni", "avx512f", "avx512bw", "avx512vl",
        "avx512vbmi", "vpclmulqdq";
    __m512i, _mm512_clmulepi64_epi128, _mm512_shuffle_epi32;
    fn widen(lane: __m128i) -> __m512i = _mm512_zextsi128_si512(lane);
    fn sum_lanes(x: __m512i) -> __m128i = {
        let x = _mm256_xor_si256(_mm512_castsi512_si256(x), _mm512_extracti64x4_epi64::<1>(x));
        _mm_xor_si128(_mm256_castsi256_si128(x), _mm256_extracti128_si256::<1>(x))
    };
}
