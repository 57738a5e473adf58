//! A file that gets its name only when it is complete.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    process,
    sync::{Mutex, MutexGuard, PoisonError},
};

use tempfile::TempPath;

/// Who may read a new file.
#[derive(Clone, Copy)]
pub enum Access {
    Owner,
    /// As the umask says.
    Usual,
}

#[cfg(unix)]
impl Access {
    fn mode(self) -> u32 {
        match self {
            Self::Owner => 0o600,
            Self::Usual => 0o666,
        }
    }
}

/// Vanishes unless it is committed. There is one at a time.
pub struct PendingFile {
    file: File,
    target: PathBuf,
}

/// The pending file's temporary name, if it has one, where the signal handler can reach it.
static TEMPORARY_NAME: Mutex<Option<TempPath>> = Mutex::new(None);

fn temporary_name() -> MutexGuard<'static, Option<TempPath>> {
    TEMPORARY_NAME
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

impl PendingFile {
    pub fn create(target: &Path, access: Access) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = nameless::create(folder_of(target), access) {
            let target = target.into();
            return Ok(Self { file, target });
        }
        Self::create_named(target, access)
    }

    fn create_named(target: &Path, access: Access) -> io::Result<Self> {
        let mut name = temporary_name();
        let handler = ctrlc::set_handler(|| {
            let mut name = temporary_name();
            *name = None;
            // What shells report for Ctrl-C. The lock is still held, so nothing is committed.
            process::exit(130);
        });
        if let Err(ctrlc::Error::System(cause)) = handler {
            return Err(cause);
        }

        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, access.mode());
        #[cfg(not(unix))]
        let _ = access;
        let (file, path) = beside(target, |path| options.open(path))?;
        *name = Some(path);
        let target = target.into();
        Ok(Self { file, target })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Gives the file its name, unless something else has it by now.
    pub fn commit_new(self) -> io::Result<()> {
        let mut name = temporary_name();
        match name.take() {
            Some(path) => Ok(path.persist_noclobber(&self.target)?),
            None => nameless::link(&self.file, &self.target),
        }
    }

    /// Puts the file in the place of the old one in one step, and gives it the old permissions.
    pub fn commit_replacing(self) -> io::Result<()> {
        if let Ok(old) = fs::metadata(&self.target) {
            // Some file systems have no permissions to set.
            let _ = self.file.set_permissions(old.permissions());
        }
        let mut name = temporary_name();
        let path = match name.take() {
            Some(path) => path,
            None => beside(&self.target, |path| nameless::link(&self.file, path))?.1,
        };
        Ok(path.persist(&self.target)?)
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        *temporary_name() = None;
    }
}

pub fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// Calls `create` with an unused name in the folder of `target`.
fn beside<T>(
    target: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    let mut names = tempfile::Builder::new();
    Ok(names
        .prefix(".lai-massey-")
        .make_in(folder_of(target), create)?
        .into_parts())
}

/// Linux can write a file that has no name yet, so that not even `kill -9` leaves one behind.
#[cfg(target_os = "linux")]
mod nameless {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` if the file system cannot, or if there is no `/proc` to link the file through.
    pub fn create(folder: &Path, access: super::Access) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(access.mode())).ok()?);
        Path::new(&proc_path(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, target: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(
            CWD,
            proc_path(file),
            CWD,
            target,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }

    fn proc_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::{fs::File, io, path::Path};

    /// Every pending file has a temporary name here.
    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// The end-to-end tests cover the system's usual way; these cover the way with a temporary name.
#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn pending(target: &Path, contents: &str) -> PendingFile {
        let pending = PendingFile::create_named(target, Access::Owner).unwrap();
        pending.file().write_all(contents.as_bytes()).unwrap();
        pending
    }

    #[test]
    fn only_a_commit_leaves_a_file() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out");
        let entries = || fs::read_dir(&folder).unwrap().count();

        drop(pending(&target, "dropped"));
        assert_eq!(entries(), 0);
        pending(&target, "first").commit_new().unwrap();
        let refused = pending(&target, "second").commit_new().unwrap_err();
        assert_eq!(refused.kind(), io::ErrorKind::AlreadyExists);
        assert_eq!(fs::read(&target).unwrap(), b"first");
        pending(&target, "third").commit_replacing().unwrap();
        assert_eq!(fs::read(&target).unwrap(), b"third");
        assert_eq!(entries(), 1);
    }

    /// Runs itself in a second process, which sends itself the signal.
    #[cfg(unix)]
    #[test]
    fn a_signal_removes_the_temporary_name() {
        if let Ok(signal) = std::env::var("PENDING_TEST_SIGNAL") {
            let _pending = pending(Path::new("out"), "partial");
            let kill = format!("kill -{signal} {}", process::id());
            process::Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap();
            std::thread::sleep(std::time::Duration::from_secs(60));
            return;
        }
        for signal in ["INT", "TERM", "HUP"] {
            let folder = tempfile::tempdir().unwrap();
            let child = process::Command::new(std::env::current_exe().unwrap())
                .arg("a_signal_removes_the_temporary_name")
                .env("PENDING_TEST_SIGNAL", signal)
                .current_dir(&folder)
                .output();
            assert_eq!(child.unwrap().status.code(), Some(130));
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
        }
    }
}
