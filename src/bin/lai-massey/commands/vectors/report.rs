//! The report of `vectors check`. The field names are its JSON keys.

use std::{fmt, path::Path};

use lai_massey::{Backend, vectors::Mismatch};
use serde::Serialize;

use crate::error::{Error, Result, Status};

#[derive(Serialize)]
pub struct Report {
    ok: bool,
    backends: Vec<&'static str>,
    vectors: usize,
    failed: usize,
    files: Vec<FileReport>,
    skipped: Vec<String>,
    #[serde(skip)]
    status: Status,
}

#[derive(Default, Serialize)]
pub struct FileReport {
    path: String,
    vectors: usize,
    failed: usize,
    mismatches: Vec<Finding>,
    error: Option<Error>,
}

/// A mismatch, and the back ends that gave it.
#[derive(Serialize)]
struct Finding {
    line: usize,
    vector: String,
    field: String,
    expected: String,
    actual: String,
    backends: Vec<&'static str>,
}

impl Report {
    pub fn new() -> Self {
        Self {
            ok: true,
            backends: Backend::available().map(|backend| backend.name()).collect(),
            vectors: 0,
            failed: 0,
            files: Vec::new(),
            skipped: Vec::new(),
            status: Status::Yes,
        }
    }

    pub fn add(&mut self, file: FileReport) {
        let status = file
            .error()
            .map_or(Status::from(file.failed == 0), Error::status);
        self.status = self.status.max(status);
        self.ok = self.status == Status::Yes;
        self.vectors += file.vectors;
        self.failed += file.failed;
        self.files.push(file);
    }

    pub fn skip(&mut self, path: &Path) {
        self.skipped.push(path.display().to_string());
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn summary(&self) -> String {
        let total = counted(self.vectors, "vector");
        let unchecked = self
            .files
            .iter()
            .filter(|file| file.error.is_some())
            .count();
        let backends = self.backends.join(", ");
        match (self.failed, unchecked) {
            (0, 0) => format!(
                "passed: {total} in {} on {backends}",
                counted(self.files.len(), "file")
            ),
            (failed, 0) => format!("FAILED: {failed} of {total}"),
            (failed, _) => format!(
                "FAILED: {} could not be checked, and {failed} of {total} failed",
                counted(unchecked, "path")
            ),
        }
    }
}

impl FileReport {
    /// The report on `path`, as `check` fills it in.
    pub fn of(path: &Path, check: impl FnOnce(&mut Self) -> Result<()>) -> Self {
        let mut report = Self {
            path: path.display().to_string(),
            ..Self::default()
        };
        report.error = check(&mut report).err();
        report
    }

    /// Runs the vector called `name` on every back end.
    pub fn run(
        &mut self,
        name: &str,
        mut check: impl FnMut(Backend) -> Result<Vec<Mismatch>>,
    ) -> Result<()> {
        let mut found: Vec<(Mismatch, Vec<&'static str>)> = Vec::new();
        for backend in Backend::available() {
            for mismatch in check(backend)? {
                match found.iter_mut().find(|(earlier, _)| *earlier == mismatch) {
                    Some((_, backends)) => backends.push(backend.name()),
                    None => found.push((mismatch, vec![backend.name()])),
                }
            }
        }
        self.vectors += 1;
        self.failed += usize::from(!found.is_empty());
        self.mismatches
            .extend(found.into_iter().map(|(mismatch, backends)| Finding {
                line: mismatch.line(),
                vector: name.into(),
                field: mismatch.field().into(),
                expected: mismatch.expected().into(),
                actual: mismatch.actual().into(),
                backends,
            }));
        Ok(())
    }

    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}

/// Leaves the error out: that goes to standard error.
impl fmt::Display for FileReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (path, total) = (&self.path, counted(self.vectors, "vector"));
        match self.failed {
            0 if self.error.is_some() => {}
            0 => writeln!(f, "ok    {path}: {total}")?,
            failed => writeln!(f, "FAIL  {path}: {failed} of {total}")?,
        }
        for finding in &self.mismatches {
            let Finding {
                line,
                vector,
                field,
                ..
            } = finding;
            writeln!(
                f,
                "  {path}:{line}: {vector}, {field}, on {}",
                finding.backends.join(", ")
            )?;
            writeln!(f, "    expected {}", finding.expected)?;
            writeln!(f, "    actual   {}", finding.actual)?;
        }
        Ok(())
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
