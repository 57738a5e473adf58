//! Finds the key in a text file: in hex or base64, alone or as a variable of a `.env` file.

use std::ops::Range;

use base64ct::{Base64Unpadded, Encoding};
use subtle::{ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use super::{Bytes, KEY_LEN, outline::Outlined};
use crate::{
    error::{Error, Result},
    io::hex_text,
};

/// The digits of a key in base64, without the padding.
const BASE64_LEN: usize = 43;

/// A line that holds a whole key.
struct Candidate {
    line: usize,
    is_named: bool,
    key: Bytes,
}

pub fn find_key(mut file: Outlined) -> Result<Bytes> {
    blank_comments(&mut file);
    let lines_with_equals = file.lines().filter(|(_, it)| it.outline.contains(&b'='));
    let has_many_variables = lines_with_equals.count() > 1;

    let mut candidates = candidates(&file);
    match candidates.pop() {
        Some(Candidate { line, .. }) if !candidates.is_empty() => {
            let others = Vec::from_iter(candidates.iter().map(|it| it.line.to_string())).join(", ");
            let cause = format!("lines {others} and {line} each hold a key, and only one may");
            Err(Error::usage(cause))
        }
        Some(only) if only.is_named && has_many_variables => Ok(only.key),
        // Otherwise the whole file must be one key, which may be spread over several lines.
        _ => decode(file).map_err(|error| match has_many_variables {
            true => Error::usage("none of its variables holds a key"),
            false => error,
        }),
    }
}

fn candidates(file: &Outlined) -> Vec<Candidate> {
    // A line with an open quote is only part of a value. Refusing it would take variable time.
    let is_whole = |line: &Outlined| {
        let quotes = line.outline.iter().filter(|c| b"\"'".contains(c));
        quotes.count().is_multiple_of(2)
    };
    let lines = file.lines().filter(|(_, text)| is_whole(text));
    Vec::from_iter(lines.filter_map(|(line, text)| {
        Some(Candidate {
            line,
            is_named: name_len(&text).is_some(),
            key: decode(text).ok()?,
        })
    }))
}

fn blank_comments(file: &mut Outlined) {
    let mut in_comment = false;
    for at in 0..file.outline.len() {
        let c = file.outline[at];
        in_comment = c == b'#' || in_comment && c != b'\n';
        if in_comment {
            file.blank(at..at + 1);
        }
    }
}

/// The length of a leading `NAME=` or `export NAME=`.
fn name_len(Outlined { outline, text }: &Outlined) -> Option<usize> {
    let equals = outline.iter().position(|&c| c == b'=')?;
    let before = trimmed(&outline[..equals]);
    let name = match &outline[before.clone()] {
        // The outline of `export `.
        [b'A', b'A', b'A', b'A', b'A', b'A', b' ' | b'\t', name @ ..]
            if bool::from(text[before.start..][..6].ct_eq(b"export")) =>
        {
            name.trim_ascii()
        }
        name => name,
    };
    // The `=` may instead be the padding of a key in base64, or of a shorter one that is refused.
    let rest = &outline[equals + 1..];
    let is_padding = match rest.trim_ascii() {
        [] | [b'=', ..] => name.len() > BASE64_LEN / 2,
        _ => name.len() == BASE64_LEN && rest[0].is_ascii_whitespace(),
    };
    let fits_a_name = |c: &u8| b"A.".contains(c) || !c.is_ascii();
    let is_name = !name.is_empty() && name.iter().all(fits_a_name);
    (is_name && !is_padding).then_some(equals + 1)
}

fn trimmed(text: &[u8]) -> Range<usize> {
    let start = text.len() - text.trim_ascii_start().len();
    start..start + text.trim_ascii().len()
}

/// Decodes one key, which may have a name and quotes.
fn decode(mut value: Outlined) -> Result<Bytes> {
    value.blank(0..name_len(&value).unwrap_or(0));
    let Range { start, end } = trimmed(&value.outline);
    if let [b'"', .., b'"'] | [b'\'', .., b'\''] = value.outline[start..end] {
        value.blank(start..start + 1);
        value.blank(end - 1..end);
    }

    let Outlined { outline, mut text } = value;
    let Range { start, end } = trimmed(&outline);
    let digits = outline[start..].iter().take_while(|&&c| c == b'A').count();
    let is_one_word = matches!(&outline[start + digits..end], b"" | b"=" | b"==");
    // Hex comes first, so a key that has lost some of its hex digits is not taken for base64.
    if !is_one_word || hex_text::has_only_hex_characters(&text) {
        return decode_hex(&text);
    }
    match digits {
        BASE64_LEN => decode_base64(&mut text[start..start + digits]),
        // It is refused either way. If it is hex with a typo, point to the typo.
        _ if text.iter().filter(|c| c.is_ascii_hexdigit()).count() + 3 > digits => {
            decode_hex(&text)
        }
        _ => Err(Error::usage(format!(
            "found a word that would be {} bytes in base64",
            digits * 6 / 8
        ))),
    }
}

fn decode_hex(text: &[u8]) -> Result<Bytes> {
    let bytes = hex_text::decode(str::from_utf8(text).map_err(Error::usage)?)?;
    match bytes.len() {
        KEY_LEN => Ok(bytes),
        len => Err(Error::usage(format!("found {} hex digits", 2 * len))),
    }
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
