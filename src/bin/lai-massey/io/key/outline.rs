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

/// UTF-8 text and its outline, byte for byte.
pub struct Outlined {
    pub outline: Vec<u8>,
    pub text: Bytes,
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
        let outline = outline.as_bytes().to_vec();
        let mut text = Zeroizing::new(outline.clone());
        let places = text.iter_mut().filter(|c| **c == b'A');
        places.zip(&*hidden).for_each(|(place, &c)| *place = c);
        Ok(Self { outline, text })
    }

    /// Each line, with its number.
    pub fn lines(&self) -> impl Iterator<Item = (usize, Self)> {
        let mut start = 0;
        let lines = self.outline.split_inclusive(|&c| c == b'\n');
        (1..).zip(lines.map(move |line| {
            let text = self.text[start..][..line.len()].to_vec();
            start += line.len();
            Self {
                outline: line.to_vec(),
                text: Zeroizing::new(text),
            }
        }))
    }

    /// Turns a range into spaces. Line ends stay, so errors still give the right line and column.
    pub fn blank(&mut self, range: Range<usize>) {
        for at in range {
            if self.outline[at] != b'\n' {
                (self.outline[at], self.text[at]) = (b' ', b' ');
            }
        }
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
