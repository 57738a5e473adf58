//! PMULL, which the feature `aes` includes both in Rust and in its detection.

use core::arch::aarch64::*;

use super::{Carryless, MayMultiply};
use crate::backend::{NamedStatus, armv8::Armv8, self_test};

type V = uint8x16_t;

pub(in crate::backend) const TOKENS: [NamedStatus; 1] = [("pmull", Pmull::status)];

token! {
    /// Proof of PMULL. It has a self-test of its own, so that AES still serves if this fails.
    Pmull: "aes"; tested by self_test::carryless
}

impl MayMultiply for Armv8 {
    type Carryless = Pmull;

    #[inline(always)]
    fn carryless(self) -> Option<Pmull> {
        Pmull::detect()
    }
}

impl Carryless for Pmull {
    type Lanes = Armv8;
    const KARATSUBA: bool = false;

    #[inline(always)]
    fn lanes(self) -> Armv8 {
        // SAFETY: both tokens have the same feature.
        unsafe { Armv8::assume() }
    }

    #[inline(always)]
    fn multiply<const A: usize, const B: usize>(self, a: V, b: V) -> V {
        // The instructions take the same half of both factors.
        let a = if A == B { a } else { self.swap_halves(a) };
        // SAFETY: the intrinsics work on registers alone, and `self` proves the CPU has them.
        unsafe {
            if B == 0 {
                low_product(a, b)
            } else {
                high_product(a, b)
            }
        }
    }

    intrinsic_methods! {
        fn swap_halves(x: V) -> V = vextq_u8::<8>(x, x);
        fn widen(lane: V) -> V = lane;
        fn sum_lanes(x: V) -> V = x;
    }
}

#[target_feature(enable = "aes")]
#[inline]
fn low_product(a: V, b: V) -> V {
    let (a, b) = (vreinterpretq_p64_u8(a), vreinterpretq_p64_u8(b));
    vreinterpretq_u8_p128(vmull_p64(vgetq_lane_p64::<0>(a), vgetq_lane_p64::<0>(b)))
}

#[target_feature(enable = "aes")]
#[inline]
fn high_product(a: V, b: V) -> V {
    vreinterpretq_u8_p128(vmull_high_p64(
        vreinterpretq_p64_u8(a),
        vreinterpretq_p64_u8(b),
    ))
}
