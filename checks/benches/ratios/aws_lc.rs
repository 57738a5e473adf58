//! The work of the peer `aws-lc-rs`, with 256-bit keys.

use std::hint::black_box;

use aws_lc_rs::{
    aead::{AES_256_GCM, Aad, Algorithm, CHACHA20_POLY1305, LessSafeKey, Nonce, Tag, UnboundKey},
    cipher::{AES_256, EncryptingKey, EncryptionContext, UnboundCipherKey},
};

use crate::work::{KEY, Work};

fn key(algorithm: &'static Algorithm) -> LessSafeKey {
    LessSafeKey::new(UnboundKey::new(algorithm, black_box(&KEY)).unwrap())
}

fn nonce() -> Nonce {
    Nonce::assume_unique_for_key([0; 12])
}

fn seal(key: &LessSafeKey, data: &mut [u8]) -> Tag {
    black_box(key.seal_in_place_separate_tag(nonce(), Aad::empty(), data)).unwrap()
}

pub fn named(mode: &str) -> Work {
    let (gcm, chacha) = (key(&AES_256_GCM), key(&CHACHA20_POLY1305));
    match mode {
        "gcm" => Box::new(move |data| _ = seal(&gcm, data)),
        "chacha" => Box::new(move |data| _ = seal(&chacha, data)),
        "gcm-new" => Box::new(|data| _ = seal(&key(&AES_256_GCM), data)),
        "gcm-open" => {
            let mut sealed = None;
            Box::new(move |data| {
                let (tag, ciphertext) =
                    sealed.get_or_insert_with(|| (seal(&gcm, data), data.to_vec()));
                data.copy_from_slice(ciphertext);
                gcm.open_in_place_separate_tag(nonce(), Aad::empty(), tag.as_ref(), data)
                    .unwrap();
            })
        }
        "ctr" => {
            let ctr = EncryptingKey::ctr(UnboundCipherKey::new(&AES_256, &KEY).unwrap()).unwrap();
            Box::new(move |data| {
                ctr.less_safe_encrypt(data, EncryptionContext::Iv128([1; 16].into()))
                    .unwrap();
            })
        }
        _ => panic!("no mode {mode}"),
    }
}
