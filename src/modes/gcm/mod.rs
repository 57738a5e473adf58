//! `Gcm` and its traits.

#[cfg(vector_backends)]
mod fused;
#[cfg(vector_backends)]
mod hash;
mod key;
mod keyed;
mod message;
mod portable_hash;

use core::fmt;

use aes_gcm::aead::{AeadCore, AeadInOut, Nonce, Result, Tag, TagPosition};
use cipher::{
    AlgorithmName, InOutBuf, Key, KeyInit, KeySizeUser,
    consts::{U12, U16},
};
use zeroize::ZeroizeOnDrop;

use self::{key::HashKey, keyed::KeyedGcm, message::Message};
use crate::standard::StandardCipher;

/// Authenticated encryption: GCM with 12-byte nonces and 16-byte tags. It gives the same output as
/// `aes_gcm::AesGcm<C, U12>`, faster.
///
/// **Never use a nonce twice with one key**: that reveals plaintext and lets anyone forge messages.
/// Random nonces are safe for up to 2^32 messages. The feature `getrandom` makes keys and nonces, and
/// `vec` adds the methods that return a `Vec`.
///
/// ```
/// # #[cfg(all(feature = "vec", feature = "getrandom"))] {
/// use lai_massey::aead::{Aead, Generate, Key, KeyInit, Nonce};
/// use lai_massey::{Gcm, LaiMassey256};
///
/// type Cipher = Gcm<LaiMassey256>;
///
/// let gcm = Cipher::new(&Key::<Cipher>::try_generate()?);
/// let nonce = Nonce::<Cipher>::try_generate()?;
/// let mut sealed = gcm.encrypt(&nonce, &b"attack at dawn"[..])?;
/// assert_eq!(gcm.decrypt(&nonce, &sealed[..])?, b"attack at dawn");
///
/// sealed[0] ^= 1;
/// assert!(gcm.decrypt(&nonce, &sealed[..]).is_err());
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// These are errors, and leave the buffer as it was: a wrong tag, a message of more than 2^36 − 32
/// bytes, and associated data of 2^61 bytes or more. Decryption in place is the quickest: it decrypts
/// while it checks the tag, and encrypts the buffer again if the tag is wrong.
///
/// It uses the back end of the cipher that it is made [`From`], and wipes its keys when dropped.
///
/// # Constant time
///
/// No branch or address depends on a secret. Without carry-less multiplication, though, GHASH
/// multiplies secret integers, so **the CPU's multiplier must take the same time for all values**.
/// On Cortex-M3 (`thumbv7m-*`) and on RISC-V without the M extension it does not, and there `Gcm` hashes
/// with shifts and masks, which is slower. Other CPUs whose multiplier ends early, such as ARM7, ARM9
/// and some PowerPC cores, are not recognised, and may leak the hash key through timing.
#[derive(Clone)]
// The hash key starts on a cache line. There is no padding, where a move could leave key material behind.
#[repr(C, align(64))]
pub struct Gcm<C: StandardCipher> {
    hash_key: HashKey,
    cipher: C,
}

impl<C: StandardCipher> Gcm<C> {
    #[inline]
    fn keyed(&self) -> KeyedGcm<'_> {
        const { assert!(size_of::<Self>() == size_of::<HashKey>() + size_of::<C>()) };
        KeyedGcm {
            keyed: self.cipher.keyed(),
            hash_key: &self.hash_key,
        }
    }
}

impl<C: StandardCipher> From<C> for Gcm<C> {
    #[inline]
    fn from(cipher: C) -> Self {
        Self {
            hash_key: keyed::hash_key(cipher.keyed()),
            // Cloned, so that the original is dropped and wiped. A move would leave it on the stack.
            cipher: cipher.clone(),
        }
    }
}

impl<C: StandardCipher> KeySizeUser for Gcm<C> {
    type KeySize = C::KeySize;
}

impl<C: StandardCipher> KeyInit for Gcm<C> {
    #[inline]
    fn new(key: &Key<Self>) -> Self {
        C::new(key).into()
    }
}

impl<C: StandardCipher> AeadCore for Gcm<C> {
    type NonceSize = U12;
    type TagSize = U16;
    const TAG_POSITION: TagPosition = TagPosition::Postfix;
}

impl<C: StandardCipher> AeadInOut for Gcm<C> {
    #[inline]
    fn encrypt_inout_detached(
        &self,
        nonce: &Nonce<Self>,
        associated_data: &[u8],
        buffer: InOutBuf<'_, '_, u8>,
    ) -> Result<Tag<Self>> {
        let message = Message::new(&nonce.0, associated_data, buffer.len())?;
        Ok(self.keyed().encrypt(&message, buffer).into())
    }

    #[inline]
    fn decrypt_inout_detached(
        &self,
        nonce: &Nonce<Self>,
        associated_data: &[u8],
        buffer: InOutBuf<'_, '_, u8>,
        tag: &Tag<Self>,
    ) -> Result<()> {
        let message = Message::new(&nonce.0, associated_data, buffer.len())?;
        self.keyed().decrypt(&message, buffer, &tag.0)
    }
}

impl<C: StandardCipher> AlgorithmName for Gcm<C> {
    fn write_alg_name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Gcm<{}>", C::NAME)
    }
}

impl<C: StandardCipher> fmt::Debug for Gcm<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Self::write_alg_name(f)?;
        f.write_str(" { .. }")
    }
}

impl<C: StandardCipher> ZeroizeOnDrop for Gcm<C> {}
