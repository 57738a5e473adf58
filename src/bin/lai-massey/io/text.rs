//! Text files as people save them. Every text file that the command reads comes through here.

use std::{
    io::{ErrorKind, Read},
    path::Path,
};

use lai_massey::text::tidy;
use zeroize::Zeroizing;

use crate::error::{Error, Result};

const FIRST_BUFFER: usize = 16 << 10;

/// Reads and [decodes](decode) at most `limit` bytes; `name` is for messages.
pub fn read_from(source: impl Read, name: &Path, limit: usize) -> Result<Zeroizing<String>> {
    read_with(source, name, limit, decode)
}

/// The same without [`tidy`], for text that holds no secret and whose parser cleans it up itself.
pub fn read_untidied(source: impl Read, name: &Path, limit: usize) -> Result<Zeroizing<String>> {
    read_with(source, name, limit, |bytes| {
        Zeroizing::new(characters(bytes).collect())
    })
}

/// Reads at most `limit` bytes, and leaves no copy of them.
pub fn read_bytes(source: impl Read, name: &Path, limit: usize) -> Result<Zeroizing<Vec<u8>>> {
    let mut source = source.take(limit as u64 + 1);
    let mut bytes = Zeroizing::new(vec![0; FIRST_BUFFER]);
    let mut len = 0;
    loop {
        if len == bytes.len() {
            // A `Vec` that grows by itself does not wipe its old buffer.
            let mut larger = Zeroizing::new(vec![0; (2 * len).min(limit + 2)]);
            larger[..len].copy_from_slice(&bytes);
            bytes = larger;
        }
        match source.read(&mut bytes[len..]) {
            Ok(0) => break,
            Ok(more) => len += more,
            Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
            Err(cause) => return Err(Error::io(name, "read", cause)),
        }
    }
    if len > limit {
        let cause = format!(
            "too large: the limit for this kind of file is {} MiB",
            limit >> 20
        );
        return Err(Error::usage(cause).at(name));
    }
    bytes.truncate(len);
    Ok(bytes)
}

fn read_with(
    source: impl Read,
    name: &Path,
    limit: usize,
    decode: fn(&[u8]) -> Zeroizing<String>,
) -> Result<Zeroizing<String>> {
    let bytes = read_bytes(source, name, limit)?;
    let text = decode(&bytes);
    match text.lines().position(|line| line.contains('\0')) {
        None => Ok(text),
        Some(index) => {
            let cause = format!("line {}: binary data where text was expected", index + 1);
            Err(Error::usage(cause).at(name))
        }
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, to [tidy] text.
fn decode(bytes: &[u8]) -> Zeroizing<String> {
    // Measured first, so that the string never moves and leaves no copy.
    let len = tidy(characters(bytes)).map(char::len_utf8).sum();
    let mut text = Zeroizing::new(String::with_capacity(len));
    tidy(characters(bytes)).for_each(|character| text.push(character));
    text
}

/// Undecodable bytes become U+FFFD: harmless in a comment saved in a legacy code page, and an
/// error with a line number in anything that carries meaning.
fn characters(bytes: &[u8]) -> Box<dyn Iterator<Item = char> + '_> {
    let replacement = |rest: &[u8]| (!rest.is_empty()).then_some(char::REPLACEMENT_CHARACTER);
    match utf16_byte_order(bytes) {
        Some(unit) => {
            let (pairs, odd) = bytes.as_chunks();
            let decoded = char::decode_utf16(pairs.iter().copied().map(unit));
            let decoded = decoded.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER));
            Box::new(decoded.chain(replacement(odd)))
        }
        None => Box::new(
            (bytes.utf8_chunks())
                .flat_map(move |chunk| chunk.valid().chars().chain(replacement(chunk.invalid()))),
        ),
    }
}

/// `None` for UTF-8. Without a byte-order mark, UTF-16 is known by a zero byte in its first
/// character, as all our formats start in ASCII.
pub fn utf16_byte_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved = "# Ψ\r\na =\u{a0}1\rb\n";
        for saved in [saved.to_owned(), format!("\u{feff}{saved}")] {
            let units = || saved.encode_utf16();
            for bytes in [
                saved.clone().into_bytes(),
                units().flat_map(u16::to_le_bytes).collect(),
                units().flat_map(u16::to_be_bytes).collect(),
            ] {
                assert_eq!(*decode(&bytes), "# Ψ\na = 1\nb\n");
            }
        }
    }

    #[test]
    fn undecodable_bytes_stay_visible() {
        assert_eq!(*decode(b"caf\xe9 1"), "caf\u{fffd} 1");
        assert_eq!(*decode(b"a\0b"), "a\u{fffd}");
    }

    #[test]
    fn the_limit_is_exact() {
        let read = |len| read_from(&vec![b'a'; len][..], Path::new("f"), 1 << 20);
        assert_eq!(read(1 << 20).unwrap().len(), 1 << 20);
        let error = read((1 << 20) + 1).unwrap_err().to_string();
        assert!(error.ends_with("is 1 MiB"), "{error}");
    }
}
