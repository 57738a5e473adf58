//! PMULL, which the feature `aes` includes both in Rust and in its detection.

use core::arch::aarch64::*;

use super::{Carryless, MayMultiply};
use crate::backend::armv8::Armv8;

type V = uint8x16_t;

impl MayMultiply for Armv8 {
    type Carryless = Self;

    #[inline(always)]
    fn carryless(self) -> Option<Self> {
        Some(self)
    }
}

impl Carryless for Armv8 {
    type Lanes = Self;

    #[inline(always)]
    fn lanes(self) -> Self {
        self
    }

    intrinsic_methods! {
        fn multiply(a: V, b: V) -> [V; 4] = {
            let swapped = vextq_u8::<8>(a, a);
            [low_product(a, b), low_product(swapped, b), high_product(swapped, b), high_product(a, b)]
        };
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
