//! Threads for the library's experiments.

use std::{
    num::NonZeroUsize,
    panic::resume_unwind,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use lai_massey::analysis::distinguishers::{Step, Workers};

pub struct Threads {
    count: usize,
}

impl Threads {
    /// By default, one for each core.
    pub fn new(count: Option<NonZeroUsize>) -> Self {
        let count = count.or_else(|| thread::available_parallelism().ok());
        Self {
            count: count.map_or(1, usize::from),
        }
    }

    /// The result of `job` for each index below `jobs`, in order.
    pub fn run<T: Send>(&self, jobs: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let taken = AtomicUsize::new(0);
        let work = || {
            let mut results = Vec::new();
            loop {
                let index = taken.fetch_add(1, Ordering::Relaxed);
                if index >= jobs {
                    return results;
                }
                results.push((index, job(index)));
            }
        };
        let mut results = thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..self.count.min(jobs)).map_while(spawn).collect();
            let mut results = work();
            for other in others {
                results.extend(other.join().unwrap_or_else(|panic| resume_unwind(panic)));
            }
            results
        });
        results.sort_unstable_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

impl Workers for Threads {
    fn map<T: Send>(&self, step: &Step, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
        self.run(step.jobs, job)
    }
}
