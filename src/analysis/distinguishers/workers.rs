//! Lets a caller run the experiments on its own threads, and see their progress.

use alloc::vec::Vec;
use core::ops::Range;

use super::finding::Test;

/// Runs independent jobs. The findings do not depend on how.
///
/// This library has no threads of its own. To give it some:
///
/// ```
/// use lai_massey::analysis::distinguishers::{Step, Workers};
///
/// struct ThreadPerJob;
///
/// impl Workers for ThreadPerJob {
///     fn map<T: Send>(&self, step: &Step, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
///         let job = &job;
///         std::thread::scope(|scope| {
///             let threads = Vec::from_iter((0..step.jobs).map(|i| scope.spawn(move || job(i))));
///             threads.into_iter().map(|thread| thread.join().unwrap()).collect()
///         })
///     }
/// }
/// ```
pub trait Workers {
    /// Calls `job` with each number below `step.jobs`, and gives the results in that order.
    #[cfg(target_has_atomic = "ptr")]
    fn map<T: Send>(&self, step: &Step, job: impl Fn(usize) -> T + Sync) -> Vec<T>;

    /// The same on a CPU without compare-and-swap, where a cipher's tables are not `Sync`.
    #[cfg(not(target_has_atomic = "ptr"))]
    fn map<T: Send>(&self, step: &Step, job: impl Fn(usize) -> T) -> Vec<T>;
}

/// A batch of jobs of about equal size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The test that they belong to.
    pub test: Test,
    /// The cipher's number of rounds.
    pub rounds: usize,
    /// How many there are.
    pub jobs: usize,
    /// How far the test is before and after them, from 0 to 1. It ends early if it finds something.
    pub progress: Range<f64>,
}

/// Runs every job on the calling thread.
#[derive(Clone, Copy, Debug, Default)]
pub struct OneThread;

impl Workers for OneThread {
    fn map<T: Send>(&self, step: &Step, job: impl Fn(usize) -> T) -> Vec<T> {
        (0..step.jobs).map(job).collect()
    }
}
