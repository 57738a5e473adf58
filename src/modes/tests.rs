//! The code that depends on a vector's width, on models of the wide back ends, so that it runs on
//! every CPU. The portable back end gives the answers; tests/cipher holds it to the reference.

use std::vec::Vec;

use cipher::{Array, BlockCipherDecrypt, BlockCipherEncrypt, InnerIvInit, StreamCipher};

use crate::{Backend, Ctr, LaiMassey256, backend::model::MODELS, thresholds};

/// Gives `work` a model, the portable cipher, and data on both sides of each of the model's thresholds.
fn around_each_threshold(work: impl Fn([&LaiMassey256; 2], &[u8])) {
    let cipher = |backend| LaiMassey256::with_backend(&[3; 32].into(), backend);
    for model in MODELS {
        let ciphers = [&cipher(model), &cipher(Backend::PORTABLE)];
        let around = |at: usize| [at.saturating_sub(17), at.saturating_sub(16), at, at + 1];
        let short = (0..thresholds(model).nth(2).unwrap()).step_by(7);
        for len in short.chain(thresholds(model).flat_map(around)) {
            let mut data = std::vec![0; len];
            fastrand::Rng::with_seed(len as u64).fill(&mut data);
            work(ciphers, &data);
        }
    }
}

#[track_caller]
fn assert_agree(
    ciphers: [&LaiMassey256; 2],
    data: &[u8],
    work: impl Fn(&LaiMassey256, &mut Vec<u8>),
) {
    let [model, portable] = ciphers.map(|cipher| {
        let mut data = data.to_vec();
        work(cipher, &mut data);
        data
    });
    assert!(
        model == portable,
        "{}, {} bytes",
        ciphers[0].backend(),
        data.len()
    );
}

#[test]
fn blocks_at_every_width() {
    around_each_threshold(|ciphers, data| {
        assert_agree(ciphers, data, |cipher, data| {
            cipher.encrypt_blocks(Array::slice_as_chunks_mut(data).0);
        });
        assert_agree(ciphers, data, |cipher, data| {
            cipher.decrypt_blocks(Array::slice_as_chunks_mut(data).0);
        });
    });
}

#[test]
fn counter_modes_at_every_width() {
    let iv = [0xfe; 16].into();
    around_each_threshold(|ciphers, data| {
        assert_agree(ciphers, data, |cipher, data| {
            Ctr::inner_iv_init(cipher, &iv).apply_keystream(data);
        });
        // Another crate's mode has one path for whole batches and one for single blocks.
        assert_agree(ciphers, &data[..data.len().min(300)], |cipher, data| {
            ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(cipher, &iv))
                .apply_keystream(data);
        });
    });
}

#[cfg(feature = "aead")]
#[test]
fn gcm_at_every_width() {
    use cipher::InOutBuf;

    use crate::{Gcm, aead::AeadInOut};

    let nonce = [1; 12].into();
    around_each_threshold(|ciphers, data| {
        let case = std::format!("{}, {} bytes", ciphers[0].backend(), data.len());
        let header = &data[..data.len() % 601];
        let [model, portable] = ciphers.map(|cipher| Gcm::from(cipher.clone()));
        let [(mut sealed, tag), expected] = [&model, &portable].map(|gcm| {
            let mut text = data.to_vec();
            let tag = gcm.encrypt_inout_detached(&nonce, header, text.as_mut_slice().into());
            (text, tag.unwrap())
        });
        assert!((&sealed, tag) == (&expected.0, expected.1), "{case}");

        let open = |buffer: InOutBuf<'_, '_, u8>| {
            model.decrypt_inout_detached(&nonce, header, buffer, &tag)
        };
        let mut opened = std::vec![0; data.len()];
        assert_eq!(
            open(InOutBuf::new(&sealed, &mut opened).unwrap()),
            Ok(()),
            "{case}"
        );
        assert_eq!(open(sealed.as_mut_slice().into()), Ok(()), "{case}");
        assert!(opened == data && sealed == data, "{case}");
    });
}
