//! The real mode crates give the same bytes over the fast types as over the reference.

#[path = "cipher/reference.rs"]
mod reference;

use aes_gcm::aead::{Aead, Payload};
use cmac::Mac;
use lai_massey::{
    LaiMassey128, LaiMassey192, LaiMassey256,
    cipher::{
        Array, BlockModeDecrypt, BlockModeEncrypt, KeyInit, KeyIvInit, StreamCipher,
        block_padding::Pkcs7,
        consts::{U12, U16, U24, U32},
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
fn seal<A: Aead + KeyInit>(message: &[u8]) -> Vec<u8> {
    let (aead, mut nonce) = (keyed::<A>(), Array::default());
    let len = nonce.len();
    nonce.copy_from_slice(&IV[..len]);
    let sealed = aead
        .encrypt(
            &nonce,
            Payload {
                msg: message,
                aad: b"header",
            },
        )
        .unwrap();
    assert_eq!(
        aead.decrypt(
            &nonce,
            Payload {
                msg: &sealed,
                aad: b"header"
            }
        )
        .unwrap(),
        message
    );
    assert!(
        aead.decrypt(
            &nonce,
            Payload {
                msg: &sealed,
                aad: b"Header"
            }
        )
        .is_err()
    );
    sealed
}

/// A test that `$body` gives the same bytes with `C` as each fast type and as its reference.
macro_rules! mode {
    ($name:ident for $($fast:ty = $key_size:ty),+; $body:expr) => {
        #[test]
        fn $name() {
            for message in messages() {$(
                let run: [fn(&[u8]) -> Vec<u8>; 2] = [
                    { type C = $fast; $body },
                    { type C = Reference<$key_size>; $body },
                ];
                assert_eq!(run[0](&message), run[1](&message), "{} bytes", message.len());
            )+}
        }
    };
    ($name:ident; $body:expr) => {
        mode!($name for LaiMassey128 = U16, LaiMassey192 = U24, LaiMassey256 = U32; $body);
    };
}

mode!(gcm; seal::<aes_gcm::AesGcm<C, U12>>);
mode!(gcm_siv for LaiMassey128 = U16, LaiMassey256 = U32; seal::<aes_gcm_siv::AesGcmSiv<C>>);
mode!(eax; seal::<eax::Eax<C>>);
mode!(ocb3; seal::<ocb3::Ocb3<C, U12>>);
mode!(cmac; |message| keyed::<cmac::Cmac<C>>().chain_update(message).finalize().into_bytes().to_vec());

mode!(ctr; |message| {
    let mut data = message.to_vec();
    with_iv::<ctr::Ctr128BE<C>>().apply_keystream(&mut data);
    data
});

mode!(cbc; |message| {
    let data = with_iv::<cbc::Encryptor<C>>().encrypt_padded_vec::<Pkcs7>(message);
    assert_eq!(with_iv::<cbc::Decryptor<C>>().decrypt_padded_vec::<Pkcs7>(&data).unwrap(), message);
    data
});

mode!(xts; |message| {
    let tweak_cipher = C::new_from_slice(&KEY[32..][..<C as lai_massey::cipher::KeySizeUser>::key_size()]);
    let xts = xts_mode::Xts128::new(keyed::<C>(), tweak_cipher.unwrap());
    // A sector is at least one block.
    let sector = [IV, message].concat();
    let (mut data, tweak) = (sector.clone(), xts_mode::get_tweak_default(9));
    xts.encrypt_sector(&mut data, tweak);
    let encrypted = data.clone();
    xts.decrypt_sector(&mut data, tweak);
    assert_eq!(data, sector);
    encrypted
});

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
    for backend in lai_massey::Backend::available() {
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
    use aes_gcm::AesGcm;
    use lai_massey::{LaiMassey128Gcm, LaiMassey192Gcm, LaiMassey256Gcm};
    for m in messages() {
        assert_eq!(
            seal::<LaiMassey128Gcm>(&m),
            seal::<AesGcm<Reference<U16>, U12>>(&m)
        );
        assert_eq!(
            seal::<LaiMassey192Gcm>(&m),
            seal::<AesGcm<Reference<U24>, U12>>(&m)
        );
        assert_eq!(
            seal::<LaiMassey256Gcm>(&m),
            seal::<AesGcm<Reference<U32>, U12>>(&m)
        );
    }
}

#[cfg(feature = "aead")]
#[test]
fn aead_stream_over_our_gcm() {
    use aead_stream::{DecryptorBE32, EncryptorBE32};
    let (key, nonce) = (KEY[..32].try_into().unwrap(), &[1; 7].into());
    let mut ours = EncryptorBE32::<lai_massey::Gcm<LaiMassey256>>::new(key, nonce);
    let mut theirs = DecryptorBE32::<aes_gcm::AesGcm<Reference<U32>, U12>>::new(key, nonce);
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
    let custom =
        aes_gcm::AesGcm::<_, U12>::from(CustomCipher::<U16>::new(&tables, &KEY[..32], 16).unwrap());
    let expected = keyed::<aes_gcm::AesGcm<Reference<U32>, U12>>();
    for message in messages() {
        let nonce = [5; 12].into();
        assert_eq!(
            custom.encrypt(&nonce, &message[..]),
            expected.encrypt(&nonce, &message[..])
        );
    }
}
