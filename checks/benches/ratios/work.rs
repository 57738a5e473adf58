//! The pieces of work that are timed, by name.

use std::hint::black_box;

use aes::Aes256;
use aes_gcm::{AeadInOut, AesGcm};
use lai_massey::{
    Backend, Ctr, Gcm, LaiMassey256,
    cipher::{
        Array, BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt,
        BlockSizeUser, InnerIvInit, KeyInit, KeyIvInit, StreamCipher, StreamCipherSeek,
        consts::{U12, U16},
    },
};

pub type Work = Box<dyn FnMut(&mut [u8])>;

pub const KEY: [u8; 32] = [0x5a; 32];

fn stream(mut stream: impl StreamCipher + StreamCipherSeek + 'static) -> Work {
    // Each message starts on a block boundary, as a packet with its own IV does.
    Box::new(move |data| {
        stream.seek(black_box(0u32));
        stream.apply_keystream(data);
    })
}

fn seal(aead: impl AeadInOut + 'static) -> Work {
    Box::new(move |data| seal_once(&aead, data))
}

fn seal_once(aead: &impl AeadInOut, data: &mut [u8]) {
    black_box(aead.encrypt_inout_detached(&Array::default(), &[], data.into())).unwrap();
}

/// Decryption in place uses up its input, so each call first copies the ciphertext. So does the peer's.
fn open(aead: impl AeadInOut + 'static) -> Work {
    let mut sealed = None;
    Box::new(move |data| {
        let (tag, ciphertext) = sealed.get_or_insert_with(|| {
            let tag = aead.encrypt_inout_detached(&Array::default(), &[], data.into());
            (tag.unwrap(), data.to_vec())
        });
        data.copy_from_slice(ciphertext);
        aead.decrypt_inout_detached(&Array::default(), &[], data.into(), tag)
            .unwrap();
    })
}

fn in_mode<C>(mode: &str, cipher: C) -> Work
where
    C: BlockCipherEncrypt + BlockCipherDecrypt + BlockSizeUser<BlockSize = U16> + Clone + 'static,
{
    let iv = [1; 16].into();
    match mode {
        "encrypt" => {
            Box::new(move |data| cipher.encrypt_blocks(Array::slice_as_chunks_mut(data).0))
        }
        "decrypt" => {
            Box::new(move |data| cipher.decrypt_blocks(Array::slice_as_chunks_mut(data).0))
        }
        "ctr" => stream(ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(
            cipher, &iv,
        ))),
        "cbc" => {
            let mut cbc = cbc::Encryptor::inner_iv_init(cipher, &iv);
            Box::new(move |data| cbc.encrypt_blocks(Array::slice_as_chunks_mut(data).0))
        }
        "cbc-decrypt" => {
            let mut cbc = cbc::Decryptor::inner_iv_init(cipher, &iv);
            Box::new(move |data| cbc.decrypt_blocks(Array::slice_as_chunks_mut(data).0))
        }
        "xts" => {
            let xts = xts_mode::Xts128::new(cipher.clone(), cipher);
            Box::new(move |data| xts.encrypt_sector(data, iv))
        }
        "ocb3" => seal(ocb3::Ocb3::<C, U12>::from(cipher)),
        "gcm" => seal(AesGcm::<C, U12>::from(cipher)),
        _ => panic!("no mode {mode}"),
    }
}

/// `name` is `CIPHER/MODE`, where CIPHER may be a back end of ours.
pub fn named(name: &str) -> Work {
    let key = KEY.into();
    match name.split_once('/').unwrap() {
        ("aes", "new") => Box::new(move |_| _ = black_box(&Aes256::new(black_box(&key)))),
        ("aes", mode) => in_mode(mode, Aes256::new(&key)),
        #[cfg(feature = "assembly-peers")]
        ("aws-lc-rs", "ctr") => crate::assembly::aws_lc_ctr(),
        #[cfg(feature = "assembly-peers")]
        ("aws-lc-rs", mode) => crate::assembly::aws_lc_aead(mode),
        #[cfg(feature = "assembly-peers")]
        ("ring", mode) => crate::assembly::ring_aead(mode),
        ("chacha20", _) => stream(chacha20::ChaCha20::new(&key, &[1; 12].into())),
        (backend, mode) => {
            let backend: Backend = backend.parse().unwrap();
            let new = move || LaiMassey256::with_backend(black_box(&key), backend);
            let cipher = new();
            match mode {
                "new" => Box::new(move |_| _ = black_box(&new())),
                "Gcm-new" => Box::new(move |data| seal_once(&Gcm::from(new()), data)),
                "Ctr" => stream(Ctr::inner_iv_init(cipher, &[1; 16].into())),
                "Gcm" => seal(Gcm::from(cipher)),
                "Gcm-open" => open(Gcm::from(cipher)),
                _ => in_mode(mode, cipher),
            }
        }
    }
}
