//! `vectors check`.

use std::path::{Path, PathBuf};

use lai_massey::vectors::rsp::Mode;

use super::{
    find,
    report::{FileReport, Report},
    run::Runner,
};
use crate::{
    error::{Error, Result, Status},
    io::{name, output},
};

pub fn run(paths: &[PathBuf], mode: Option<Mode>, json: bool) -> Result<Status> {
    let mut runner = Runner::new(mode);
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
                FileReport::of(&file, |report| runner.check_file(&file, report)),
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
    file.errors().for_each(output::error);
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
            "{}: skipped, as it is not a .rsp, .trace or .json file",
            name::shown(skipped)
        ));
        report.skip(skipped);
    }
    if found.files.is_empty() {
        return Err(Error::failed("no test vectors found").at(path));
    }
    Ok(found.files)
}
