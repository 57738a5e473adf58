//! Whole reads and writes, with this module's errors.

use std::{
    io::{self, IoSlice, Read, Write},
    string::ToString,
    vec::Vec,
};

use super::error::Error;

/// Reads until `buffer` is full or the input ends, and says how much it read.
pub fn fill(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize, Error> {
    let mut filled = 0;
    while filled < buffer.len() {
        match input.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(len) => filled += len,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(Error::Read(cause)),
        }
    }
    Ok(filled)
}

pub fn fill_random(buffer: &mut [u8]) -> Result<(), Error> {
    getrandom::fill(buffer).map_err(|cause| Error::Random(io::Error::other(cause.to_string())))
}

/// Writes all the pieces in as few system calls as it can.
pub fn write_pieces<'a>(
    output: &mut impl Write,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> Result<(), Error> {
    let pieces = pieces.into_iter().filter(|piece| !piece.is_empty());
    let mut pieces = Vec::from_iter(pieces.map(IoSlice::new));
    let mut rest = &mut pieces[..];
    while !rest.is_empty() {
        match output.write_vectored(rest) {
            Ok(0) => return Err(Error::Write(io::ErrorKind::WriteZero.into())),
            Ok(len) => IoSlice::advance_slices(&mut rest, len),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(Error::Write(cause)),
        }
    }
    Ok(())
}
