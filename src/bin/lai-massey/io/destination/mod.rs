//! Opens and commits every file that the command writes.
//!
//! A regular file is written as a [`Pending`] file, and gets its name in [`Destination::commit`]. A
//! pipe, a device or an inherited descriptor is a *stream*, and is written directly. No input is
//! taken as an output.

mod pending;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::{
    fs::{self, File},
    io::{self, ErrorKind, Write},
    iter,
    path::{Path, PathBuf},
};

use self::pending::Pending;
use super::{
    name, output,
    source::{Source, folder_of, is_regular, unbuffered},
};
use crate::error::{Error, Result};

/// What the output holds. That decides a new file's mode, and how an existing file is treated.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    /// Mode 0600. It never replaces a file, and is synced to the disk before the command ends.
    Key,
    /// Mode 0600.
    Plaintext,
    /// The mode follows the umask.
    Ciphertext,
    /// A small generated file. If the old one cannot be replaced by a rename, it is overwritten.
    Text,
}

#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub content: Content,
    /// Whether an existing file or disk may be overwritten.
    pub force: bool,
    /// The files that the command reads, each with its name for messages, such as "the input".
    pub in_use: &'a [(&'a Source, &'a str)],
}

pub struct Destination {
    name: PathBuf,
    content: Content,
    file: File,
    /// `None` for a stream.
    pending: Option<Pending>,
}

/// Refuses a `path` that is the Ψ file, by any name, link or redirection, or that exists without
/// `force`. A command that reads a Ψ file calls this before its work, and [`save`] after it.
pub fn refuse_to_replace(path: &Path, psi_file: Option<&Source>, force: bool) -> Result<()> {
    if psi_file.is_some_and(|input| input.is_at(path)) {
        return Err(Error::usage("is the Ψ file, which is never replaced").at(path));
    }
    if !force && path != Path::new("-") && path.is_file() {
        return Err(needs_force().at(path));
    }
    Ok(())
}

/// Writes a generated file that is not secret. An existing file needs `force`.
pub fn save(text: &str, path: &Path, force: bool) -> Result<()> {
    let rules = Rules {
        content: Content::Text,
        force,
        in_use: &[],
    };
    let destination = Destination::open(path, rules)?;
    let written = destination.file().write_all(text.as_bytes());
    written.map_err(|cause| Error::io(destination.name(), "write", cause))?;
    destination.commit()
}

