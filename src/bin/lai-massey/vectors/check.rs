//! `vectors check`.

use std::path::{Path, PathBuf};

use lai_massey::vectors::{self, ErrorKind, rsp, wycheproof};

use super::{
    find,
    report::{FileReport, Report},
};
use crate::{
    ciphers::with_standard,
    error::{Error, Result, Status},
    files::source::Source,
    output, text,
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
        check_records(&text, report)
    };
    checked.map_err(|error| error.at(source.name()))
}

fn check_cases(text: &str, report: &mut FileReport) -> Result<()> {
    for case in wycheproof::parse(text)? {
        report.run(&format!("tcId {}", case.id()), |backend| {
            let checked = with_standard!(case.key(), backend, |cipher| case.check(cipher)?);
            Ok(checked.unwrap_or_else(|| case.check_refused_key()))
        })?;
    }
    Ok(())
}

fn check_records(text: &str, report: &mut FileReport) -> Result<()> {
    for record in rsp::parse(text)? {
        let test = if record.is_monte_carlo() {
            " (Monte Carlo)"
        } else {
            ""
        };
        report.run(&format!("COUNT {}{test}", record.count()), |backend| {
            with_standard!(record.key(), backend, |cipher| record.check(cipher)?).ok_or_else(|| {
                let (line, len) = (record.line(), record.key().len());
                Error::usage(format!(
                    "line {line}: this vector's KEY has {len} bytes, not 16, 24 or 32"
                ))
            })
        })?;
    }
    Ok(())
}

impl From<vectors::Error> for Error {
    fn from(error: vectors::Error) -> Self {
        match error.kind() {
            ErrorKind::NoVectors => Self::failed(error),
            _ => Self::usage(error),
        }
    }
}
