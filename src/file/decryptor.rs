//! Reading an encrypted file.

use std::{
    boxed::Box,
    fmt,
    io::{self, BufRead, Read, Seek, SeekFrom, Write},
    ops::RangeInclusive,
};

use subtle::ConstantTimeEq;

use super::{
    chunk::{self, CHUNK_LEN, Chunk, FileCipher, Key, TAG_LEN},
    error::{Error, FirstError},
    header::{HEADER_LEN, Header},
    pipeline,
    streams::{fill, flush, retry, write_pieces},
    wipe,
};

/// Reads the plaintext of one encrypted file.
///
/// Every byte has been authenticated before it is returned, but only reading from start to end
/// shows that the file is whole. A cut file gives an error, never an early end. After an error,
/// every later call fails too.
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
///
/// # Reading part of a file
///
/// If the input can [`Seek`], so can the `Decryptor`, as a [`Cursor`](io::Cursor) over the plaintext
/// would. The encrypted file may start anywhere in the input, and must end where the input does.
///
/// Only the 64 KiB chunks that you read from are fetched and authenticated. A seek from the end, or
/// a read beyond it, authenticates the last chunk, so a cut file is never taken for a shorter one.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
/// use lai_massey::file::{self, Decryptor, Encryptor};
///
/// let key = file::generate_key()?;
/// let encrypted = Encryptor::new(&key, Vec::new())?.copy_from(&b"attack at dawn"[..], 1)?;
///
/// let mut decryptor = Decryptor::new(&key, Cursor::new(encrypted))?;
/// assert_eq!(decryptor.seek(SeekFrom::End(-4))?, 10);
/// let mut word = String::new();
/// decryptor.read_to_string(&mut word)?;
/// assert_eq!(word, "dawn");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decryptor<R> {
    chunks: ChunkReader<R>,
    cipher: Box<FileCipher>,
    /// The chunk that was opened last. It is empty at first, and after a seek to another chunk.
    current: Chunk,
    /// Where in the plaintext the next read starts. It is never before `current`.
    position: u64,
    /// The length of the plaintext, once the last chunk has been authenticated.
    len: Option<u64>,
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
                offset: HEADER_LEN as u64,
            },
            cipher,
            current: Chunk::default(),
            position: 0,
            len: None,
            first_error: FirstError::default(),
        })
    }

    /// Writes the plaintext from the current position on to `output`, and flushes it.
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
        wipe::stack_after(|| self.load())?;
        write_pieces(&mut output, [self.unread()])?;
        if !self.current.last && !self.is_at_end() {
            pipeline::run(
                threads,
                |chunk| self.chunks.read(chunk).map(|()| chunk.last),
                |chunk| self.cipher.open(chunk),
                |chunks| write_pieces(&mut output, chunks.iter().map(|chunk| &chunk.data[..])),
            )?;
        }
        flush(&mut output)
    }

    /// The plaintext in `current` from `position` on.
    fn unread(&self) -> &[u8] {
        let skip = self.position - self.current.position();
        let data = &self.current.data;
        &data[skip.min(data.len() as u64) as usize..]
    }

    fn is_at_end(&self) -> bool {
        self.len.is_some_and(|len| self.position >= len)
    }

    /// Opens chunks until one holds `position`, or the last one shows that none does.
    fn load(&mut self) -> Result<(), Error> {
        self.first_error.check()?;
        while self.unread().is_empty() && !self.is_at_end() {
            self.first_error.guard(Error::Read, || {
                self.chunks.read(&mut self.current)?;
                self.cipher.open(&mut self.current)
            })?;
            if self.current.last {
                self.len = Some(self.current.position() + self.current.data.len() as u64);
            }
        }
        Ok(())
    }
}

impl<R: Read + Seek> Decryptor<R> {
    /// Sets `position`, and moves the input to the chunk that `load` will need. It reads nothing.
    fn move_to(&mut self, position: u64) -> Result<(), Error> {
        let index = u32::try_from(position / CHUNK_LEN as u64).unwrap_or(u32::MAX);
        if position != self.position && index != self.current.index {
            self.current.data.clear();
            self.current.last = false;
            self.first_error.guard(Error::Read, || {
                self.current.index = self.chunks.seek(index).map_err(Error::Read)?;
                Ok(())
            })?;
        }
        self.position = position;
        Ok(())
    }

    /// The length of the plaintext. It comes from the last chunk, because the input may have been
    /// cut. Fetching that chunk changes `position`.
    fn authentic_len(&mut self) -> Result<u64, Error> {
        if self.len.is_none() {
            self.move_to(u64::MAX)?;
            self.load()?;
        }
        Ok(self
            .len
            .expect("no chunk holds u64::MAX, so `load` reached the last one"))
    }
}

impl<R: Read + Seek> Seek for Decryptor<R> {
    /// A position below zero or above `u64::MAX` is an `InvalidInput` error that changes nothing.
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.first_error.check()?;
        let old = self.position;
        let new = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => old.checked_add_signed(step),
            SeekFrom::End(step) => self.authentic_len()?.checked_add_signed(step),
        };
        self.move_to(new.unwrap_or(old))?;
        let cause = "cannot seek to a negative or overflowing position";
        new.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, cause))
    }
}

impl<R: Read> BufRead for Decryptor<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.load()?;
        Ok(self.unread())
    }

    fn consume(&mut self, len: usize) {
        self.position += len.min(self.unread().len()) as u64;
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
    /// The index of the next chunk, and all after it.
    indices: RangeInclusive<u32>,
    /// Where `input` stands, counted from the start of the header.
    offset: u64,
}

impl<R: Read> ChunkReader<R> {
    fn read(&mut self, chunk: &mut Chunk) -> Result<(), Error> {
        chunk.index = self.indices.next().ok_or(Error::TooLong)?;
        self.read_exactly(&mut chunk.prefix)?;
        let len = chunk.declared_len()?;
        chunk.data.resize(len + TAG_LEN, 0);
        self.read_exactly(&mut chunk.data)?;
        chunk.last = len < CHUNK_LEN;
        let is_extended = chunk.last && fill(&mut self.input, &mut [0])? != 0;
        chunk.extended_at = is_extended.then_some(self.offset);
        Ok(())
    }

    fn read_exactly(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        let len = fill(&mut self.input, buffer)?;
        self.offset += len as u64;
        if len < buffer.len() {
            return Err(Error::Truncated { len: self.offset });
        }
        Ok(())
    }
}

impl<R: Seek> ChunkReader<R> {
    /// Goes to the chunk `index`, or to the input's last chunk if that comes first. Returns which.
    fn seek(&mut self, index: u32) -> io::Result<u32> {
        let mut seek = |target| retry(|| self.input.seek(target));
        // Some devices accept every seek, and always report position 0.
        let header_at = seek(SeekFrom::Current(0))?.checked_sub(self.offset);
        let header_at = header_at.ok_or(io::ErrorKind::NotSeekable)?;
        let file_len = seek(SeekFrom::End(0))?.saturating_sub(header_at);

        let index = index.min(chunk::last_index(file_len));
        (self.indices, self.offset) = (index..=u32::MAX, chunk::offset_of(index));
        seek(SeekFrom::Start(header_at + self.offset))?;
        Ok(index)
    }
}
