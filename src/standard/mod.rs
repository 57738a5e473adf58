//! The standard cipher: 16-byte blocks, 16 rounds and the default Ψ.

pub(crate) mod backend;
mod ctr;
mod kernel;
mod keyed;
pub(crate) mod portable;
mod round;
mod types;
#[cfg(vector_backends)]
pub(crate) mod vector;

pub use backend::{Backend, BackendError};
pub use ctr::Ctr;
pub use types::{LaiMassey128, LaiMassey192, LaiMassey256, StandardCipher};
