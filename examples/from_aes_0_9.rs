//! Moving over from `aes` 0.9, whose modes use the traits of `cipher` 0.5.
//!
//! `aes::Aes256` becomes `LaiMassey256`, and `aes::cipher` becomes `lai_massey::cipher`. For counter
//! mode and GCM, this crate's own `Ctr` and `Gcm` are several times faster than `ctr` and `aes-gcm`.

use lai_massey::cipher::block_padding::Pkcs7;
use lai_massey::cipher::{BlockModeDecrypt, BlockModeEncrypt, KeyIvInit, StreamCipher};
use lai_massey::{Ctr, LaiMassey256};

fn main() {
    let (key, iv) = ([7; 32].into(), [1; 16].into());

    let ciphertext = cbc::Encryptor::<LaiMassey256>::new(&key, &iv)
        .encrypt_padded_vec::<Pkcs7>(b"attack at dawn");
    let plaintext =
        cbc::Decryptor::<LaiMassey256>::new(&key, &iv).decrypt_padded_vec::<Pkcs7>(&ciphertext);
    assert_eq!(plaintext.unwrap(), b"attack at dawn");

    let mut data = *b"attack at dawn";
    ctr::Ctr128BE::<LaiMassey256>::new(&key, &iv).apply_keystream(&mut data);
    Ctr::<LaiMassey256>::new(&key, &iv).apply_keystream(&mut data);
    assert_eq!(&data, b"attack at dawn");
}
