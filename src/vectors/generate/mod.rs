//! Writes test vectors, the same every time.

mod ecb_files;
mod family_files;
mod mode_files;
mod writing;

use alloc::vec::Vec;

use crate::standard::{LaiMassey128, LaiMassey192, LaiMassey256};
use family_files::Result;
pub use writing::GeneratedFile;

/// This project's vectors.
pub fn standard() -> Result<Vec<GeneratedFile>> {
    let mut files = Vec::new();
    files.extend(ecb_files::all::<LaiMassey128>());
    files.extend(ecb_files::all::<LaiMassey192>());
    files.extend(ecb_files::all::<LaiMassey256>());
    files.extend(mode_files::all());
    files.extend(family_files::traces()?);
    files.extend(family_files::family()?);
    Ok(files)
}
