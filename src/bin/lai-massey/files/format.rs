//! The encrypted-file format of docs/file-format.md.
//!
//! The fuzz target includes this file, so it uses nothing else of the command.

use std::{
    fmt,
    io::{self, Read, Write},
};

use aead_stream::{NewStream, StreamBE32, StreamPrimitive};
use hkdf::Hkdf;
use lai_massey::LaiMassey256Gcm;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

pub type Key = [u8; 32];
pub type Salt = [u8; 32];

const MAGIC: &[u8; 11] = b"\x89lai-massey";
const VERSION: u8 = 1;
const FILE_KEY_INFO: &[u8] = b"lai-massey v1 file key";
const KEY_CHECK_INFO: &[u8] = b"lai-massey v1 key check";

const VERSION_AT: usize = MAGIC.len();
const SALT_AT: usize = VERSION_AT + 1;
const KEY_CHECK_AT: usize = SALT_AT + 32;
const CHECKSUM_AT: usize = KEY_CHECK_AT + 32;
const HEADER_LEN: usize = CHECKSUM_AT + 4;

/// The plaintext in every chunk but the last, which has less.
const CHUNK_LEN: usize = 64 << 10;
const PREFIX_LEN: usize = 8;
const TAG_LEN: usize = 16;

/// Why a file could not be encrypted or decrypted. Offsets are in the encrypted file.
#[derive(Debug)]
pub enum Error {
    Read(io::Error),
    Write(io::Error),
    TooLong,
    Foreign,
    NewerVersion { version: u8, rest_fits_ours: bool },
    DamagedHeader,
    WrongKey,
    DamagedChunk { offset: u64 },
    Truncated { len: u64 },
    Extended { end: u64 },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(cause) => write!(f, "cannot read: {cause}"),
            Self::Write(cause) => write!(f, "cannot write: {cause}"),
            Self::TooLong => f.write_str("too long: one file holds less than 256 TiB"),
            Self::Foreign => f.write_str("not a file that `lai-massey encrypt` wrote"),
            Self::NewerVersion {
                version,
                rest_fits_ours,
            } => {
                write!(
                    f,
                    "format version {version} needs a newer lai-massey; this one reads version {VERSION}"
                )?;
                if *rest_fits_ours {
                    write!(
                        f,
                        " (the rest of the header fits version {VERSION}, so byte {VERSION_AT} may have been changed)"
                    )?;
                }
                Ok(())
            }
            Self::DamagedHeader => f.write_str("damaged: the header fails its checksum"),
            Self::WrongKey => f.write_str("wrong key: the file was encrypted with another one"),
            Self::DamagedChunk { offset } => {
                write!(
                    f,
                    "damaged: the chunk at byte {offset} fails authentication"
                )
            }
            Self::Truncated { len: 0 } => f.write_str("truncated: it is empty"),
            Self::Truncated { len } => write!(f, "truncated: it ends early, after {len} bytes"),
            Self::Extended { end } => {
                write!(
                    f,
                    "extended: extra data follows the end of the file at byte {end}"
                )
            }
        }
    }
}

struct Header([u8; HEADER_LEN]);

impl Header {
    fn new(salt: &[u8], key_check: &[u8]) -> Self {
        let mut bytes = [0; HEADER_LEN];
        bytes[..VERSION_AT].copy_from_slice(MAGIC);
        bytes[VERSION_AT] = VERSION;
        bytes[SALT_AT..KEY_CHECK_AT].copy_from_slice(salt);
        bytes[KEY_CHECK_AT..CHECKSUM_AT].copy_from_slice(key_check);
        let digest = Sha256::digest(&bytes[..CHECKSUM_AT]);
        bytes[CHECKSUM_AT..].copy_from_slice(&digest[..HEADER_LEN - CHECKSUM_AT]);
        Self(bytes)
    }

    fn read(input: &mut impl Read) -> Result<Self, Error> {
        let mut header = Self([0; HEADER_LEN]);
        let len = fill(input, &mut header.0)?;
        let rebuilt = Self::new(header.salt(), header.key_check());
        let rest_fits_ours = len == HEADER_LEN && header.0[SALT_AT..] == rebuilt.0[SALT_AT..];
        let magic_fits = MAGIC.starts_with(&header.0[..len.min(VERSION_AT)]);
        let version = header.0[VERSION_AT];

        if !magic_fits && !rest_fits_ours {
            Err(Error::Foreign)
        } else if magic_fits && version > VERSION {
            Err(Error::NewerVersion {
                version,
                rest_fits_ours,
            })
        } else if len < HEADER_LEN {
            Err(Error::Truncated { len: len as u64 })
        } else if header.0 != rebuilt.0 {
            Err(Error::DamagedHeader)
        } else {
            Ok(header)
        }
    }

    fn salt(&self) -> &[u8] {
        &self.0[SALT_AT..KEY_CHECK_AT]
    }

    fn key_check(&self) -> &[u8] {
        &self.0[KEY_CHECK_AT..CHECKSUM_AT]
    }
}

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

    pub fn run(self, input: &mut impl Read, output: &mut impl Write) -> Result<(), Error> {
        let Session { header, stream } = &self.0;
        let mut chunk = chunk_buffer();
        output.write_all(&header.0).map_err(Error::Write)?;
        for index in 0..=u32::MAX {
            chunk.resize(CHUNK_LEN, 0);
            let len = fill(input, &mut chunk)?;
            chunk.truncate(len);
            let last = len < CHUNK_LEN;
            stream
                .encrypt_in_place(index, last, &header.0, &mut *chunk)
                .map_err(|_| Error::TooLong)?;
            output
                .write_all(&length_prefix(len as u32))
                .map_err(Error::Write)?;
            output.write_all(&chunk).map_err(Error::Write)?;
            if last {
                return Ok(());
            }
        }
        Err(Error::TooLong)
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
    pub fn run(self, input: &mut impl Read, output: &mut impl Write) -> Result<(), Error> {
        let Session { header, stream } = &self.0;
        let mut chunk = chunk_buffer();
        let mut position = HEADER_LEN as u64;
        for index in 0..=u32::MAX {
            let offset = position;
            let mut prefix = [0; PREFIX_LEN];
            read_exactly(input, &mut prefix, &mut position)?;
            let len = parse_length_prefix(prefix).ok_or(Error::DamagedChunk { offset })?;
            let last = len < CHUNK_LEN;

            chunk.resize(len + TAG_LEN, 0);
            read_exactly(input, &mut chunk, &mut position)?;
            stream
                .decrypt_in_place(index, last, &header.0, &mut *chunk)
                .map_err(|_| Error::DamagedChunk { offset })?;
            if last && fill(input, &mut [0])? != 0 {
                return Err(Error::Extended { end: position });
            }
            output.write_all(&chunk).map_err(Error::Write)?;
            if last {
                return Ok(());
            }
        }
        Err(Error::TooLong)
    }
}

fn chunk_buffer() -> Zeroizing<Vec<u8>> {
    Zeroizing::new(Vec::with_capacity(CHUNK_LEN + TAG_LEN))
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
