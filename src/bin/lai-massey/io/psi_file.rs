//! Loads a Ψ file.

use std::path::Path;

use lai_massey::permutation::{PsiFile, limits::MAX_FILE_BYTES};

use crate::{
    error::{Error, Result},
    io::{source::Source, text},
};

/// `-` is standard input.
pub fn read(path: &Path) -> Result<PsiFile> {
    read_from(&Source::open(path)?)
}

/// For a command that keeps the file open, to tell it from its outputs.
pub fn read_from(source: &Source) -> Result<PsiFile> {
    // The library's limit is on UTF-8, and UTF-16 takes twice the room.
    let text = text::read_untidied(source.file(), source.name(), 2 * MAX_FILE_BYTES)?;
    text.parse()
        .map_err(|cause| Error::usage(cause).at(source.name()))
}

/// Adds a note to a message about a failed check, if the field's default modulus may be the cause.
pub fn with_modulus_note(message: impl std::fmt::Display, file: &PsiFile) -> String {
    match file.modulus_note() {
        Some(note) => format!("{message}\n\nnote: {note}"),
        None => message.to_string(),
    }
}
