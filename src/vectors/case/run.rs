//! Runs a case on a cipher.

use alloc::{format, vec::Vec};

use aes_gcm::{AeadInOut, AesGcm};
use cipher::{
    BlockCipherEncrypt,
    array::Array,
    common::InnerInit,
    consts::{U12, U16},
};
use cmac::{Cmac, Mac};

use super::{AnyIvGcm, Case, Expectation, Field, GcmFields, Mode};
use crate::{
    modes::Gcm,
    standard::StandardCipher,
    vectors::{Error, ErrorKind, Mismatch},
};

/// The result of running a case.
#[derive(Default)]
struct Outcome {
    /// Whether the case's tag was accepted.
    accepted: bool,
    /// Where the computed values differ from the case's.
    differences: Vec<Mismatch>,
}

impl Case {
    /// Runs the case on `cipher`, which the caller has set up with its [`key`](Self::key). It
    /// passes if the list is empty.
    ///
    /// GCM takes an IV of any length; an empty one is always rejected. One of 12 bytes goes through
    /// the `aes-gcm` crate too.
    ///
    /// # Errors
    /// If Wycheproof's `tagSize` is not whole bytes of at most 128 bits, or for GCM is below 96.
    pub fn check_any_iv<C>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error>
    where
        C: BlockCipherEncrypt<BlockSize = U16> + Clone,
    {
        if !(self.fewest_tag_bits..=128).contains(&self.tag_bits)
            || !self.tag_bits.is_multiple_of(8)
        {
            let what = format!("a tagSize of {}", self.tag_bits);
            return Err(Error::new(self.line, ErrorKind::Unsupported(what)));
        }
        let mismatches = self.judge(match &self.mode {
            Mode::Cmac => self.run_cmac(cipher),
            Mode::Gcm(fields) => self.run_gcm(cipher, fields),
        });
        if !mismatches.is_empty() {
            return Ok(mismatches);
        }
        Ok(self.check_aead(cipher, AesGcm::<&C, U12>::from))
    }

    /// As [`check_any_iv`](Self::check_any_iv), and an IV of 12 bytes also goes through [`Gcm`].
    ///
    /// # Errors
    /// As for [`check_any_iv`](Self::check_any_iv).
    pub fn check_standard<C: StandardCipher>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error> {
        let mismatches = self.check_any_iv(cipher)?;
        if !mismatches.is_empty() {
            return Ok(mismatches);
        }
        Ok(self.check_aead(cipher, |cipher| Gcm::from(cipher.clone())))
    }

    /// As [`check_any_iv`](Self::check_any_iv), for the usual lengths of IV only.
    ///
    /// # Errors
    /// Also if a GCM IV is not 0, 1, 8, 12, 16, 32 or 64 bytes long.
    pub fn check<C>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error>
    where
        C: BlockCipherEncrypt<BlockSize = U16> + Clone,
    {
        match &self.mode {
            Mode::Gcm(fields) if !matches!(fields.iv.len(), 0 | 1 | 8 | 12 | 16 | 32 | 64) => {
                let what = format!("an iv of {} bytes", fields.iv.len());
                Err(Error::new(self.line, ErrorKind::Unsupported(what)))
            }
            _ => self.check_any_iv(cipher),
        }
    }

    /// Call this in place of a check if the cipher refuses the key. Only a valid case then fails.
    pub fn check_refused_key(&self) -> Vec<Mismatch> {
        self.judge(Outcome::default())
    }

    fn judge(&self, outcome: Outcome) -> Vec<Mismatch> {
        let wrong_result = |expected: &str, actual: &str| {
            Vec::from([Mismatch {
                line: self.expectation.line,
                field: self.expectation.name.into(),
                expected: expected.into(),
                actual: actual.into(),
            }])
        };
        match (self.expectation.value, outcome.accepted) {
            (Expectation::Invalid, true) => wrong_result("invalid", "valid"),
            (Expectation::Invalid | Expectation::Acceptable, false) => Vec::new(),
            (Expectation::Valid, false) if outcome.differences.is_empty() => {
                wrong_result("valid", "invalid")
            }
            _ => outcome.differences,
        }
    }

