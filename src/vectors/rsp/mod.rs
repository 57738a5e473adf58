//! NIST CAVP response files. [`parse()`] reads those for ECB, CBC and CTR, [`parse_cases`] reads
//! those for GCM and CMAC, and [`has_cases`] tells them apart.
//!
//! In ECB, CBC and CTR, a record starts at `COUNT` and has `KEY`, `PLAINTEXT` and `CIPHERTEXT`, and
//! outside ECB an `IV`. It tests the direction of the last `[ENCRYPT]` or `[DECRYPT]` above it. A
//! comment above the first record names the test and the mode, as NIST's
//! `# AESVS MCT test data for CBC` does. Without one the mode is ECB, and the file is a Monte Carlo
//! test if its records chain like one.
//!
//! Two additions serve this crate's family of ciphers: the sections `[ROUNDS = r]` and
//! `[PSI = file]`, and the values inside round j as the fields `K_j`, `DELTA_j`, `T_j` and `STATE_j`.

mod cases;
mod header;
mod line;
mod mode;
mod parse;
mod run;
mod write;

use alloc::vec::Vec;

use crate::shared::Shared;

pub use cases::{has_cases, parse_cases};
pub(super) use mode::{Chain, Pace};
pub use mode::{Mode, monte_carlo};
pub use parse::{parse, parse_each};
pub(super) use write::Writer;

/// Which way a record runs the cipher.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// From `PLAINTEXT` to `CIPHERTEXT`.
    #[default]
    Encrypt,
    /// From `CIPHERTEXT` to `PLAINTEXT`.
    Decrypt,
}

impl Direction {
    pub(super) const BOTH: [Self; 2] = [Self::Encrypt, Self::Decrypt];

    /// The names of the input and of the output field.
    fn field_names(self) -> [&'static str; 2] {
        match self {
            Self::Encrypt => ["PLAINTEXT", "CIPHERTEXT"],
            Self::Decrypt => ["CIPHERTEXT", "PLAINTEXT"],
        }
    }
}

/// One test vector for ECB, CBC or CTR.
///
/// ```
/// use aes::{Aes128, cipher::KeyInit};
/// use lai_massey::vectors::rsp::{self, Mode};
///
/// // NIST SP 800-38A, appendix F.5.1.
/// let text = "COUNT = 0
///             KEY = 2b7e151628aed2a6abf7158809cf4f3c
///             IV = f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff
///             PLAINTEXT = 6bc1bee22e409f96e93d7e117393172a
///             CIPHERTEXT = 874d6191b620e3261bef6864990db6ce";
/// let file = rsp::parse_each(text, Some(Mode::Ctr))?;
/// assert_eq!(file.malformed, []);
/// let record = &file.vectors[0];
/// assert_eq!(record.check(&Aes128::new_from_slice(record.key())?)?, []);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Record {
    line: usize,
    count: u64,
    section: Section,
    mode: Mode,
    key: Value,
    /// Absent in ECB only.
    iv: Option<Value>,
    input: Value,
    output: Value,
    trace: Vec<TraceValue>,
    monte_carlo: bool,
    successor: Option<Successor>,
}

/// The inputs of the record that continues a Monte Carlo chain.
#[derive(Clone, Debug)]
struct Successor {
    key: Value,
    iv: Option<Value>,
    input: Value,
}

/// What the bracketed lines above a record have set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Section {
    direction: Direction,
    rounds: Option<usize>,
    psi: Option<Shared<str>>,
}

#[derive(Clone, Debug)]
struct Value {
    line: usize,
    bytes: Vec<u8>,
}

/// The values that a trace gives for each round.
const TRACE_FIELDS: [&str; 4] = ["K", "DELTA", "T", "STATE"];

#[derive(Clone, Debug)]
struct TraceValue {
    round: usize,
    /// An index into [`TRACE_FIELDS`].
    field: usize,
    value: Value,
}

impl Record {
    /// The line of its `COUNT`, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its `COUNT`.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The direction that it tests.
    pub fn direction(&self) -> Direction {
        self.section.direction
    }

    /// The mode that it tests.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The key to set the cipher up with.
    pub fn key(&self) -> &[u8] {
        &self.key.bytes
    }

    /// The number of rounds to set the cipher up with, if the file gives one.
    pub fn rounds(&self) -> Option<usize> {
        self.section.rounds
    }

    /// The Ψ file to set the cipher up with, if the file names one, relative to its own folder.
    pub fn psi_file(&self) -> Option<&str> {
        self.section.psi.as_deref()
    }

    /// Whether it is one step of a Monte Carlo test.
    pub fn is_monte_carlo(&self) -> bool {
        self.monte_carlo
    }

    /// Whether it gives values inside the rounds.
    pub fn has_trace(&self) -> bool {
        !self.trace.is_empty()
    }
}
