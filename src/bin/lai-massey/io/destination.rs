//! Where `encrypt` and `decrypt` write, and what they must not write over.

use std::{
    fs::{self, File, Metadata},
    io,
    path::{Path, PathBuf},
};

use super::{
    pending::{Access, PendingFile, folder_of},
    source::{Source, unbuffered},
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

/// The files that are being read, each with what to call it.
pub type InUse<'a> = [(&'a Source, &'a str); 2];

impl Destination {
    /// `-` is standard output. `access` applies to a new file.
    pub fn open(path: &Path, force: bool, access: Access, in_use: InUse) -> Result<Self> {
        let (name, kind) = if path == Path::new("-") {
            (
                Path::new("standard output"),
                stream(unbuffered(io::stdout()), in_use),
            )
        } else {
            (path, open_path(path, force, access, in_use))
        };
        let kind = kind.map_err(|error| error.at(name))?;
        Ok(Self {
            name: name.into(),
            kind,
        })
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
        match self.kind {
            Kind::Stream(_) => Ok(()),
            Kind::New(pending) => pending.commit_new(),
            Kind::Replacement(pending) => pending.commit_replacing(),
        }
        .map_err(|cause| Error::io(&self.name, "create", cause))
    }
}

fn open_path(path: &Path, force: bool, access: Access, in_use: InUse) -> Result<Kind> {
    let target = match follow_links(path) {
        Target::Descriptor(1) => return stream(unbuffered(io::stdout()), in_use),
        Target::Descriptor(_) => return stream(File::options().append(true).open(path), in_use),
        Target::Path(target) => target,
    };
    let pending = |access| PendingFile::create(&target, access).map_err(cannot_write);
    let needs_force = || Error::usage("already exists; use --force to replace it");

    let metadata = match fs::metadata(&target) {
        Ok(metadata) => metadata,
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cannot_write(cause)),
        Err(cause) if names_a_folder(&target) => return Err(cannot_write(cause)),
        // A link to nothing may have been planted to steer the output.
        Err(_) if target != path && !force => return Err(needs_force()),
        Err(_) => return pending(access).map(Kind::New),
    };
    if holds_data(&metadata) {
        // A file that cannot be opened for reading is not one that is being read.
        if let Ok(existing) = File::open(&target) {
            refuse_if_in_use(&existing, in_use)?;
        }
        if !force {
            return Err(needs_force());
        }
    }
    if metadata.is_file() {
        pending(Access::Owner).map(Kind::Replacement)
    } else {
        stream(File::options().write(true).open(&target), in_use)
    }
}

fn stream(file: io::Result<File>, in_use: InUse) -> Result<Kind> {
    let file = file.map_err(cannot_write)?;
    if !file.metadata().is_ok_and(|metadata| is_two_way(&metadata)) {
        refuse_if_in_use(&file, in_use)?;
    }
    Ok(Kind::Stream(file))
}

fn refuse_if_in_use(file: &File, in_use: InUse) -> Result<()> {
    match in_use.iter().find(|(source, _)| source.is(file)) {
        Some((_, role)) => Err(Error::usage(format!(
            "is {role}, which is never written to"
        ))),
        None => Ok(()),
    }
}

fn names_a_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

fn cannot_write(cause: io::Error) -> Error {
    Error::usage(format!("cannot write: {cause}"))
}

enum Target {
    /// An open descriptor, as `/dev/stdout` and `/dev/fd/3` name one. It stays what it is, even a file.
    Descriptor(u32),
    Path(PathBuf),
}

/// Follows symbolic links, so that the file behind one is replaced and not the link.
fn follow_links(path: &Path) -> Target {
    /// Linux's own limit. Past it, opening the path reports the loop.
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if let Some(number) = descriptor_number(&path) {
            return Target::Descriptor(number);
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder_of(&path).join(link),
            Err(_) => break,
        }
    }
    Target::Path(path)
}

fn descriptor_number(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    (fs::canonicalize(folder_of(path)).ok()? == descriptors).then_some(number)
}

/// Whether writing to it destroys something: a file or a disk.
fn holds_data(metadata: &Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
        return true;
    }
    metadata.is_file()
}

/// Whether it can be input and output at once: a terminal, `/dev/null` or a socket.
#[cfg(unix)]
fn is_two_way(metadata: &Metadata) -> bool {
    use std::os::unix::fs::FileTypeExt;
    metadata.file_type().is_char_device() || metadata.file_type().is_socket()
}

#[cfg(not(unix))]
fn is_two_way(metadata: &Metadata) -> bool {
    !metadata.is_file()
}
