//! `psi cnf`: a file for a SAT solver.

use std::path::PathBuf;

use lai_massey::{analysis::cnf, permutation::CompletePermutation};

use super::{blame, name};
use crate::{
    error::{Error, Result, Status},
    io::{output, psi_file},
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey psi cnf psi/default.toml --rounds 4 --bits 101 | cadical -q
  lai-massey psi cnf mine.toml --rounds 3 --bits 64 --linear > mine.cnf

If the solver says UNSATISFIABLE, every trail over R rounds weighs more than W bits. A solution is only
a candidate for a trail; the file's comments name its variables.")]
pub struct Args {
    /// The Ψ file, or - for standard input
    file: PathBuf,
    /// The rounds of the trail, from 1 to 16
    #[arg(short, long, value_name = "R")]
    rounds: u32,
    /// The most that it may weigh: its probability or squared correlation is at least 2^-W
    #[arg(short, long, value_name = "W", allow_negative_numbers = true)]
    bits: f64,
    /// Ask for a linear trail, not a differential one
    #[arg(long)]
    linear: bool,
}

pub fn run(args: Args) -> Result<Status> {
    let file = psi_file::read(&args.file)?;
    let psi = CompletePermutation::new(file.map().clone()).map_err(blame(&args.file, &file))?;
    let formula = if args.linear {
        cnf::linear
    } else {
        cnf::differential
    };
    let dimacs = formula(&psi, args.rounds, args.bits).map_err(|cause| match cause {
        cnf::Error::Rounds | cnf::Error::Bits => Error::usage(format!("--{cause}")),
        _ => Error::usage(cause).at(name(&args.file)),
    })?;
    output::text(&dimacs)?;
    Ok(Status::Yes)
}
