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

use super::{AnyIvGcm, Case, Expectation, GcmFields, Mode};
use crate::{
    modes::Gcm,
    standard::StandardCipher,
    vectors::{Error, ErrorKind, Mismatch},
};

/// What a mode made of a case.
#[derive(Default)]
struct Outcome {
    /// Whether it took the case's tag for authentic.
    accepted: bool,
    /// Where its own results differ from the case's.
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
    /// If its group's tags are not whole bytes of at most 128 bits, or for GCM have fewer than 96.
    pub fn check_any_iv<C>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error>
    where
        C: BlockCipherEncrypt<BlockSize = U16> + Clone,
    {
        let fewest_bits = match self.mode {
            Mode::Gcm(_) => 96,
            Mode::Cmac => 8,
        };
        if !(fewest_bits..=128).contains(&self.tag_bits) || !self.tag_bits.is_multiple_of(8) {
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

    /// The verdict for a case whose key the cipher refuses, which fails only a `valid` one.
    pub fn check_refused_key(&self) -> Vec<Mismatch> {
        self.judge(Outcome::default())
    }

    fn judge(&self, outcome: Outcome) -> Vec<Mismatch> {
        let wrong_result = |expected: &str, actual: &str| {
            Vec::from([Mismatch {
                line: self.line,
                field: "result".into(),
                expected: expected.into(),
                actual: actual.into(),
            }])
        };
        match (self.expectation, outcome.accepted) {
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
        let mac = Cmac::inner_init(cipher.clone()).chain_update(&self.message);
        let tag = mac.clone().finalize().into_bytes();
        Outcome {
            accepted: self.tag.len() == self.tag_len()
                && mac.verify_truncated_left(&self.tag).is_ok(),
            differences: Vec::from_iter(self.compare("tag", &self.tag, &tag[..self.tag_len()])),
        }
    }

    fn run_gcm<C>(&self, cipher: &C, fields: &GcmFields) -> Outcome
    where
        C: BlockCipherEncrypt<BlockSize = U16>,
    {
        let Some(gcm) = AnyIvGcm::new(cipher, &fields.iv) else {
            return Outcome::default();
        };
        let sealed = gcm.xor_keystream(&self.message);
        let authentic = gcm.tag(&fields.aad, &fields.ciphertext)[..self.tag_len()] == self.tag;
        let opened = authentic.then(|| gcm.xor_keystream(&fields.ciphertext));
        self.gcm_outcome(fields, &sealed, &gcm.tag(&fields.aad, &sealed), opened)
    }

    /// Runs the case on a GCM with fixed sizes, if it is a GCM case with such an IV.
    fn check_aead<'a, C, A>(&self, cipher: &'a C, aead: impl Fn(&'a C) -> A) -> Vec<Mismatch>
    where
        C: BlockCipherEncrypt<BlockSize = U16>,
        A: AeadInOut<NonceSize = U12, TagSize = U16>,
    {
        let Mode::Gcm(
            fields @ GcmFields {
                iv,
                aad,
                ciphertext,
            },
        ) = &self.mode
        else {
            return Vec::new();
        };
        let (Ok(nonce), Some(any_iv)) = (Array::try_from(&iv[..]), AnyIvGcm::new(cipher, iv))
        else {
            return Vec::new();
        };
        let aead = aead(cipher);
        let mut sealed = self.message.clone();
        let Ok(tag) = aead.encrypt_inout_detached(&nonce, aad, (&mut *sealed).into()) else {
            return self.judge(Outcome::default());
        };
        // It takes whole tags only, so a short one is given the bytes that were cut off.
        let whole_tag = [&self.tag, &any_iv.tag(aad, ciphertext)[self.tag_len()..]].concat();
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
        let differences = [
            self.compare("ct", &fields.ciphertext, sealed),
            self.compare("tag", &self.tag, &tag[..self.tag_len()]),
            opened
                .as_ref()
                .and_then(|opened| self.compare("msg", &self.message, opened)),
        ];
        Outcome {
            accepted: opened.is_some(),
            differences: differences.into_iter().flatten().collect(),
        }
    }

    fn tag_len(&self) -> usize {
        self.tag_bits / 8
    }

    fn compare(&self, field: &str, expected: &[u8], actual: &[u8]) -> Option<Mismatch> {
        Mismatch::of_bytes(self.line, field, expected, actual)
    }
}
