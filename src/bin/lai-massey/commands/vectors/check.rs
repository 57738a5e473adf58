//! `vectors check`.

use std::path::{Path, PathBuf};

use lai_massey::{
    Backend,
    custom::Tables,
    vectors::{
        self, ErrorKind, Mismatch,
        rsp::{self, Record},
        wycheproof,
    },
};

use super::{
    find,
    report::{FileReport, Report},
};
use crate::{
    ciphers,
    ciphers::{STANDARD_ROUNDS, with_custom, with_standard},
    error::{Error, Result, Status},
    io::{output, pending::folder_of, source::Source, text},
};

const MAX_FILE_LEN: usize = 16 << 20;

pub fn run(paths: &[PathBuf], json: bool) -> Result<Status> {
    let mut report = Report::new();
    for path in paths {
        let files = match files_at(path, &mut report) {
            Ok(files) => files,
            Err(error) => {
                announce(FileReport::of(path, |_| Err(error)), &mut report, json)?;
                continue;
            }
        };
        for file in files {
            announce(
                FileReport::of(&file, |report| check_file(&file, report)),
                &mut report,
                json,
            )?;
        }
    }
    if json {
        output::json(&report)?;
    } else {
        output::line(report.summary())?;
    }
    Ok(report.status())
}

fn announce(file: FileReport, report: &mut Report, json: bool) -> Result<()> {
    if !json {
        output::text(&file.to_string())?;
    }
    if let Some(error) = file.error() {
        output::error(error);
    }
    report.add(file);
    Ok(())
}

fn files_at(path: &Path, report: &mut Report) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let found = find::search(path)?;
    for skipped in &found.skipped {
        output::warning(format!(
            "{}: skipped, as it is no .rsp, .trace or .json file",
            skipped.display()
        ));
        report.skip(skipped);
    }
    if found.files.is_empty() {
        return Err(Error::failed("no test vectors found").at(path));
    }
    Ok(found.files)
}

fn check_file(path: &Path, report: &mut FileReport) -> Result<()> {
    let source = Source::open(path)?;
    let text = text::read_from(source.file(), source.name(), MAX_FILE_LEN)?;
    let checked = if text.trim_start().starts_with('{') || text.contains("\"testGroups\"") {
        check_cases(&text, report)
    } else {
        check_records(&text, folder_of(path), report)
    };
    checked.map_err(|error| error.at(source.name()))
}

fn check_cases(text: &str, report: &mut FileReport) -> Result<()> {
    let mut cipher_ran = false;
    for case in wycheproof::parse(text)? {
        report.run(&format!("tcId {}", case.id()), |backend| {
            let checked = with_standard!(case.key(), backend, |cipher| case.check(cipher)?);
            cipher_ran |= checked.is_some();
            Ok(checked.unwrap_or_else(|| case.check_refused_key()))
        })?;
    }
    if !cipher_ran {
        return Err(Error::failed(
            "no test vectors found with a key of 16, 24 or 32 bytes",
        ));
    }
    Ok(())
}

/// Ψ files are looked for in `folder`.
fn check_records(text: &str, folder: &Path, report: &mut FileReport) -> Result<()> {
    for records in rsp::parse(text)?.chunk_by(|a, b| a.psi_file() == b.psi_file()) {
        let tables = if records.iter().all(is_standard) {
            None
        } else {
            Some(load_tables(&records[0], folder)?)
        };
        for record in records {
            let test = if record.is_monte_carlo() {
                " (Monte Carlo)"
            } else {
                ""
            };
            report.run(
                &format!("COUNT {}{test}", record.count()),
                |backend| match &tables {
                    Some(tables) if !is_standard(record) => {
                        check_custom(record, &tables.with_backend(backend))
                    }
                    _ => check_standard(record, backend),
                },
            )?;
        }
    }
    Ok(())
}

fn is_standard(record: &Record) -> bool {
    record.psi_file().is_none() && record.rounds().is_none() && !record.has_trace()
}

fn load_tables(record: &Record, folder: &Path) -> Result<Tables> {
    let path = record.psi_file().map(|name| folder.join(name));
    // Someone else's file must not make us wait on a FIFO or a terminal.
    if let Some(path) = path.as_ref().filter(|path| !path.is_file()) {
        return Err(unusable(record, format!("there is no Ψ file {path:?}")));
    }
    // The keys of test vectors are public.
    let compile = |psi: &_| Tables::new(psi).or_else(|_| Tables::new_vartime(psi));
    ciphers::tables(path.as_deref(), compile).map_err(|error| unusable(record, error))
}

fn check_standard(record: &Record, backend: Backend) -> Result<Vec<Mismatch>> {
    with_standard!(record.key(), backend, |cipher| record.check(cipher)?)
        .ok_or_else(|| unusable(record, ciphers::bad_key_len(record.key())))
}

fn check_custom(record: &Record, tables: &Tables) -> Result<Vec<Mismatch>> {
    let rounds = record.rounds().unwrap_or(STANDARD_ROUNDS);
    let checked = with_custom!(tables, record.key(), rounds, |cipher| {
        record.check_with_trace(cipher)
    });
    Ok(checked.map_err(|error| unusable(record, error))??)
}

fn unusable(record: &Record, cause: impl std::fmt::Display) -> Error {
    Error::usage(format!("line {}: {cause}", record.line()))
}

impl From<vectors::Error> for Error {
    fn from(error: vectors::Error) -> Self {
        match error.kind() {
            ErrorKind::NoVectors => Self::failed(error),
            _ => Self::usage(error),
        }
    }
}
