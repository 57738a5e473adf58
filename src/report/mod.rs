//! The reports of `lai-massey psi check`, `psi rank` and `analyze`.
//!
//! The command and the Python module both print what is built here. docs/psi-file.md and
//! docs/analysis.md list the keys of the JSON.

mod analysis;
mod bounds;
mod check;
mod monitor;

pub use analysis::{Analysis, Error, Options};
pub use bounds::Bounds;
pub use check::{Check, PartialCheck};
pub use monitor::Monitor;
