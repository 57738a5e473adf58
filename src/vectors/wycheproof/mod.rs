//! Wycheproof's JSON files for GCM and CMAC, over any cipher with 16-byte blocks.
//!
//! A `valid` case must be reproduced and accepted, an `invalid` one must be rejected, and an
//! `acceptable` one may be rejected but must otherwise be reproduced.

mod gcm;
mod parse;
mod run;

use alloc::vec::Vec;

pub(super) use gcm::AnyIvGcm;
pub use parse::{parse, parse_each};

/// One test vector.
///
/// ```
/// use aes::{Aes128, cipher::KeyInit};
///
/// // McGrew and Viega's test case 1 for GCM, with its tag cut to 96 bits.
/// let cases = lai_massey::vectors::wycheproof::parse(
///     r#"{"algorithm": "AES-GCM", "testGroups": [{"tagSize": 96, "tests": [{
///         "tcId": 1, "key": "00000000000000000000000000000000", "iv": "000000000000000000000000",
///         "aad": "", "msg": "", "ct": "", "tag": "58e2fccefa7e3061367f1d57", "result": "valid"
///     }]}]}"#,
/// )?;
/// let cipher = Aes128::new_from_slice(cases[0].key())?;
/// assert_eq!(cases[0].check_any_iv(&cipher)?, []);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Case {
    line: usize,
    id: u64,
    key: Vec<u8>,
    message: Vec<u8>,
    tag: Vec<u8>,
    /// The size that its group prescribes for tags.
    tag_bits: usize,
    mode: Mode,
    expectation: Expectation,
}

#[derive(Clone, Debug)]
enum Mode {
    Gcm(GcmFields),
    Cmac,
}

#[derive(Clone, Debug)]
struct GcmFields {
    iv: Vec<u8>,
    aad: Vec<u8>,
    ciphertext: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Expectation {
    Valid,
    Invalid,
    Acceptable,
}

impl Case {
    /// The line of its `tcId`, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its `tcId`.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The key to set the cipher up with.
    pub fn key(&self) -> &[u8] {
        &self.key
    }
}
