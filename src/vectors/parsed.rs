//! A file whose vectors were read one by one.

use alloc::vec::Vec;

use super::{Error, ErrorKind};

/// The vectors of a file, and errors for those that could not be read. The two are never both empty.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    /// The vectors that are well formed, in the order of the file.
    pub vectors: Vec<T>,
    /// One error for each of the others, in the order of the file.
    pub malformed: Vec<Error>,
}

impl<T> Parsed<T> {
    pub(super) fn new() -> Self {
        Self {
            vectors: Vec::new(),
            malformed: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, vector: Result<T, Error>) {
        match vector {
            Ok(vector) => self.vectors.push(vector),
            Err(error) => self.malformed.push(error),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.vectors.len() + self.malformed.len()
    }

    /// A file without vectors is an error.
    pub(super) fn non_empty(self) -> Result<Self, Error> {
        match self.len() {
            0 => Err(Error::new(None, ErrorKind::NoVectors)),
            _ => Ok(self),
        }
    }

    pub(super) fn all_or_first_error(self) -> Result<Vec<T>, Error> {
        self.malformed
            .into_iter()
            .next()
            .map_or(Ok(self.vectors), Err)
    }
}
