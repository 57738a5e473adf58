//! Reads from and writes to terminals, which must get only text.

use std::{
    fs::File,
    io::{self, IsTerminal, Read, Write},
};

pub const REFUSAL: &str = "binary data does not belong on a terminal; use -o FILE or a pipe";

/// Writes UTF-8 to a terminal. A Windows console would take the bytes for its own code page, unless
/// they go through a standard stream, which converts them.
pub fn writer(terminal: &File) -> Box<dyn Write + Send + '_> {
    if cfg!(windows) && io::stdout().is_terminal() {
        Box::new(io::stdout())
    } else if cfg!(windows) && io::stderr().is_terminal() {
        Box::new(io::stderr())
    } else {
        Box::new(terminal)
    }
}

/// Reads `file`. A Windows console is read through standard input, which converts it to UTF-8.
pub fn reader(file: &File) -> Box<dyn Read + Send + '_> {
    if cfg!(windows) && file.is_terminal() && io::stdin().is_terminal() {
        Box::new(io::stdin())
    } else {
        Box::new(file)
    }
}

/// Where a text is cut out of a longer one, and so may have only part of a character.
#[derive(Clone, Copy)]
pub struct Cuts {
    pub start: bool,
    pub end: bool,
}

/// What is shown for a character that was cut.
const CUT_CHARACTER: &[u8] = "\u{fffd}".as_bytes();
/// The bytes of a character after its first.
const LONGEST_TAIL: usize = 3;

/// Passes on UTF-8 text without control codes, and fails at the first write that holds anything else.
pub struct TextOnly<W> {
    inner: W,
    cuts: Cuts,
    /// The start of a character whose end has not come yet, or the end of the one that was cut.
    held: Vec<u8>,
}

impl<W: Write> TextOnly<W> {
    pub fn new(inner: W, cuts: Cuts) -> Self {
        Self {
            inner,
            cuts,
            held: Vec::new(),
        }
    }
}

impl<W: Write> Write for TextOnly<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.extend_from_slice(bytes);
        if self.cuts.start {
            match self.held.iter().take_while(|&&c| c & 0xc0 == 0x80).count() {
                // The next write may bring more of it.
                tail @ ..=LONGEST_TAIL if tail == self.held.len() => return Ok(bytes.len()),
                tail @ 1..=LONGEST_TAIL => {
                    drop(self.held.splice(..tail, CUT_CHARACTER.iter().copied()))
                }
                _ => {}
            }
            self.cuts.start = false;
        }
        let broken = str::from_utf8(&self.held).is_err_and(|error| error.error_len().is_some());
        let text = self
            .held
            .utf8_chunks()
            .next()
            .map_or("", |chunk| chunk.valid());
        if broken || text.contains(|c: char| c.is_control() && !c.is_ascii_whitespace()) {
            return Err(io::Error::other(REFUSAL));
        }
        self.inner.write_all(text.as_bytes())?;
        self.held.drain(..text.len());
        Ok(bytes.len())
    }

    /// Call this only at the end of the text: it fails if a character is incomplete and was not cut.
    fn flush(&mut self) -> io::Result<()> {
        if !self.held.is_empty() {
            if !self.cuts.start && !self.cuts.end {
                return Err(io::Error::other(REFUSAL));
            }
            self.held.clear();
            self.inner.write_all(CUT_CHARACTER)?;
        }
        self.inner.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(pieces: &[&[u8]]) -> (bool, Vec<u8>) {
        shown_of_range(pieces, false, false)
    }

    fn shown_of_range(pieces: &[&[u8]], start: bool, end: bool) -> (bool, Vec<u8>) {
        let mut terminal = TextOnly::new(Vec::new(), Cuts { start, end });
        let written = pieces
            .iter()
            .try_for_each(|piece| terminal.write_all(piece));
        (
            written.and_then(|()| terminal.flush()).is_ok(),
            terminal.inner,
        )
    }

    #[test]
    fn text_passes_even_when_a_character_is_split() {
        assert_eq!(shown(&[b"a\t\xce", b"\xa8\r\n"]), (true, "a\tΨ\r\n".into()));
    }

    #[test]
    fn every_range_of_a_text_passes() {
        let text = "a😀Ψ€";
        for start in 0..text.len() {
            for end in start + 1..=text.len() {
                let mut expected = String::new();
                for (at, c) in text.char_indices() {
                    match (at..at + c.len_utf8())
                        .filter(|it| (start..end).contains(it))
                        .count()
                    {
                        0 => {}
                        len if len == c.len_utf8() => expected.push(c),
                        _ => expected.push(char::REPLACEMENT_CHARACTER),
                    }
                }
                for piece_len in [1, 2, 10] {
                    let pieces = Vec::from_iter(text.as_bytes()[start..end].chunks(piece_len));
                    let shown = shown_of_range(&pieces, start > 0, end < text.len());
                    assert_eq!(shown, (true, expected.clone().into()), "{start}..{end}");
                }
            }
        }
        for binary in [
            &b"\x80\x80\x80\x80"[..],
            b"\x80a\x80",
            b"\x80\x1b",
            b"a\xff",
        ] {
            assert_eq!(shown_of_range(&[binary], true, true), (false, vec![]));
        }
    }

    #[test]
    fn binary_data_and_escape_codes_are_stopped() {
        for bad in [&b"\0"[..], b"\x1b[2J", b"\xc2\x9b", b"\xff", b"\xce"] {
            assert_eq!(shown(&[b"ok", bad]), (false, "ok".into()));
        }
    }
}
