//! Where the command writes, and what it must not write over.

use std::{
    fs::{self, File, Metadata},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use super::{
    access, descriptor, disk, output,
    pending::{PendingFile, Readers},
    source::{Source, is_regular},
};
use crate::error::{Error, Result};

pub struct Destination {
    name: PathBuf,
    kind: Kind,
}

enum Kind {
    /// A pipe, a device or a descriptor from the shell, written as the data comes.
    Stream(File),
    New(PendingFile),
    Replacement(PendingFile),
}

#[derive(Clone, Copy)]
pub struct Rules<'a> {
    /// Whether something that holds data may be written over.
    pub force: bool,
    /// Whether a file that cannot be replaced in one step may be emptied and written in place.
    pub in_place: bool,
    /// Who may read a file that is new.
    pub readers: Readers,
    /// The files that are being read, each with what to call it.
    pub in_use: &'a [(&'a Source, &'a str)],
}

impl Destination {
    /// `-` is standard output. Whatever can be seen to fail fails here, before the work.
    pub fn open(path: &Path, rules: Rules) -> Result<Self> {
        let name = descriptor::name_of(path).to_owned();
        let kind = match descriptor::open(path) {
            Some(file) => stream(file, rules),
            None => open_path(path, rules),
        };
        let kind = kind.map_err(|error| error.at(&name))?;
        Ok(Self { name, kind })
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    pub fn file(&self) -> &File {
        match &self.kind {
            Kind::Stream(file) => file,
            Kind::New(pending) | Kind::Replacement(pending) => pending.file(),
        }
    }

    /// Makes a file appear. Without this call it never does.
    pub fn commit(self) -> Result<()> {
        let (verb, outcome) = match self.kind {
            Kind::Stream(file) => ("write", end_stream(file)),
            Kind::New(pending) => ("create", pending.commit_new()),
            Kind::Replacement(pending) => ("replace", replace(pending, &self.name)),
        };
        outcome.map_err(|cause| Error::io(&self.name, verb, cause))
    }
}

fn end_stream(file: File) -> io::Result<()> {
    // A disk reports its errors only to those who wait for it.
    if file.metadata().is_ok_and(|metadata| is_disk(&metadata)) {
        disk::sync(&file)?;
    }
    disk::close(file)
}

fn replace(pending: PendingFile, name: &Path) -> io::Result<()> {
    let warning = match access::inherit(pending.file(), pending.target()) {
        // The old file has been removed meanwhile.
        Err(cause) if cause.kind() == ErrorKind::NotFound => None,
        outcome => outcome?,
    };
    pending.commit_replacing()?;
    if let Some(warning) = warning {
        output::warning(format!("{}: {warning}", name.display()));
    }
    Ok(())
}

fn open_path(path: &Path, rules: Rules) -> Result<Kind> {
    let for_writing = || File::options().write(true).open(path);
    // Windows knows a device or a named pipe only once it is open.
    if cfg!(windows)
        && let Ok(file) = for_writing()
        && !is_regular(&file)
    {
        return stream(Ok(file), rules);
    }

    // The file behind a symbolic link is written, and the link stays.
    let target = descriptor::link_chain(path).last().unwrap_or_default();
    let needs_force = || Error::usage("already exists; use --force to replace it");
    let metadata = match fs::metadata(path) {
        Ok(metadata) => metadata,
        Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(cannot_write(cause)),
        Err(cause) if names_a_folder(&target) => return Err(cannot_write(cause)),
        // A link to nothing may have been planted to steer the output.
        Err(_) if target != path && !rules.force => return Err(needs_force()),
        Err(_) => {
            let pending = PendingFile::create(&target, rules.readers);
            return pending.map(Kind::New).map_err(cannot_write);
        }
    };
    if metadata.is_file() || is_disk(&metadata) {
        // A file that cannot be opened for reading is not one that is being read.
        if let Ok(existing) = File::open(path) {
            refuse_if_in_use(&existing, rules)?;
        }
        if !rules.force {
            return Err(needs_force());
        }
    }
    if !metadata.is_file() {
        return stream(for_writing(), rules);
    }
    let cause = match obstacle_to_replacing(&target, &metadata) {
        Some(obstacle) => obstacle.to_owned(),
        None => match PendingFile::create(&target, Readers::Owner) {
            Ok(pending) => return Ok(Kind::Replacement(pending)),
            Err(cause) if !is_forbidden(&cause) => return Err(cannot_write(cause)),
            Err(_) => "its folder is read-only".to_owned(),
        },
    };
    if rules.in_place {
        return stream(File::create(path), rules);
    }
    // The way round would fail too.
    for_writing().map_err(cannot_write)?;
    Err(Error::usage(format!(
        "cannot be replaced in one step, because {cause}; write to another folder, or leave out -o \
         and use the shell's `>`, which empties the file first"
    )))
}

fn stream(file: io::Result<File>, rules: Rules) -> Result<Kind> {
    let file = file.map_err(cannot_write)?;
    if !is_two_way(&file) {
        refuse_if_in_use(&file, rules)?;
    }
    descriptor::check_writable(&file).map_err(cannot_write)?;
    Ok(Kind::Stream(file))
}

fn refuse_if_in_use(file: &File, rules: Rules) -> Result<()> {
    match rules.in_use.iter().find(|(source, _)| source.is(file)) {
        Some((_, role)) => Err(Error::usage(format!(
            "is {role}, which is never written to"
        ))),
        None => Ok(()),
    }
}

/// Why renaming another file to `target` would fail, though its folder can be written to.
#[cfg(unix)]
fn obstacle_to_replacing(target: &Path, file: &Metadata) -> Option<&'static str> {
    use std::os::unix::fs::MetadataExt;

    use super::pending::folder_of;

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
    let may_remove = [0, file.uid(), folder.uid()].contains(&rustix::process::geteuid().as_raw());
    (is_sticky && !may_remove).then_some("it is another user's, in a folder with the sticky bit")
}

#[cfg(not(unix))]
fn obstacle_to_replacing(_: &Path, file: &Metadata) -> Option<&'static str> {
    file.permissions().readonly().then_some("it is read-only")
}

fn is_forbidden(cause: &io::Error) -> bool {
    [ErrorKind::PermissionDenied, ErrorKind::ReadOnlyFilesystem].contains(&cause.kind())
}

fn names_a_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

fn cannot_write(cause: io::Error) -> Error {
    Error::usage(format!("cannot write: {cause}"))
}

#[cfg(unix)]
fn is_disk(metadata: &Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type())
}

#[cfg(not(unix))]
fn is_disk(_: &Metadata) -> bool {
    false
}

/// Whether it can be input and output at once: a terminal, `/dev/null` or a socket.
#[cfg(unix)]
fn is_two_way(file: &File) -> bool {
    use std::os::unix::fs::FileTypeExt;
    let kind = file.metadata().map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_char_device() || kind.is_socket())
}

#[cfg(not(unix))]
fn is_two_way(file: &File) -> bool {
    !is_regular(file)
}
