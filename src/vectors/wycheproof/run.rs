//! Runs a case on a cipher.

use alloc::{format, vec::Vec};

use aes_gcm::{AeadInOut, AesGcm};
use cipher::{
    BlockCipherEncrypt,
    array::{Array, ArraySize},
    common::InnerInit,
    consts::{U1, U8, U12, U16, U32, U64},
};
use cmac::{Cmac, Mac};

use super::{Case, Expectation, GcmFields, Mode};
use crate::vectors::{Error, ErrorKind, Mismatch};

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
    /// # Errors
    /// If a GCM nonce is not 0 (always rejected), 1, 8, 12, 16, 32 or 64 bytes long.
    pub fn check<C>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error>
    where
        C: BlockCipherEncrypt<BlockSize = U16> + Clone,
    {
        let outcome = match &self.mode {
            Mode::Cmac => self.run_cmac(cipher),
            // The length of the nonce is part of GCM's type.
            Mode::Gcm(gcm) => match gcm.iv.len() {
                0 => Outcome::default(),
                1 => self.run_gcm::<C, U1>(cipher, gcm),
                8 => self.run_gcm::<C, U8>(cipher, gcm),
                12 => self.run_gcm::<C, U12>(cipher, gcm),
                16 => self.run_gcm::<C, U16>(cipher, gcm),
                32 => self.run_gcm::<C, U32>(cipher, gcm),
                64 => self.run_gcm::<C, U64>(cipher, gcm),
                len => {
                    let kind = ErrorKind::Unsupported(format!("an iv of {len} bytes"));
                    return Err(Error::new(self.line, kind));
                }
            },
        };
        Ok(self.judge(outcome))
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
        let difference = Mismatch::of_bytes(self.line, "tag", &self.tag, &tag[..self.tag_len]);
        Outcome {
            accepted: self.tag.len() == self.tag_len
                && mac.verify_truncated_left(&self.tag).is_ok(),
            differences: Vec::from_iter(difference),
        }
    }

    fn run_gcm<C, NonceSize>(&self, cipher: &C, fields: &GcmFields) -> Outcome
    where
        C: BlockCipherEncrypt<BlockSize = U16>,
        NonceSize: ArraySize,
    {
        let gcm = AesGcm::<&C, NonceSize>::from(cipher);
        let nonce = Array::from_fn(|i| fields.iv[i]);
        let mut differences = Vec::new();
        let mut compare = |field, expected: &[u8], actual: &[u8]| {
            differences.extend(Mismatch::of_bytes(self.line, field, expected, actual));
        };

        let mut sealed = self.message.clone();
        let Ok(tag) = gcm.encrypt_inout_detached(&nonce, &fields.aad, (&mut *sealed).into()) else {
            return Outcome::default();
        };
        compare("ct", &fields.ciphertext, &sealed);
        compare("tag", &self.tag, &tag);

        let mut opened = fields.ciphertext.clone();
        let accepted = Array::try_from(&self.tag[..]).is_ok_and(|tag| {
            gcm.decrypt_inout_detached(&nonce, &fields.aad, (&mut *opened).into(), &tag)
                .is_ok()
        });
        if accepted {
            compare("msg", &self.message, &opened);
        }
        Outcome {
            accepted,
            differences,
        }
    }
}
