//! Whole reads and writes, with this module's errors.

use std::{
    io::{self, IoSlice, Read, Write},
    string::ToString,
    vec::Vec,
};

use super::error::Error;

/// Repeats a call to a stream for as long as it is interrupted.
pub fn retry<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

/// Reads until `buffer` is full or the input ends, and returns how much it read.
pub fn fill(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize, Error> {
    let mut filled = 0;
    while filled < buffer.len() {
        match retry(|| input.read(&mut buffer[filled..])).map_err(Error::Read)? {
            0 => break,
            len => filled += len,
        }
    }
    Ok(filled)
}

pub fn fill_random(buffer: &mut [u8]) -> Result<(), Error> {
    getrandom::fill(buffer).map_err(|cause| Error::Random(io::Error::other(cause.to_string())))
}

/// Writes all the pieces with vectored writes, to save system calls.
pub fn write_pieces<'a>(
    output: &mut impl Write,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> Result<(), Error> {
    let pieces = pieces.into_iter().filter(|piece| !piece.is_empty());
    let mut pieces = Vec::from_iter(pieces.map(IoSlice::new));
    let mut rest = &mut pieces[..];
    while !rest.is_empty() {
        match retry(|| output.write_vectored(rest)).map_err(Error::Write)? {
            0 => return Err(Error::Write(io::ErrorKind::WriteZero.into())),
            len => IoSlice::advance_slices(&mut rest, len),
        }
    }
    Ok(())
}

pub fn flush(output: &mut impl Write) -> Result<(), Error> {
    retry(|| output.flush()).map_err(Error::Write)
}
