//! Threads and a progress bar for the library's experiments.

use std::{
    num::NonZeroUsize,
    panic::resume_unwind,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use lai_massey::analysis::distinguishers::{Step, Workers};

const BAR_LEN: u64 = 1000;

/// The bar shows only on a terminal, and goes when this is dropped.
pub struct Threads {
    count: usize,
    subject: &'static str,
    bar: ProgressBar,
}

impl Threads {
    pub fn new(count: Option<NonZeroUsize>, subject: &'static str, quiet: bool) -> Self {
        let count = count.or_else(|| thread::available_parallelism().ok());
        let bar = if quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(BAR_LEN)
        };
        let style = ProgressStyle::with_template("{msg:40} {wide_bar} {percent:>3}% {elapsed:>4}");
        Self {
            count: count.map_or(1, usize::from),
            subject,
            bar: bar
                .with_style(style.expect("the template is valid"))
                .with_finish(ProgressFinish::AndClear),
        }
    }

    fn show(&self, step: &Step, jobs_done: usize) {
        let share = jobs_done as f64 / step.jobs.max(1) as f64;
        let progress = step.progress.start + share * (step.progress.end - step.progress.start);
        self.bar.set_position((progress * BAR_LEN as f64) as u64);
    }
}

impl Workers for Threads {
    fn map<T: Send>(&self, step: &Step, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
        self.show(step, 0);
        let (subject, rounds, test) = (self.subject, step.rounds, step.test);
        self.bar
            .set_message(format!("{subject}, round {rounds}: {test}"));

        let (taken, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = || {
            let mut results = Vec::new();
            loop {
                let index = taken.fetch_add(1, Ordering::Relaxed);
                if index >= step.jobs {
                    return results;
                }
                results.push((index, job(index)));
                self.show(step, done.fetch_add(1, Ordering::Relaxed) + 1);
            }
        };
        let mut results = thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..self.count.min(step.jobs)).map_while(spawn).collect();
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
