//! Cleans up a Ψ file's text without joining two numbers into one.

use alloc::{borrow::Cow, string::String};

use crate::{
    permutation::{
        function::is_word_character,
        limits::{Limit, MAX_FILE_BYTES},
    },
    text::{is_invisible_mark, tidy},
};

/// Left where an invisible mark splits a number. The parser refuses it, except in a comment.
pub(super) const SPLIT: char = '\u{200b}';

/// The text as [`tidy`] makes it, but with a [`SPLIT`] for marks inside a number: `1`, a mark and `2`
/// may have been meant as 12 or as two numbers.
pub(super) fn tidy_file(text: &str) -> Result<Cow<'_, str>, Limit> {
    if text.len() <= MAX_FILE_BYTES && tidy(text.chars()).eq(text.chars()) {
        return Ok(text.into());
    }
    let len = tidy(text.chars()).map(char::len_utf8).sum();
    if len > MAX_FILE_BYTES {
        return Err(Limit::FileBytes);
    }
    let mut tidied = String::with_capacity(len);
    // The first character of the word that `tidied` ends in, if it ends in one.
    let mut initial = None;
    for piece in text.split(is_invisible_mark) {
        let splits_number = match (initial, piece.chars().next()) {
            // Only a number that starts with 0 can have letters: in `2x`, it ends before the `x`.
            (Some('0'), Some(next)) => is_word_character(next),
            (Some('1'..='9'), Some('0'..='9' | '_')) => true,
            // The index of a variable, as in `x12`.
            (_, Some('0'..='9')) => tidied.ends_with(|last: char| last.is_ascii_digit()),
            _ => false,
        };
        if splits_number {
            tidied.push(SPLIT);
        }
        for character in tidy(piece.chars()) {
            initial = initial
                .or(Some(character))
                .filter(|_| is_word_character(character));
            tidied.push(character);
        }
    }
    Ok(tidied.into())
}
