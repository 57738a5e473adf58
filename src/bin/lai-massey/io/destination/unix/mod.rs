//! What writing a file needs from Unix. `windows.rs` has the same functions.

mod access;
mod signals;

use std::{
    fs::{self, File, Metadata},
    io::{self, ErrorKind},
    os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt},
    path::Path,
};

use filedescriptor::FileDescriptor;
use rustix::{fs::OFlags, io::Errno};

pub use self::{access::inherit_access, signals::before_ending_signal};
use super::folder_of;

/// A duplicate of the descriptor that a path such as `/dev/fd/3` stands for.
///
/// Opening the path instead would start at a new position, and might allow writing to a
/// descriptor that was opened read-only.
pub fn open_stream(path: &Path) -> Option<io::Result<File>> {
    let number: std::os::fd::RawFd = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(folder_of(path)).ok()?;
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
        .into_iter()
        .find(|descriptors| fs::canonicalize(descriptors).is_ok_and(|path| path == folder))?;
    let file = FileDescriptor::dup(&number).and_then(|duplicate| duplicate.as_file());
    Some(file.map_err(|error| match error {
        filedescriptor::Error::Dup { source, .. } => source,
        other => io::Error::other(other),
    }))
}

pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    let mut options = File::options();
    options.write(true).create_new(true).mode(mode).open(path)
}

pub fn is_read_only(file: &File) -> bool {
    rustix::fs::fcntl_getfl(file).is_ok_and(|it| !it.intersects(OFlags::WRONLY | OFlags::RDWR))
}

pub fn is_disk(metadata: &Metadata) -> bool {
    metadata.file_type().is_block_device()
}

/// Whether it can be input and output at once: a terminal, `/dev/null` or a socket.
pub fn is_two_way(file: &File) -> bool {
    let kind = file.metadata().map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_char_device() || kind.is_socket())
}

/// Why renaming another file to `target` would fail, though its folder can be written to.
pub fn obstacle_to_replacing(target: &Path, file: &Metadata) -> Option<&'static str> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, StatxAttributes as Is, StatxFlags, statx};
        let has = |path, attributes| {
            statx(CWD, path, AtFlags::empty(), StatxFlags::empty())
                .is_ok_and(|status| status.stx_attributes.intersects(attributes))
        };
        if has(target, Is::MOUNT_ROOT) {
            return Some("it is a mount point, such as a single file shared with a container");
        }
        if has(target, Is::IMMUTABLE | Is::APPEND) || has(folder_of(target), Is::APPEND) {
            return Some("it or its folder is locked with chattr");
        }
    }
    let folder = fs::metadata(folder_of(target)).ok()?;
    let is_sticky = folder.mode() & 0o1000 != 0;
    let user = rustix::process::geteuid().as_raw();
    const CAP_FOWNER: u32 = 3;
    let is_privileged = status_bits("CapEff:").map_or(user == 0, |set| set >> CAP_FOWNER & 1 == 1);
    let may_remove = is_privileged || [file.uid(), folder.uid()].contains(&user);
    (is_sticky && !may_remove).then_some("it is another user's, in a folder with the sticky bit")
}

/// A set of bits that Linux gives about this process, in hex after `label`.
fn status_bits(label: &str) -> Option<u128> {
    let status = fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let bits = status.lines().find_map(|line| line.strip_prefix(label))?;
    u128::from_str_radix(bits.trim(), 16).ok()
}

/// Unlike dropping the file, this reports an error, such as a full quota on NFS.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

/// Waits until `file` is on the disk. A file system that cannot sync is not an error.
pub fn sync(file: &File) -> io::Result<()> {
    let is_unsupported = |cause: &io::Error| {
        matches!(
            cause.kind(),
            ErrorKind::InvalidInput | ErrorKind::Unsupported
        ) || matches!(
            Errno::from_io_error(cause),
            Some(Errno::NOTSUP | Errno::NOTTY)
        )
    };
    let mut synced = file.sync_all();
    // On Apple's systems that was F_FULLFSYNC, which fewer file systems have than `fsync`.
    if cfg!(target_vendor = "apple") && synced.as_ref().is_err_and(is_unsupported) {
        synced = rustix::fs::fsync(file).map_err(Into::into);
    }
    synced.or_else(|cause| is_unsupported(&cause).then_some(()).ok_or(cause))
}

/// Waits until a file's new name is on the disk: its count of links, and its folder.
pub fn sync_name(path: &Path) -> io::Result<()> {
    [path, folder_of(path)]
        .into_iter()
        .try_for_each(|path| match File::open(path) {
            // Without read permission it cannot be opened, and so cannot be synced.
            Err(cause) if cause.kind() == ErrorKind::PermissionDenied => Ok(()),
            opened => sync(&opened?),
        })
}
