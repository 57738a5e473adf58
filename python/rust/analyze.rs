//! Runs the library's analysis on threads, until it ends or is interrupted.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread::available_parallelism,
};

use lai_massey::{
    analysis::{
        bytes::Unsupported,
        cnf as formulas,
        distinguishers::{Step, Workers},
    },
    report::{Analysis, Bounds, Error, Monitor, Options},
};
use pyo3::{exceptions::PyOSError, prelude::*};
use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};

use crate::{
    interrupt,
    psi::{Psi, complete},
    value_error,
};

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
    let note = psi.and_then(|psi| psi.file.modulus_note());
    until_interrupted(py, move |monitor| {
        let analysis = Analysis::run(map.as_ref(), &options, &Pool(pool), monitor);
        let analysis = analysis.map_err(value_error)?.with_modulus_note(note);
        Ok(analysis.to_json().to_string())
    })
}

/// The `active_sboxes` of that report, through `rounds` rounds.
#[pyfunction]
pub fn bounds(py: Python<'_>, psi: &Psi, rounds: u32, effort: u32) -> PyResult<String> {
    let map = psi.map.clone();
    until_interrupted(py, move |monitor| {
        match Bounds::run(&complete(map)?, rounds, effort, monitor) {
            Ok(bounds) => Ok(bounds.to_json().to_string()),
            Err(Error::Unsupported(cause)) if !matches!(cause, Unsupported::NoCipher(_)) => Err(
                value_error(format!("{cause}; a SAT solver can bound it, with `cnf`")),
            ),
            Err(error) => Err(value_error(error)),
        }
    })
}

/// The DIMACS of `psi cnf`.
#[pyfunction]
pub fn cnf(py: Python<'_>, psi: &Psi, rounds: u32, bits: f64, linear: bool) -> PyResult<String> {
    let map = psi.map.clone();
    let formula = if linear {
        formulas::linear
    } else {
        formulas::differential
    };
    interrupt::on_thread(py, move || {
        formula(&complete(map)?, rounds, bits).map_err(value_error)
    })
}

/// Runs `work` on a thread, with a monitor that stops it after Ctrl-C.
fn until_interrupted(
    py: Python<'_>,
    work: impl FnOnce(&StopFlag) -> PyResult<String> + Send + 'static,
) -> PyResult<String> {
    let stop = Arc::new(StopFlag(AtomicBool::new(false)));
    let monitor = Arc::clone(&stop);
    let report = interrupt::on_thread(py, move || work(&monitor));
    stop.0.store(true, Ordering::Relaxed);
    report
}
