//! A new, unreviewed Lai–Massey block cipher.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(test)]
extern crate std;

#[cfg(feature = "alloc")]
pub mod algebra;
#[cfg(feature = "alloc")]
pub mod analysis;
#[cfg(feature = "alloc")]
pub mod custom;
#[cfg(feature = "alloc")]
pub mod permutation;
mod sbox;
pub mod scheme;
#[cfg(feature = "vectors")]
pub mod vectors;

pub use cipher;
#[cfg(feature = "cipher04")]
pub use cipher04;
