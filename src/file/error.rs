//! Each way in which a file can be wrong.

use std::{fmt, io};

use super::header::{VERSION, VERSION_AT};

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
