//! `encrypt`: a file or a stream to the encrypted-file format.

use std::io::IsTerminal;

use crate::{
    error::{Error, Result, Status},
    io::{
        destination::Content,
        terminal,
        transfer::{self, Transfer},
    },
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey encrypt -k my.key -o notes.lm notes.txt
  tar c photos | lai-massey encrypt -k my.key > photos.tar.lm
  lai-massey encrypt -k .env --key-name BACKUP_KEY -o dump.lm dump.sql

The cipher is new and unreviewed. For real secrets, use a reviewed one.")]
pub struct Args {
    #[command(flatten)]
    files: transfer::Files,
}

pub fn run(args: Args) -> Result<Status> {
    let transfer = Transfer::open(&args.files, Content::Ciphertext)?;
    let output = transfer.output.file();
    if output.is_terminal() {
        return Err(Error::usage(terminal::REFUSAL).at(transfer.output.name()));
    }
    let encryptor = transfer.encryptor()?;
    let input = transfer.with_progress(terminal::reader(transfer.input.file()));
    let outcome = encryptor.copy_from(input, transfer.threads()).map(drop);
    transfer.finish(outcome)
}
