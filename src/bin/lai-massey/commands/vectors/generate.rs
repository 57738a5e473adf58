//! `vectors generate`.

use std::{fs, path::Path};

use lai_massey::vectors::generate;

use crate::{
    error::{Error, Result, Status},
    io::output,
};

pub fn run(folder: &Path) -> Result<Status> {
    let files = generate::standard().map_err(Error::usage)?;
    for (name, contents) in &files {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(|cause| Error::io(parent, "create", cause))?;
        fs::write(&path, contents).map_err(|cause| Error::io(&path, "write", cause))?;
    }
    output::line(format!(
        "wrote {} files to {}",
        files.len(),
        folder.display()
    ))?;
    Ok(Status::Yes)
}
