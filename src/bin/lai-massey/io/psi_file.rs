//! Loads a Ψ file.

use std::path::Path;

use lai_massey::permutation::{Map, limits::MAX_FILE_BYTES};

use crate::{
    error::{Error, Result},
    io::{source::Source, text},
};

/// `-` is standard input.
pub fn load(path: &Path) -> Result<Map> {
    let source = Source::open(path)?;
    // The library's limit is on UTF-8, and UTF-16 takes twice the room.
    let text = text::read_from(source.file(), source.name(), 2 * MAX_FILE_BYTES)?;
    Map::from_toml(&text).map_err(|cause| Error::usage(cause).at(source.name()))
}
