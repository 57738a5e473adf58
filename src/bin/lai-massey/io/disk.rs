//! The last steps of writing, where a full quota or a failing disk may show for the first time.

use std::{
    fs::File,
    io::{self, ErrorKind},
    path::Path,
};

/// Closes `file` and, unlike dropping it, reports an error.
pub fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    nix::unistd::close(file)?;
    // Windows reports nothing about the data here.
    #[cfg(not(unix))]
    drop(file);
    Ok(())
}

/// Waits until `file` is on the disk, if it is of a kind that can be waited for.
pub fn sync(file: &File) -> io::Result<()> {
    let synced = file.sync_all();
    // On Apple's systems that was F_FULLFSYNC, which fewer file systems have than `fsync`.
    #[cfg(target_vendor = "apple")]
    let synced = synced.or_else(|cause| match is_unsupported(&cause) {
        true => Ok(rustix::fs::fsync(file)?),
        false => Err(cause),
    });
    synced.or_else(|cause| is_unsupported(&cause).then_some(()).ok_or(cause))
}

/// Waits until the names in `folder` are on the disk.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder) {
        Ok(folder) if cfg!(unix) => sync(&folder),
        Err(cause) if cfg!(unix) && cause.kind() != ErrorKind::PermissionDenied => Err(cause),
        // Windows has no way to ask, and nor has a folder that may be written but not read.
        _ => Ok(()),
    }
}

fn is_unsupported(cause: &io::Error) -> bool {
    #[cfg(unix)]
    let codes = {
        use rustix::io::Errno;
        [Errno::NOTSUP, Errno::NOTTY].map(Errno::raw_os_error)
    };
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let codes = [1, 50];
    matches!(
        cause.kind(),
        ErrorKind::InvalidInput | ErrorKind::Unsupported
    ) || cause
        .raw_os_error()
        .is_some_and(|code| codes.contains(&code))
}
