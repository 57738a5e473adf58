//! Key files: 32 bytes as hex, as base64 or as they are.
//!
//! Branches depend on the form of a file and on where its characters are, never on the key.

use std::{
    io::{self, Read},
    ops::Range,
    path::Path,
};

use base64ct::{Base64Unpadded, Encoding};
use lai_massey::file::Key;
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use super::{
    hex_text::{self, is_between},
    source::Source,
    text,
};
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
    // With room to spare, the buffer never moves.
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

/// Gives exactly 32 bytes. No text form is as short as that, so the length tells a raw key.
fn decode(file: Bytes, name: &Path) -> Result<Bytes> {
    if file.len() != KEY_LEN {
        let text = text::read_from(&file[..], name, MAX_FILE_LEN);
        let key = text.and_then(|text| decode_text(&text).map_err(|error| error.at(name)));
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

/// For the message about a file that has been refused.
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

/// Random bytes pass about once in 2^33.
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

fn decode_text(text: &str) -> Result<Bytes> {
    // In this outline of the text, every character that could be part of a key is an `A`.
    let outline = Vec::from_iter(
        text.bytes()
            .map(|c| u8::conditional_select(&c, &b'A', is_base64(c))),
    );
    let (outline, mut text) = without_notes(outline, text.as_bytes());

    let word = outline.trim_ascii();
    let digits = word.iter().take_while(|&&c| c == b'A').count();
    let is_one_word = matches!(&word[digits..], b"" | b"=" | b"==");
    // Hex comes first, so a key that has lost some of its hex digits is not taken for base64.
    if !is_one_word || hex_text::has_only_hex_characters(&text) {
        return decode_hex(&text);
    }
    let start = outline.len() - outline.trim_ascii_start().len();
    match digits * 6 / 8 {
        KEY_LEN => decode_base64(&mut text[start..start + digits]),
        _ if text.iter().filter(|c| c.is_ascii_hexdigit()).count() + 3 > digits => {
            decode_hex(&text)
        }
        len => Err(Error::usage(format!(
            "found a word that would be {len} bytes in base64"
        ))),
    }
}

/// Turns `#` comments, a leading `key=` and quotes around the rest into spaces, so that lines and
/// columns stay as they are.
fn without_notes(mut outline: Vec<u8>, text: &[u8]) -> (Vec<u8>, Bytes) {
    let mut in_comment = false;
    for c in &mut outline {
        in_comment = *c == b'#' || in_comment && *c != b'\n';
        if in_comment {
            *c = b' ';
        }
    }
    if let Some(equals) = outline.iter().position(|&c| c == b'=')
        && let name = trimmed(&outline[..equals])
        && name.len() == 3
        && text[name].eq_ignore_ascii_case(b"key")
    {
        let named = outline[..=equals].iter_mut();
        named.filter(|c| **c != b'\n').for_each(|c| *c = b' ');
    }
    let value = trimmed(&outline);
    if let [first @ (b'"' | b'\''), .., last] = &mut outline[value]
        && first == last
    {
        (*first, *last) = (b' ', b' ');
    }
    let kept = outline
        .iter()
        .zip(text)
        .map(|(&mark, &c)| if mark == b' ' { mark } else { c });
    let text = Zeroizing::new(kept.collect());
    (outline, text)
}

fn trimmed(text: &[u8]) -> Range<usize> {
    let start = text.len() - text.trim_ascii_start().len();
    start..start + text.trim_ascii().len()
}

fn decode_hex(text: &[u8]) -> Result<Bytes> {
    let bytes = hex_text::decode(str::from_utf8(text).map_err(Error::usage)?)?;
    match bytes.len() {
        KEY_LEN => Ok(bytes),
        len => Err(Error::usage(format!("found {} hex digits", 2 * len))),
    }
}

fn is_base64(c: u8) -> Choice {
    let is_symbol = c.ct_eq(&b'+') | c.ct_eq(&b'/') | c.ct_eq(&b'-') | c.ct_eq(&b'_');
    is_between(c | 0x20, b'a', b'z') | is_between(c, b'0', b'9') | is_symbol
}

fn decode_base64(digits: &mut [u8]) -> Result<Bytes> {
    // Trying the two alphabets in turn would show whether the key has one of these digits.
    for digit in &mut *digits {
        digit.conditional_assign(&b'+', digit.ct_eq(&b'-'));
        digit.conditional_assign(&b'/', digit.ct_eq(&b'_'));
    }
    let mut bytes = Zeroizing::new(vec![0; KEY_LEN]);
    match Base64Unpadded::decode(digits, &mut bytes) {
        Ok(_) => Ok(bytes),
        Err(_) => Err(Error::usage(
            "found 43 characters that do not end as base64 does",
        )),
    }
}
