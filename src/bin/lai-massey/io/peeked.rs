//! A stream whose start can be looked at before it is read, even if it is a pipe.

use std::io::{self, Chain, Cursor, Read, Seek, SeekFrom};

pub struct Peeked<R>(Chain<Cursor<Vec<u8>>, R>);

impl<R: Read> Peeked<R> {
    pub fn new(mut input: R, len: u64) -> io::Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(len).read_to_end(&mut start)?;
        Ok(Self(Cursor::new(start).chain(input)))
    }

    /// The first `len` bytes, or all if there are fewer.
    pub fn start(&self) -> &[u8] {
        self.0.get_ref().0.get_ref()
    }
}

impl<R: Read> Read for Peeked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

/// Only once the start has been read.
impl<R: Seek> Seek for Peeked<R> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        let (start, rest) = self.0.get_mut();
        debug_assert_eq!(start.position(), start.get_ref().len() as u64);
        rest.seek(position)
    }
}
