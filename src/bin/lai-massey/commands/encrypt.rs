//! `encrypt`: a file or a stream to the encrypted-file format.

use std::io::IsTerminal;

use lai_massey::file::{Encryptor, Salt};

use crate::{
    error::{Error, Result, Status},
    io::{key, pending::Access, terminal, transfer, transfer::Transfer},
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey encrypt -k my.key -o notes.lm notes.txt
  tar c photos | lai-massey encrypt -k my.key > photos.tar.lm

The cipher is new and unreviewed. For real secrets, use a reviewed one.")]
pub struct Args {
    #[command(flatten)]
    files: transfer::Files,
}

pub fn run(args: Args) -> Result<Status> {
    let transfer = Transfer::open(&args.files, Access::Usual)?;
    let output = transfer.output.file();
    if output.is_terminal() {
        return Err(Error::usage(terminal::REFUSAL).at(transfer.output.name()));
    }
    let mut salt = Salt::default();
    key::randomise(&mut salt)?;
    let encryptor = transfer.with_key(|key| Ok(Encryptor::new(key, &salt)))?;
    let outcome = encryptor.run(transfer.input_with_progress(), output, transfer.pace());
    transfer.finish(outcome)
}
