//! The work of the peers that are written in assembly, `aws-lc-rs` and `ring`, with 256-bit keys.

use std::hint::black_box;

use aws_lc_rs::cipher::{AES_256, EncryptingKey, EncryptionContext, UnboundCipherKey};

use crate::work::{KEY, Work};

/// The two crates have the same API for authenticated encryption.
macro_rules! aead_work {
    ($name:ident, $peer:ident) => {
        pub fn $name(mode: &str) -> Work {
            use $peer::aead::*;

            let key =
                |algorithm| LessSafeKey::new(UnboundKey::new(algorithm, black_box(&KEY)).unwrap());
            let nonce = || Nonce::assume_unique_for_key([0; 12]);
            let seal = move |key: &LessSafeKey, data: &mut [u8]| {
                black_box(key.seal_in_place_separate_tag(nonce(), Aad::empty(), data)).unwrap()
            };
            let (gcm, chacha) = (key(&AES_256_GCM), key(&CHACHA20_POLY1305));
            match mode {
                "gcm" => Box::new(move |data| _ = seal(&gcm, data)),
                "chacha" => Box::new(move |data| _ = seal(&chacha, data)),
                "gcm-new" => Box::new(move |data| _ = seal(&key(&AES_256_GCM), data)),
                "gcm-open" => {
                    let (mut sealed, mut buffer) = (Vec::new(), Vec::new());
                    Box::new(move |data| {
                        if sealed.is_empty() {
                            let tag = seal(&gcm, data);
                            sealed = [data, tag.as_ref()].concat();
                            buffer.resize(sealed.len() + 64, 0);
                        }
                        let aligned = buffer.as_ptr().align_offset(64);
                        let buffer = &mut buffer[aligned..][..sealed.len()];
                        buffer.copy_from_slice(&sealed);
                        gcm.open_in_place(nonce(), Aad::empty(), buffer).unwrap();
                    })
                }
                _ => panic!("no mode {mode}"),
            }
        }
    };
}

aead_work!(aws_lc_aead, aws_lc_rs);
aead_work!(ring_aead, ring);

pub fn aws_lc_ctr() -> Work {
    let ctr = EncryptingKey::ctr(UnboundCipherKey::new(&AES_256, &KEY).unwrap()).unwrap();
    Box::new(move |data| {
        ctr.less_safe_encrypt(data, EncryptionContext::Iv128([1; 16].into()))
            .unwrap();
    })
}
