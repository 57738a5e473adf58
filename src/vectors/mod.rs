//! Test-vector files.
