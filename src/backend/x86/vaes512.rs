//! VAES on 512 bits.

use super::{AesNi, arch::*};
use crate::backend::{Lanes, self_test};

type V = __m512i;

const POSITIONS: [u8; 128] = {
    let mut positions = [0; 128];
    let mut i = 0;
    while i < 128 {
        positions[i] = i as u8;
        i += 1;
    }
    positions
};

token! {
    /// Proof of VAES and AVX-512. The CPUs that have both also have VBMI and GFNI.
    Vaes512: "aes", "ssse3", "avx2", "vaes", "gfni", "avx512f", "avx512bw", "avx512vl", "avx512vbmi"; tested by self_test::back_end
}

impl Lanes for Vaes512 {
    type Vector = V;
    type Narrow = AesNi;
    const GROUPS: usize = 6;
    const REGISTERS: usize = 32;

    common_methods!();

    #[inline(always)]
    fn narrow(self) -> AesNi {
        // SAFETY: `self`'s features include those of `AesNi`.
        unsafe { AesNi::assume() }
    }

    #[inline(always)]
    fn repeat(self, lane: &[u8; 16]) -> V {
        let lane = self.narrow().load(lane);
        // SAFETY: the intrinsic works on registers alone, and `self` proves the CPU has it.
        unsafe { _mm512_broadcast_i32x4(lane) }
    }

    intrinsic_methods! {
        fn splat(word: u32) -> V = _mm512_set1_epi32(word.cast_signed());
        fn xor(a: V, b: V) -> V = _mm512_xor_si512(a, b);
        fn xor3(a: V, b: V, c: V) -> V = _mm512_ternarylogic_epi32::<0x96>(a, b, c);
        fn add_words(a: V, b: V) -> V = _mm512_add_epi32(a, b);
        fn shuffle(table: V, indices: V) -> V = _mm512_shuffle_epi8(table, indices);
        fn zip_words(a: V, b: V) -> [V; 2] =
            [_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b)];
        fn zip_halves(a: V, b: V) -> [V; 2] =
            [_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)];
        fn sub_shift_mix(x: V, addend: V) -> V = _mm512_aesenc_epi128(x, addend);
        fn sub_shift(x: V, addend: V) -> V = _mm512_aesenclast_epi128(x, addend);
        fn inv_sub_shift(x: V, addend: V) -> V = _mm512_aesdeclast_epi128(x, addend);
    }

    #[inline(always)]
    fn rearrange(self, [a, b]: [V; 2], moves: impl Fn([V; 2]) -> [V; 2]) -> [V; 2] {
        // Moving the positions themselves gives the indices; the compiler works them out.
        let [first, second] = moves([self.load(&POSITIONS), self.load(&POSITIONS[64..])]);
        // SAFETY: the intrinsic works on registers alone, and `self` proves the CPU has it.
        unsafe {
            [
                _mm512_permutex2var_epi8(a, first, b),
                _mm512_permutex2var_epi8(a, second, b),
            ]
        }
    }

    #[inline(always)]
    fn load_partial(self, bytes: &[u8]) -> V {
        // SAFETY: `self` proves AVX-512BW, and the mask keeps the read inside the slice.
        unsafe { _mm512_maskz_loadu_epi8(first_bytes(bytes.len()), bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_partial(self, vector: V, bytes: &mut [u8]) {
        let mask = first_bytes(bytes.len());
        // SAFETY: `self` proves AVX-512BW, and the mask keeps the write inside the slice.
        unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), mask, vector) }
    }
}

#[inline(always)]
fn first_bytes(count: usize) -> __mmask64 {
    if count < 64 { (1 << count) - 1 } else { !0 }
}
