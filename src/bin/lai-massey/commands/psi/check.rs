//! `psi check`: the verdict on a Ψ file.

use std::path::PathBuf;

use lai_massey::report::PartialCheck;

use super::{explain, name};
use crate::{
    error::{Error, Result, Status},
    io::{output, psi_file},
};

#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  lai-massey psi check psi/default.toml
  lai-massey psi generate | lai-massey psi check --json -

It exits with 0 for a complete permutation, with 1 for a map that is not, and with 2 if it cannot tell.

A Ψ file for Ψ(X) = M(X + ψ(AX)):
  field = "2^8"
  modulus = "conway"
  generator = "a"
  M = [["a", 0], [0, "a"]]
  A = [[1, 0]]
  psi = ["f(x1)/a - x1", "0"]
  [maps]
  f = "a^3 * x^86""#)]
pub struct Args {
    /// The Ψ file, or - for standard input
    file: PathBuf,
    /// Report in JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Args { file: path, json }: Args) -> Result<Status> {
    let file = psi_file::read(&path)?;
    let check = PartialCheck::run(file.map(), file.modulus_note());
    if json {
        output::json(&check.to_json())?;
    } else {
        output::line(explain::verdict(&file, check.verdict()))?;
        if let Some(note) = check.modulus_note() {
            output::line(format_args!("\nnote: {note}"))?;
        }
    }
    match &check.verdict().complete {
        Ok(finding) => Ok(finding.holds().into()),
        Err(_) => Err(Error::usage(check.verdict()).at(name(&path))),
    }
}
