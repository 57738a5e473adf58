//! NIST CAVP response files for a block cipher in ECB mode.
//!
//! A record starts at `COUNT` and has `KEY`, `PLAINTEXT` and `CIPHERTEXT`, of one block or more.
//! It tests the direction of the last `[ENCRYPT]` or `[DECRYPT]` above it. A file is a Monte
//! Carlo test if a comment above the first record says so, as NIST's
//! `# AESVS MCT test data for ECB` does, or if, without such a line, its records chain like one.
//!
//! Two additions serve this crate's family of ciphers: the sections `[ROUNDS = r]` and
//! `[PSI = file]`, and the values inside round j as the fields `K_j`, `DELTA_j`, `T_j` and `STATE_j`.

mod parse;
mod run;

use alloc::{sync::Arc, vec::Vec};

pub use parse::parse;
pub use run::monte_carlo;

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
    /// The names of the input and of the output field.
    fn field_names(self) -> [&'static str; 2] {
        match self {
            Self::Encrypt => ["PLAINTEXT", "CIPHERTEXT"],
            Self::Decrypt => ["CIPHERTEXT", "PLAINTEXT"],
        }
    }
}

/// One test vector.
#[derive(Clone, Debug)]
pub struct Record {
    line: usize,
    count: u64,
    section: Section,
    key: Value,
    input: Value,
    output: Value,
    trace: Vec<TraceValue>,
    monte_carlo: bool,
    /// The key and input of the record that continues this one's Monte Carlo chain.
    successor: Option<[Value; 2]>,
}

/// What the bracketed lines above a record have set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Section {
    direction: Direction,
    rounds: Option<usize>,
    psi: Option<Arc<str>>,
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
