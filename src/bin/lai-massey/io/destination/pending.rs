//! A file that gets its name only when it is complete.

use std::{
    fs::{self, File},
    io, mem,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, Once, PoisonError},
};

use tempfile::TempPath;

use super::{folder_of, system};

const PRIVATE: u32 = 0o600;
/// The mode of other new files, before the umask is applied.
const USUAL: u32 = 0o666;

/// A file that is being written, with no name or a temporary one. Dropping this removes the file.
///
/// Only one may exist at a time, because the temporary name is kept in a global.
pub struct Pending {
    target: PathBuf,
    replaces: bool,
    /// Keeps a file without a name alive once the handle that wrote it is closed.
    nameless: Option<File>,
}

impl Pending {
    pub fn new_file(target: PathBuf, is_private: bool) -> io::Result<(File, Self)> {
        let mode = if is_private { PRIVATE } else { USUAL };
        let nameless = nameless::create(folder_of(&target), mode);
        let file = match &nameless {
            Some(file) => file.try_clone()?,
            None => with_temporary_name(&target, |path| system::create_new(path, mode))?,
        };
        let pending = Self {
            target,
            replaces: false,
            nameless,
        };
        Ok((file, pending))
    }

    pub fn replacement(target: PathBuf) -> io::Result<(File, Self)> {
        let (file, mut pending) = Self::new_file(target, true)?;
        pending.replaces = true;
        Ok((file, pending))
    }

    pub fn replaces(&self) -> bool {
        self.replaces
    }

    /// Gives a replacement, open as `file`, the old file's owner and permissions. Returns a warning
    /// if it could not.
    pub fn inherit_access(&mut self, file: &File) -> io::Result<Option<String>> {
        // A rename needs a temporary name, and Linux may refuse to link a file that is no longer ours.
        if let Some(nameless) = self.nameless.take() {
            with_temporary_name(&self.target, |path| nameless::link(&nameless, path))?;
        }
        system::inherit_access(file, &self.target)
    }

    /// Gives the file its name in one step. Unless it is a replacement, this fails if the name is taken.
    pub fn commit(self) -> io::Result<()> {
        if let Some(file) = &self.nameless {
            return nameless::link(file, &self.target);
        }
        // While this lock is held, a signal's clean-up waits.
        let mut name = temporary_name();
        let path = name.take().ok_or(io::ErrorKind::NotFound)?;
        match self.replaces {
            true => Ok(path.persist(&self.target)?),
            false => rename_without_replacing(path, &self.target),
        }
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        *temporary_name() = None;
    }
}

fn rename_without_replacing(path: TempPath, target: &Path) -> io::Result<()> {
    path.persist_noclobber(target).or_else(|refused| {
        // Some file systems have neither `RENAME_NOREPLACE` nor hard links. Claim the name with an
        // empty file, which fails if it is taken, and rename over that.
        system::create_new(target, PRIVATE)?;
        refused.path.persist(target).map_err(|failed| {
            let _ = fs::remove_file(target);
            failed.error
        })
    })
}

/// The pending file's temporary name, if it has one, where a signal's clean-up can reach it.
fn temporary_name() -> MutexGuard<'static, Option<TempPath>> {
    static NAME: Mutex<Option<TempPath>> = Mutex::new(None);
    NAME.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `create` with an unused name in the folder of `target`.
fn with_temporary_name<T>(
    target: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<T> {
    static WATCH_SIGNALS: Once = Once::new();
    WATCH_SIGNALS.call_once(|| {
        system::before_ending_signal(|| {
            let mut name = temporary_name();
            *name = None;
            // The lock stays held, so nothing is created or committed in the time that is left.
            mem::forget(name);
        })
    });
    let mut name = temporary_name();
    let mut names = tempfile::Builder::new();
    let made = names
        .prefix(".lai-massey-")
        .make_in(folder_of(target), create)?;
    let (created, path) = made.into_parts();
    *name = Some(path);
    Ok(created)
}

/// Linux can write a file that has no name yet, so that not even `kill -9` leaves one behind.
#[cfg(target_os = "linux")]
mod nameless {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from(mode)).ok()?);
        // Test linking with a name that is taken. Another error means no `/proc`, or no hard links.
        let trial = link(&file, folder).err()?;
        (trial.kind() == io::ErrorKind::AlreadyExists).then_some(file)
    }

    pub fn link(file: &File, target: &Path) -> io::Result<()> {
        let path = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(linkat(CWD, path, CWD, target, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::{fs::File, io, path::Path};

    pub fn create(_: &Path, _: u32) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
