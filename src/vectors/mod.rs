//! Reads test-vector files, runs them on any cipher with the [`cipher`] traits, and writes them.
//!
//! [`rsp`] is for NIST CAVP response files, [`wycheproof`] for Wycheproof's JSON, and [`generate`]
//! writes both. No reader skips what it cannot check: an unknown mode, an incomplete record
//! or a file without vectors is an [`Error`]. Keys in test vectors are public, so nothing here is
//! wiped or runs in constant time.
//!
//! ```
//! use aes::{Aes128, cipher::KeyInit};
//!
//! // FIPS 197, appendix C.1.
//! let records = lai_massey::vectors::rsp::parse(
//!     "[ENCRYPT]
//!      COUNT = 0
//!      KEY = 000102030405060708090a0b0c0d0e0f
//!      PLAINTEXT = 00112233445566778899aabbccddeeff
//!      CIPHERTEXT = 69c4e0d86a7b0430d8cdb78070b4c55a",
//! )?;
//! for record in &records {
//!     let cipher = Aes128::new_from_slice(record.key())?;
//!     assert_eq!(record.check(&cipher)?, []);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod error;
pub mod generate;
mod mismatch;
mod parsed;
pub mod rsp;
mod syntax;
pub mod wycheproof;

pub use case::Case;
pub use error::{Error, ErrorKind};
pub use mismatch::Mismatch;
pub use parsed::Parsed;