impl Destination {
    /// `-` is standard output. Errors that can be foreseen are reported here, before any work.
    pub fn open(path: &Path, rules: Rules) -> Result<Self> {
        let (name, opened) = if path == Path::new("-") {
            let opened = stream(unbuffered(io::stdout()), rules);
            (Path::new("standard output"), opened)
        } else {
            (path, open_path(path, rules))
        };
        let (file, pending) = opened.map_err(|error| error.at(name))?;
        Ok(Self {
            name: name.into(),
            content: rules.content,
            file,
            pending,
        })
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Closes the output and gives a pending file its name. Without this call, that file is discarded.
    pub fn commit(mut self) -> Result<()> {
        let replaces = self.pending.as_ref().is_some_and(Pending::replaces);
        let verb = match self.pending {
            None => "write",
            Some(_) if replaces => "replace",
            Some(_) => "create",
        };
        let failed = |cause| Error::io(&self.name, verb, cause);

        // Sync where a crash would lose an old file or a key. A block device reports write errors
        // only when it is synced.
        let is_key = self.content == Content::Key;
        let is_disk = self.file.metadata().is_ok_and(|it| system::is_disk(&it));
        if replaces || is_key && is_regular(&self.file) || is_disk {
            system::sync(&self.file).map_err(failed)?;
        }
        let warning = match &mut self.pending {
            Some(pending) if replaces => pending.inherit_access(&self.file).map_err(failed)?,
            _ => None,
        };
        system::close(self.file).map_err(failed)?;
        if let Some(pending) = self.pending {
            pending.commit().map_err(failed)?;
            if is_key && let Err(cause) = system::sync_name(&self.name) {
                let _ = fs::remove_file(&self.name);
                return Err(failed(cause));
            }
        }
        if let Some(warning) = warning {
            output::warning(format!("{}: {warning}", name::shown(&self.name)));
        }
        Ok(())
    }
}

fn open_path(path: &Path, rules: Rules) -> Result<(File, Option<Pending>)> {
    // Follow symbolic links, so that their target is replaced and they are not.
    let mut target = path.to_owned();
    for link in link_chain(path) {
        if let Some(file) = system::open_stream(&link) {
            return stream(file, rules);
        }
        target = link;
    }
    if rules.content == Content::Key && path.symlink_metadata().is_ok() {
        return Err(Error::usage(
            "already exists, and keygen never overwrites a file",
        ));
    }
    let names_a_folder = target.to_string_lossy().ends_with(std::path::is_separator);
    let metadata = match fs::metadata(path) {
        Ok(metadata) => metadata,
        Err(cause) if cause.kind() != ErrorKind::NotFound || names_a_folder => {
            return Err(cannot_write(cause));
        }
        // Someone may have planted a dangling link to redirect the output.
        Err(_) if target != path && !rules.force => return Err(needs_force()),
        Err(_) => {
            let is_private = matches!(rules.content, Content::Key | Content::Plaintext);
            let (file, pending) =
                Pending::new_file(target, is_private).map_err(|cause| match rules.content {
                    Content::Key => Error::usage(format!("cannot create: {cause}")),
                    _ => cannot_write(cause),
                })?;
            return Ok((file, Some(pending)));
        }
    };
    if metadata.is_file() || system::is_disk(&metadata) {
        // If we cannot read it, it is neither the input nor the key file.
        if let Ok(existing) = File::open(path) {
            refuse_if_in_use(&existing, rules)?;
        }
        if !rules.force {
            return Err(needs_force());
        }
    }
    if metadata.is_file() {
        replacement(&target, &metadata, rules)
    } else {
        stream(File::options().write(true).open(path), rules)
    }
}

/// Opens a file that will replace `target`, or explains why a rename would fail.
fn replacement(target: &Path, old: &fs::Metadata, rules: Rules) -> Result<(File, Option<Pending>)> {
    let obstacle = match system::obstacle_to_replacing(target, old) {
        Some(obstacle) => obstacle,
        None => match Pending::replacement(target.into()) {
            Ok((file, pending)) => return Ok((file, Some(pending))),
            Err(cause) => match cause.kind() {
                ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
                    "its folder is read-only"
                }
                _ => return Err(cannot_write(cause)),
            },
        },
    };
    if rules.content == Content::Text {
        return stream(File::create(target), rules);
    }
    // Suggest `>` only if that would work.
    let in_place = File::options().write(true).open(target);
    in_place.map_err(cannot_write)?;
    Err(Error::usage(format!(
        "cannot be replaced in one step, because {obstacle}; write to another folder, or leave out \
         -o and use the shell's `>`, which empties the file first"
    )))
}

fn stream(file: io::Result<File>, rules: Rules) -> Result<(File, Option<Pending>)> {
    let file = file.map_err(cannot_write)?;
    if !system::is_two_way(&file) {
        refuse_if_in_use(&file, rules)?;
    }
    // Do not leave this to the first write: an empty output makes none.
    if system::is_read_only(&file) {
        return Err(Error::usage("cannot write: it is not open for writing"));
    }
    Ok((file, None))
}

fn refuse_if_in_use(file: &File, rules: Rules) -> Result<()> {
    match rules.in_use.iter().find(|(source, _)| source.is(file)) {
        Some((_, role)) => Err(Error::usage(format!(
            "is {role}, which is never written to"
        ))),
        None => Ok(()),
    }
}

fn needs_force() -> Error {
    Error::usage("already exists; use --force to replace it")
}

fn cannot_write(cause: io::Error) -> Error {
    Error::usage(format!("cannot write: {cause}"))
}

/// `path`, then each path that symbolic links lead to from there.
fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    /// Linux's own limit. Past it, opening the path reports the loop.
    const MAX_LINKS: usize = 40;
    let next = |path: &PathBuf| Some(folder_of(path).join(fs::read_link(path).ok()?));
    iter::successors(Some(path.to_owned()), next).take(1 + MAX_LINKS)
}
