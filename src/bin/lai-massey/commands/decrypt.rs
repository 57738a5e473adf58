//! `decrypt`: the encrypted-file format back to what it was.

use std::io::{IsTerminal, Write};

use lai_massey::file::{self as format, Decryptor};

use crate::{
    error::{Error, Result, Status},
    io::{pending::Access, terminal::TextOnly, transfer, transfer::Transfer},
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey decrypt -k my.key -o notes.txt notes.lm
  lai-massey decrypt -k my.key < photos.tar.lm | tar x

A pipe gets each 64 KiB as soon as it is authenticated, so only exit code 0 says that it got all.")]
pub struct Args {
    #[command(flatten)]
    files: transfer::Files,
}

pub fn run(args: Args) -> Result<Status> {
    let transfer = Transfer::open(&args.files, Access::Owner)?;
    if transfer.input.file().is_terminal() {
        let cause = "is a terminal; name the encrypted file or pipe it in";
        return Err(Error::usage(cause).at(transfer.input.name()));
    }
    let mut input = transfer.input_with_progress();
    let decryptor = transfer
        .with_key(|key| Decryptor::new(key, &mut input).map_err(|error| transfer.explain(error)))?;

    let output = transfer.output.file();
    let outcome = if output.is_terminal() {
        let mut terminal = TextOnly::new(output);
        let outcome = decryptor.run(input, &mut terminal, transfer.pace());
        outcome.and_then(|()| terminal.flush().map_err(format::Error::Write))
    } else {
        decryptor.run(input, output, transfer.pace())
    };
    transfer.finish(outcome)
}
