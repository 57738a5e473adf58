//! Every keyed type runs on a stack of `STACK_KIB`, which `checks/run stack` sets for each profile.

use std::{env, hint::black_box, thread};

use lai_massey::{
    Backend, Ctr, LaiMassey256,
    cipher::{Array, BlockCipherDecrypt, BlockCipherEncrypt, InnerIvInit, StreamCipher},
};

use lengths::lengths_around_thresholds;

#[path = "cipher/lengths.rs"]
mod lengths;

/// Runs `work` on data of each length that has a path of its own. An overflow aborts the tests.
fn on_a_small_stack(work: impl Fn(Backend, &mut [u8]) + Sync) {
    let kib: usize = env::var("STACK_KIB").unwrap().parse().unwrap();
    for backend in Backend::available() {
        let mut lengths = lengths_around_thresholds(backend, 16);
        let run = || {
            lengths.try_for_each(|len| {
                let mut data = vec![0; len];
                work(backend, &mut data);
                data.iter().all(|&byte| byte == 0).then_some(()).ok_or(len)
            })
        };
        let round_trips = thread::scope(|scope| {
            let small = thread::Builder::new().stack_size(kib << 10);
            small.spawn_scoped(scope, run).unwrap().join().unwrap()
        });
        assert_eq!(round_trips, Ok(()), "{backend}");
    }
}

fn cipher(backend: Backend) -> LaiMassey256 {
    LaiMassey256::with_backend(black_box(&[7; 32].into()), backend)
}

fn there_and_back(cipher: impl BlockCipherEncrypt + BlockCipherDecrypt, data: &mut [u8]) {
    let blocks = Array::slice_as_chunks_mut(data).0;
    cipher.encrypt_blocks(blocks);
    cipher.decrypt_blocks(blocks);
    if let Some(block) = blocks.first_mut() {
        cipher.encrypt_block(block);
        cipher.decrypt_block(block);
    }
}

#[test]
fn blocks_and_counter_modes() {
    on_a_small_stack(|backend, data| {
        there_and_back(cipher(backend), data);
        let iv = [1; 16].into();
        Ctr::inner_iv_init(cipher(backend), &iv).apply_keystream(data);
        ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(cipher(backend), &iv))
            .apply_keystream(data);
    });
}

#[cfg(feature = "aead")]
#[test]
fn gcm() {
    use lai_massey::{Gcm, LaiMassey256Gcm, aead::AeadInOut};
    on_a_small_stack(|backend, data| {
        let (ours, alias) = (
            Gcm::from(cipher(backend)),
            LaiMassey256Gcm::from(cipher(backend)),
        );
        let nonce = [1; 12].into();
        let tag = ours
            .encrypt_inout_detached(&nonce, b"header", data.into())
            .unwrap();
        alias
            .decrypt_inout_detached(&nonce, b"header", data.into(), &tag)
            .unwrap();
        let tag = alias
            .encrypt_inout_detached(&nonce, b"header", data.into())
            .unwrap();
        ours.decrypt_inout_detached(&nonce, b"header", data.into(), &tag)
            .unwrap();
    });
}

#[cfg(feature = "file")]
#[test]
fn files() {
    use std::io::{Read, Write};

    use lai_massey::file::{Decryptor, Encryptor};
    on_a_small_stack(|_, data| {
        let mut encryptor = Encryptor::new(&[7; 32], Vec::new()).unwrap();
        encryptor.write_all(data).unwrap();
        let encrypted = encryptor.finish().unwrap();
        data.fill(1);
        let mut decryptor = Decryptor::new(&[7; 32], &encrypted[..]).unwrap();
        decryptor.read_exact(data).unwrap();

        // These wipe the stack from further down.
        let encryptor = Encryptor::new(&[7; 32], Vec::new()).unwrap();
        let encrypted = encryptor.copy_from(&*data, 1).unwrap();
        data.fill(1);
        let decryptor = Decryptor::new(&[7; 32], &encrypted[..]).unwrap();
        decryptor.copy_to(data, 1).unwrap();
    });
}

#[cfg(feature = "alloc")]
#[test]
fn custom_ciphers() {
    use lai_massey::{
        cipher::consts::{U8, U16, U32},
        custom::{BlockLen, CustomCipher, Tables},
        permutation::families::default_psi,
    };
    fn check<B: BlockLen>() {
        let psi = default_psi(B::USIZE / 2).unwrap();
        for tables in [
            Tables::new(&psi).unwrap(),
            Tables::new_without_kernel(&psi).unwrap(),
            Tables::new_vartime(&psi).unwrap(),
        ] {
            on_a_small_stack(|backend, data| {
                // The thresholds are the standard cipher's. Every eighth is enough to reach each path here.
                // Just below one, the last vector is not full.
                if data.len() <= 32 || matches!(data.len() % 2048, 0 | 2032) {
                    let tables = tables.with_backend(backend);
                    // The standard kernel takes these as sixteen rounds and two.
                    let rounds = if tables.is_standard() { 18 } else { 2 };
                    there_and_back(
                        CustomCipher::<B>::new(&tables, &[7; 16], rounds).unwrap(),
                        data,
                    );
                    tables.apply_psi(data).unwrap();
                    tables.invert_psi(data).unwrap();
                }
            });
        }
    }
    check::<U8>();
    check::<U16>();
    check::<U32>();
}
