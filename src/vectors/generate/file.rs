//! A generated file, and why one cannot be generated.

use alloc::string::String;
use core::fmt;

use crate::{custom, permutation};

/// A file of vectors, or the Ψ file that they name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Where it goes, relative to one folder for the whole set, with `/` between names.
    pub path: String,
    /// What it holds.
    pub text: String,
}

/// Why no vectors can be written for a Ψ and a number of rounds.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// They do not make a cipher.
    Cipher(custom::Error),
    /// Ψ cannot be written as a file.
    Psi(permutation::Error),
}

impl From<custom::Error> for Error {
    fn from(error: custom::Error) -> Self {
        Self::Cipher(error)
    }
}

impl From<permutation::Error> for Error {
    fn from(error: permutation::Error) -> Self {
        Self::Psi(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cipher(error) => error.fmt(f),
            Self::Psi(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}
