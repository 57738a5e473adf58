//! Byte look-ups on x86.

use super::{LinearMap, LookUps};
use crate::backend::{
    Lanes,
    x86::{Vaes256, Vaes512, Xmm, arch::*},
};

impl<T: Xmm> LookUps for T {
    #[inline(always)]
    fn look_up(self, table: &[u8; 256], indices: __m128i) -> __m128i {
        // SAFETY: the intrinsic works on registers alone, and `self` proves the CPU has it.
        look_up_by_rows(
            self,
            table,
            indices,
            #[inline(always)]
            |a, b| unsafe { _mm_adds_epu8(a, b) },
        )
    }

    intrinsic_methods! {
        fn and(a: __m128i, b: __m128i) -> __m128i = _mm_and_si128(a, b);
        fn equal_bytes(a: __m128i, b: __m128i) -> __m128i = _mm_cmpeq_epi8(a, b);
        fn shift_nibbles(x: __m128i) -> __m128i = _mm_srli_epi16::<4>(x);
        fn zip_bytes(a: __m128i, b: __m128i) -> [__m128i; 2] = [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)];
    }
}

impl LookUps for Vaes256 {
    #[inline(always)]
    fn look_up(self, table: &[u8; 256], indices: __m256i) -> __m256i {
        // SAFETY: the intrinsic works on registers alone, and `self` proves the CPU has it.
        look_up_by_rows(
            self,
            table,
            indices,
            #[inline(always)]
            |a, b| unsafe { _mm256_adds_epu8(a, b) },
        )
    }

    intrinsic_methods! {
        fn and(a: __m256i, b: __m256i) -> __m256i = _mm256_and_si256(a, b);
        fn equal_bytes(a: __m256i, b: __m256i) -> __m256i = _mm256_cmpeq_epi8(a, b);
        fn shift_nibbles(x: __m256i) -> __m256i = _mm256_srli_epi16::<4>(x);
        fn zip_bytes(a: __m256i, b: __m256i) -> [__m256i; 2] =
            [_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)];
    }
}

impl LookUps for Vaes512 {
    #[inline(always)]
    fn look_up(self, table: &[u8; 256], indices: __m512i) -> __m512i {
        let (a, b) = (self.load(table), self.load(&table[64..]));
        let (c, d) = (self.load(&table[128..]), self.load(&table[192..]));
        // SAFETY: the intrinsics work on registers alone, and `self` proves the CPU has them.
        unsafe {
            _mm512_mask_blend_epi8(
                _mm512_movepi8_mask(indices),
                _mm512_permutex2var_epi8(a, indices, b),
                _mm512_permutex2var_epi8(c, indices, d),
            )
        }
    }

    intrinsic_methods! {
        fn and(a: __m512i, b: __m512i) -> __m512i = _mm512_and_si512(a, b);
        fn equal_bytes(a: __m512i, b: __m512i) -> __m512i = _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b));
        fn shift_nibbles(x: __m512i) -> __m512i = _mm512_srli_epi16::<4>(x);
        fn map_linear(map: &LinearMap, x: __m512i) -> __m512i =
            _mm512_gf2p8affine_epi64_epi8::<0>(x, _mm512_set1_epi64(map.matrix.cast_signed()));
        fn zip_bytes(a: __m512i, b: __m512i) -> [__m512i; 2] =
            [_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b)];
    }
}

/// [`LookUps::look_up`] by one `pshufb` for each row of 16 entries.
///
/// `pshufb` gives zero once an index has its top bit set. Adding 16 after each row therefore lets an
/// index collect the differences between rows from the last of its half of the table down to its own.
#[inline(always)]
fn look_up_by_rows<L: LookUps>(
    l: L,
    table: &[u8; 256],
    indices: L::Vector,
    saturating_add: impl Fn(L::Vector, L::Vector) -> L::Vector,
) -> L::Vector {
    let mut result = l.splat(0);
    for (half, top_bit) in table.as_chunks::<128>().0.iter().zip([0, 0x80]) {
        let (mut indices, mut previous) = (l.xor(indices, l.splat_byte(top_bit)), l.splat(0));
        for row in half.as_chunks().0.iter().rev() {
            let row = l.repeat(row);
            result = l.xor(result, l.shuffle(l.xor(row, previous), indices));
            (indices, previous) = (saturating_add(indices, l.splat_byte(16)), row);
        }
    }
    result
}
