//! Output paths that stand for something already open: `-`, `/dev/stdout`, `/dev/fd/3`, `CON`.

use std::{
    fs::{self, File},
    io, iter,
    path::{Path, PathBuf},
};

use super::{pending::folder_of, source::unbuffered};

/// What to call `path` in a message.
pub fn name_of(path: &Path) -> &Path {
    if path == Path::new("-") {
        Path::new("standard output")
    } else {
        path
    }
}

/// A duplicate of the descriptor that `path` stands for, if it stands for one.
///
/// Opening the path again would give a position of its own, and perhaps more rights.
pub fn open(path: &Path) -> Option<io::Result<File>> {
    if path == Path::new("-") {
        return Some(unbuffered(io::stdout()));
    }
    // Windows knows a console only through a handle that may also read.
    if cfg!(windows)
        && ["CON", "CONOUT$"]
            .iter()
            .any(|name| path.as_os_str().eq_ignore_ascii_case(name))
    {
        return Some(File::options().read(true).write(true).open("CONOUT$"));
    }
    link_chain(path).find_map(|path| duplicate(&path))
}

/// `path`, then each path that symbolic links lead to from there.
pub fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    /// Linux's own limit. Past it, opening the path reports the loop.
    const MAX_LINKS: usize = 40;
    let next = |path: &PathBuf| Some(folder_of(path).join(fs::read_link(path).ok()?));
    iter::successors(Some(path.to_owned()), next).take(1 + MAX_LINKS)
}

#[cfg(unix)]
fn duplicate(path: &Path) -> Option<io::Result<File>> {
    use filedescriptor::{Error, FileDescriptor};

    let number: std::os::fd::RawFd = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(folder_of(path)).ok()?;
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
        .into_iter()
        .find(|descriptors| fs::canonicalize(descriptors).is_ok_and(|path| path == folder))?;
    let file = FileDescriptor::dup(&number).and_then(|duplicate| duplicate.as_file());
    Some(file.map_err(|error| match error {
        Error::Dup { source, .. } => source,
        other => io::Error::other(other),
    }))
}

#[cfg(not(unix))]
fn duplicate(_: &Path) -> Option<io::Result<File>> {
    None
}

/// Finds out now what the first write would find, and also when there is nothing to write.
pub fn check_writable(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use rustix::fs::{OFlags, fcntl_getfl};
        if !fcntl_getfl(file)?.intersects(OFlags::WRONLY | OFlags::RDWR) {
            return Err(io::Error::other("it is not open for writing"));
        }
    }
    #[cfg(not(unix))]
    let _ = file;
    Ok(())
}
