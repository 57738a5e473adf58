//! What the standard cipher and the family share.

pub(crate) mod circuit;
pub(crate) mod constants;
pub(crate) mod packed;
pub(crate) mod sbox;
#[cfg(vector_backends)]
pub(crate) mod skew;
pub(crate) mod sliced;
