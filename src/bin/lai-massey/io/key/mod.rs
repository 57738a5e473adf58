//! Key files: 32 bytes as hex, as base64 or as they are, or a `.env` file with such a variable.
//!
//! Branches and addresses depend on the layout of a file and on its names, never on the value of its key.

mod choice;
mod dotenv;
mod meaning;
mod outline;
mod value;

use std::{io, path::Path};

use lai_massey::file::Key;
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use self::{choice::Variables, outline::Outlined};
use super::{hex_text::is_between, name, source::Source, text};
use crate::{
    error::{Error, Result},
    redact,
};

const KEY_LEN: usize = size_of::<Key>();
const MAX_FILE_LEN: usize = 1 << 20;
const FORMS: &str = "a key file holds 64 hex digits, 32 random bytes, or those in base64";

/// It is on the heap, so moving it leaves no copies.
type Bytes = Zeroizing<Vec<u8>>;

/// A key from a file.
pub struct Candidate {
    key: Bytes,
    /// What to tell the user if it is used.
    remark: Option<String>,
}

impl Candidate {
    pub fn key(&self) -> &Key {
        self.key[..].try_into().expect("it was decoded as a key")
    }

    /// Prints its remark, if it has one, with `output::note` or `output::warning`.
    pub fn remark(&self, source: &Source, print: fn(String)) {
        if let Some(remark) = &self.remark {
            print(format!("{}: {remark}", name::shown(source.name())));
        }
    }
}

pub fn open(path: &Path) -> Result<Source> {
    Source::open(path).map_err(|error| {
        if redact::looks_like_a_key(&path.to_string_lossy()) && !path.exists() {
            Error::usage("--key takes the name of a key file, not the key; no such file opens")
        } else {
            error
        }
    })
}

/// The key to encrypt with. `variable` is that of `--key-name`.
pub fn read_one(source: &Source, variable: Option<&str>) -> Result<Candidate> {
    let mut keys = read(source, variable, |variables| Ok(vec![variables.best()?]))?;
    Ok(keys.remove(0))
}

/// The keys to try on an encrypted file, the likeliest first. There is at least one.
pub fn read_all(source: &Source, variable: Option<&str>) -> Result<Vec<Candidate>> {
    read(source, variable, |variables| variables.all())
}

pub fn write(key: &Key, mut output: impl io::Write) -> io::Result<()> {
    let mut line = Zeroizing::new([b'\n'; 2 * KEY_LEN + 1]);
    base16ct::lower::encode(key, &mut *line).expect("the line has room for the digits");
    output.write_all(&*line)
}

fn read(
    source: &Source,
    variable: Option<&str>,
    choose: fn(Variables) -> Result<Vec<Candidate>>,
) -> Result<Vec<Candidate>> {
    let name = source.name();
    let file =
        text::read_bytes(source.file(), name, MAX_FILE_LEN).map_err(|it| it.advise(FORMS))?;
    let only = |key| vec![Candidate { key, remark: None }];
    // Every text form is longer.
    if file.len() == KEY_LEN && variable.is_none() {
        return raw(file).map(only).map_err(|it| it.advise(FORMS).at(name));
    }
    let keys = Outlined::read(&file, name)
        .map_err(|it| it.advise(FORMS))
        .and_then(|text| {
            let text = text.whole();
            let keys = match variable {
                Some(variable) => Variables::of(text).named(variable).map(|key| vec![key]),
                None => value::decode_unnamed(text)
                    .map_or_else(|| choose(Variables::of(text)), |key| Ok(only(key))),
            };
            keys.map_err(|error| error.at(name))
        });
    keys.map_err(|error| match is_binary(&file) {
        true if variable.is_some() => Error::usage("is binary data, and has no variables").at(name),
        true => Error::usage(format!("found {} bytes of binary data", file.len()))
            .advise(FORMS)
            .at(name),
        false => error,
    })
}

fn raw(file: Bytes) -> Result<Bytes> {
    if !bool::from(is_utf8_text(&file) | is_utf16_text(&file)) {
        return Ok(file);
    }
    Err(Error::usage(if file.iter().all(u8::is_ascii_hexdigit) {
        "found 32 hex digits, which could be half a key or a raw one"
    } else {
        "found 32 bytes of text, which could be a password or a raw key"
    }))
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
