//! Byte look-ups on x86.

use core::hint::black_box;

use super::{
    ByteTable, LinearMap,
    vector::{LinearMaps, LookUps, Nibbles},
};
use crate::backend::{
    Lanes, self_test,
    x86::{Vaes256, Vaes512, Xmm, arch::*},
};

type V128 = __m128i;
type V256 = __m256i;
type V512 = __m512i;

token! {
    /// Proof of GFNI beside all that [`Vaes256`] proves. Zen 3, for one, has VAES without it.
    Gfni256: "aes", "ssse3", "avx2", "vaes", "gfni"; tested by gfni_works
}

fn gfni_works(maps: Gfni256) -> bool {
    // SAFETY: the features of `maps` include those of `Vaes256`.
    self_test::linear_maps(unsafe { Vaes256::assume() }, maps)
}

impl<T: Xmm> LookUps for T {
    type Upgrade = Self;

    #[cfg_attr(not(unoptimized), inline(always))]
    fn look_up<const N: usize>(self, table: &ByteTable, indices: [V128; N]) -> [V128; N] {
        look_up_by_rows(self, table, indices)
    }

    #[inline(always)]
    fn zip_lanes(self, a: V128, b: V128) -> [V128; 2] {
        [a, b]
    }

    #[inline(always)]
    fn sum_lanes(self, x: V128) -> V128 {
        x
    }

    intrinsic_methods! {
        fn splat_byte(byte: u8) -> V128 = _mm_set1_epi8(byte.cast_signed());
        fn and(a: V128, b: V128) -> V128 = _mm_and_si128(a, b);
        fn equal_bytes(a: V128, b: V128) -> V128 = _mm_cmpeq_epi8(a, b);
        fn zip_bytes(a: V128, b: V128) -> [V128; 2] =
            [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)];
    }
}

impl<T: Xmm> Nibbles for T {
    intrinsic_methods! {
        fn shift_and_reduce(x: V128) -> V128 = {
            let carries = _mm_cmpgt_epi8(_mm_setzero_si128(), x);
            _mm_xor_si128(_mm_add_epi8(x, x), _mm_and_si128(carries, _mm_set1_epi8(0x1b)))
        };
        fn nibbles(x: V128) -> [V128; 2] = {
            let low = _mm_set1_epi8(0x0f);
            [_mm_and_si128(x, low), _mm_and_si128(_mm_srli_epi16::<4>(x), low)]
        };
    }
}

impl LookUps for Vaes256 {
    type Upgrade = Gfni256;

    #[inline(always)]
    fn upgrade(self) -> Option<Gfni256> {
        Gfni256::detect()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn look_up<const N: usize>(self, table: &ByteTable, indices: [V256; N]) -> [V256; N] {
        look_up_by_rows(self, table, indices)
    }

    intrinsic_methods! {
        fn splat_byte(byte: u8) -> V256 = _mm256_set1_epi8(byte.cast_signed());
        fn and(a: V256, b: V256) -> V256 = _mm256_and_si256(a, b);
        fn equal_bytes(a: V256, b: V256) -> V256 = _mm256_cmpeq_epi8(a, b);
        fn zip_bytes(a: V256, b: V256) -> [V256; 2] =
            [_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)];
        fn zip_lanes(a: V256, b: V256) -> [V256; 2] =
            [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)];
        fn sum_lanes(x: V256) -> V256 = _mm256_xor_si256(x, _mm256_permute2x128_si256::<1>(x, x));
    }
}

impl Nibbles for Vaes256 {
    intrinsic_methods! {
        fn shift_and_reduce(x: V256) -> V256 = {
            let carries = _mm256_cmpgt_epi8(_mm256_setzero_si256(), x);
            _mm256_xor_si256(_mm256_add_epi8(x, x), _mm256_and_si256(carries, _mm256_set1_epi8(0x1b)))
        };
        fn nibbles(x: V256) -> [V256; 2] = {
            let low = _mm256_set1_epi8(0x0f);
            [_mm256_and_si256(x, low), _mm256_and_si256(_mm256_srli_epi16::<4>(x), low)]
        };
    }
}

