//! Wycheproof's JSON files for GCM and CMAC, over any cipher with 16-byte blocks.
//!
//! A `valid` case must be reproduced and accepted, an `invalid` one must be rejected, and an
//! `acceptable` one may be rejected but must otherwise be reproduced.

mod parse;
mod run;

use alloc::vec::Vec;

pub use parse::parse;

/// One test vector.
#[derive(Clone, Debug)]
pub struct Case {
    line: usize,
    id: u64,
    key: Vec<u8>,
    message: Vec<u8>,
    tag: Vec<u8>,
    /// The length in bytes that its group prescribes for tags.
    tag_len: usize,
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
