//! Byte look-ups on ARMv8.

use core::arch::aarch64::*;

use super::LookUps;
use crate::backend::{Lanes, armv8::Armv8};

type V = uint8x16_t;

impl LookUps for Armv8 {
    #[inline(always)]
    fn look_up(self, table: &[u8; 256], indices: V) -> V {
        let mut result = self.splat(0);
        for (quarter, start) in table.as_chunks::<64>().0.iter().zip([0, 64, 128, 192]) {
            let indices = self.xor(indices, self.splat_byte(start));
            // SAFETY: `quarter` holds the 64 bytes that are read, and NEON is always present here.
            result = unsafe { vqtbx4q_u8(result, vld1q_u8_x4(quarter.as_ptr()), indices) };
        }
        result
    }

    intrinsic_methods! {
        fn and(a: V, b: V) -> V = vandq_u8(a, b);
        fn equal_bytes(a: V, b: V) -> V = vceqq_u8(a, b);
        fn shift_nibbles(x: V) -> V = vshrq_n_u8::<4>(x);
        fn zip_bytes(a: V, b: V) -> [V; 2] = [vzip1q_u8(a, b), vzip2q_u8(a, b)];
    }
}
