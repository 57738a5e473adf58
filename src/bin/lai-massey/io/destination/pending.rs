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
/// The umask narrows it.
const USUAL: u32 = 0o666;

/// The name that a file is to get. The file vanishes unless this is committed. There is one at a time.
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

    /// The old file, if this is a replacement.
    pub fn replaces(&self) -> Option<&Path> {
        self.replaces.then_some(&self.target)
    }

    /// Gives the file its name in one step. A new file is refused if something else has it by now.
    pub fn commit(self) -> io::Result<()> {
        if let Some(file) = &self.nameless {
            if !self.replaces {
                return nameless::link(file, &self.target);
            }
            with_temporary_name(&self.target, |path| nameless::link(file, path))?;
        }
        // A signal waits for the lock.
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
        // The file system may have neither that kind of rename nor hard links. An empty file
        // claims the name instead, and fails in its turn if the name is taken.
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
        // A trial with a name that is taken: any other error means no `/proc` or no links.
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
