//! Experiments that tell a cipher with few rounds from an ideal one.
//!
//! They choose plaintexts, encrypt them under one key that the tests never see, and undo the last Ψ,
//! which has no key. Each finding comes with a bound on the chance that an ideal cipher would give
//! it, multiplied by the number of tests that could have run. To find nothing proves nothing.
//!
//! ```
//! use lai_massey::analysis::distinguishers::{Experiment, OneThread, Test};
//! use lai_massey::custom::Tables;
//! use lai_massey::permutation::families::default_psi;
//!
//! let psi = default_psi(8)?;
//! let experiment = Experiment::new(&psi, &Tables::new_vartime(&psi)?)?;
//! let found = experiment.run(Test::Rank, 3, &OneThread)?.expect("3 rounds are broken");
//! assert!(found.false_alarm_log2 < -100.0);
//! assert_eq!(experiment.run(Test::Rank, 16, &OneThread)?, None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chance;
mod experiment;
mod finding;
mod integral;
mod rank;
mod target;
mod variations;
mod workers;
mod zero_bytes;

pub use chance::FALSE_ALARM_LOG2;
pub use experiment::{Experiment, MAX_EFFORT};
pub use finding::{Distinguisher, Evidence, Half, Place, Test};
pub use workers::{OneThread, Step, Workers};
