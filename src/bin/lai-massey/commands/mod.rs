//! A module for each subcommand.

pub mod analyze;
pub mod bench;
pub mod block;
pub mod completions;
pub mod decrypt;
pub mod encrypt;
pub mod keygen;
pub mod psi;
pub mod vectors;
