//! How many rounds a Ψ needs: those that experiments break, and those from which trails are bounded.
//!
//! An [`Assessment`] holds both figures, and [`chart()`] draws them. To see what a Ψ's
//! nonlinearity buys, assess its [`linear_part`] too.

mod baseline;
mod chart;
mod curves;
mod rounds;

pub use baseline::linear_part;
pub use chart::chart;
pub use rounds::{Assessment, Comparison};
