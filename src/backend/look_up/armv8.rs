//! Byte look-ups on ARMv8.

use core::arch::aarch64::*;

use super::{
    ByteTable,
    vector::{LookUps, Nibbles},
};
use crate::backend::{Lanes, armv8::Armv8};

type V = uint8x16_t;

impl LookUps for Armv8 {
    type Upgrade = Self;

    #[cfg_attr(not(unoptimized), inline(always))]
    fn look_up<const N: usize>(self, table: &ByteTable, indices: [V; N]) -> [V; N] {
        let mut results = [self.splat(0); N];
        let quarters = table.entries.as_chunks::<64>().0;
        for (quarter, start) in quarters.iter().zip([0, 64, 128, 192]) {
            for (result, &indices) in results.iter_mut().zip(&indices) {
                let indices = self.xor(indices, self.splat_byte(start));
                // SAFETY: `quarter` holds the 64 bytes that are read, and NEON is always present.
                *result = unsafe { vqtbx4q_u8(*result, vld1q_u8_x4(quarter.as_ptr()), indices) };
            }
        }
        results
    }

    #[inline(always)]
    fn zip_lanes(self, a: V, b: V) -> [V; 2] {
        [a, b]
    }

    #[inline(always)]
    fn sum_lanes(self, x: V) -> V {
        x
    }

    intrinsic_methods! {
        fn splat_byte(byte: u8) -> V = vdupq_n_u8(byte);
        fn and(a: V, b: V) -> V = vandq_u8(a, b);
        fn equal_bytes(a: V, b: V) -> V = vceqq_u8(a, b);
        fn zip_bytes(a: V, b: V) -> [V; 2] = [vzip1q_u8(a, b), vzip2q_u8(a, b)];
    }
}

impl Nibbles for Armv8 {
    intrinsic_methods! {
        fn shift_and_reduce(x: V) -> V = {
            let carries = vcltzq_s8(vreinterpretq_s8_u8(x));
            veorq_u8(vaddq_u8(x, x), vandq_u8(carries, vdupq_n_u8(0x1b)))
        };
        fn nibbles(x: V) -> [V; 2] = [vandq_u8(x, vdupq_n_u8(0x0f)), vshrq_n_u8::<4>(x)];
    }
}
