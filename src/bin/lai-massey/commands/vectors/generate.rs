//! `vectors generate`.

use std::{fs, path::Path};

use lai_massey::{custom, vectors::generate};

use crate::{
    ciphers::{self, STANDARD_ROUNDS},
    error::{Error, Result, Status},
    io::{
        destination::{refuse_to_replace, save},
        name, output,
        source::Source,
    },
};

pub fn run(folder: &Path, psi: Option<&Path>, rounds: Option<usize>) -> Result<Status> {
    let source = psi.map(Source::open).transpose()?;
    let source = source.as_ref();
    let mut files = if psi.is_none() && rounds.is_none() {
        generate::standard()
    } else {
        let rounds = rounds.unwrap_or(STANDARD_ROUNDS);
        generate::custom(&ciphers::permutation(source)?, rounds).map_err(|error| match error {
            generate::Error::Cipher(cause) if !matches!(cause, custom::Error::Rounds { .. }) => {
                ciphers::blame_psi(psi, cause)
            }
            _ => Error::usage(error),
        })?
    };
    // The Ψ file may be the copy that an earlier run left here. It then serves as it is.
    files.retain(|file| {
        !(file.path.ends_with(".toml")
            && source.is_some_and(|it| it.is_at(&folder.join(&file.path))))
    });
    for file in &files {
        refuse_to_replace(&folder.join(&file.path), source, true)?;
    }
    for file in &files {
        let path = folder.join(&file.path);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(|cause| Error::io(parent, "create", cause))?;
        save(&file.text, &path, true)?;
    }
    output::line(format!(
        "wrote {} files to {}",
        files.len(),
        name::shown(folder)
    ))?;
    Ok(Status::Yes)
}
