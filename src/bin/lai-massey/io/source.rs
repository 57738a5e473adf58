//! A file, a pipe or standard input, open for reading.

use std::{
    fs::File,
    io::{self, Seek},
    path::{Path, PathBuf},
};

use same_file::Handle;

use crate::error::{Error, Result};

pub struct Source {
    name: PathBuf,
    file: File,
    identity: Option<Handle>,
}

impl Source {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let (name, file) = if path == Path::new("-") {
            (Path::new("standard input"), unbuffered(io::stdin()))
        } else {
            (path, File::open(path))
        };
        let failed = |cause| Error::io(name, "open", cause);
        // Windows refuses to open a folder, and says only that access is denied.
        let metadata = file
            .as_ref()
            .map_or_else(|_| path.metadata(), File::metadata);
        if metadata.is_ok_and(|metadata| metadata.is_dir()) {
            return Err(failed(io::Error::other("it is a folder")));
        }
        let file = file.map_err(failed)?;
        Ok(Self {
            name: name.into(),
            identity: identity(&file),
            file,
        })
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Its length, unless it is a pipe or a device.
    pub fn len(&self) -> Option<u64> {
        let metadata = self.file.metadata().ok()?;
        is_regular(&self.file).then_some(metadata.len())
    }

    /// True of a file or a disk, and false of a pipe.
    pub fn can_seek(&self) -> bool {
        // On Windows, a seek on a pipe seems to work.
        is_regular(&self.file) || cfg!(unix) && self.file().stream_position().is_ok()
    }

    /// Whether `other` is the same file, by whatever name, link or redirection.
    pub fn is(&self, other: &File) -> bool {
        self.identity.is_some() && self.identity == identity(other)
    }

    /// Whether it is a file on a disk that `output` names. `-` is standard output.
    pub fn is_at(&self, output: &Path) -> bool {
        let other = match output == Path::new("-") {
            true => unbuffered(io::stdout()),
            // Opening a FIFO would block.
            false if !output.is_file() => return false,
            false => File::open(output),
        };
        is_regular(&self.file) && other.is_ok_and(|other| self.is(&other))
    }
}

/// Whether it is a file on a disk, and not a pipe or a device.
pub fn is_regular(file: &File) -> bool {
    // On Windows, `is_file` holds for pipes too.
    #[cfg(windows)]
    if !winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk()) {
        return false;
    }
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

/// The folder that holds `path`. For a bare name that is `.`, not the empty path.
pub fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

fn identity(file: &File) -> Option<Handle> {
    // Windows may give all pipes and devices the same identity.
    if cfg!(windows) && !is_regular(file) {
        return None;
    }
    file.try_clone().and_then(Handle::from_file).ok()
}

/// A standard stream without the buffer of `std`, which would keep key text and split writes at newlines.
#[cfg(unix)]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}
