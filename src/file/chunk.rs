//! One chunk, and the cipher that seals and opens the chunks of one file.

use std::{boxed::Box, vec::Vec};

use aead_stream::{NewStream, StreamBE32, StreamPrimitive};
use hkdf::Hkdf;
use sha2::Sha256;
use zeroize::Zeroizing;

use super::{
    error::Error,
    header::{HEADER_LEN, Header},
    wipe,
};
use crate::{modes::Gcm, standard::LaiMassey256};

/// 32 random bytes. One key serves any number of files. A password is not a key.
pub type Key = [u8; 32];

const FILE_KEY_INFO: &[u8] = b"lai-massey v1 file key";
const KEY_CHECK_INFO: &[u8] = b"lai-massey v1 key check";

/// The plaintext in every chunk but the last, which has less.
pub const CHUNK_LEN: usize = 64 << 10;
const PREFIX_LEN: usize = 8;
pub const TAG_LEN: usize = 16;
/// The bytes that a full chunk takes up in the file.
const FRAME_LEN: u64 = (PREFIX_LEN + CHUNK_LEN + TAG_LEN) as u64;

/// Where the chunk with this index starts in the file.
pub fn offset_of(index: u32) -> u64 {
    HEADER_LEN as u64 + u64::from(index) * FRAME_LEN
}

/// The index of the chunk that holds the last byte of a file of this length.
pub fn last_index(file_len: u64) -> u32 {
    let index = file_len.saturating_sub(HEADER_LEN as u64 + 1) / FRAME_LEN;
    index.try_into().unwrap_or(u32::MAX)
}

pub struct Chunk {
    pub index: u32,
    pub last: bool,
    pub prefix: [u8; PREFIX_LEN],
    /// The plaintext, or the ciphertext and the tag. It is never reallocated, which would leave a copy.
    pub data: Zeroizing<Vec<u8>>,
    /// Set if this is the last chunk and more input follows: the offset of that input.
    pub extended_at: Option<u64>,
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
    /// The length of the plaintext, as the prefix gives it.
    pub fn declared_len(&self) -> Result<usize, Error> {
        let len = (u64::from_be_bytes(self.prefix) >> 32) as u32;
        if len > CHUNK_LEN as u32 || self.prefix != length_prefix(len) {
            return Err(self.damaged());
        }
        Ok(len as usize)
    }

    /// Where its data starts in the plaintext.
    pub fn position(&self) -> u64 {
        u64::from(self.index) * CHUNK_LEN as u64
    }

    fn damaged(&self) -> Error {
        let offset = offset_of(self.index);
        Error::DamagedChunk { offset }
    }
}

/// The length and its complement, so that a damaged length is not taken for a cut or an extension.
fn length_prefix(len: u32) -> [u8; PREFIX_LEN] {
    (u64::from(len) << 32 | u64::from(!len)).to_be_bytes()
}

pub struct FileCipher {
    pub header: Header,
    stream: StreamBE32<Gcm<LaiMassey256>>,
}

impl FileCipher {
    /// Boxed, so that moving it leaves no copies of the keys.
    pub fn derive(key: &Key, salt: &[u8]) -> Box<Self> {
        wipe::stack_after(|| {
            let hkdf = Hkdf::<Sha256>::new(Some(salt), key);
            let expand = |info| {
                let mut output = Zeroizing::new([0; 32]);
                hkdf.expand(info, &mut *output)
                    .expect("32 bytes is within HKDF's limit");
                output
            };
            Box::new(Self {
                header: Header::new(salt, &*expand(KEY_CHECK_INFO)),
                // The file key is used for one file only, so the nonce prefix can be zero.
                stream: StreamBE32::new((&*expand(FILE_KEY_INFO)).into(), &Default::default()),
            })
        })
    }

    pub fn seal(&self, chunk: &mut Chunk) -> Result<(), Error> {
        chunk.prefix = length_prefix(chunk.data.len() as u32);
        self.stream
            .encrypt_in_place(chunk.index, chunk.last, &self.header.0, &mut *chunk.data)
            .map_err(|_| Error::TooLong)
    }

    pub fn open(&self, chunk: &mut Chunk) -> Result<(), Error> {
        self.stream
            .decrypt_in_place(chunk.index, chunk.last, &self.header.0, &mut *chunk.data)
            .map_err(|_| chunk.damaged())?;
        // Only the tag proves that the chunk is the last, so extra input is reported after it.
        match chunk.extended_at {
            Some(end) => Err(Error::Extended { end }),
            None => Ok(()),
        }
    }
}
