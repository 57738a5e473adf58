//! Errors and exit codes.

use std::{fmt, io, path::Path, process::ExitCode};

use crate::{io::name, redact};

pub type Result<T> = std::result::Result<T, Error>;

/// How a subcommand ended, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Done, or the answer is yes.
    Yes = 0,
    /// A check or an authentication failed.
    No = 1,
    /// Bad use, unreadable input or unwritable output.
    Trouble = 2,
}

impl From<bool> for Status {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// A message for standard error, and the exit code that goes with it.
#[derive(Debug)]
pub struct Error {
    status: Status,
    message: String,
}

impl Error {
    /// Bad use or unreadable input: exit code 2.
    pub fn usage(cause: impl fmt::Display) -> Self {
        Self {
            status: Status::Trouble,
            message: cause.to_string(),
        }
    }

    /// A failed check or failed authentication: exit code 1.
    pub fn failed(cause: impl fmt::Display) -> Self {
        Self {
            status: Status::No,
            message: cause.to_string(),
        }
    }

    /// "PATH: cannot VERB: CAUSE", with exit code 2.
    pub fn io(path: impl AsRef<Path>, verb: &str, cause: io::Error) -> Self {
        Self::usage(format!("cannot {verb}: {cause}")).at(path)
    }

    /// Puts the file, or the argument, that the error is about in front of it.
    pub fn at(mut self, place: impl AsRef<Path>) -> Self {
        self.message = format!("{}: {}", name::shown(place.as_ref()), self.message);
        self
    }

    /// Adds what to do about it.
    pub fn advise(mut self, advice: &str) -> Self {
        self.message = format!("{}; {advice}", self.message);
        self
    }

    pub fn status(&self) -> Status {
        self.status
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&redact::message(&self.message))
    }
}

impl serde::Serialize for Error {
    fn serialize<S: serde::Serializer>(
        &self,
        serializer: S,
    ) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
