//! `keygen`: a new key file.

use std::{
    io,
    path::{Path, PathBuf},
};

use lai_massey::file::Key;
use zeroize::Zeroizing;

use crate::{
    error::{Error, Result, Status},
    io::{
        key,
        pending::{Access, PendingFile},
    },
};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  lai-massey keygen -o my.key

Keep a copy of the key: without it, its files cannot be decrypted.")]
pub struct Args {
    /// The key file to create, readable by you alone; it must not exist
    #[arg(short, long, value_name = "KEY")]
    output: PathBuf,
}

pub fn run(Args { output }: Args) -> Result<Status> {
    if output == Path::new("-") {
        return Err(Error::usage(
            "a key is never printed; give -o the name of a new file",
        ));
    }
    let mut key = Zeroizing::new(Key::default());
    key::randomise(&mut *key)?;
    match save(&key, &output) {
        Ok(()) => Ok(Status::Yes),
        Err(_) if output.symlink_metadata().is_ok() => {
            Err(Error::usage("already exists, and keygen never overwrites a file").at(output))
        }
        Err(cause) => Err(Error::io(output, "create", cause)),
    }
}

fn save(key: &Key, path: &Path) -> io::Result<()> {
    let pending = PendingFile::create(path, Access::Owner)?;
    key::write(key, &mut pending.file())?;
    // A key lost in a crash takes its files with it.
    pending.file().sync_all()?;
    pending.commit_new()
}
