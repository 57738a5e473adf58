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

/// Passes on UTF-8 text without control codes, and fails at the first write that holds anything else.
pub struct TextOnly<W> {
    inner: W,
    /// The start of a character whose end has not come yet.
    held: Vec<u8>,
}

impl<W: Write> TextOnly<W> {
    pub fn new(inner: W) -> Self {
        Self {
            inner,
            held: Vec::new(),
        }
    }
}

impl<W: Write> Write for TextOnly<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.extend_from_slice(bytes);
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

    /// Call this only at the end of the text: it fails if a character is incomplete.
    fn flush(&mut self) -> io::Result<()> {
        if !self.held.is_empty() {
            return Err(io::Error::other(REFUSAL));
        }
        self.inner.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(pieces: &[&[u8]]) -> (bool, Vec<u8>) {
        let mut terminal = TextOnly::new(Vec::new());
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
    fn binary_data_and_escape_codes_are_stopped() {
        for bad in [&b"\0"[..], b"\x1b[2J", b"\xc2\x9b", b"\xff", b"\xce"] {
            assert_eq!(shown(&[b"ok", bad]), (false, "ok".into()));
        }
    }
}
