//! Runs the library's analysis on threads, until it ends or is interrupted.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread::available_parallelism,
};

use lai_massey::{
    analysis::distinguishers::{Step, Workers},
    report::{Analysis, Monitor, Options},
};
use pyo3::{exceptions::PyOSError, prelude::*};
use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};

use crate::{interrupt, psi::Psi, value_error};

/// Each analysis has its own pool. Rayon's global one would hang in a process that was forked.
struct Pool(ThreadPool);

impl Workers for Pool {
    fn map<T: Send>(&self, step: &Step, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let jobs = (0..step.jobs).into_par_iter().map(&job);
        self.0.install(|| jobs.collect())
    }
}

struct StopFlag(AtomicBool);

impl Monitor for StopFlag {
    fn should_stop(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The report of `analyze --json`.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "one for each option")]
pub fn analyze(
    py: Python<'_>,
    psi: Option<&Psi>,
    effort: u32,
    rounds: u32,
    samples: u32,
    seed: u64,
    trail: Option<u32>,
    threads: Option<usize>,
) -> PyResult<String> {
    let mut options = Options::default();
    options.effort = effort;
    options.rounds = rounds;
    options.samples = samples;
    options.seed = seed;
    options.trail = trail;

    let cores = available_parallelism().map_or(1, usize::from);
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads.map_or(cores, |threads| threads.min(cores)))
        .build()
        .map_err(|cause| PyOSError::new_err(cause.to_string()))?;

    let map = psi.map(|psi| psi.map.clone());
    let note = psi.and_then(|psi| psi.modulus_note.clone());
    let stop = Arc::new(StopFlag(AtomicBool::new(false)));
    let monitor = Arc::clone(&stop);
    let report = interrupt::on_thread(py, move || {
        let analysis = Analysis::run(map.as_ref(), &options, &Pool(pool), &*monitor);
        let analysis = analysis.map_err(value_error)?.with_modulus_note(note);
        Ok(analysis.to_json().to_string())
    });
    // After Ctrl-C the analysis is still running.
    stop.0.store(true, Ordering::Relaxed);
    report
}
