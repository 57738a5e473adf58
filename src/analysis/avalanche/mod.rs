//! How often flipping one plaintext bit flips each ciphertext bit, by number of rounds.

mod flips;
mod heat_map;

#[cfg(feature = "json")]
pub(crate) use flips::measure_until;
pub use flips::{Avalanche, measure};
pub(super) use heat_map::draw_heat_map;
pub use heat_map::heat_map;
