//! PCLMULQDQ and VPCLMULQDQ.

use super::{Carryless, MayMultiply};
use crate::backend::x86::{AesNi, AesNiAvx, Vaes256, Vaes512, arch::*};

/// Declares `$name` as `$lanes` with the further `$feature`s.
macro_rules! carryless {
    ($name:ident = $lanes:ident + $($feature:tt),+; $vector:ty, $multiply:ident, $shuffle:ident;
        $($methods:tt)+) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $name($lanes);

        impl MayMultiply for $lanes {
            type Carryless = $name;

            #[inline(always)]
            fn carryless(self) -> Option<$name> {
                cpufeatures::new!(features, $($feature),+);
                features::get().then_some($name(self))
            }
        }

        impl_token!($name: $($feature),+);

        impl Carryless for $name {
            type Lanes = $lanes;

            #[inline(always)]
            fn lanes(self) -> $lanes {
                self.0
            }

            intrinsic_methods! {
                fn multiply(a: $vector, b: $vector) -> [$vector; 4] = [
                    $multiply::<0x00>(a, b),
                    $multiply::<0x01>(a, b),
                    $multiply::<0x10>(a, b),
                    $multiply::<0x11>(a, b),
                ];
                fn swap_halves(x: $vector) -> $vector = $shuffle::<0x4e>(x);
                $($methods)+
            }
        }
    };
}

carryless! {
    Pclmul = AesNi + "aes", "ssse3", "pclmulqdq";
    __m128i, _mm_clmulepi64_si128, _mm_shuffle_epi32;
    fn widen(lane: __m128i) -> __m128i = lane;
    fn sum_lanes(x: __m128i) -> __m128i = x;
}

carryless! {
    PclmulAvx = AesNiAvx + "aes", "ssse3", "avx", "pclmulqdq";
    __m128i, _mm_clmulepi64_si128, _mm_shuffle_epi32;
    fn widen(lane: __m128i) -> __m128i = lane;
    fn sum_lanes(x: __m128i) -> __m128i = x;
}

carryless! {
    Vpclmul256 = Vaes256 + "aes", "ssse3", "avx2", "vaes", "vpclmulqdq";
    __m256i, _mm256_clmulepi64_epi128, _mm256_shuffle_epi32;
    fn widen(lane: __m128i) -> __m256i = _mm256_zextsi128_si256(lane);
    fn sum_lanes(x: __m256i) -> __m128i =
        _mm_xor_si128(_mm256_castsi256_si128(x), _mm256_extracti128_si256::<1>(x));
}

carryless! {
    Vpclmul512 = Vaes512 + "aes", "ssse3", "avx2", "vaes", "gfni", "avx512f", "avx512bw", "avx512vl",
        "avx512vbmi", "vpclmulqdq";
    __m512i, _mm512_clmulepi64_epi128, _mm512_shuffle_epi32;
    fn widen(lane: __m128i) -> __m512i = _mm512_zextsi128_si512(lane);
    fn sum_lanes(x: __m512i) -> __m128i = {
        let x = _mm256_xor_si256(_mm512_castsi512_si256(x), _mm512_extracti64x4_epi64::<1>(x));
        _mm_xor_si128(_mm256_castsi256_si128(x), _mm256_extracti128_si256::<1>(x))
    };
}
