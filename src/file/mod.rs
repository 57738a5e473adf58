//! The encrypted-file format of docs/file-format.md.
#![allow(missing_docs, missing_debug_implementations)]

mod error;
mod header;
mod pipeline;
pub mod wipe;

use std::{
    io::{self, IoSlice, Read, Write},
    vec::Vec,
};

use aead_stream::{NewStream, StreamBE32, StreamPrimitive};
use hkdf::Hkdf;
use sha2::Sha256;
use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use crate::modes::LaiMassey256Gcm;
pub use error::Error;
use header::{HEADER_LEN, Header};
pub use pipeline::Pace;

pub type Key = [u8; 32];
pub type Salt = [u8; 32];

const FILE_KEY_INFO: &[u8] = b"lai-massey v1 file key";
const KEY_CHECK_INFO: &[u8] = b"lai-massey v1 key check";

/// The plaintext in every chunk but the last, which has less.
const CHUNK_LEN: usize = 64 << 10;
const PREFIX_LEN: usize = 8;
const TAG_LEN: usize = 16;

/// The header and the cipher of one file.
struct Session {
    header: Header,
    stream: StreamBE32<LaiMassey256Gcm>,
}

impl Session {
    fn derive(key: &Key, salt: &[u8]) -> Self {
        let hkdf = Hkdf::<Sha256>::new(Some(salt), key);
        let expand = |info| {
            let mut output = Zeroizing::new([0; 32]);
            hkdf.expand(info, &mut *output)
                .expect("32 bytes is within HKDF's limit");
            output
        };
        Self {
            header: Header::new(salt, &*expand(KEY_CHECK_INFO)),
            // The file key is used for one file only, so the nonce prefix can be zero.
            stream: StreamBE32::new((&*expand(FILE_KEY_INFO)).into(), &Default::default()),
        }
    }
}

/// Writes one encrypted file.
pub struct Encryptor(Session);

impl Encryptor {
    /// `salt` must be fresh random bytes.
    pub fn new(key: &Key, salt: &Salt) -> Self {
        Self(Session::derive(key, salt))
    }

    pub fn run(
        self,
        mut input: impl Read + Send,
        mut output: impl Write + Send,
        pace: Pace,
    ) -> Result<(), Error> {
        let Session { header, stream } = &self.0;
        let mut indices = 0..=u32::MAX;
        let read = |chunk: &mut Chunk| {
            chunk.index = indices.next().ok_or(Error::TooLong)?;
            chunk.data.resize(CHUNK_LEN, 0);
            let len = fill(&mut input, &mut chunk.data)?;
            chunk.data.truncate(len);
            chunk.prefix = length_prefix(len as u32);
            chunk.last = len < CHUNK_LEN;
            Ok(chunk.last)
        };
        let seal = |chunk: &mut Chunk| {
            stream
                .encrypt_in_place(chunk.index, chunk.last, &header.0, &mut *chunk.data)
                .map_err(|_| Error::TooLong)
        };
        output.write_all(&header.0).map_err(Error::Write)?;
        pipeline::run(pace, read, seal, |chunks| {
            write_pieces(
                &mut output,
                chunks
                    .iter()
                    .flat_map(|chunk| [&chunk.prefix[..], &chunk.data]),
            )
        })
    }
}

/// Reads one encrypted file.
pub struct Decryptor(Session);

impl Decryptor {
    /// Reads the header and checks the key against it.
    pub fn new(key: &Key, input: &mut impl Read) -> Result<Self, Error> {
        let header = Header::read(input)?;
        let session = Session::derive(key, header.salt());
        if bool::from(session.header.key_check().ct_eq(header.key_check())) {
            Ok(Self(session))
        } else {
            Err(Error::WrongKey)
        }
    }

    /// Reads the rest. Each chunk is written only after it has been authenticated.
    pub fn run(
        self,
        mut input: impl Read + Send,
        mut output: impl Write + Send,
        pace: Pace,
    ) -> Result<(), Error> {
        let Session { header, stream } = &self.0;
        let mut indices = 0..=u32::MAX;
        let mut position = HEADER_LEN as u64;
        let read = |chunk: &mut Chunk| {
            chunk.index = indices.next().ok_or(Error::TooLong)?;
            read_exactly(&mut input, &mut chunk.prefix, &mut position)?;
            let len = parse_length_prefix(chunk.prefix).ok_or(chunk.damaged())?;
            chunk.data.resize(len + TAG_LEN, 0);
            read_exactly(&mut input, &mut chunk.data, &mut position)?;
            chunk.last = len < CHUNK_LEN;
            chunk.extended_at =
                (chunk.last && fill(&mut input, &mut [0])? != 0).then_some(position);
            Ok(chunk.last)
        };
        let open = |chunk: &mut Chunk| {
            stream
                .decrypt_in_place(chunk.index, chunk.last, &header.0, &mut *chunk.data)
                .map_err(|_| chunk.damaged())?;
            chunk
                .extended_at
                .map_or(Ok(()), |end| Err(Error::Extended { end }))
        };
        pipeline::run(pace, read, open, |chunks| {
            write_pieces(&mut output, chunks.iter().map(|chunk| &chunk.data[..]))
        })
    }
}

struct Chunk {
    index: u32,
    last: bool,
    prefix: [u8; PREFIX_LEN],
    /// The plaintext, or the ciphertext and the tag.
    data: Zeroizing<Vec<u8>>,
    /// Where a last chunk ends, if the input goes on.
    extended_at: Option<u64>,
}

impl Default for Chunk {
    fn default() -> Self {
        Self {
            index: 0,
            last: false,
            prefix: [0; PREFIX_LEN],
            data: Zeroizing::new(Vec::with_capacity(CHUNK_LEN + TAG_LEN)),
            extended_at: None,
        }
    }
}

impl Chunk {
    fn damaged(&self) -> Error {
        let full_len = (PREFIX_LEN + CHUNK_LEN + TAG_LEN) as u64;
        let offset = HEADER_LEN as u64 + u64::from(self.index) * full_len;
        Error::DamagedChunk { offset }
    }
}

/// The length and its complement, so that a damaged length is not taken for a cut or an extension.
fn length_prefix(len: u32) -> [u8; PREFIX_LEN] {
    (u64::from(len) << 32 | u64::from(!len)).to_be_bytes()
}

fn parse_length_prefix(prefix: [u8; PREFIX_LEN]) -> Option<usize> {
    let len = (u64::from_be_bytes(prefix) >> 32) as u32;
    (len <= CHUNK_LEN as u32 && prefix == length_prefix(len)).then_some(len as usize)
}

/// Fills `buffer` and advances `position`, or finds the file truncated.
fn read_exactly(input: &mut impl Read, buffer: &mut [u8], position: &mut u64) -> Result<(), Error> {
    let len = fill(input, buffer)?;
    *position += len as u64;
    if len < buffer.len() {
        return Err(Error::Truncated { len: *position });
    }
    Ok(())
}

/// Reads until `buffer` is full or the input ends, and says how much it read.
fn fill(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize, Error> {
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

/// Writes all the pieces in as few system calls as it can.
fn write_pieces<'a>(
    output: &mut impl Write,
    pieces: impl Iterator<Item = &'a [u8]>,
) -> Result<(), Error> {
    let mut pieces = Vec::from_iter(pieces.filter(|piece| !piece.is_empty()).map(IoSlice::new));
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
