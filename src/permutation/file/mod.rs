//! The Ψ file: a map as TOML.

mod read;
mod write;

use alloc::string::String;
use core::fmt;

use super::Error;

/// Why a Ψ file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileError {
    /// The line at fault, counted from 1, unless the fault is in the file as a whole.
    pub line: Option<usize>,
    /// The fault.
    pub fault: FileFault,
}

/// What is wrong with a Ψ file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFault {
    /// The text is not TOML.
    Syntax(String),
    /// This key is missing.
    MissingKey(&'static str),
    /// This key has no place in a file of this form.
    UnexpectedKey(String),
    /// A value is of the wrong kind or out of range.
    Value {
        /// The key or the part of it that holds the value.
        place: String,
        /// What it must be.
        expected: String,
        /// What it is.
        found: String,
    },
    /// The values do not make a map.
    Map(Error),
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        self.fault.fmt(f)
    }
}

impl fmt::Display for FileFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const KEYS: &str = "a Ψ file has `field`, perhaps `modulus`, then `M`, `A`, `psi` \
                            or `T`, `A`, `B`, `f`, and any `[maps]` last";
        match self {
            Self::Syntax(message) => write!(f, "not valid TOML: {message}"),
            Self::MissingKey(key) => write!(f, "the key `{key}` is missing ({KEYS})"),
            Self::UnexpectedKey(key) => write!(f, "unexpected key {key:?} ({KEYS})"),
            Self::Value {
                place,
                expected,
                found,
            } => {
                write!(f, "{place}: expected {expected}, found {found}")
            }
            Self::Map(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for FileError {}
