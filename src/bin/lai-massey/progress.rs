//! The progress bar of an analysis.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use lai_massey::report::Monitor;

const BAR_LEN: u64 = 1000;

/// It shows only on a terminal, and is cleared when dropped.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(quiet: bool) -> Self {
        let bar = if quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(BAR_LEN)
        };
        let style = ProgressStyle::with_template("{msg:40} {wide_bar} {percent:>3}% {elapsed:>4}");
        let bar = bar.with_style(style.expect("the template is valid"));
        Self(bar.with_finish(ProgressFinish::AndClear))
    }
}

impl Monitor for Progress {
    fn progress(&self, task: &str, done: f64) {
        self.0.set_position((done * BAR_LEN as f64) as u64);
        if self.0.message() != task {
            self.0.set_message(task.to_owned());
        }
    }
}
