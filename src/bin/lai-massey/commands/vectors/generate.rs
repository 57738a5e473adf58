//! `vectors generate`.

use std::{fs, path::Path};

use lai_massey::{custom, vectors::generate};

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
        generate::custom(&ciphers::permutation(psi)?, rounds).map_err(|error| match error {
            generate::Error::Cipher(cause) if !matches!(cause, custom::Error::Rounds { .. }) => {
                ciphers::blame_psi(psi, cause)
            }
            _ => Error::usage(error),
        })?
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
