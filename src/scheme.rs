//! The Lai–Massey scheme.
