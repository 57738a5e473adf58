//! Writes a small generated file that is not secret.

use std::{io::Write, path::Path};

use super::{
    destination::{Destination, Rules},
    pending::Readers,
};
use crate::error::{Error, Result};

/// An existing file needs `force`.
pub fn save(text: &str, path: &Path, force: bool) -> Result<()> {
    let rules = Rules {
        force,
        // The whole text is at hand, so the file would be empty only for a moment.
        in_place: true,
        readers: Readers::Usual,
        in_use: &[],
    };
    let destination = Destination::open(path, rules)?;
    let written = destination.file().write_all(text.as_bytes());
    written.map_err(|cause| Error::io(destination.name(), "write", cause))?;
    destination.commit()
}
