//! The pieces of work that are timed, by name.

use std::hint::black_box;

use aes::Aes256;
use aes_gcm::{AeadInOut, AesGcm};
use lai_massey::{
    Backend, Ctr, LaiMassey256,
    algebra::Field,
    cipher::{
        Array, BlockCipherDecrypt, BlockCipherEncrypt, BlockModeEncrypt, BlockSizeUser,
        InnerIvInit, KeyInit, KeyIvInit, StreamCipher, StreamCipherSeek,
        consts::{U12, U16},
    },
    custom::{CustomCipher, Tables},
    permutation::families,
};

pub type Work = Box<dyn FnMut(&mut [u8])>;

const KEY: [u8; 32] = [0x5a; 32];

fn stream(mut stream: impl StreamCipher + StreamCipherSeek + 'static) -> Work {
    // Each message starts on a block boundary, as a packet with its own IV does.
    Box::new(move |data| {
        stream.seek(black_box(0u32));
        stream.apply_keystream(data);
    })
}

fn in_mode<C>(mode: &str, cipher: C) -> Work
where
    C: BlockCipherEncrypt + BlockCipherDecrypt + BlockSizeUser<BlockSize = U16> + 'static,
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
        "gmac" => {
            let gcm = AesGcm::<C, U12>::from(cipher);
            Box::new(move |data| {
                black_box(gcm.encrypt_inout_detached(&[1; 12].into(), data, (&mut [][..]).into()))
                    .unwrap();
            })
        }
        "gcm" => {
            let gcm = AesGcm::<C, U12>::from(cipher);
            Box::new(move |data| {
                black_box(gcm.encrypt_inout_detached(&[1; 12].into(), &[], data.into())).unwrap();
            })
        }
        _ => panic!("no mode {mode}"),
    }
}

fn key_setup<C: KeyInit>() -> Work {
    Box::new(|data| {
        black_box(&C::new(data[..].try_into().unwrap()));
    })
}

/// `name` is `CIPHER/MODE`, where CIPHER may be a back end of ours. Tables may add `/BACKEND`.
pub fn named(name: &str) -> Work {
    let key = KEY.into();
    match name.split_once('/').unwrap() {
        ("aes", "new") => key_setup::<Aes256>(),
        ("ours", "new") => key_setup::<LaiMassey256>(),
        ("aes", mode) => in_mode(mode, Aes256::new(&key)),
        ("camellia", mode) => in_mode(mode, camellia::Camellia256::new(&key)),
        (access @ ("tables" | "vartime"), mode) => {
            // Dense random M and A, and four variables that each reach every byte of ψ.
            let psi = families::generate(&Field::new(256).unwrap(), 8, 4, 1).unwrap();
            let tables = if access == "tables" {
                Tables::new(&psi)
            } else {
                Tables::new_vartime(&psi)
            };
            let (mode, backend) = mode
                .split_once('/')
                .unwrap_or((mode, Backend::detect().name()));
            let tables = tables.unwrap().with_backend(backend.parse().unwrap());
            in_mode(mode, CustomCipher::new(&tables, &KEY, 16).unwrap())
        }
        ("chacha20", _) => stream(chacha20::ChaCha20::new(&key, &[1; 12].into())),
        (backend, mode) => {
            let backend = if backend == "ours" {
                Backend::detect()
            } else {
                backend.parse().unwrap()
            };
            let cipher = LaiMassey256::with_backend(&key, backend);
            match mode {
                "Ctr" => stream(Ctr::inner_iv_init(cipher, &[1; 16].into())),
                _ => in_mode(mode, cipher),
            }
        }
    }
}
