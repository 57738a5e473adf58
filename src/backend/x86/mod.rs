//! The AES instructions of x86, at three vector widths.

/// Implements `Lanes::fence` for a class of registers.
macro_rules! fence_method {
    ($class:ident, $feature:literal) => {
        #[inline(always)]
        fn fence(self, pair: [V; 2]) -> [V; 2] {
            #[target_feature(enable = $feature)]
            #[inline]
            fn fence([mut a, mut b]: [V; 2]) -> [V; 2] {
                // SAFETY: the assembly is only a comment.
                unsafe {
                    core::arch::asm!("/* {} {} */", inout($class) a, inout($class) b, options(nostack, preserves_flags))
                };
                [a, b]
            }
            // SAFETY: `self` proves that the CPU has these registers.
            unsafe { fence(pair) }
        }
    };
}

mod aesni;
mod vaes256;
mod vaes512;

#[cfg(target_arch = "x86")]
pub(super) use core::arch::x86 as arch;
#[cfg(target_arch = "x86_64")]
pub(super) use core::arch::x86_64 as arch;

#[cfg(feature = "alloc")]
pub(super) use aesni::Xmm;
pub(crate) use {
    aesni::{AesNi, AesNiAvx},
    vaes256::Vaes256,
    vaes512::Vaes512,
};
