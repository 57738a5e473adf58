//! `Gcm` against `aes_gcm::AesGcm`.

use aes_gcm::AesGcm;
use lai_massey::{
    Backend, Gcm, LaiMassey128, LaiMassey192, LaiMassey256, StandardCipher,
    aead::{
        AeadInOut, Error, KeyInit,
        consts::{U12, U32},
        inout::InOutBuf,
    },
};

use crate::{lengths_around_thresholds, random_bytes, reference::Reference};

/// Checks both directions, in place and into another buffer, and that a wrong tag changes nothing.
///
/// Each buffer ends where its allocation does, so that a memory checker sees any overrun.
fn assert_same(
    ours: &Gcm<LaiMassey256>,
    theirs: &impl AeadInOut<NonceSize = U12, TagSize = lai_massey::aead::consts::U16>,
    [associated_len, len]: [usize; 2],
    backend: Backend,
) {
    let case = format!("{backend}, {associated_len} + {len} bytes");
    let seed = (associated_len << 20 | len) as u64;
    let nonce = random_bytes(seed, 12)[..].try_into().unwrap();
    let associated: Box<[u8]> = random_bytes(!seed, associated_len).into();
    let plaintext: Box<[u8]> = random_bytes(seed + 1, len).into();
    let blank: Box<[u8]> = vec![0xa5; len].into();
    let mut ciphertext = plaintext.clone();
    let tag = theirs
        .encrypt_inout_detached(&nonce, &associated, ciphertext.as_mut().into())
        .unwrap();
    let mut wrong_tag = tag;
    wrong_tag[len % 16] ^= 1 << (len / 16 % 8);

    for in_place in [true, false] {
        let run = |input: &[u8], work: &dyn Fn(InOutBuf<'_, '_, u8>)| {
            let mut output: Box<[u8]> = if in_place {
                input.into()
            } else {
                blank.clone()
            };
            work(if in_place {
                output.as_mut().into()
            } else {
                InOutBuf::new(input, &mut output).unwrap()
            });
            output
        };
        let encrypted = run(&plaintext, &|buffer| {
            let result = ours.encrypt_inout_detached(&nonce, &associated, buffer);
            assert_eq!(result, Ok(tag), "{case}");
        });
        assert!(encrypted == ciphertext, "{case}");
        let unchanged = if in_place { &ciphertext } else { &blank };
        for (tag, verdict, expected) in [
            (tag, Ok(()), &plaintext),
            (wrong_tag, Err(Error), unchanged),
        ] {
            let output = run(&ciphertext, &|buffer| {
                let result = ours.decrypt_inout_detached(&nonce, &associated, buffer, &tag);
                assert_eq!(result, verdict, "{case}");
            });
            assert!(output == *expected, "{case}: {verdict:?}");
        }
    }
}

#[test]
fn every_length_around_each_threshold() {
    let key = [3; 32].into();
    let theirs = AesGcm::<LaiMassey256, U12>::new(&key);
    for backend in Backend::available() {
        let ours = Gcm::from(LaiMassey256::with_backend(&key, backend));
        for len in lengths_around_thresholds(backend, 1) {
            assert_same(&ours, &theirs, [len % 37, len], backend);
        }
        // The hash of associated data has no threshold beyond the first few.
        for len in lengths_around_thresholds(backend, 1).take_while(|&len| len < 1100) {
            assert_same(&ours, &theirs, [len, len % 19], backend);
        }
    }
}

#[test]
fn every_key_size_matches_gcm_over_the_reference() {
    for key_len in [16, 24, 32] {
        // Several keys, so that the hash key's top bit takes both values.
        for seed in 0..8 {
            let key = random_bytes(seed, key_len);
            let theirs = AesGcm::<_, U12>::from(Reference::<U32>::with_any_key(&key));
            let ours = Gcm::from(LaiMassey256::with_any_key(&key, Backend::detect()).unwrap());
            assert_same(&ours.clone(), &theirs, [13, 600], Backend::detect());
        }
    }
}

#[test]
fn a_key_makes_the_same_as_its_cipher() {
    fn check<C: StandardCipher>() {
        let key = random_bytes(1, C::key_size());
        let tag =
            |gcm: Gcm<C>| gcm.encrypt_inout_detached(&[1; 12].into(), b"", (&mut [][..]).into());
        let from_cipher = Gcm::from(C::new_from_slice(&key).unwrap());
        assert_eq!(tag(Gcm::new_from_slice(&key).unwrap()), tag(from_cipher));
    }
    check::<LaiMassey128>();
    check::<LaiMassey192>();
    check::<LaiMassey256>();
}

#[test]
fn debug_hides_the_key() {
    let gcm = Gcm::<LaiMassey192>::new(&[7; 24].into());
    assert_eq!(format!("{gcm:?}"), "Gcm<LaiMassey192> { .. }");
}
