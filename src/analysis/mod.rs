//! Measurements of a Ψ or a cipher.
