//! Key files: 32 bytes as hex text.

use std::{io, path::Path};

use lai_massey::file::Key;
use zeroize::Zeroizing;

use super::source::Source;
use crate::{
    error::{Error, Result},
    io::{hex_text, text},
};

const MAX_FILE_LEN: usize = 4 << 10;

pub fn open(path: &Path) -> Result<Source> {
    let is_a_key_itself = |text| hex_text::decode(text).is_ok_and(|bytes| bytes.len() >= 16);
    Source::open(path).map_err(|error| {
        // The usual message would print it.
        if path.to_str().is_some_and(is_a_key_itself) {
            Error::usage("--key takes the name of a key file, not the key; no such file opens")
        } else {
            error
        }
    })
}

/// The key is boxed so that moving it leaves no copies.
pub fn read(source: &Source) -> Result<Box<Zeroizing<Key>>> {
    let not_a_key = |cause: &dyn std::fmt::Display| {
        Error::usage(format!(
            "{cause}; a key file holds 64 hex digits, as `keygen` writes them"
        ))
        .at(source.name())
    };
    let text = text::read_from(source.file(), source.name(), MAX_FILE_LEN)?;
    let bytes = hex_text::decode(&text).map_err(|cause| not_a_key(&cause))?;
    let mut key = Box::<Zeroizing<Key>>::default();
    if bytes.len() != key.len() {
        return Err(not_a_key(&format!("found {} hex digits", 2 * bytes.len())));
    }
    key.copy_from_slice(&bytes);
    Ok(key)
}

pub fn write(key: &Key, output: &mut impl io::Write) -> io::Result<()> {
    let mut line = Zeroizing::new([b'\n'; 2 * size_of::<Key>() + 1]);
    base16ct::lower::encode(key, &mut *line).expect("the line has room for the digits");
    output.write_all(&*line)
}

/// Fills a key or a salt from the operating system.
pub fn randomise(bytes: &mut [u8]) -> Result<()> {
    getrandom::fill(bytes)
        .map_err(|cause| Error::usage(format!("the system gave no random bytes: {cause}")))
}
