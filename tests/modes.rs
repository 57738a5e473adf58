//! The real mode crates give the same bytes over the fast types as over the reference.

#[path = "cipher/reference.rs"]
mod reference;

use aes_gcm::{
    AesGcm,
    aead::{Aead, Payload},
};
use cmac::Mac;
use lai_massey::{
    Backend, LaiMassey128, LaiMassey256,
    cipher::{
        Array, BlockModeDecrypt, BlockModeEncrypt, InnerIvInit, KeyInit, KeyIvInit, StreamCipher,
        block_padding::Pkcs7,
        common::InnerInit,
        consts::{U12, U16, U32},
    },
};
use reference::Reference;

const KEY: &[u8; 64] = b"sixty-four bytes of key, of which each mode takes what it needs.";
const IV: &[u8; 16] = b"an IV or a nonce";

/// Lengths around a block, and around the batches of every back end.
fn messages() -> impl Iterator<Item = Vec<u8>> {
    [0, 1, 15, 16, 17, 255, 256, 511, 512, 529, 1024, 1500, 3333]
        .into_iter()
        .map(|len| {
            let mut message = vec![0; len];
            fastrand::Rng::with_seed(len as u64).fill(&mut message);
            message
        })
}

fn keyed<T: KeyInit>() -> T {
    T::new_from_slice(&KEY[..T::key_size()]).unwrap()
}

fn with_iv<T: KeyIvInit>() -> T {
    T::new_from_slices(&KEY[..T::key_size()], IV).unwrap()
}

/// Seals, and checks that the result opens whole but not damaged.
fn seal(aead: impl Aead, message: &[u8]) -> Vec<u8> {
    let nonce = Array::from_fn(|i| IV[i]);
    let with = |aad, msg| Payload { msg, aad };
    let sealed = aead.encrypt(&nonce, with(b"header", message)).unwrap();
    assert_eq!(
        aead.decrypt(&nonce, with(b"header", &sealed)).unwrap(),
        message
    );
    assert!(aead.decrypt(&nonce, with(b"Header", &sealed)).is_err());
    sealed
}

/// A test that `$body` gives the same bytes over the fast cipher as over the reference, for each key size.
///
/// `$new` makes the cipher from a place in [`KEY`]. One type serves all sizes, so a mode is compiled once.
macro_rules! mode {
    ($name:ident, |$new:ident, $message:ident| $body:expr) => {
        #[test]
        fn $name() {
            for key_len in [16, 24, 32] {
                let key = |start: usize| &KEY[start..][..key_len];
                for $message in messages() {
                    let $new =
                        |start| LaiMassey256::with_any_key(key(start), Backend::detect()).unwrap();
                    let fast = $body;
                    let $new = |start| Reference::<U32>::with_any_key(key(start));
                    assert_eq!(
                        fast,
                        $body,
                        "a key of {key_len} bytes, {} of data",
                        $message.len()
                    );
                }
            }
        }
    };
}

mode!(gcm, |new, message| seal(
    AesGcm::<_, U12>::from(new(0)),
    &message
));
mode!(ocb3, |new, message| seal(
    ocb3::Ocb3::<_, U12>::from(new(0)),
    &message
));

mode!(cmac, |new, message| {
    let mac = cmac::Cmac::inner_init(new(0));
    mac.chain_update(&message).finalize().into_bytes()
});

mode!(ctr, |new, message| {
    let mut data = message.clone();
    ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(new(0), IV.into()))
        .apply_keystream(&mut data);
    data
});

mode!(cbc, |new, message| {
    let data =
        cbc::Encryptor::inner_iv_init(new(0), IV.into()).encrypt_padded_vec::<Pkcs7>(&message);
    let decryptor = cbc::Decryptor::inner_iv_init(new(0), IV.into());
    assert_eq!(
        decryptor.decrypt_padded_vec::<Pkcs7>(&data).unwrap(),
        message
    );
    data
});

mode!(xts, |new, message| {
    let xts = xts_mode::Xts128::new(new(0), new(32));
    // A sector is at least one block.
    let sector = [&IV[..], &message].concat();
    let (mut data, tweak) = (sector.clone(), xts_mode::get_tweak_default(9));
    xts.encrypt_sector(&mut data, tweak);
    let encrypted = data.clone();
    xts.decrypt_sector(&mut data, tweak);
    assert_eq!(data, sector);
    encrypted
});

/// For the modes that make their own cipher from a key, and so need its type.
fn assert_same_seals<Fast: Aead + KeyInit, Slow: Aead + KeyInit>() {
    for message in messages() {
        assert_eq!(
            seal(keyed::<Fast>(), &message),
            seal(keyed::<Slow>(), &message)
        );
    }
}

#[test]
fn gcm_siv() {
    use aes_gcm_siv::AesGcmSiv;
    assert_same_seals::<AesGcmSiv<LaiMassey128>, AesGcmSiv<Reference<U16>>>();
    assert_same_seals::<AesGcmSiv<LaiMassey256>, AesGcmSiv<Reference<U32>>>();
}

