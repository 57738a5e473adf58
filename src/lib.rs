#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(test)]
extern crate std;

mod adapter;
#[cfg(feature = "alloc")]
pub mod algebra;
#[cfg(feature = "alloc")]
pub mod analysis;
mod constants;
#[cfg(feature = "alloc")]
pub mod custom;
#[cfg(feature = "aead")]
mod gcm;
#[cfg(feature = "alloc")]
pub mod permutation;
mod sbox;
pub mod scheme;
mod standard;
#[cfg(feature = "vectors")]
pub mod vectors;

#[cfg(feature = "aead")]
pub use aes_gcm::aead;
pub use cipher;
#[cfg(feature = "cipher04")]
pub use cipher04;
#[cfg(feature = "aead")]
pub use gcm::{LaiMassey128Gcm, LaiMassey192Gcm, LaiMassey256Gcm};
pub use standard::{
    Backend, BackendError, Ctr, LaiMassey128, LaiMassey192, LaiMassey256, StandardCipher,
};
