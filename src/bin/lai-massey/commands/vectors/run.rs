//! Runs each vector of one file on the cipher that it names.

use std::path::{Path, PathBuf};

use lai_massey::{
    Backend,
    custom::Tables,
    vectors::{
        self, ErrorKind, Mismatch, Parsed,
        rsp::{self, Mode, Record},
        wycheproof,
    },
};

use super::report::{FileReport, NotRun};
use crate::{
    ciphers::{self, STANDARD_ROUNDS, with_custom},
    error::{Error, Result},
    io::{
        name,
        source::{Source, folder_of},
        text,
    },
};

const MAX_FILE_LEN: usize = 16 << 20;

type Checked = std::result::Result<Vec<Mismatch>, NotRun>;

pub struct Runner {
    /// The mode of response files that do not name theirs.
    mode: Option<Mode>,
    /// The last tables are kept, because the files in a folder tend to share their Ψ.
    loaded: Option<(Wanted, Result<Tables>)>,
}

#[derive(PartialEq)]
struct Wanted {
    psi_file: Option<PathBuf>,
    /// Set for Monte Carlo records, whose 1,000 blocks would be slow with constant-time tables.
    vartime: bool,
}

impl Runner {
    pub fn new(mode: Option<Mode>) -> Self {
        Self { mode, loaded: None }
    }

    pub fn check_file(&mut self, path: &Path, report: &mut FileReport) -> Result<()> {
        let source = Source::open(path)?;
        let text = text::read_from(source.file(), source.name(), MAX_FILE_LEN)?;
        let checked = if is_json(&text) {
            check_wycheproof(&text, report)
        } else if rsp::has_cases(&text) {
            check_nist_cases(&text, report)
        } else {
            // `folder_of` gives `.` for a bare name, so a Ψ file called `-` is not standard input.
            self.check_records(&text, folder_of(path), report)
        };
        checked.map_err(|error| error.at(source.name()))
    }

    /// Ψ files are looked for in `folder`.
    fn check_records(&mut self, text: &str, folder: &Path, report: &mut FileReport) -> Result<()> {
        for record in well_formed(rsp::parse_each(text, self.mode)?, report) {
            let test = if record.is_monte_carlo() {
                " (Monte Carlo)"
            } else {
                ""
            };
            let name = format!("COUNT {}{test}", record.count());
            if record.psi_file().is_none() && record.rounds().is_none() && !record.has_trace() {
                report.run(&name, true, |backend| check_standard(&record, backend));
                continue;
            }
            let wanted = Wanted {
                psi_file: record.psi_file().map(|name| folder.join(name)),
                vartime: record.is_monte_carlo(),
            };
            match self.tables(wanted) {
                Ok(tables) => report.run(&name, true, |backend| {
                    check_custom(&record, &tables.with_backend(backend))
                }),
                Err(error) => report.count_not_run(not_run(record.line(), error)),
            }
        }
        Ok(())
    }

    fn tables(&mut self, wanted: Wanted) -> &Result<Tables> {
        self.loaded.take_if(|(loaded, _)| *loaded != wanted);
        let (_, tables) = self.loaded.get_or_insert_with(|| {
            let tables = wanted.load();
            (wanted, tables)
        });
        tables
    }
}

impl Wanted {
    fn load(&self) -> Result<Tables> {
        let path = self.psi_file.as_deref();
        // A vector file could name a FIFO or a terminal, and opening that would block.
        if let Some(path) = path.filter(|path| !path.is_file()) {
            return Err(Error::usage(format!(
                "there is no Ψ file \"{}\"",
                name::shown(path)
            )));
        }
        // The keys of test vectors are public.
        ciphers::tables(path, |psi| match self.vartime {
            true => Tables::new_vartime(psi),
            false => Tables::new(psi).or_else(|_| Tables::new_vartime(psi)),
        })
    }
}

/// A response file may start with `[` too, so a JSON list is known by its keys.
fn is_json(text: &str) -> bool {
    let keys = ["\"testGroups\"", "\"acvVersion\""];
    text.trim_start().starts_with('{') || keys.iter().any(|key| text.contains(key))
}

fn check_nist_cases(text: &str, report: &mut FileReport) -> Result<()> {
    for case in well_formed(rsp::parse_cases(text)?, report) {
        report.run(
            &format!("Count {}", case.id()),
            case.is_valid(),
            |backend| {
                let cipher = ciphers::standard(case.key(), backend);
                Ok(case.check_standard(&cipher.map_err(|error| not_run(case.line(), error))?)?)
            },
        );
    }
    require_a_valid_record(report)
}

fn check_wycheproof(text: &str, report: &mut FileReport) -> Result<()> {
    let mut cipher_ran = false;
    for case in well_formed(wycheproof::parse_each(text)?, report) {
        report.run(&format!("tcId {}", case.id()), case.is_valid(), |backend| {
            let Ok(cipher) = ciphers::standard(case.key(), backend) else {
                return Ok(case.check_refused_key());
            };
            cipher_ran = true;
            Ok(case.check_standard(&cipher)?)
        });
    }
    if !cipher_ran && report.is_complete() {
        return Err(Error::failed(
            "no test vectors found with a key of 16, 24 or 32 bytes",
        ));
    }
    require_a_valid_record(report)
}

fn require_a_valid_record(report: &FileReport) -> Result<()> {
    match report.passes_without_a_valid_vector() {
        true => Err(Error::failed(
            "no valid record ran, and any cipher passes those that must be rejected",
        )),
        false => Ok(()),
    }
}

/// Returns the well-formed vectors, and counts the others as not run.
fn well_formed<T>(file: Parsed<T>, report: &mut FileReport) -> Vec<T> {
    for error in file.malformed {
        report.count_not_run(error.into());
    }
    file.vectors
}

fn check_standard(record: &Record, backend: Backend) -> Checked {
    let cipher = ciphers::standard(record.key(), backend);
    Ok(record.check_standard(&cipher.map_err(|error| not_run(record.line(), error))?)?)
}

fn check_custom(record: &Record, tables: &Tables) -> Checked {
    let rounds = record.rounds().unwrap_or(STANDARD_ROUNDS);
    let checked = with_custom!(tables, record.key(), rounds, |cipher| {
        record.check_with_trace(cipher)
    });
    Ok(checked.map_err(|error| not_run(record.line(), error))??)
}

fn not_run(line: usize, cause: impl ToString) -> NotRun {
    NotRun {
        line,
        cause: cause.to_string(),
    }
}

impl From<vectors::Error> for NotRun {
    fn from(error: vectors::Error) -> Self {
        Self {
            // An error about one vector always has a line.
            line: error.line().unwrap_or(1),
            cause: error.kind().to_string(),
        }
    }
}

impl From<vectors::Error> for Error {
    fn from(error: vectors::Error) -> Self {
        match error.kind() {
            ErrorKind::NoVectors => Self::failed(error),
            _ if error.lacks_mode() => Self::usage(format!(
                "{error} without a mode; use --mode cbc or --mode ctr, or begin the file with a \
                 line such as `# MMT test data for CBC`"
            )),
            _ => Self::usage(error),
        }
    }
}
