//! Key files: 32 bytes as hex, as base64 or as they are.
//!
//! Branches and addresses depend on the layout of a file, never on the value of its key.

mod outline;
mod text;

use std::{
    io::{self, Read},
    path::Path,
};

use lai_massey::file::Key;
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use self::outline::Outlined;
use super::{hex_text::is_between, source::Source};
use crate::{
    error::{Error, Result},
    redact,
};

const KEY_LEN: usize = size_of::<Key>();
const MAX_FILE_LEN: usize = 4 << 10;

pub fn open(path: &Path) -> Result<Source> {
    Source::open(path).map_err(|error| {
        if redact::looks_like_a_key(&path.to_string_lossy()) && !path.exists() {
            Error::usage("--key takes the name of a key file, not the key; no such file opens")
        } else {
            error
        }
    })
}

/// The key is boxed so that moving it leaves no copies.
pub fn read(source: &Source) -> Result<Box<Zeroizing<Key>>> {
    // The buffer is larger than the limit, so it is never reallocated, which would leave a copy.
    let mut file = Zeroizing::new(Vec::with_capacity(2 * MAX_FILE_LEN));
    let mut limited = source.file().take(MAX_FILE_LEN as u64 + 1);
    let read = limited.read_to_end(&mut file);
    read.map_err(|cause| Error::io(source.name(), "read", cause))?;

    let bytes = decode(file, source.name()).map_err(|error| {
        error.advise("a key file holds 64 hex digits, 32 random bytes, or those in base64")
    })?;
    let mut key = Box::<Zeroizing<Key>>::default();
    key.copy_from_slice(&bytes);
    Ok(key)
}

pub fn write(key: &Key, mut output: impl io::Write) -> io::Result<()> {
    let mut line = Zeroizing::new([b'\n'; 2 * KEY_LEN + 1]);
    base16ct::lower::encode(key, &mut *line).expect("the line has room for the digits");
    output.write_all(&*line)
}

type Bytes = Zeroizing<Vec<u8>>;

/// Returns exactly 32 bytes. A file of that length is a raw key, as every text form is longer.
fn decode(file: Bytes, name: &Path) -> Result<Bytes> {
    if file.len() != KEY_LEN {
        let key = Outlined::read(&file, name)
            .and_then(|file| text::find_key(file).map_err(|error| error.at(name)));
        return key.map_err(|error| match file.len() {
            len @ ..=MAX_FILE_LEN if is_binary(&file) => {
                Error::usage(format!("found {len} bytes of binary data")).at(name)
            }
            _ => error,
        });
    }
    if !bool::from(is_utf8_text(&file) | is_utf16_text(&file)) {
        return Ok(file);
    }
    let cause = if file.iter().all(u8::is_ascii_hexdigit) {
        "found 32 hex digits, which could be half a key or a raw one"
    } else {
        "found 32 bytes of text, which could be a password or a raw key"
    };
    Err(Error::usage(cause).at(name))
}

/// Chooses the message for a file that was refused. It takes variable time.
fn is_binary(file: &[u8]) -> bool {
    let is_odd = |c: char| c != '\0' && c.is_control() && !c.is_whitespace();
    let odd_bytes = file
        .utf8_chunks()
        .map(|c| c.valid().matches(is_odd).count() + c.invalid().len());
    odd_bytes.sum::<usize>() > 2 + file.len() / 8
}

fn is_printable(byte: u8) -> Choice {
    is_between(byte, b' ', b'~') | is_between(byte, b'\t', b'\r')
}

/// Random bytes are taken for text about once in 2^33.
fn is_utf8_text(bytes: &[u8]) -> Choice {
    let mut is_text = Choice::from(1);
    for (at, &byte) in bytes.iter().enumerate() {
        let mut continues = Choice::from(0);
        for (&before, first_lead) in bytes[..at].iter().rev().zip([0xc2, 0xe0, 0xf0]) {
            continues |= is_between(before, first_lead, 0xf4);
        }
        let starts = is_printable(byte) | is_between(byte, 0xc2, 0xf4);
        is_text &= Choice::conditional_select(&starts, &is_between(byte, 0x80, 0xbf), continues);
    }
    is_text
}

/// ASCII in either byte order. The first character may be a byte-order mark.
fn is_utf16_text(bytes: &[u8]) -> Choice {
    let in_order = |low: usize| {
        bytes[2..].chunks(2).fold(Choice::from(1), |is_text, unit| {
            is_text & is_printable(unit[low]) & unit[1 - low].ct_eq(&0)
        })
    };
    in_order(0) | in_order(1)
}
