//! The report of `vectors check`. The field names are its JSON keys.

use std::{collections::HashMap, fmt, path::Path};

use lai_massey::{Backend, vectors::Mismatch};
use serde::Serialize;

use crate::{
    error::{Error, Result, Status},
    io::name,
    redact,
};

/// The mismatches that are printed for each file. The JSON has them all.
const MISMATCHES_SHOWN: usize = 5;

#[derive(Serialize)]
pub struct Report {
    ok: bool,
    backends: Vec<&'static str>,
    vectors: usize,
    failed: usize,
    not_run: usize,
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
    not_run: usize,
    mismatches: Vec<Finding>,
    obstacles: Vec<Obstacle>,
    /// Why the file could not be read. If it could, the first obstacle.
    error: Option<Error>,
    /// The index in `obstacles` of each cause.
    #[serde(skip)]
    causes: HashMap<String, usize>,
    /// Whether a valid vector ran, and whether one passed. The others pass under any cipher.
    #[serde(skip)]
    valid_ran: bool,
    #[serde(skip)]
    valid_passed: bool,
}

/// Why some vectors did not run, and a line for each of them.
#[derive(Serialize)]
struct Obstacle {
    cause: String,
    lines: Vec<usize>,
}

/// A vector that cannot run.
pub struct NotRun {
    pub line: usize,
    pub cause: String,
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
            not_run: 0,
            files: Vec::new(),
            skipped: Vec::new(),
            status: Status::Yes,
        }
    }

    pub fn add(&mut self, file: FileReport) {
        let status = file
            .error
            .as_ref()
            .map_or(Status::from(file.failed == 0), Error::status);
        self.status = self.status.max(status);
        self.ok = self.status == Status::Yes;
        self.vectors += file.vectors;
        self.failed += file.failed;
        self.not_run += file.not_run;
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
            .filter(|file| file.error.is_some() && file.not_run == 0)
            .count();
        if self.ok {
            let files = counted(self.files.len(), "file");
            return format!("passed: {total} in {files} on {}", self.backends.join(", "));
        }
        let troubles = [
            (unchecked, "path", "be checked"),
            (self.not_run, "vector", "run"),
        ]
        .into_iter()
        .filter(|(count, ..)| *count > 0)
        .map(|(count, noun, verb)| format!("{} could not {verb}, ", counted(count, noun)));
        match String::from_iter(troubles).as_str() {
            "" => format!("FAILED: {} of {total}", self.failed),
            troubles => format!("FAILED: {troubles}and {} of {total} failed", self.failed),
        }
    }
}

impl FileReport {
    /// The report on `path`, as `check` fills it in.
    pub fn of(path: &Path, check: impl FnOnce(&mut Self) -> Result<()>) -> Self {
        let mut report = Self {
            path: redact::message(&path.display().to_string()),
            ..Self::default()
        };
        let unreadable = check(&mut report).err();
        report
            .obstacles
            .iter_mut()
            .for_each(|obstacle| obstacle.lines.sort());
        report.obstacles.sort_by_key(|obstacle| obstacle.lines[0]);
        report.error = unreadable.or_else(|| Some(report.error_for(report.obstacles.first()?)));
        report
    }

    /// Runs the vector called `name` on every back end.
    pub fn run(
        &mut self,
        name: &str,
        is_valid: bool,
        mut check: impl FnMut(Backend) -> std::result::Result<Vec<Mismatch>, NotRun>,
    ) {
        let mut found: Vec<(Mismatch, Vec<&'static str>)> = Vec::new();
        for backend in Backend::available() {
            let mismatches = match check(backend) {
                Ok(mismatches) => mismatches,
                Err(not_run) => return self.count_not_run(not_run),
            };
            for mismatch in mismatches {
                match found.iter_mut().find(|(earlier, _)| *earlier == mismatch) {
                    Some((_, backends)) => backends.push(backend.name()),
                    None => found.push((mismatch, vec![backend.name()])),
                }
            }
        }
        self.vectors += 1;
        self.valid_ran |= is_valid;
        self.valid_passed |= is_valid && found.is_empty();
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
    }

    pub fn count_not_run(&mut self, NotRun { line, cause }: NotRun) {
        self.not_run += 1;
        let index = *self.causes.entry(cause).or_insert_with_key(|cause| {
            self.obstacles.push(Obstacle {
                cause: cause.clone(),
                lines: Vec::new(),
            });
            self.obstacles.len() - 1
        });
        self.obstacles[index].lines.push(line);
    }

    /// Whether every vector of the file ran.
    pub fn is_complete(&self) -> bool {
        self.not_run == 0
    }

    pub fn passes_without_a_valid_vector(&self) -> bool {
        self.is_complete() && self.failed == 0 && !self.valid_ran
    }

    /// The messages for standard error: one for an unreadable file, or one for each obstacle.
    pub fn errors(&self) -> impl Iterator<Item = String> {
        let others = self
            .obstacles
            .iter()
            .skip(1)
            .map(|obstacle| self.error_for(obstacle).to_string());
        self.error.iter().map(Error::to_string).chain(others)
    }

    fn error_for(&self, Obstacle { cause, lines }: &Obstacle) -> Error {
        let others = match lines.len() - 1 {
            0 => String::new(),
            more => format!(" (also for {})", counted(more, "more vector")),
        };
        Error::usage(format!("line {}: {cause}{others}", lines[0])).at(&self.path)
    }
}

/// Leaves the errors out: they go to standard error.
impl fmt::Display for FileReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (path, total) = (name::escaped(&self.path), counted(self.vectors, "vector"));
        match (self.failed, self.not_run) {
            (0, 0) if self.error.is_some() => {}
            (0, 0) => writeln!(f, "ok    {path}: {total}")?,
            (failed, 0) => writeln!(f, "FAIL  {path}: {failed} of {total}")?,
            (failed, not_run) => {
                let not_run = counted(not_run, "vector");
                writeln!(
                    f,
                    "FAIL  {path}: {not_run} could not run, and {failed} of {total} failed"
                )?;
            }
        }
        for finding in self.mismatches.iter().take(MISMATCHES_SHOWN) {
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
        if let more @ 1.. = self.mismatches.len().saturating_sub(MISMATCHES_SHOWN) {
            let all = self.mismatches.len();
            writeln!(f, "  and {more} more; --json lists all {all} mismatches")?;
        }
        if self.valid_ran && !self.valid_passed {
            writeln!(
                f,
                "  no valid vector matches, so the file may be for another cipher, such as AES"
            )?;
        }
        Ok(())
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
