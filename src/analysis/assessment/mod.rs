//! How many rounds a Ψ needs: those that experiments break, and those from which trails are bounded.
//!
//! An [`Assessment`] holds both figures, and [`chart()`] draws them.

mod chart;
mod rounds;

pub use chart::chart;
pub use rounds::{Assessment, Comparison};