impl LinearMaps<V256> for Gfni256 {
    type Operand = V256;

    #[inline(always)]
    fn operand(self, x: V256) -> V256 {
        x
    }

    intrinsic_methods! {
        fn apply(map: &LinearMap, x: V256) -> V256 =
            _mm256_gf2p8affine_epi64_epi8::<0>(x, _mm256_set1_epi64x(map.matrix.cast_signed()));
    }
}

impl LookUps for Vaes512 {
    type Upgrade = Self;

    #[cfg_attr(not(unoptimized), inline(always))]
    fn look_up<const N: usize>(self, table: &ByteTable, mut indices: [V512; N]) -> [V512; N] {
        let table = &table.entries;
        let (a, b) = (self.load(table), self.load(&table[64..]));
        let (c, d) = (self.load(&table[128..]), self.load(&table[192..]));
        for x in &mut indices {
            // SAFETY: the intrinsics work on registers alone, and `self` proves the CPU has them.
            *x = unsafe {
                _mm512_mask_blend_epi8(
                    _mm512_movepi8_mask(*x),
                    _mm512_permutex2var_epi8(a, *x, b),
                    _mm512_permutex2var_epi8(c, *x, d),
                )
            };
        }
        indices
    }

    intrinsic_methods! {
        fn splat_byte(byte: u8) -> V512 = _mm512_set1_epi8(byte.cast_signed());
        fn and(a: V512, b: V512) -> V512 = _mm512_and_si512(a, b);
        fn equal_bytes(a: V512, b: V512) -> V512 = _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b));
        fn zip_bytes(a: V512, b: V512) -> [V512; 2] =
            [_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b)];
        fn zip_lanes(a: V512, b: V512) -> [V512; 2] = [
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13), b),
            _mm512_permutex2var_epi64(a, _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15), b),
        ];
        fn sum_lanes(x: V512) -> V512 = _mm512_xor_si512(
            _mm512_xor_si512(x, _mm512_shuffle_i64x2::<0b10_11_00_01>(x, x)),
            _mm512_xor_si512(
                _mm512_shuffle_i64x2::<0b01_00_11_10>(x, x),
                _mm512_shuffle_i64x2::<0b00_01_10_11>(x, x),
            ),
        );
    }
}

impl LinearMaps<V512> for Vaes512 {
    type Operand = V512;

    #[inline(always)]
    fn operand(self, x: V512) -> V512 {
        x
    }

    intrinsic_methods! {
        fn apply(map: &LinearMap, x: V512) -> V512 =
            _mm512_gf2p8affine_epi64_epi8::<0>(x, _mm512_set1_epi64(map.matrix.cast_signed()));
    }
}

/// [`LookUps::look_up`] by one `pshufb` for each row of 16 entries.
///
/// `pshufb` gives zero once an index has its top bit set. Adding 16 after each row therefore lets the
/// low 7 bits of an index collect the differences between rows, from the last one down to its own.
#[cfg_attr(not(unoptimized), inline(always))]
fn look_up_by_rows<const N: usize, L: LookUps>(
    l: L,
    table: &ByteTable,
    indices: [L::Vector; N],
) -> [L::Vector; N] {
    let mut results = indices;
    let sixteen = l.opaque(l.splat_byte(16));
    for result in &mut results {
        // Hidden, or the compiler would load the rows once for all vectors, and have to spill them.
        let table = if N > 1 { black_box(table) } else { table };
        let rows = table.differences.as_chunks().0;
        let mut low_bits = l.and(*result, l.splat_byte(0x7f));
        let is_lower = l.equal_bytes(low_bits, *result);
        let (mut to_lower, mut upper) = (l.splat(0), l.splat(0));
        for row in (0..8).rev() {
            to_lower = l.xor(to_lower, l.shuffle(l.repeat(&rows[row]), low_bits));
            upper = l.xor(upper, l.shuffle(l.repeat(&rows[8 + row]), low_bits));
            // No byte passes 255, so none carries into the next.
            low_bits = l.add_words(low_bits, sixteen);
        }
        *result = l.xor(upper, l.and(is_lower, to_lower));
    }
    results
}
