//! How often flipping one plaintext bit flips each ciphertext bit, by number of rounds.
//!
//! ```
//! use lai_massey::analysis::avalanche::measure;
//! use lai_massey::custom::Tables;
//! use lai_massey::permutation::families::default_psi;
//!
//! let tables = Tables::new(&default_psi(8)?)?;
//! let samples = 256.try_into()?;
//! assert!(!measure(&tables, 2, samples, 0)?.looks_random());
//! assert!(measure(&tables, 8, samples, 0)?.looks_random());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod flips;
mod heat_map;

pub use flips::{Avalanche, measure};
pub(super) use heat_map::draw_heat_map;
pub use heat_map::heat_map;
