//! One key as text: hex or base64, perhaps in quotes or after `base64:`.

use base64ct::{Base64Unpadded, Encoding};
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use super::{Bytes, KEY_LEN, outline::Span};
use crate::{
    error::Error,
    io::hex_text::{self, is_between},
};

/// The digits of a key in base64, without the padding.
pub const BASE64_LEN: usize = 43;

/// The key that `value` holds. Only whether it holds one shows in the time that this takes.
pub fn decode(value: Span) -> Option<Bytes> {
    let (value, is_marked_base64) = unwrapped(value);
    // Hex comes first, so a key that has lost some of its hex digits is not taken for base64.
    if !is_marked_base64 && could_be_hex(value) {
        let bytes = hex_text::decode(str::from_utf8(value.text()).ok()?).ok()?;
        return (bytes.len() == KEY_LEN).then_some(bytes);
    }
    let digits = base64_digits(value).filter(|digits| digits.len() == BASE64_LEN)?;
    let mut digits = Zeroizing::new(digits.text().to_vec());
    // Trying the two alphabets in turn would show whether the key has one of these digits.
    for digit in &mut *digits {
        digit.conditional_assign(&b'+', digit.ct_eq(&b'-'));
        digit.conditional_assign(&b'/', digit.ct_eq(&b'_'));
    }
    let mut bytes = Zeroizing::new(vec![0; KEY_LEN]);
    Base64Unpadded::decode(&*digits, &mut bytes).ok()?;
    Some(bytes)
}

/// As [`decode`], for text that follows no `NAME=`. There, `LONG_NAME=` could pass for base64.
pub fn decode_unnamed(text: Span) -> Option<Bytes> {
    let word = base64_digits(text.trim()).filter(|word| word.len() == BASE64_LEN);
    decode(text).filter(|_| !word.is_some_and(reads_as_name))
}

/// Whether a word is in `UPPER_CASE`, or is mostly small letters as `Snake_Case` and `camelCase` are.
///
/// It takes constant time. Fewer than one key in a million reads so in base64.
pub fn reads_as_name(word: Span) -> bool {
    let count = |fits: fn(u8) -> Choice| -> usize {
        word.text()
            .iter()
            .map(|&c| usize::from(fits(c).unwrap_u8()))
            .sum()
    };
    let small = count(|c| is_between(c, b'a', b'z'));
    let underscores = count(|c| c.ct_eq(&b'_'));
    let symbols = count(|c| c.ct_eq(&b'+') | c.ct_eq(&b'/'));
    let initials = word
        .text()
        .windows(2)
        .map(|pair| pair[0].ct_eq(&b'_') & is_between(pair[1], b'A', b'Z'));
    let in_words = small
        + underscores
        + initials
            .map(|it| usize::from(it.unwrap_u8()))
            .sum::<usize>();
    let is_upper_case = small.ct_eq(&0) & !underscores.ct_eq(&0);
    let is_mostly_small = Choice::from(u8::from(5 * in_words >= 4 * word.len()));
    (symbols.ct_eq(&0) & (is_upper_case | is_mostly_small)).into()
}

/// Whether it has only hex digits and what may stand between them. It takes constant time.
pub fn could_be_hex(value: Span) -> bool {
    value.outline().iter().all(|c| b"A: \t\n".contains(c))
        && hex_text::has_only_hex_characters(value.text())
}

/// Why `value` holds no key. It takes variable time.
pub fn fault(value: Span) -> Error {
    let (value, is_marked_base64) = unwrapped(value);
    let hex_digits = value
        .text()
        .iter()
        .filter(|c| c.is_ascii_hexdigit())
        .count();
    let is_base64 = is_marked_base64 || !could_be_hex(value);
    Error::usage(match base64_digits(value).filter(|_| is_base64).map(Span::len) {
        Some(BASE64_LEN) if decode(value).is_some() => {
            "found an empty variable with a name as long as a key; if it is a key, write it in hex".into()
        }
        Some(BASE64_LEN) => "found 43 characters that do not end as base64 does".into(),
        // If it is hex with a typo, point to the typo.
        Some(digits) if is_marked_base64 || hex_digits + 3 <= digits => {
            format!("found a word that would be {} bytes in base64", digits * 6 / 8)
        }
        None if is_marked_base64 => "found no base64 after `base64:`".into(),
        _ => match hex_text::decode(&value.alone_in_its_place()) {
            Ok(bytes) => format!("found {} hex digits", 2 * bytes.len()),
            Err(error) => return error,
        },
    })
}

/// Whether there is nothing, or nothing between its quotes.
pub fn is_empty(value: Span) -> bool {
    unwrapped(value).0.is_empty()
}

/// Without quotes and `base64:`, and whether it had that prefix.
fn unwrapped(value: Span) -> (Span, bool) {
    const PREFIX: &str = "base64:";
    let mut value = value.trim();
    if let [first @ (b'"' | b'\'' | b'`'), .., last] = value.outline()
        && first == last
    {
        value = value.part(1..value.len() - 1).trim();
    }
    match value.len() >= PREFIX.len() && value.part(0..PREFIX.len()).is(PREFIX) {
        true => (value.after(PREFIX.len()).trim(), true),
        false => (value, false),
    }
}

/// `value` without its padding, if it is one word.
fn base64_digits(value: Span) -> Option<Span> {
    let len = value.outline().iter().take_while(|&&c| c == b'A').count();
    matches!(&value.outline()[len..], b"" | b"=" | b"==").then(|| value.part(0..len))
}
