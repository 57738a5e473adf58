#![doc = include_str!("front_page.md")]
// An item that is left out links to the table that names its feature.
#![doc = ""]
#![cfg_attr(not(feature = "aead"), doc = "[`Gcm`]: #what-is-here")]
#![cfg_attr(not(feature = "file"), doc = "[mod@file]: #what-is-here")]
#![cfg_attr(not(feature = "json"), doc = "[`report`]: #what-is-here")]
#![cfg_attr(not(feature = "vectors"), doc = "[`vectors`]: #what-is-here")]
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(test, feature = "file"))]
extern crate std;

mod adapter;
#[cfg(feature = "alloc")]
pub mod algebra;
#[cfg(feature = "alloc")]
pub mod analysis;
mod backend;
#[cfg(feature = "alloc")]
pub mod custom;
#[cfg(feature = "file")]
pub mod file;
mod modes;
#[cfg(feature = "alloc")]
pub mod permutation;
mod primitives;
#[cfg(feature = "json")]
pub mod report;
pub mod scheme;
#[cfg(feature = "alloc")]
mod shared;
mod standard;
#[cfg(feature = "psi-file")]
pub mod text;
#[cfg(feature = "vectors")]
pub mod vectors;

#[cfg(feature = "aead")]
pub use aes_gcm::aead;
pub use backend::{Backend, BackendError};
pub use cipher;
#[cfg(feature = "cipher04")]
pub use cipher04;
pub use modes::Ctr;
#[cfg(feature = "aead")]
pub use modes::{Gcm, LaiMassey128Gcm, LaiMassey192Gcm, LaiMassey256Gcm};
#[doc(hidden)]
pub use standard::thresholds;
pub use standard::{LaiMassey128, LaiMassey192, LaiMassey256, StandardCipher, StandardCipherOrRef};

/// Keeps the README's examples compiled.
#[cfg(all(doctest, feature = "vec", feature = "getrandom", feature = "cipher04"))]
#[doc = include_str!("../README.md")]
struct Readme;
