//! `keygen`: a new key file.

use std::{io::IsTerminal, path::PathBuf};

use lai_massey::file;

use crate::{
    error::{Error, Result, Status},
    io::{
        destination::{Content, Destination, Rules},
        key,
    },
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey keygen -o my.key
  lai-massey keygen -o - | gpg --symmetric -o my.key.gpg

Keep a copy of the key: without it, its files cannot be decrypted.")]
pub struct Args {
    /// The key file to create, readable by you alone; it must not exist. `-` is a pipe
    #[arg(short, long, value_name = "KEY")]
    output: PathBuf,
}

pub fn run(Args { output }: Args) -> Result<Status> {
    let key = file::generate_key().map_err(Error::usage)?;
    let rules = Rules {
        content: Content::Key,
        force: false,
        in_use: &[],
    };
    let destination = Destination::open(&output, rules)?;
    let file = destination.file();
    if file.is_terminal() {
        let cause = "a key is never printed on a terminal; give -o a new file, or use a pipe";
        return Err(Error::usage(cause));
    }
    key::write(&key, file).map_err(|cause| Error::io(destination.name(), "write", cause))?;
    #[cfg(unix)]
    if let Ok(metadata) = file.metadata()
        && metadata.is_file()
        && std::os::unix::fs::MetadataExt::mode(&metadata) & 0o044 != 0
    {
        crate::io::output::warning(
            "others can read the file that the key went to; -o FILE makes a private one where the \
             file system has modes",
        );
    }
    destination.commit()?;
    Ok(Status::Yes)
}
