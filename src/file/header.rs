//! The first 80 bytes of a file.

use std::{io::Read, vec::Vec};

use sha2::{Digest, Sha256};

use super::{
    error::{Encoding, Error},
    streams::fill,
};

const MAGIC: &[u8; 11] = b"\x89lai-massey";
const VERSION: u8 = 1;

pub const SALT_LEN: usize = 32;

const VERSION_AT: usize = MAGIC.len();
const SALT_AT: usize = VERSION_AT + 1;
const KEY_CHECK_AT: usize = SALT_AT + SALT_LEN;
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
            Err(encoding_of(&header.0[..len]).map_or(Error::Foreign, Error::Reencoded))
        } else if magic_fits && version > VERSION {
            Err(Error::NewerVersion {
                version,
                may_be_damage: rest_fits_ours,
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

/// Finds the magic in the start of a file that has been turned into text.
fn encoding_of(start: &[u8]) -> Option<Encoding> {
    // Without zero bytes and spaces, UTF-16 reads as ASCII, and grouped hex as plain hex.
    let text = Vec::from_iter(start.iter().copied().filter(|byte| !b"\0 ".contains(byte)));
    let find = |part: &[u8]| {
        text.windows(part.len())
            .position(|w| w.eq_ignore_ascii_case(part))
    };
    // A byte-order mark and the re-encoded byte 0x89 take at most 6 bytes before the name.
    if find(b"lai-massey\x01").is_some_and(|at| at <= 6) {
        return Some(Encoding::Characters);
    }
    let base64 = find(b"iWxhaS1tYXNzZXk").map(|_| Encoding::Base64);
    base64.or(find(b"896c61692d6d6173736579").map(|_| Encoding::Hex))
}
