//! `vectors generate`.

use std::{fs, path::Path};

use lai_massey::vectors::generate;

use crate::{
    ciphers::{self, STANDARD_ROUNDS},
    error::{Error, Result, Status},
    io::{destination::save, output},
};

pub fn run(folder: &Path, psi: Option<&Path>, rounds: Option<usize>) -> Result<Status> {
    let files = if psi.is_none() && rounds.is_none() {
        generate::standard()
    } else {
        let rounds = rounds.unwrap_or(STANDARD_ROUNDS);
        let mut files = Ok(Vec::new());
        ciphers::tables(psi, |psi| {
            files = generate::custom(psi, rounds);
            lai_massey::custom::Tables::new_vartime(psi)
        })?;
        files.map_err(Error::usage)?
    };
    for file in &files {
        let path = folder.join(&file.path);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(|cause| Error::io(parent, "create", cause))?;
        save(&file.text, &path, true)?;
    }
    output::line(format!(
        "wrote {} files to {}",
        files.len(),
        folder.display()
    ))?;
    Ok(Status::Yes)
}
