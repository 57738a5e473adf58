//! The AES instructions of x86, at three vector widths.

mod aesni;
mod vaes256;
mod vaes512;

#[cfg(target_arch = "x86")]
pub(super) use core::arch::x86 as arch;
#[cfg(target_arch = "x86_64")]
pub(super) use core::arch::x86_64 as arch;

pub(crate) use {
    aesni::{AesNi, AesNiAvx, Xmm},
    vaes256::Vaes256,
    vaes512::Vaes512,
};
