//! Finite fields and matrices.
