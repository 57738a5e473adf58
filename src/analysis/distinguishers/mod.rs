//! Experiments that tell a cipher with few rounds from an ideal one.
//!
//! They choose plaintexts, encrypt them under one key that the tests never see, and undo the last Ψ,
//! which has no key. One test also decrypts.
//!
//! Each finding comes with a bound on the chance that an ideal cipher would give
//! it, multiplied by the number of tests that could have run. To find nothing proves nothing.
//!
//! Start with [`Experiment`].

mod chance;
mod experiment;
mod finding;
mod integral;
mod keyed_integral;
mod rank;
mod target;
mod three_queries;
mod variations;
mod workers;
mod zero_bytes;

pub use chance::FALSE_ALARM_LOG2;
pub use experiment::{Experiment, MAX_EFFORT};
pub use finding::{Distinguisher, Evidence, Half, Place, Test};
pub use workers::{OneThread, Step, Workers};
