//! Each way in which a file can be wrong.

use std::{fmt, format, io};

/// Why a file could not be encrypted or decrypted. Offsets are in the encrypted file.
///
/// The methods of [`Read`](io::Read), [`Write`](io::Write) and [`Seek`](io::Seek) pass the inner
/// stream's errors on unchanged. They wrap the others in an [`io::Error`], from which
/// [`downcast`](io::Error::downcast) gets them back. Every fault in the file has the kind
/// `InvalidData`. That includes a cut, because callers often take `UnexpectedEof` for a clean end.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input failed.
    Read(io::Error),
    /// The output failed.
    Write(io::Error),
    /// The operating system gave no random bytes.
    Random(io::Error),
    /// The plaintext has reached 256 TiB.
    TooLong,
    /// The input is not an encrypted file.
    Foreign,
    /// The input was an encrypted file, and has been turned into text.
    Reencoded(Encoding),
    /// A later release wrote the file.
    NewerVersion {
        /// The version in the header.
        version: u8,
        /// The rest of the header fits version 1, so the version byte may just be damaged.
        may_be_damage: bool,
    },
    /// The header fails its checksum.
    DamagedHeader,
    /// The file was encrypted with another key.
    WrongKey,
    /// A chunk has been changed, moved or replaced.
    DamagedChunk {
        /// Where the chunk starts.
        offset: u64,
    },
    /// The input ends before the file does.
    Truncated {
        /// The length of the input.
        len: u64,
    },
    /// The input goes on after the file has ended.
    Extended {
        /// The length of the file.
        end: u64,
    },
}

/// How an encrypted file has been turned into text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Its bytes were taken for characters and saved again, as by PowerShell's `>`. That loses data.
    Characters,
    /// Base64, which can be undone.
    Base64,
    /// Hex, which can be undone.
    Hex,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(cause) => write!(f, "cannot read: {cause}"),
            Self::Write(cause) => write!(f, "cannot write: {cause}"),
            Self::Random(cause) => write!(f, "the system gave no random bytes: {cause}"),
            Self::TooLong => f.write_str("too long: one file holds less than 256 TiB"),
            Self::Foreign => f.write_str("not a file that `lai-massey encrypt` wrote"),
            Self::Reencoded(encoding) => f.write_str(match encoding {
                Encoding::Characters => {
                    "an encrypted file that was re-encoded as text, as PowerShell's `>` and `|` do"
                }
                Encoding::Base64 => "an encrypted file wrapped in base64",
                Encoding::Hex => "an encrypted file written out in hex",
            }),
            Self::NewerVersion {
                version,
                may_be_damage,
            } => {
                write!(
                    f,
                    "format version {version} needs a newer lai-massey; this one reads version 1"
                )?;
                if *may_be_damage {
                    f.write_str(
                        " (the rest of the header fits version 1, so byte 11 may have been changed)",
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

impl std::error::Error for Error {}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Read(cause) | Error::Write(cause) => cause,
            Error::Random(_) => Self::other(error),
            Error::TooLong => Self::new(io::ErrorKind::FileTooLarge, error),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}

impl Error {
    /// A copy, as `io::Error` cannot be cloned. The stream's error keeps its message, after `prefix`.
    /// It loses its kind, because one such as `WouldBlock` would invite the caller to try again.
    fn copy(&self, prefix: &str) -> Self {
        let copy = |cause| io::Error::other(format!("{prefix}{cause}"));
        match *self {
            Self::Read(ref cause) => Self::Read(copy(cause)),
            Self::Write(ref cause) => Self::Write(copy(cause)),
            Self::Random(ref cause) => Self::Random(copy(cause)),
            Self::TooLong => Self::TooLong,
            Self::Foreign => Self::Foreign,
            Self::Reencoded(encoding) => Self::Reencoded(encoding),
            Self::NewerVersion {
                version,
                may_be_damage,
            } => Self::NewerVersion {
                version,
                may_be_damage,
            },
            Self::DamagedHeader => Self::DamagedHeader,
            Self::WrongKey => Self::WrongKey,
            Self::DamagedChunk { offset } => Self::DamagedChunk { offset },
            Self::Truncated { len } => Self::Truncated { len },
            Self::Extended { end } => Self::Extended { end },
        }
    }
}

/// Remembers the first error and fails every later call, as the stream's position is then unknown.
#[derive(Default)]
pub struct FirstError(Option<Error>);

impl FirstError {
    pub fn check(&self) -> Result<(), Error> {
        match &self.0 {
            Some(error) => Err(error.copy("an earlier call failed: ")),
            None => Ok(()),
        }
    }

    /// Runs `step`, unless an earlier one failed. If it panics, later calls get a `stream_error`.
    pub fn guard(
        &mut self,
        stream_error: fn(io::Error) -> Error,
        step: impl FnOnce() -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.check()?;
        self.0 = Some(stream_error(io::ErrorKind::Other.into()));
        let outcome = step();
        self.0 = outcome.as_ref().err().map(|error| error.copy(""));
        outcome
    }
}
