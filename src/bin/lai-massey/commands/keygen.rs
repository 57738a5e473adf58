//! `keygen`: a new key file.

use std::{
    fs::{self, File},
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use lai_massey::file::{self, Key};

use crate::{
    error::{Error, Result, Status},
    io::{
        descriptor, disk, key,
        pending::{PendingFile, Readers, folder_of},
        source::is_regular,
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
    let name = descriptor::name_of(&output);
    match descriptor::open(&output) {
        Some(Ok(stream)) if stream.is_terminal() => {
            let cause = "a key is never printed on a terminal; give -o a new file, or use a pipe";
            return Err(Error::usage(cause));
        }
        Some(stream) => stream
            .and_then(|stream| send(&key, stream))
            .map_err(|cause| Error::io(name, "write", cause))?,
        None if output.symlink_metadata().is_ok() => {
            return Err(
                Error::usage("already exists, and keygen never overwrites a file").at(name),
            );
        }
        None => save(&key, &output).map_err(|cause| Error::io(name, "create", cause))?,
    }
    Ok(Status::Yes)
}

fn save(key: &Key, path: &Path) -> io::Result<()> {
    let pending = PendingFile::create(path, Readers::Owner)?;
    key::write(key, pending.file())?;
    let file = pending.file().try_clone()?;
    pending.commit_new()?;
    // A key lost in a crash takes its files with it, and a file is not safe until its name is.
    let synced = disk::sync(&file).and_then(|()| disk::sync_folder(folder_of(path)));
    synced.inspect_err(|_| drop(fs::remove_file(path)))
}

fn send(key: &Key, stream: File) -> io::Result<()> {
    key::write(key, &stream)?;
    if is_regular(&stream) {
        disk::sync(&stream)?;
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::mode(&stream.metadata()?) & 0o044 != 0 {
            crate::io::output::warning(
                "others can read the file that the key went to; -o FILE makes a private one",
            );
        }
    }
    disk::close(stream)
}
