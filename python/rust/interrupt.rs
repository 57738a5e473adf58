//! Two ways to work without the GIL and still answer Ctrl-C.
//!
//! Python runs a signal's handler only when asked, and only on its main thread.

use std::{
    panic::resume_unwind,
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use pyo3::prelude::*;

/// How often to ask. Asking takes the GIL, which may mean waiting for another thread.
const INTERVAL: Duration = Duration::from_millis(100);

fn check_signals() -> PyResult<()> {
    // There is no one to ask if a daemon thread outlives the interpreter.
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// For work that comes in short pieces: runs `work` on each, and asks for signals in between.
pub fn for_each<T>(
    py: Python<'_>,
    pieces: impl Iterator<Item = T> + Send,
    mut work: impl FnMut(T) -> PyResult<()> + Send,
) -> PyResult<()> {
    py.detach(move || {
        let mut last_asked = Instant::now();
        for piece in pieces {
            work(piece)?;
            if last_asked.elapsed() > INTERVAL {
                check_signals()?;
                last_asked = Instant::now();
            }
        }
        Ok(())
    })
}

/// For one long call: runs it on a new thread, and waits. After Ctrl-C, this returns at once and the
/// thread is left to end by itself.
pub fn on_thread<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        let worker = thread::Builder::new().spawn(move || drop(sender.send(work())))?;
        loop {
            match receiver.recv_timeout(INTERVAL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => check_signals()?,
                Err(RecvTimeoutError::Disconnected) => {
                    resume_unwind(worker.join().expect_err("only a panic sends nothing"))
                }
            }
        }
    })
}
