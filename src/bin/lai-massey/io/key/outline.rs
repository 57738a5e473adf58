//! Hides a key's characters from the ordinary, variable-time code that parses the text around them.
//!
//! The *outline* of a text has an `A` for every character that could be part of a key, so the outline
//! of `KEY="0f+3"` is `AAA="AAAA"`. It shows the layout and nothing of the key.

use std::{ops::Range, path::Path};

use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use super::{Bytes, MAX_FILE_LEN};
use crate::{
    error::Result,
    io::{hex_text::is_between, text},
};

/// UTF-8 text and its outline, byte for byte. Both have spaces in place of `#` comments.
pub struct Outlined {
    outline: Vec<u8>,
    text: Bytes,
    /// The outline as it was. A `#` between quotes starts no comment, though it is in no key either.
    with_comments: Vec<u8>,
}

/// A part of an [`Outlined`] text.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    file: &'a Outlined,
    start: usize,
    end: usize,
}

impl Outlined {
    /// Decodes and tidies the outline of `file`, then puts the hidden characters back in order.
    pub fn read(file: &[u8], name: &Path) -> Result<Self> {
        let mut masked = Zeroizing::new(file.to_vec());
        let mut hidden = Zeroizing::new(Vec::with_capacity(file.len()));
        let start = Vec::from_iter(file.iter().take(2).map(|&byte| mask(byte)));
        // The bytes in a code unit, and which of them holds an ASCII character.
        let (width, low) = match text::utf16_byte_order(&start) {
            None => (1, 0),
            Some(unit) => (2, usize::from(unit([0, 1]) == 1)),
        };
        for unit in masked.chunks_exact_mut(width) {
            if (width == 1 || unit[1 - low] == 0) && bool::from(is_base64(unit[low])) {
                hidden.push(unit[low]);
                unit[low] = b'A';
            }
        }

        let outline = text::read_from(&masked[..], name, MAX_FILE_LEN)?;
        let with_comments = outline.as_bytes().to_vec();
        let mut outline = with_comments.clone();
        let mut text = Zeroizing::new(outline.clone());
        let places = text.iter_mut().filter(|c| **c == b'A');
        places.zip(&*hidden).for_each(|(place, &c)| *place = c);

        let mut in_comment = false;
        for (at, &c) in with_comments.iter().enumerate() {
            in_comment = c == b'#' || in_comment && c != b'\n';
            if in_comment {
                (outline[at], text[at]) = (b' ', b' ');
            }
        }
        Ok(Self {
            outline,
            text,
            with_comments,
        })
    }

    pub fn whole(&self) -> Span<'_> {
        Span {
            file: self,
            start: 0,
            end: self.text.len(),
        }
    }
}

impl<'a> Span<'a> {
    pub fn outline(self) -> &'a [u8] {
        &self.file.outline[self.start..self.end]
    }

    pub fn with_comments(self) -> &'a [u8] {
        &self.file.with_comments[self.start..self.end]
    }

    /// The characters themselves. Unless they are a name, only constant-time code may look at them.
    pub fn text(self) -> &'a [u8] {
        &self.file.text[self.start..self.end]
    }

    /// Where it starts in the file.
    pub fn start(self) -> usize {
        self.start
    }

    pub fn end(self) -> usize {
        self.end
    }

    pub fn len(self) -> usize {
        self.end - self.start
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Compares in constant time.
    pub fn is(self, word: &str) -> bool {
        self.text().ct_eq(word.as_bytes()).into()
    }

    pub fn part(self, range: Range<usize>) -> Self {
        debug_assert!(range.start <= range.end && range.end <= self.len());
        Self {
            start: self.start + range.start,
            end: self.start + range.end,
            ..self
        }
    }

    pub fn after(self, len: usize) -> Self {
        self.part(len..self.len())
    }

    pub fn trim(self) -> Self {
        let start = self.len() - self.outline().trim_ascii_start().len();
        self.part(start..start + self.outline().trim_ascii().len())
    }

    /// What comes before the first space, and the rest.
    pub fn split_word(self) -> (Self, Self) {
        let len = self
            .outline()
            .iter()
            .take_while(|c| !c.is_ascii_whitespace())
            .count();
        (self.part(0..len), self.after(len).trim())
    }

    /// Each line, with its number.
    pub fn lines(self) -> impl Iterator<Item = (usize, Self)> {
        let mut end = 0;
        let lines = self.outline().split_inclusive(|&c| c == b'\n');
        (1..).zip(lines.map(move |line| {
            end += line.len();
            self.part(end - line.len()..end)
        }))
    }

    /// The file with spaces for all else, so that an error gives the right line and column.
    pub fn alone_in_its_place(self) -> Zeroizing<String> {
        let blanks = |outline: &[u8]| {
            let text = String::from_utf8_lossy(outline);
            String::from_iter(text.chars().map(|c| if c == '\n' { c } else { ' ' }))
        };
        let text = str::from_utf8(self.text()).expect("spans end at ASCII characters");
        let outline = &self.file.outline;
        Zeroizing::new(
            [
                &blanks(&outline[..self.start]),
                text,
                &blanks(&outline[self.end..]),
            ]
            .concat(),
        )
    }
}

fn mask(c: u8) -> u8 {
    u8::conditional_select(&c, &b'A', is_base64(c))
}

/// A digit of either alphabet, which includes every hex digit.
fn is_base64(c: u8) -> Choice {
    let is_symbol = c.ct_eq(&b'+') | c.ct_eq(&b'/') | c.ct_eq(&b'-') | c.ct_eq(&b'_');
    is_between(c | 0x20, b'a', b'z') | is_between(c, b'0', b'9') | is_symbol
}
