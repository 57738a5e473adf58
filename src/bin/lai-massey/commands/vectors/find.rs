//! Finds the vector files in folders.

use std::{
    collections::HashSet,
    fs, io,
    path::{Path, PathBuf},
};

use crate::error::{Error, Result};

const VECTOR_EXTENSIONS: [&str; 3] = ["rsp", "trace", "json"];
/// READMEs and Ψ files, which are skipped without a warning.
const COMPANION_EXTENSIONS: [&str; 2] = ["md", "toml"];

#[derive(Default)]
pub struct Found {
    pub files: Vec<PathBuf>,
    pub skipped: Vec<PathBuf>,
}

/// Searches `folder` and those below it, in order of name, leaving hidden entries out.
pub fn search(folder: &Path) -> Result<Found> {
    let mut found = Found::default();
    // Links can lead to a folder twice, or in a circle.
    let mut visited = HashSet::new();
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        let unreadable = |cause| Error::io(&folder, "read", cause);
        if !visited.insert(fs::canonicalize(&folder).map_err(unreadable)?) {
            continue;
        }
        let (below, files): (Vec<_>, Vec<_>) = visible_entries(&folder)
            .map_err(unreadable)?
            .into_iter()
            .partition(|path| path.is_dir());
        folders.extend(below.into_iter().rev());
        for path in files {
            // Opening a FIFO would wait for ever.
            let is_special = path.exists() && !path.is_file();
            if has_extension(&path, &VECTOR_EXTENSIONS) && !is_special {
                found.files.push(path);
            } else if !has_extension(&path, &COMPANION_EXTENSIONS) {
                found.skipped.push(path);
            }
        }
    }
    Ok(found)
}

fn visible_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let actual = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|extension| actual.eq_ignore_ascii_case(extension))
}
