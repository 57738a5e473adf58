//! How a caller watches an analysis, and stops it.

use alloc::{format, vec::Vec};
use core::sync::atomic::{AtomicUsize, Ordering};

use crate::analysis::distinguishers::{Step, Workers};

/// Sees the progress of an [`Analysis`](super::Analysis), and can stop it. `()` does neither.
///
/// The threads of the analysis's [`Workers`] call it too.
pub trait Monitor: Sync {
    /// A part of the work, such as `this Ψ, round 3: rank`, has reached `done`, from 0 to 1.
    fn progress(&self, task: &str, done: f64) {
        let _ = (task, done);
    }

    /// Whether to give up with [`Error::Stopped`](super::Error::Stopped). Once it is true, it must
    /// stay true. It is called from inner loops, so it should only read a flag.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Monitor for () {}

/// Workers that tell a monitor of each finished job.
pub(super) struct Monitored<'a, W> {
    pub(super) workers: &'a W,
    pub(super) monitor: &'a dyn Monitor,
    /// The name of the Ψ under test.
    pub(super) subject: &'a str,
}

impl<W: Workers> Workers for Monitored<'_, W> {
    fn map<T: Send>(&self, step: &Step, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let task = format!("{}, round {}: {}", self.subject, step.rounds, step.test);
        let (monitor, start, end) = (self.monitor, step.progress.start, step.progress.end);
        monitor.progress(&task, start);
        let finished = AtomicUsize::new(0);
        self.workers.map(step, |index| {
            let result = job(index);
            let share = (finished.fetch_add(1, Ordering::Relaxed) + 1) as f64 / step.jobs as f64;
            monitor.progress(&task, start + share * (end - start));
            result
        })
    }
}
