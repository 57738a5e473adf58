//! The `lai-massey` command.

// The printing macros panic on a closed pipe or a full disk; `output` does not.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod ciphers;
mod commands;
mod error;
mod io;
mod progress;
mod redact;
mod threads;
mod wipe;

use std::{env, ffi::OsString, process::ExitCode};

use clap::{CommandFactory, Parser, Subcommand};

use commands::{analyze, bench, block, completions, decrypt, encrypt, keygen, psi, vectors};
use error::{Error, Result, Status};
use io::{name, output};

/// Encrypt files with the Lai–Massey block cipher, test it, time it and study its permutation Ψ.
///
/// The cipher is new and unreviewed. For real secrets, use a reviewed one.
#[derive(Parser)]
#[command(name = "lai-massey", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  lai-massey keygen -o my.key
  lai-massey encrypt -k my.key -o notes.lm notes.txt
  lai-massey decrypt -k my.key notes.lm
  lai-massey vectors check test-vectors
  lai-massey psi check psi/default.toml

Exit codes:
  0  done, or yes
  1  a check or an authentication failed
  2  bad use, unreadable input or unwritable output";

#[derive(Subcommand)]
enum Command {
    /// Create a random key file
    Keygen(keygen::Args),
    /// Encrypt a file or a stream
    Encrypt(encrypt::Args),
    /// Authenticate and decrypt a file or a stream
    Decrypt(decrypt::Args),
    /// Encrypt or decrypt one block, given in hex
    Block(block::Args),
    /// Check test vectors, or write them
    Vectors(vectors::Args),
    /// Check, evaluate, invert or generate a permutation Ψ
    Psi(psi::Args),
    /// Measure the strength of the cipher, or of your own Ψ
    Analyze(analyze::Args),
    /// Measure throughput by back end, mode and message size
    Bench(bench::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

fn run() -> Result<Status> {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(bad_use) if bad_use.use_stderr() => return report_bad_use(bad_use),
        Err(help) => return output::tolerate_closed_pipe(help.print()).map(|()| Status::Yes),
    };
    match cli.command {
        Command::Keygen(args) => keygen::run(args),
        Command::Encrypt(args) => encrypt::run(args),
        Command::Decrypt(args) => decrypt::run(args),
        Command::Block(args) => block::run(args),
        Command::Vectors(args) => vectors::run(args),
        Command::Psi(args) => psi::run(args),
        Command::Analyze(args) => analyze::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Completions(args) => completions::run(args, Cli::command()),
    }
}

/// clap's errors repeat arguments. If one cannot be printed as it is, parse again with one that can.
fn report_bad_use(mut error: clap::Error) -> Result<Status> {
    let escape = |argument: OsString| match argument.to_string_lossy() {
        text if text.contains(name::needs_escape) => name::escaped(&text).into(),
        _ => argument,
    };
    let arguments = Vec::from_iter(redact::arguments().into_iter().map(escape));
    if !env::args_os().eq(arguments.iter().cloned()) {
        let again = Cli::try_parse_from(arguments)
            .err()
            .filter(clap::Error::use_stderr);
        let cause = "unexpected argument that looks like a key or holds control codes";
        error = again.ok_or_else(|| Error::usage(cause))?;
    }
    // There is nowhere left to report a failure.
    let _ = error.print();
    Ok(Status::Trouble)
}

fn main() -> ExitCode {
    let status = wipe::stack_after(run).unwrap_or_else(|error| {
        output::error(&error);
        error.status()
    });
    status.into()
}
