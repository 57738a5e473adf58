//! The first 80 bytes of a file.

use std::io::Read;

use sha2::{Digest, Sha256};

use super::{Error, fill};

const MAGIC: &[u8; 11] = b"\x89lai-massey";
pub const VERSION: u8 = 1;

pub const VERSION_AT: usize = MAGIC.len();
const SALT_AT: usize = VERSION_AT + 1;
const KEY_CHECK_AT: usize = SALT_AT + 32;
const CHECKSUM_AT: usize = KEY_CHECK_AT + 32;
pub const HEADER_LEN: usize = CHECKSUM_AT + 4;

pub struct Header(pub [u8; HEADER_LEN]);

impl Header {
    pub fn new(salt: &[u8], key_check: &[u8]) -> Self {
        let mut bytes = [0; HEADER_LEN];
        bytes[..VERSION_AT].copy_from_slice(MAGIC);
        bytes[VERSION_AT] = VERSION;
        bytes[SALT_AT..KEY_CHECK_AT].copy_from_slice(salt);
        bytes[KEY_CHECK_AT..CHECKSUM_AT].copy_from_slice(key_check);
        let digest = Sha256::digest(&bytes[..CHECKSUM_AT]);
        bytes[CHECKSUM_AT..].copy_from_slice(&digest[..HEADER_LEN - CHECKSUM_AT]);
        Self(bytes)
    }

    pub fn read(input: &mut impl Read) -> Result<Self, Error> {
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

    pub fn salt(&self) -> &[u8] {
        &self.0[SALT_AT..KEY_CHECK_AT]
    }

    pub fn key_check(&self) -> &[u8] {
        &self.0[KEY_CHECK_AT..CHECKSUM_AT]
    }
}
