//! Measurements of a Ψ or a cipher.

pub mod psi;
