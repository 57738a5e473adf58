//! What firmware needs from the README's dependency line: `Gcm` on a buffer of fixed capacity.
//!
//! It has no allocator, so it fails to build if any dependency asks for one.

#![no_std]

use lai_massey::aead::{AeadInOut, KeyInit, arrayvec::ArrayVec};
use lai_massey::{Gcm, LaiMassey256};

#[unsafe(no_mangle)]
pub fn encrypt(key: &[u8; 32], nonce: &[u8; 12], message: &mut ArrayVec<u8, 64>) -> bool {
    Gcm::<LaiMassey256>::new(key.into())
        .encrypt_in_place(nonce.into(), &[], message)
        .is_ok()
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
