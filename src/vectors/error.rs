//! Why a file cannot be read or run.

use alloc::string::String;
use core::fmt;

/// A file that cannot be read, or a vector that cannot be run. It never quotes a key or a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    line: Option<usize>,
    kind: ErrorKind,
    lacks_mode: bool,
}

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file holds no vector.
    NoVectors,
    /// The text does not follow the format, in the way described.
    Syntax(String),
    /// A vector lacks this field.
    MissingField(&'static str),
    /// A vector has this field twice.
    RepeatedField(String),
    /// A field has a value that it cannot have.
    BadValue {
        /// The field's name.
        field: String,
        /// What is wrong with its value.
        problem: String,
    },
    /// The file uses this field, mode or size, which the runner cannot check.
    Unsupported(String),
    /// The file names another mode than the caller did.
    OtherMode {
        /// The file's mode, such as `CBC`.
        marked: &'static str,
        /// The caller's.
        asked: &'static str,
    },
}

impl Error {
    pub(super) fn new(line: impl Into<Option<usize>>, kind: ErrorKind) -> Self {
        let line = line.into();
        Self {
            line,
            kind,
            lacks_mode: false,
        }
    }

    pub(super) fn iv_without_mode(line: usize) -> Self {
        Self {
            lacks_mode: true,
            ..Self::new(line, ErrorKind::Unsupported("the field `IV`".into()))
        }
    }

    /// The line, counted from 1, if the error is about one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// Whether a response file has an `IV` but does not name its mode, which
    /// [`rsp::parse_each`](super::rsp::parse_each) can be told.
    pub fn lacks_mode(&self) -> bool {
        self.lacks_mode
    }
}

impl ErrorKind {
    pub(super) fn bad_value(field: &str, problem: impl Into<String>) -> Self {
        Self::BadValue {
            field: field.into(),
            problem: problem.into(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        self.kind.fmt(f)
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoVectors => f.write_str("no test vectors found"),
            Self::Syntax(problem) => f.write_str(problem),
            Self::MissingField(field) => write!(f, "this vector has no {field}"),
            Self::RepeatedField(field) => write!(f, "a second {field} in one vector"),
            Self::BadValue { field, problem } => write!(f, "{field} {problem}"),
            Self::Unsupported(what) => write!(f, "{what} is not supported"),
            Self::OtherMode { marked, asked } => {
                write!(f, "this file is marked as {marked}, not {asked}")
            }
        }
    }
}

impl core::error::Error for Error {}
