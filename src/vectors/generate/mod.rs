//! Writes test vectors, the same every time.
//!
//! ```
//! use lai_massey::permutation::families::default_psi;
//! use lai_massey::vectors::{generate, rsp};
//!
//! // Four rounds on 8-byte blocks.
//! let files = generate::custom(&default_psi(4)?, 4)?;
//! let file = files.iter().find(|file| file.path == "CBCMMT128.rsp").unwrap();
//! let record = &rsp::parse(&file.text)?[0];
//! assert_eq!((record.mode(), record.rounds()), (rsp::Mode::Cbc, Some(4)));
//! assert!(files.iter().any(|file| record.psi_file() == Some(&file.path)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod family;
mod file;
mod inputs;
mod json;
mod nist_cases;
mod nist_tests;
mod wycheproof_cases;

use alloc::vec::Vec;

pub use file::{Error, File};

use self::inputs::STANDARD_KEY_LENS;
use crate::permutation::CompletePermutation;

/// This project's own vectors: ECB, CBC, CTR, GCM, CMAC and traces for the three standard types,
/// and a few vectors for other members of the family.
pub fn standard() -> Vec<File> {
    let mut files = Vec::new();
    files.extend(STANDARD_KEY_LENS.into_iter().flat_map(nist_tests::standard));
    files.extend(STANDARD_KEY_LENS.into_iter().flat_map(nist_cases::files));
    files.extend(wycheproof_cases::files());
    files.extend(family::built_in().expect("the built-in Ψ make ciphers"));
    files
}

/// ECB, CBC, CTR and traces for the cipher with your own Ψ, at each key size that it takes, and the
/// Ψ file that they name.
///
/// # Errors
/// If Ψ does not suit a cipher or cannot be written as a file, or `rounds` is not from 1 to 64.
pub fn custom(psi: &CompletePermutation, rounds: usize) -> Result<Vec<File>, Error> {
    family::custom(psi, rounds)
}
