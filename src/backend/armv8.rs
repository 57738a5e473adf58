//! The AES instructions of ARMv8.

use core::arch::{aarch64::*, asm};

use super::{Lanes, self_test};

type V = uint8x16_t;

token! {
    /// Proof of the AES extension. NEON is a condition of compiling this module.
    Armv8: "aes"; tested by self_test::back_end
}

impl Lanes for Armv8 {
    type Vector = V;
    type Narrow = Self;
    const GROUPS: usize = 5;
    const REGISTERS: usize = 32;

    common_methods!();

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }

    #[inline(always)]
    fn repeat(self, lane: &[u8; 16]) -> V {
        self.load(lane)
    }

    #[inline(always)]
    fn splat_afresh(self, word: u32) -> V {
        let vector;
        // SAFETY: it works on registers alone, and NEON is always present here. It is not marked
        // `pure`, so that the compiler does not share one result between calls.
        unsafe {
            asm!("dup {:v}.4s, {:w}", out(vreg) vector, in(reg) word, options(nomem, nostack, preserves_flags))
        };
        vector
    }

    #[inline(always)]
    fn fence(self, [mut a, mut b]: [V; 2]) -> [V; 2] {
        // SAFETY: the assembly is only a comment.
        unsafe {
            asm!("/* {:v} {:v} */", inout(vreg) a, inout(vreg) b, options(nostack, preserves_flags))
        };
        [a, b]
    }

    intrinsic_methods! {
        fn splat(word: u32) -> V = vreinterpretq_u8_u32(vdupq_n_u32(word));
        fn xor(a: V, b: V) -> V = veorq_u8(a, b);
        fn add_words(a: V, b: V) -> V =
            vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b)));
        fn shuffle(table: V, indices: V) -> V = vqtbl1q_u8(table, indices);
        fn zip_words(a: V, b: V) -> [V; 2] = {
            let (a, b) = (vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b));
            [vreinterpretq_u8_u32(vzip1q_u32(a, b)), vreinterpretq_u8_u32(vzip2q_u32(a, b))]
        };
        fn zip_halves(a: V, b: V) -> [V; 2] = {
            let (a, b) = (vreinterpretq_u64_u8(a), vreinterpretq_u64_u8(b));
            [vreinterpretq_u8_u64(vzip1q_u64(a, b)), vreinterpretq_u8_u64(vzip2q_u64(a, b))]
        };
        fn sub_shift_mix(x: V, addend: V) -> V = veorq_u8(mix_columns(sub_shift(x)), addend);
        fn sub_shift(x: V, addend: V) -> V = veorq_u8(sub_shift(x), addend);
        fn inv_sub_shift(x: V, addend: V) -> V = veorq_u8(inv_sub_shift(x), addend);
    }
}

// The instructions add their key first. The compiler folds a preceding XOR into the zero.

#[target_feature(enable = "aes")]
#[inline]
fn sub_shift(x: V) -> V {
    vaeseq_u8(x, vdupq_n_u8(0))
}

#[target_feature(enable = "aes")]
#[inline]
fn inv_sub_shift(x: V) -> V {
    vaesdq_u8(x, vdupq_n_u8(0))
}

#[target_feature(enable = "aes")]
#[inline]
fn mix_columns(x: V) -> V {
    vaesmcq_u8(x)
}
