//! `vectors`: check test vectors, or write this project's.

mod check;
mod find;
mod generate;
mod report;

use std::path::PathBuf;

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
        /// Report in JSON
        #[arg(long)]
        json: bool,
    },
    /// Write this project's test vectors, the same every time
    #[command(after_help = "\
Example:
  lai-massey vectors generate fresh-vectors")]
    Generate {
        /// The folder to write to; files in it with the same names are replaced
        #[arg(value_hint = clap::ValueHint::DirPath)]
        dir: PathBuf,
    },
}

pub fn run(args: Args) -> Result<Status> {
    match args.action {
        Action::Check { paths, json } => check::run(&paths, json),
        Action::Generate { dir } => generate::run(&dir),
    }
}
