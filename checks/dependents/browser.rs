//! What a web page needs from the README's dependency line: a random key, and `Gcm`.

use lai_massey::aead::{AeadInOut, Generate, Key, KeyInit, Nonce};
use lai_massey::{Gcm, LaiMassey256};

type Cipher = Gcm<LaiMassey256>;

#[unsafe(no_mangle)]
pub extern "C" fn encrypt_with_a_random_key(message: &mut [u8; 64]) -> bool {
    let gcm = Cipher::new(&Key::<Cipher>::generate());
    gcm.encrypt_inout_detached(
        &Nonce::<Cipher>::generate(),
        &[],
        message[..].as_mut().into(),
    )
    .is_ok()
}
