//! How many rounds a Ψ needs: those that experiments break, and those from which trails are bounded.
//!
//! ```
//! use lai_massey::algebra::Field;
//! use lai_massey::analysis::assessment::{Assessment, Comparison};
//! use lai_massey::analysis::distinguishers::{Experiment, OneThread};
//! use lai_massey::analysis::trails::bounds;
//! use lai_massey::custom::Tables;
//! use lai_massey::permutation::CompletePermutation;
//! use lai_massey::permutation::families::{generate, linear_orthomorphism};
//!
//! fn assess(psi: &CompletePermutation) -> Result<Assessment, lai_massey::custom::Error> {
//!     let experiment = Experiment::new(psi, &Tables::new_vartime(psi)?)?;
//!     Ok(Assessment::new(bounds(psi)?, experiment.search(&OneThread)))
//! }
//!
//! let field = Field::new(256)?;
//! let mine = assess(&generate(&field, 4, 2, 1)?)?;
//! let linear = assess(&linear_orthomorphism(&field, 4)?)?;
//! assert_eq!((mine.rounds_distinguished(), mine.bounds().rounds_needed()), (2, 6));
//! assert_eq!(mine.compare(&linear), Comparison::Better);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chart;
mod rounds;

pub use chart::chart;
pub use rounds::{Assessment, Comparison};