/// It is CTR and CMAC, which have every key size above.
#[test]
fn eax() {
    assert_same_seals::<eax::Eax<LaiMassey256>, eax::Eax<Reference<U32>>>();
}

#[cfg(feature = "cipher04")]
#[test]
fn ctr_of_the_older_generation() {
    use lai_massey::cipher04::{KeyIvInit as _, StreamCipher as _};
    for message in messages() {
        let (mut older, mut expected) = (message.clone(), message);
        let stream = ctr09::Ctr128BE::<LaiMassey256>::new_from_slices(&KEY[..32], IV);
        stream.unwrap().apply_keystream(&mut older);
        with_iv::<ctr::Ctr128BE<Reference<U32>>>().apply_keystream(&mut expected);
        assert_eq!(older, expected);
    }
}

#[cfg(feature = "cipher04")]
#[test]
fn our_ctr_has_the_traits_of_the_older_generation() {
    use lai_massey::cipher04::{KeyIvInit, StreamCipher, StreamCipherSeek};
    fn run<S: KeyIvInit + StreamCipher + StreamCipherSeek>() -> Vec<(Vec<u8>, u64)> {
        let mut stream = S::new_from_slices(&KEY[..32], IV).unwrap();
        let results = messages().map(|message| {
            let mut output = vec![0; message.len()];
            stream.apply_keystream_b2b(&message, &mut output).unwrap();
            let position = stream.current_pos();
            stream.seek(position / 3);
            (output, position)
        });
        results.collect()
    }
    type Ours = lai_massey::Ctr<LaiMassey256>;
    assert_eq!(run::<Ours>(), run::<ctr09::Ctr128BE<LaiMassey256>>());
    let mut stream = <Ours as KeyIvInit>::new_from_slices(&KEY[..32], IV).unwrap();
    assert!(stream.try_seek(-1).is_err());
}

#[cfg(feature = "cipher04")]
#[test]
fn cbc_of_the_older_generation_decrypts_in_batches() {
    use lai_massey::cipher04::{BlockDecryptMut, InnerIvInit, block_padding};
    for backend in Backend::available() {
        let cipher = LaiMassey256::with_backend(KEY[..32].try_into().unwrap(), backend);
        for message in messages() {
            let data =
                with_iv::<cbc::Encryptor<Reference<U32>>>().encrypt_padded_vec::<Pkcs7>(&message);
            let older = cbc01::Decryptor::inner_iv_init(cipher.clone(), IV.into());
            let decrypted = older.decrypt_padded_vec_mut::<block_padding::Pkcs7>(&data);
            assert_eq!(decrypted.unwrap(), message, "{backend}");
        }
    }
}

#[cfg(feature = "aead")]
#[test]
fn each_gcm_alias_is_gcm_with_its_key_size() {
    use lai_massey::{LaiMassey128Gcm, LaiMassey192, LaiMassey192Gcm, LaiMassey256Gcm};
    // These compile only if the types are the same.
    let _: fn(LaiMassey128Gcm) -> AesGcm<LaiMassey128, U12> = |gcm| gcm;
    let _: fn(LaiMassey192Gcm) -> AesGcm<LaiMassey192, U12> = |gcm| gcm;
    assert_same_seals::<LaiMassey256Gcm, AesGcm<Reference<U32>, U12>>();
}

#[cfg(feature = "aead")]
#[test]
fn aead_stream_over_our_gcm() {
    use aead_stream::{DecryptorBE32, EncryptorBE32};
    let (key, nonce) = (KEY[..32].try_into().unwrap(), &[1; 7].into());
    let mut ours = EncryptorBE32::<lai_massey::Gcm<LaiMassey256>>::new(key, nonce);
    let mut theirs = DecryptorBE32::<AesGcm<Reference<U32>, U12>>::new(key, nonce);
    for message in messages() {
        let sealed = ours.encrypt_next(&message[..]).unwrap();
        assert_eq!(theirs.decrypt_next(&sealed[..]), Ok(message));
    }
    let sealed = ours.encrypt_last(&b"the end"[..]).unwrap();
    assert_eq!(theirs.decrypt_last(&sealed[..]).unwrap(), b"the end");
}

#[cfg(feature = "alloc")]
#[test]
fn gcm_over_a_custom_cipher() {
    use lai_massey::{
        custom::{CustomCipher, Tables},
        permutation::families::default_psi,
    };
    let tables = Tables::new_without_kernel(&default_psi(8).unwrap()).unwrap();
    let custom = AesGcm::<_, U12>::from(CustomCipher::<U16>::new(&tables, &KEY[..32], 16).unwrap());
    let expected = keyed::<AesGcm<Reference<U32>, U12>>();
    for message in messages() {
        let nonce = [5; 12].into();
        assert_eq!(
            custom.encrypt(&nonce, &message[..]),
            expected.encrypt(&nonce, &message[..])
        );
    }
}
