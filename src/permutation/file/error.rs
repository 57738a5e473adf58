//! What can be wrong with a Ψ file.

use alloc::{boxed::Box, string::String};
use core::fmt;

use crate::permutation::{Error, ExpressionFault};

/// Why a Ψ file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileError {
    /// The line at fault, counted from 1, unless the fault is in the file as a whole.
    pub line: Option<usize>,
    /// The fault.
    pub fault: FileFault,
    /// How to fix it, if that is not obvious. It ends the message.
    advice: Option<Box<str>>,
}

impl FileError {
    pub(super) fn new(line: Option<usize>, fault: FileFault) -> Self {
        Self {
            line,
            fault,
            advice: None,
        }
    }

    pub(super) fn with_advice(self, advice: Option<String>) -> Self {
        Self {
            advice: advice.map(String::into),
            ..self
        }
    }
}

/// What is wrong with a Ψ file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFault {
    /// The text is not TOML.
    Syntax(String),
    /// This key is missing.
    MissingKey(&'static str),
    /// This key is unknown, or belongs to the other form of map.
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
    /// An entry, or the formula of a named map, cannot be read.
    Formula {
        /// The entry or the map.
        place: String,
        /// How many characters come before the fault, if the value is in quotes.
        offset: Option<usize>,
        /// The fault.
        fault: ExpressionFault,
    },
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        match (&self.fault, &self.advice) {
            (fault, None) => fault.fmt(f),
            // The advice takes the place of the list of keys.
            (FileFault::MissingKey(key), Some(advice)) => {
                write!(f, "the key `{key}` is missing; {advice}")
            }
            (fault, Some(advice)) => write!(f, "{fault}; {advice}"),
        }
    }
}

impl fmt::Display for FileFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const KEYS: &str = "a Ψ file has `field`, perhaps `modulus` and `generator`, then \
                            `M`, `A`, `psi` or `T`, `A`, `B`, `f`, and any `[maps]` last";
        match self {
            Self::Syntax(message) => write!(f, "not valid TOML: {message}"),
            Self::MissingKey("modulus") => f.write_str("the key `modulus` is missing"),
            Self::MissingKey(key) => write!(f, "the key `{key}` is missing ({KEYS})"),
            Self::UnexpectedKey(key) if key == "psi" => f.write_str(
                "unexpected key \"psi\" (a file with `T` has `A`, `B` and `f` beside it)",
            ),
            Self::UnexpectedKey(key) if ["T", "B", "f"].contains(&key.as_str()) => write!(
                f,
                "unexpected key {key:?} (a file of the form M(X + ψ(AX)) has `M`, `A` and `psi`, \
                 and its named maps go under `[maps]`)"
            ),
            Self::UnexpectedKey(key) => write!(f, "unexpected key {key:?} ({KEYS})"),
            Self::Value {
                place,
                expected,
                found,
            } => {
                write!(f, "{place}: expected {expected}, found {found}")
            }
            Self::Map(error) => error.fmt(f),
            Self::Formula {
                place,
                offset: Some(offset),
                fault,
            } => write!(f, "{place}, character {}: {fault}", offset + 1),
            Self::Formula { place, fault, .. } => write!(f, "{place}: {fault}"),
        }
    }
}

impl core::error::Error for FileError {}
