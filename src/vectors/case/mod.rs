//! A test vector for GCM or CMAC, whichever format it was read from.

mod gcm;
mod run;

use alloc::vec::Vec;

pub(super) use gcm::AnyIvGcm;

/// One test vector for GCM or CMAC, over any cipher with 16-byte blocks.
///
/// [`wycheproof::parse`](super::wycheproof::parse) and [`rsp::parse_cases`](super::rsp::parse_cases)
/// read them. A valid case must be reproduced and accepted, and an invalid one must be rejected.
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
    pub(super) line: usize,
    pub(super) id: u64,
    pub(super) key: Vec<u8>,
    pub(super) message: Field<Vec<u8>>,
    pub(super) tag: Field<Vec<u8>>,
    /// The size of a right tag. An invalid case may have a tag of another size.
    pub(super) tag_bits: usize,
    /// The shortest tag that its format allows in its mode.
    pub(super) fewest_tag_bits: usize,
    pub(super) mode: Mode,
    pub(super) expectation: Field<Expectation>,
}

/// A value, with the name and the line under which a mismatch is reported.
#[derive(Clone, Debug)]
pub(super) struct Field<T> {
    pub name: &'static str,
    pub line: usize,
    pub value: T,
}

#[derive(Clone, Debug)]
pub(super) enum Mode {
    Gcm(GcmFields),
    Cmac,
}

#[derive(Clone, Debug)]
pub(super) struct GcmFields {
    pub iv: Vec<u8>,
    pub aad: Vec<u8>,
    pub ciphertext: Field<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expectation {
    Valid,
    Invalid,
    Acceptable,
}

impl Case {
    /// The line of its `tcId` or `Count`, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its `tcId` or `Count`.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The key to set the cipher up with.
    pub fn key(&self) -> &[u8] {
        &self.key
    }

    /// Whether it must be accepted. A file without such a case passes under any cipher.
    pub fn is_valid(&self) -> bool {
        self.expectation.value == Expectation::Valid
    }
}
