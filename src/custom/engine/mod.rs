//! Runs the tables.

#[cfg(vector_backends)]
pub(super) mod planes;
mod round_function;
pub(super) mod rows;
