//! Hex as people type it. It may be a key, so it is wiped and never quoted in a message.

use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use crate::error::{Error, Result};

/// Decodes a command-line argument; `name` is for messages.
pub fn argument(name: &str, text: &str) -> Result<Zeroizing<Vec<u8>>> {
    decode(text).map_err(|error| error.at(name))
}

/// Decodes hex in either case, in groups split by white space, colons or dashes, each with or
/// without `0x`.
///
/// Branches depend on where the digits are, not on their values.
pub fn decode(text: &str) -> Result<Zeroizing<Vec<u8>>> {
    let mut digits = Zeroizing::new(Vec::with_capacity(text.len()));
    let (mut split_byte, mut stray_dash) = (false, false);
    let mut start = 0;
    for piece in outline(text).split_inclusive(is_separator) {
        let group = piece.strip_suffix(is_separator).unwrap_or(piece);
        let mut body = &text.as_bytes()[start..start + group.len()];
        // Test for the `x` first, because whether a key starts with a zero is secret.
        if matches!(group.as_bytes(), [_, b'x' | b'X', ..]) && body[0] == b'0' {
            body = &body[2..];
            split_byte |= body.len() % 2 == 1;
        }
        let stray = group[group.len() - body.len()..].find(|c| c != '0');
        if let Some(index) = stray {
            let at = start + group.len() - body.len() + index;
            return Err(Error::usage(format!(
                "{}: not a hex digit",
                place(text, at)
            )));
        }
        // "1:2" could mean the bytes 01 02 or the byte 12.
        split_byte |= body.len() == 1;
        digits.extend_from_slice(body);
        // A dash that is not between two bytes could be a minus sign.
        stray_dash |= piece.ends_with('-') && (digits.is_empty() || digits.len() % 2 == 1);
        start += piece.len();
    }

    let mut bytes = Zeroizing::new(vec![0; digits.len() / 2]);
    if base16ct::mixed::decode(&*digits, &mut bytes).is_err() {
        let count = digits.len();
        return Err(Error::usage(format!(
            "an odd number of hex digits ({count})"
        )));
    }
    match (split_byte, stray_dash) {
        (true, _) => Err(Error::usage("write each byte with two hex digits")),
        (_, true) => Err(Error::usage("a dash can only stand between two bytes")),
        _ => Ok(bytes),
    }
}

/// `text` with a zero for each hex digit. Ordinary code can look at that without leaking them.
fn outline(text: &str) -> String {
    let outline = text
        .bytes()
        .map(|c| u8::conditional_select(&c, &b'0', is_digit(c)));
    String::from_utf8(outline.collect()).expect("only ASCII was replaced")
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c == ':' || c == '-'
}

/// The line and column of the byte at `at`.
fn place(text: &str, at: usize) -> String {
    let before = &text[..at];
    let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
    if !text.contains('\n') {
        return format!("column {column}");
    }
    format!("line {}, column {column}", 1 + before.matches('\n').count())
}

/// This takes constant time, because `text` may be a key in base64.
pub fn has_only_hex_characters(text: &[u8]) -> bool {
    let fits = |c: u8| {
        let others = b" \t\n:-xX".iter();
        others.fold(is_digit(c), |fits, other| fits | c.ct_eq(other))
    };
    text.iter()
        .fold(Choice::from(1), |all, &c| all & fits(c))
        .into()
}

fn is_digit(c: u8) -> Choice {
    is_between(c, b'0', b'9') | is_between(c | 0x20, b'a', b'f')
}

/// `low <= byte && byte <= high`, in constant time.
pub fn is_between(byte: u8, low: u8, high: u8) -> Choice {
    !subtle::ConstantTimeGreater::ct_gt(&byte.wrapping_sub(low), &(high - low))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_agree() {
        for text in [
            "00ab1f",
            "0X00AB1F",
            "00:ab:1F",
            "00-AB-1F",
            " 0x00 0xab\n0x1f\n",
            "00a\nb1f",
        ] {
            assert_eq!(*decode(text).unwrap(), [0x00, 0xab, 0x1f], "{text}");
        }
    }

    #[test]
    fn refusals_name_the_place_and_not_the_digits() {
        for (text, message) in [
            ("00\n0x12 3g", "line 2, column 7: not a hex digit"),
            ("00é0", "column 3: not a hex digit"),
            ("123", "an odd number of hex digits (3)"),
            ("-12", "a dash can only stand between two bytes"),
            ("123-456", "a dash can only stand between two bytes"),
            ("1:2", "write each byte with two hex digits"),
            ("0x123 0x456", "write each byte with two hex digits"),
        ] {
            assert_eq!(decode(text).unwrap_err().to_string(), message);
        }
    }
}
