//! The work that `speed.mjs` times: ours and the peer's, with 256-bit keys.
// Other targets only lint it.
#![cfg_attr(target_arch = "wasm32", no_std)]

use core::hint::black_box;

use aes::Aes256;
use aes_gcm::AesGcm;
use lai_massey::{
    Gcm, LaiMassey256,
    aead::AeadInOut,
    cipher::{Array, BlockCipherDecrypt, BlockCipherEncrypt, KeyInit, consts::U12},
};

const ENCRYPT: u32 = 0;
const DECRYPT: u32 = 1;

/// Does `work` on `len` bytes, `calls` times: 0 encrypts blocks, 1 decrypts them, and 2 seals with GCM.
#[unsafe(no_mangle)]
pub extern "C" fn ours(work: u32, len: usize, calls: u32) {
    repeat::<LaiMassey256, Gcm<LaiMassey256>>(work, len, calls);
}

/// The same with `aes` and `aes-gcm`.
#[unsafe(no_mangle)]
pub extern "C" fn peer(work: u32, len: usize, calls: u32) {
    repeat::<Aes256, AesGcm<Aes256, U12>>(work, len, calls);
}

fn repeat<C, G>(work: u32, len: usize, calls: u32)
where
    C: BlockCipherEncrypt + BlockCipherDecrypt + KeyInit + Clone,
    G: AeadInOut + From<C>,
{
    let cipher = C::new(black_box(&Array::default()));
    let gcm = G::from(cipher.clone());
    let mut memory = [0x3c; 16 << 10];
    for _ in 0..calls {
        let data = black_box(&mut memory[..len]);
        match work {
            ENCRYPT => cipher.encrypt_blocks(Array::slice_as_chunks_mut(data).0),
            DECRYPT => cipher.decrypt_blocks(Array::slice_as_chunks_mut(data).0),
            _ => _ = black_box(gcm.encrypt_inout_detached(&Array::default(), &[], data.into())),
        }
    }
}

#[cfg(target_arch = "wasm32")]
#[panic_handler]
fn trap(_: &core::panic::PanicInfo<'_>) -> ! {
    core::arch::wasm32::unreachable()
}
