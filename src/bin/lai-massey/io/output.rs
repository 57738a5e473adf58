//! Printing. `println!` panics on a closed pipe or a full disk, so the command never uses it.

use std::{
    fmt::Display,
    io::{self, Write},
};

use super::name;
use crate::{
    error::{Error, Result},
    redact,
};

/// Writes `text` to standard output as it is.
///
/// A closed pipe, as after `| head`, is not an error, so the exit code still gives the result.
pub fn text(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(text.as_bytes());
    tolerate_closed_pipe(written.and_then(|()| stdout.flush()))
}

/// Writes one line to standard output.
pub fn line(line: impl Display) -> Result<()> {
    text(&format!("{line}\n"))
}

/// Writes a report to standard output as one JSON document.
pub fn json(report: &impl serde::Serialize) -> Result<()> {
    let document = serde_json::to_string_pretty(report).map_err(Error::usage)?;
    // `serde_json` escapes only what comes before the space, and a name may hold other codes.
    let mut escaped = String::with_capacity(document.len());
    for c in document.chars() {
        match c > ' ' && name::needs_escape(c) {
            true => escaped += &format!("\\u{:04x}", u32::from(c)),
            false => escaped.push(c),
        }
    }
    line(escaped)
}

/// Converts the result of a write to standard output, ignoring a closed pipe.
pub fn tolerate_closed_pipe(written: io::Result<()>) -> Result<()> {
    match written {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("standard output", "write", cause))
        }
        _ => Ok(()),
    }
}

/// Writes "note: MESSAGE" to standard error.
pub fn note(message: impl Display) {
    to_stderr(format!("note: {message}\n"));
}

/// Writes "warning: MESSAGE" to standard error.
pub fn warning(message: impl Display) {
    to_stderr(format!("warning: {message}\n"));
}

/// Writes "error: MESSAGE" to standard error.
pub fn error(message: impl Display) {
    to_stderr(format!("error: {message}\n"));
}

fn to_stderr(text: String) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(redact::message(&text).as_bytes());
}
