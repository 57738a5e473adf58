//! Writes a small generated file that is not secret.

use std::{fs, io::Write, path::Path};

use crate::{
    error::{Error, Result},
    io::pending::{Access, PendingFile},
};

/// An existing file needs `force`.
pub fn save(text: &str, path: &Path, force: bool) -> Result<()> {
    let saved = match path.symlink_metadata() {
        Ok(_) if !force && path.is_file() => {
            return Err(Error::usage("already exists; use --force to replace it").at(path));
        }
        Ok(_) => fs::write(path, text),
        Err(_) => PendingFile::create(path, Access::Usual).and_then(|pending| {
            pending.file().write_all(text.as_bytes())?;
            pending.commit_new()
        }),
    };
    saved.map_err(|cause| Error::io(path, "write", cause))
}
