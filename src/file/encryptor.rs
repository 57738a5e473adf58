//! Writing an encrypted file.

use std::{
    boxed::Box,
    fmt,
    io::{self, Read, Write},
    mem,
    ops::RangeInclusive,
    slice,
};

use super::{
    chunk::{CHUNK_LEN, Chunk, FileCipher, Key},
    error::{Error, FirstError},
    header::SALT_LEN,
    pipeline,
    streams::{fill, fill_random, flush, write_pieces},
};

/// Encrypts what is written to it, as one file.
///
/// End with [`finish`](Self::finish) or [`copy_from`](Self::copy_from). Dropping it writes nothing
/// more, so a job that stopped half-way leaves a file that readers refuse as truncated.
///
/// ```
/// use std::io::Write;
/// use lai_massey::file::{self, Encryptor};
///
/// let mut encryptor = Encryptor::new(&*file::generate_key()?, Vec::new())?;
/// writeln!(encryptor, "{} apples", 3)?;
/// assert_eq!(encryptor.finish()?.len(), 9 + 104);
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "the file is incomplete until `finish` or `copy_from` is called"]
pub struct Encryptor<W> {
    output: W,
    cipher: Box<FileCipher>,
    unused_indices: RangeInclusive<u32>,
    /// Plaintext that has been accepted and not yet written.
    waiting: Chunk,
    first_error: FirstError,
}

impl<W: Write> Encryptor<W> {
    /// Draws a fresh salt and writes the header. `key` is not kept.
    ///
    /// # Errors
    /// [`Error::Random`] or [`Error::Write`].
    pub fn new(key: &Key, mut output: W) -> Result<Self, Error> {
        let mut salt = [0; SALT_LEN];
        fill_random(&mut salt)?;
        let cipher = FileCipher::derive(key, &salt);
        output.write_all(&cipher.header.0).map_err(Error::Write)?;
        Ok(Self {
            output,
            cipher,
            unused_indices: 0..=u32::MAX,
            waiting: Chunk::default(),
            first_error: FirstError::default(),
        })
    }

    /// Writes the last chunk, flushes the output and hands it back.
    ///
    /// # Errors
    /// [`Error::Write`], also if an earlier write or flush failed, or [`Error::TooLong`].
    pub fn finish(mut self) -> Result<W, Error> {
        self.write_if_full()?;
        self.write_waiting()?;
        flush(&mut self.output)?;
        Ok(self.output)
    }

    /// Encrypts all of `input`, after anything written so far, and [finishes](Self::finish).
    ///
    /// `threads` includes the calling thread, and is clamped to between 1 and 16. Several threads
    /// each read 512 KiB before they write, so use 1 for a stream that may stall. The number does not
    /// change the file.
    ///
    /// ```no_run
    /// # use std::fs::File;
    /// # use lai_massey::file::{self, Encryptor};
    /// # let key = file::generate_key()?;
    /// Encryptor::new(&key, File::create("video.lm")?)?.copy_from(File::open("video")?, 4)?;
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Read`], or those of `finish`.
    pub fn copy_from(mut self, mut input: impl Read + Send, threads: usize) -> Result<W, Error>
    where
        W: Send,
    {
        self.first_error.check()?;
        let mut waiting = Some(&mut self.waiting);
        let read = |chunk: &mut Chunk| {
            let start = waiting.take().map_or(0, |waiting| {
                mem::swap(chunk, waiting);
                chunk.data.len()
            });
            chunk.data.resize(CHUNK_LEN, 0);
            let len = start + fill(&mut input, &mut chunk.data[start..])?;
            chunk.data.truncate(len);
            number(chunk, &mut self.unused_indices)?;
            Ok(chunk.last)
        };
        let seal = |chunk: &mut Chunk| self.cipher.seal(chunk);
        let write = |chunks: &[Chunk]| write_sealed(&mut self.output, chunks);
        pipeline::run(threads, read, seal, write)?;
        flush(&mut self.output)?;
        Ok(self.output)
    }

    fn write_if_full(&mut self) -> Result<(), Error> {
        self.first_error.check()?;
        if self.waiting.data.len() < CHUNK_LEN {
            return Ok(());
        }
        self.write_waiting()
    }

    fn write_waiting(&mut self) -> Result<(), Error> {
        self.first_error.guard(Error::Write, || {
            number(&mut self.waiting, &mut self.unused_indices)?;
            self.cipher.seal(&mut self.waiting)?;
            write_sealed(&mut self.output, slice::from_ref(&self.waiting))?;
            self.waiting.data.clear();
            Ok(())
        })
    }
}

/// Sets the chunk's index and whether it is the last. No index, and so no nonce, is used twice.
fn number(chunk: &mut Chunk, unused_indices: &mut RangeInclusive<u32>) -> Result<(), Error> {
    chunk.index = unused_indices.next().ok_or(Error::TooLong)?;
    chunk.last = chunk.data.len() < CHUNK_LEN;
    Ok(())
}

fn write_sealed(output: &mut impl Write, chunks: &[Chunk]) -> Result<(), Error> {
    let pieces = chunks.iter().flat_map(|c| [&c.prefix[..], &c.data]);
    write_pieces(output, pieces)
}

impl<W: Write> Write for Encryptor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_if_full()?;
        let len = bytes.len().min(CHUNK_LEN - self.waiting.data.len());
        self.waiting.data.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    /// Flushes every full chunk. Up to 64 KiB stay buffered, as only the last chunk may be short.
    fn flush(&mut self) -> io::Result<()> {
        self.write_if_full()?;
        let flush = || flush(&mut self.output);
        Ok(self.first_error.guard(Error::Write, flush)?)
    }
}

impl<W> fmt::Debug for Encryptor<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encryptor").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chunk_counter_never_wraps() {
        let with_one_index_left = || Encryptor {
            unused_indices: u32::MAX..=u32::MAX,
            ..Encryptor::new(&[0; 32], io::sink()).unwrap()
        };
        for (len, fits) in [(CHUNK_LEN - 1, true), (CHUNK_LEN, false)] {
            let input = || io::repeat(0).take(len as u64);
            let mut written = with_one_index_left();
            io::copy(&mut input(), &mut written).unwrap();
            for outcome in [
                written.finish(),
                with_one_index_left().copy_from(input(), 2),
            ] {
                assert_eq!(outcome.is_ok(), fits);
                assert_eq!(matches!(outcome, Err(Error::TooLong)), !fits);
            }
        }
    }
}
