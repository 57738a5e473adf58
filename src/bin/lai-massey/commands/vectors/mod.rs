//! `vectors`: check test vectors, or write them.

mod check;
mod find;
mod generate;
mod report;
mod run;

use std::path::PathBuf;

use lai_massey::vectors::rsp::Mode;

use crate::error::{Result, Status};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey vectors check test-vectors
  lai-massey vectors generate fresh-vectors")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Run vector files on every back end of this CPU
    #[command(after_help = "\
Examples:
  lai-massey vectors check test-vectors
  lai-massey vectors check --json my-port.rsp gcm.json
  lai-massey vectors check --mode ctr my-counter-mode.rsp

The smallest file that works:
  [ENCRYPT]
  COUNT = 0
  KEY = 000102030405060708090a0b0c0d0e0f
  PLAINTEXT = 00112233445566778899aabbccddeeff
  CIPHERTEXT = 6d96f5774bcd20d82386918e2016d0de")]
    Check {
        /// Files of any name, or folders to search for .rsp, .trace and .json files
        #[arg(value_name = "PATH", required = true)]
        paths: Vec<PathBuf>,
        /// The mode of .rsp files that have no line such as "# AESVS MMT test data for CBC"
        #[arg(long, ignore_case = true)]
        mode: Option<ModeName>,
        /// Report in JSON
        #[arg(long)]
        json: bool,
    },
    /// Write test vectors for this project's cipher or for your own, the same every time
    #[command(after_help = "\
Examples:
  lai-massey vectors generate fresh-vectors
  lai-massey vectors generate --psi psi/linear.toml --rounds 8 my-vectors")]
    Generate {
        /// The folder to write to; files in it with the same names are replaced
        #[arg(value_hint = clap::ValueHint::DirPath)]
        dir: PathBuf,
        /// A file with a complete permutation to use in place of the default Ψ
        #[arg(long, value_name = "FILE")]
        psi: Option<PathBuf>,
        /// The number of rounds, 1 to 64, in place of 16
        #[arg(long, value_name = "R")]
        rounds: Option<usize>,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ModeName {
    Ecb,
    Cbc,
    Ctr,
}

impl From<ModeName> for Mode {
    fn from(name: ModeName) -> Self {
        match name {
            ModeName::Ecb => Self::Ecb,
            ModeName::Cbc => Self::Cbc,
            ModeName::Ctr => Self::Ctr,
        }
    }
}

pub fn run(args: Args) -> Result<Status> {
    match args.action {
        Action::Check { paths, mode, json } => check::run(&paths, mode.map(Mode::from), json),
        Action::Generate { dir, psi, rounds } => generate::run(&dir, psi.as_deref(), rounds),
    }
}
