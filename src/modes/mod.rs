//! Modes of operation over the standard types.

#[cfg(feature = "aead")]
mod aliases;
mod ctr;
#[cfg(feature = "aead")]
mod gcm;
#[cfg(all(test, vector_backends))]
mod tests;

#[cfg(feature = "aead")]
pub use aliases::{LaiMassey128Gcm, LaiMassey192Gcm, LaiMassey256Gcm};
pub use ctr::Ctr;
#[cfg(feature = "aead")]
pub use gcm::Gcm;
