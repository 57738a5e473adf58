//! `decrypt`: the encrypted-file format back to what it was.

use std::io::IsTerminal;

use lai_massey::file::Decryptor;

use crate::{
    error::{Error, Result, Status},
    io::{
        destination::Content,
        terminal::{self, TextOnly},
        transfer::{self, Transfer},
    },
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
    let transfer = Transfer::open(&args.files, Content::Plaintext)?;
    if transfer.input.file().is_terminal() {
        let cause = "is a terminal; name the encrypted file or pipe it in";
        return Err(Error::usage(cause).at(transfer.input.name()));
    }
    let decryptor = transfer.with_key(|key| Decryptor::new(key, transfer.input_with_progress()))?;
    let output = transfer.output.file();
    let outcome = if output.is_terminal() {
        decryptor.copy_to(TextOnly::new(terminal::writer(output)), 1)
    } else {
        decryptor.copy_to(output, transfer.threads())
    };
    transfer.finish(outcome)
}
