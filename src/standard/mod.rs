//! The standard cipher: 16-byte blocks, 16 rounds and the default Ψ.

#[cfg(feature = "alloc")]
mod any_rounds;
mod kernel;
mod keyed;
mod portable;
#[cfg(vector_backends)]
mod round;
mod types;
#[cfg(vector_backends)]
mod vector;

#[cfg(feature = "alloc")]
pub(crate) use any_rounds::run_rounds;
pub(crate) use kernel::Block;
pub use kernel::thresholds;
#[cfg(feature = "aead")]
pub(crate) use keyed::Keyed;
pub use types::{LaiMassey128, LaiMassey192, LaiMassey256, StandardCipher, StandardCipherOrRef};
#[cfg(all(vector_backends, feature = "aead"))]
pub(crate) use vector::{Alongside, Keystream};
