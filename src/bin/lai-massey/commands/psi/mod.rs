//! `psi`: check, evaluate, invert or generate a Ψ, or bound its trails.

mod check;
mod cnf;
mod evaluate;
mod explain;
mod generate;
mod point;
mod rank;

use std::path::Path;

use lai_massey::permutation::{self, PsiFile};

use crate::{
    error::{Error, Result, Status},
    io::psi_file,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey psi check psi/default.toml
  lai-massey psi eval psi/example-3.7.toml 1,2,3,4
  lai-massey psi invert psi/default.toml 44556677c6c6a514
  lai-massey psi generate --seed 1 -o mine.toml
  lai-massey psi rank mine.toml psi/default.toml")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Say whether Ψ is a permutation, complete and an orthomorphism, and why
    Check(check::Args),
    /// Print Ψ(X)
    #[command(after_help = "\
Examples:
  lai-massey psi eval psi/example-3.7.toml 1,2,3,4
  lai-massey psi eval --plus-identity psi/example-3.7.toml 1 2 3 -1
  lai-massey psi eval psi/default.toml 0011223344556677")]
    Eval(evaluate::Args),
    /// Print the X that Ψ takes to a given point
    #[command(after_help = "\
Examples:
  lai-massey psi invert psi/example-3.7.toml 1,2,3,4
  lai-massey psi invert psi/default.toml 44556677c6c6a514

If there is no inverse, it shows a collision and exits with 1.")]
    Invert(evaluate::Args),
    /// Write a random nonlinear complete permutation as a Ψ file
    Generate(generate::Args),
    /// Rank many Ψ files by their bounds on trails
    Rank(rank::Args),
    /// Print a file with which a SAT solver can bound the trails of a Ψ
    Cnf(cnf::Args),
}

pub fn run(args: Args) -> Result<Status> {
    match args.action {
        Action::Check(args) => check::run(args),
        Action::Eval(args) => evaluate::run(args, |map, shift, x| map.evaluate_shifted(shift, x)),
        Action::Invert(args) => {
            evaluate::run(args, |map, shift, y| map.inverse(shift)?.evaluate(y))
        }
        Action::Generate(args) => generate::run(args),
        Action::Rank(args) => rank::run(args),
        Action::Cnf(args) => cnf::run(args),
    }
}

/// What a message calls the file.
fn name(path: &Path) -> &Path {
    if path == Path::new("-") {
        Path::new("standard input")
    } else {
        path
    }
}

/// Adds the file's name to a library error. A collision exits with 1, and any other error with 2.
fn blame(path: &Path, file: &PsiFile) -> impl FnOnce(permutation::Error) -> Error {
    let name = name(path);
    move |cause| match cause {
        permutation::Error::Refuted(_) => {
            Error::failed(psi_file::with_modulus_note(cause, file)).at(name)
        }
        _ => Error::usage(cause).at(name),
    }
}
