//! The reports of `lai-massey psi check` and `lai-massey analyze`.
//!
//! The command and the Python module both print what is built here. docs/psi-file.md and
//! docs/analysis.md list the keys of the JSON.

mod analysis;
mod check;
mod monitor;

pub use analysis::{Analysis, Error, Options};
pub use check::Check;
pub use monitor::Monitor;