    fn run_cmac<C>(&self, cipher: &C) -> Outcome
    where
        C: BlockCipherEncrypt<BlockSize = U16> + Clone,
    {
        let mac = Cmac::inner_init(cipher.clone()).chain_update(&self.message.value);
        let tag = mac.clone().finalize().into_bytes();
        Outcome {
            accepted: self.tag.value.len() == self.tag_len()
                && mac.verify_truncated_left(&self.tag.value).is_ok(),
            differences: Vec::from_iter(self.tag.compare(&tag[..self.tag_len()])),
        }
    }

    fn run_gcm<C>(&self, cipher: &C, fields: &GcmFields) -> Outcome
    where
        C: BlockCipherEncrypt<BlockSize = U16>,
    {
        let Some(gcm) = AnyIvGcm::new(cipher, &fields.iv) else {
            return Outcome::default();
        };
        let ciphertext = &fields.ciphertext.value;
        let sealed = gcm.xor_keystream(&self.message.value);
        let authentic = gcm.tag(&fields.aad, ciphertext)[..self.tag_len()] == self.tag.value;
        let opened = authentic.then(|| gcm.xor_keystream(ciphertext));
        self.gcm_outcome(fields, &sealed, &gcm.tag(&fields.aad, &sealed), opened)
    }

    /// Runs a GCM case with a 12-byte IV through the `aead` traits. Any other case passes.
    fn check_aead<'a, C, A>(&self, cipher: &'a C, aead: impl Fn(&'a C) -> A) -> Vec<Mismatch>
    where
        C: BlockCipherEncrypt<BlockSize = U16>,
        A: AeadInOut<NonceSize = U12, TagSize = U16>,
    {
        let Mode::Gcm(fields) = &self.mode else {
            return Vec::new();
        };
        let (iv, aad, ciphertext) = (&fields.iv, &fields.aad, &fields.ciphertext.value);
        let (Ok(nonce), Some(any_iv)) = (Array::try_from(&iv[..]), AnyIvGcm::new(cipher, iv))
        else {
            return Vec::new();
        };
        let aead = aead(cipher);
        let mut sealed = self.message.value.clone();
        let Ok(tag) = aead.encrypt_inout_detached(&nonce, aad, (&mut *sealed).into()) else {
            return self.judge(Outcome::default());
        };
        // `A` takes only whole tags, so complete a short one with the right bytes.
        let whole_tag = [
            &self.tag.value,
            &any_iv.tag(aad, ciphertext)[self.tag_len()..],
        ]
        .concat();
        let mut opened = ciphertext.clone();
        let authentic = Array::try_from(&whole_tag[..]).is_ok_and(|tag| {
            aead.decrypt_inout_detached(&nonce, aad, (&mut *opened).into(), &tag)
                .is_ok()
        });
        self.judge(self.gcm_outcome(fields, &sealed, &tag, authentic.then_some(opened)))
    }

    /// `sealed` and the whole `tag` come from the case's message, and `opened` from its ciphertext.
    fn gcm_outcome(
        &self,
        fields: &GcmFields,
        sealed: &[u8],
        tag: &[u8],
        opened: Option<Vec<u8>>,
    ) -> Outcome {
        let message = opened.as_ref().and_then(|it| self.message.compare(it));
        // A wrong message also encrypts wrongly, which need not be reported.
        let differences = match message {
            Some(_) => [message, None],
            None => [
                fields.ciphertext.compare(sealed),
                self.tag.compare(&tag[..self.tag_len()]),
            ],
        };
        Outcome {
            accepted: opened.is_some(),
            differences: differences.into_iter().flatten().collect(),
        }
    }

    fn tag_len(&self) -> usize {
        self.tag_bits / 8
    }
}

impl Field<Vec<u8>> {
    fn compare(&self, actual: &[u8]) -> Option<Mismatch> {
        Mismatch::of_bytes(self.line, self.name, &self.value, actual)
    }
}
