//! A file that gets its name only when it is complete.

use std::{
    fs::{self, File},
    io, mem,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, Once, PoisonError},
};

use tempfile::TempPath;

use super::{disk, signals};

/// Who may read a new file.
#[derive(Clone, Copy)]
pub enum Readers {
    Owner = 0o600,
    /// As the umask says.
    Usual = 0o666,
}

/// Vanishes unless it is committed. There is one at a time.
pub struct PendingFile {
    file: File,
    target: PathBuf,
    _name: RemoveName,
}

impl PendingFile {
    pub fn create(target: &Path, readers: Readers) -> io::Result<Self> {
        let file = match nameless::create(folder_of(target), readers) {
            Some(file) => file,
            None => with_temporary_name(target, |path| create_new(path, readers))?,
        };
        Ok(Self {
            file,
            target: target.into(),
            _name: RemoveName,
        })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Gives the file its name, unless something else has it by now.
    pub fn commit_new(self) -> io::Result<()> {
        match close(self.file)? {
            Some(file) => nameless::link(&file, &self.target),
            None => rename(|path| rename_without_replacing(path, &self.target)),
        }
    }

    /// Puts the file in the place of the old one, in one step and only once it is on the disk.
    pub fn commit_replacing(self) -> io::Result<()> {
        disk::sync(&self.file)?;
        if let Some(file) = close(self.file)? {
            with_temporary_name(&self.target, |path| nameless::link(&file, path))?;
        }
        rename(|path| Ok(path.persist(&self.target)?))
    }
}

pub fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

fn create_new(path: &Path, readers: Readers) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, readers as u32);
    #[cfg(not(unix))]
    let _ = readers;
    options.write(true).create_new(true).open(path)
}

/// A file without a name would vanish now, so for that a second handle comes back.
fn close(file: File) -> io::Result<Option<File>> {
    let is_nameless = temporary_name().is_none();
    let second = is_nameless.then(|| file.try_clone()).transpose()?;
    disk::close(file).map(|()| second)
}

fn rename_without_replacing(path: TempPath, target: &Path) -> io::Result<()> {
    path.persist_noclobber(target).or_else(|refused| {
        // The file system may have neither that kind of rename nor hard links. An empty file
        // claims the name instead, and fails in its turn if the name is taken.
        create_new(target, Readers::Owner)?;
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

struct RemoveName;

impl Drop for RemoveName {
    fn drop(&mut self) {
        *temporary_name() = None;
    }
}

/// Calls `create` with an unused name in the folder of `target`.
fn with_temporary_name<T>(
    target: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<T> {
    static WATCH_SIGNALS: Once = Once::new();
    WATCH_SIGNALS.call_once(|| {
        signals::on_ending(|| {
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

/// Hands the temporary name to `rename`. A signal waits until that is done.
fn rename(rename: impl FnOnce(TempPath) -> io::Result<()>) -> io::Result<()> {
    let mut name = temporary_name();
    rename(name.take().ok_or(io::ErrorKind::NotFound)?)
}

/// Linux can write a file that has no name yet, so that not even `kill -9` leaves one behind.
#[cfg(target_os = "linux")]
mod nameless {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub fn create(folder: &Path, readers: super::Readers) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from(readers as u32)).ok()?);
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

    pub fn create(_: &Path, _: super::Readers) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
