//! Reading an encrypted file.

use std::{
    boxed::Box,
    fmt,
    io::{self, BufRead, Read, Write},
    ops::RangeInclusive,
};

use subtle::ConstantTimeEq;

use super::{
    chunk::{CHUNK_LEN, Chunk, FileCipher, Key, PREFIX_LEN, TAG_LEN},
    error::{Error, FirstError},
    header::Header,
    pipeline,
    streams::{fill, write_pieces},
};

/// Reads the plaintext of one encrypted file.
///
/// Every byte has been authenticated before it is given out, but only reading to the end shows that
/// the file is whole. A cut file gives an error, never an early end, and so does every later read.
///
/// ```
/// use std::io::Read;
/// use lai_massey::file::{self, Decryptor, Encryptor, Error};
///
/// let key = file::generate_key()?;
/// let encrypted = Encryptor::new(&key, Vec::new())?.copy_from(&b"all of it"[..], 1)?;
///
/// let mut cut = Decryptor::new(&key, &encrypted[..100])?;
/// let error = cut.read_to_end(&mut Vec::new()).unwrap_err();
/// assert!(matches!(error.downcast(), Ok(Error::Truncated { len: 100 })));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decryptor<R> {
    chunks: ChunkReader<R>,
    cipher: Box<FileCipher>,
    current: Chunk,
    /// How much of `current` has been given out.
    consumed: usize,
    first_error: FirstError,
}

impl<R: Read> Decryptor<R> {
    /// Reads the header and checks `key` against it. `key` is not kept.
    ///
    /// # Errors
    /// [`Error::WrongKey`], [`Error::Read`], or what is wrong with the header.
    pub fn new(key: &Key, mut input: R) -> Result<Self, Error> {
        let header = Header::read(&mut input)?;
        let cipher = FileCipher::derive(key, header.salt());
        if !bool::from(cipher.header.key_check().ct_eq(header.key_check())) {
            return Err(Error::WrongKey);
        }
        Ok(Self {
            chunks: ChunkReader {
                input,
                indices: 0..=u32::MAX,
            },
            cipher,
            current: Chunk::default(),
            consumed: 0,
            first_error: FirstError::default(),
        })
    }

    /// Writes all the plaintext that has not been read yet to `output`, and flushes it.
    ///
    /// `threads` is as for [`copy_from`](super::Encryptor::copy_from).
    ///
    /// # Errors
    /// [`Error::Read`], [`Error::Write`], or the first fault in the file. `output` then has the
    /// chunks before the fault and no others.
    pub fn copy_to(mut self, mut output: impl Write + Send, threads: usize) -> Result<(), Error>
    where
        R: Send,
    {
        self.first_error.check()?;
        write_pieces(&mut output, [&self.current.data[self.consumed..]])?;
        if !self.current.last {
            pipeline::run(
                threads,
                |chunk| self.chunks.read(chunk).map(|()| chunk.last),
                |chunk| self.cipher.open(chunk),
                |chunks| write_pieces(&mut output, chunks.iter().map(|chunk| &chunk.data[..])),
            )?;
        }
        output.flush().map_err(Error::Write)
    }
}

impl<R: Read> BufRead for Decryptor<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.first_error.check()?;
        if self.consumed == self.current.data.len() && !self.current.last {
            self.consumed = 0;
            self.first_error.guard(Error::Read, || {
                self.chunks.read(&mut self.current)?;
                self.cipher.open(&mut self.current)
            })?;
        }
        Ok(&self.current.data[self.consumed..])
    }

    fn consume(&mut self, len: usize) {
        self.consumed += len.min(self.current.data.len() - self.consumed);
    }
}

impl<R: Read> Read for Decryptor<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R> fmt::Debug for Decryptor<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decryptor").finish_non_exhaustive()
    }
}

/// Cuts what follows the header into sealed chunks.
struct ChunkReader<R> {
    input: R,
    indices: RangeInclusive<u32>,
}

impl<R: Read> ChunkReader<R> {
    fn read(&mut self, chunk: &mut Chunk) -> Result<(), Error> {
        chunk.index = self.indices.next().ok_or(Error::TooLong)?;
        let start = chunk.offset();
        self.read_exactly(&mut chunk.prefix, start)?;
        let len = chunk.declared_len()?;
        chunk.data.resize(len + TAG_LEN, 0);
        let end = self.read_exactly(&mut chunk.data, start + PREFIX_LEN as u64)?;
        chunk.last = len < CHUNK_LEN;
        chunk.extended_at = (chunk.last && fill(&mut self.input, &mut [0])? != 0).then_some(end);
        Ok(())
    }

    /// Fills `buffer` from the offset `start`, and gives the offset after it.
    fn read_exactly(&mut self, buffer: &mut [u8], start: u64) -> Result<u64, Error> {
        let len = fill(&mut self.input, buffer)?;
        let end = start + len as u64;
        if len < buffer.len() {
            return Err(Error::Truncated { len: end });
        }
        Ok(end)
    }
}
