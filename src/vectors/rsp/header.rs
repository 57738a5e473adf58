//! What the comments above the first record say about a response file.

use alloc::{format, vec::Vec};

use super::Mode;
use crate::vectors::{Error, ErrorKind};

/// NIST's other modes. Run as CBC or CTR, their records would show as mismatches, or pass by chance.
const UNSUPPORTED_MODES: [&str; 5] = ["OFB", "CFB1", "CFB8", "CFB64", "CFB128"];

/// A field is `None` if neither the file nor the caller gives it.
pub(super) struct Header {
    pub mode: Option<Mode>,
    pub monte_carlo: Option<bool>,
}

impl Header {
    /// `asked` is the mode that the caller names, which the file must not contradict.
    pub fn read(text: &str, asked: Option<Mode>) -> Result<Self, Error> {
        let mut header = Self {
            mode: asked,
            monte_carlo: None,
        };
        let mut mentions_monte_carlo = false;
        for (line, text) in (1..).zip(text.lines().map(str::trim)) {
            let comment = match text.chars().next() {
                Some('#') => text.to_ascii_uppercase(),
                Some('[') | None => continue,
                Some(_) => break,
            };
            let words: Vec<&str> = comment
                .split(|c: char| !c.is_ascii_alphanumeric())
                .filter(|word| !word.is_empty())
                .collect();
            mentions_monte_carlo |=
                words.contains(&"MCT") || words.windows(2).any(|pair| pair == ["MONTE", "CARLO"]);
            if let [ref before @ .., "TEST", "DATA", "FOR", name] = words[..]
                && let Some(mode) =
                    marked_mode(name, asked).map_err(|kind| Error::new(line, kind))?
            {
                header = Self {
                    mode: Some(mode),
                    monte_carlo: before.last().map(|test| matches!(*test, "MCT" | "CARLO")),
                };
            }
        }
        header.monte_carlo = header.monte_carlo.or(mentions_monte_carlo.then_some(true));
        Ok(header)
    }
}

fn marked_mode(name: &str, asked: Option<Mode>) -> Result<Option<Mode>, ErrorKind> {
    if UNSUPPORTED_MODES.contains(&name) {
        return Err(ErrorKind::Unsupported(format!("the mode {name}")));
    }
    let marked = [Mode::Ecb, Mode::Cbc, Mode::Ctr]
        .into_iter()
        .find(|mode| mode.name() == name);
    match (marked, asked) {
        (Some(marked), Some(asked)) if marked != asked => Err(ErrorKind::OtherMode {
            marked: marked.name(),
            asked: asked.name(),
        }),
        _ => Ok(marked),
    }
}
