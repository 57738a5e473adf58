//! Moving over from `aes` 0.8, whose modes use the traits of `cipher` 0.4.
//!
//! Two things change. `aes::Aes256` becomes `LaiMassey256`, and `aes::cipher` becomes
//! `lai_massey::cipher04`: plain `lai_massey::cipher` is 0.5, which has no `BlockEncrypt` or
//! `generic_array`.

// Your `cbc` 0.1. This package also has 0.2, hence the other name.
use cbc01 as cbc;
use lai_massey::cipher04::{BlockDecrypt, BlockEncrypt, KeyInit, KeyIvInit, StreamCipher};
use lai_massey::cipher04::{BlockDecryptMut, BlockEncryptMut};
use lai_massey::cipher04::{block_padding::Pkcs7, generic_array::GenericArray};
use lai_massey::{Ctr, LaiMassey256};

fn main() {
    let (key, iv) = (GenericArray::from([7; 32]), GenericArray::from([1; 16]));

    let cipher = LaiMassey256::new(&key);
    let mut block = GenericArray::from(*b"sixteen letters.");
    cipher.encrypt_block(&mut block);
    cipher.decrypt_block(&mut block);
    assert_eq!(block.as_slice(), b"sixteen letters.");

    let ciphertext = cbc::Encryptor::<LaiMassey256>::new(&key, &iv)
        .encrypt_padded_vec_mut::<Pkcs7>(b"attack at dawn");
    let plaintext =
        cbc::Decryptor::<LaiMassey256>::new(&key, &iv).decrypt_padded_vec_mut::<Pkcs7>(&ciphertext);
    assert_eq!(plaintext.unwrap(), b"attack at dawn");

    // In place of `ctr::Ctr128BE<Aes256>`. That crate works too, but this is faster.
    let mut data = *b"attack at dawn";
    Ctr::<LaiMassey256>::new(&key, &iv).apply_keystream(&mut data);
    Ctr::<LaiMassey256>::new(&key, &iv).apply_keystream(&mut data);
    assert_eq!(&data, b"attack at dawn");
}
