//! A file whose vectors were read one by one.

use alloc::vec::Vec;

use super::Error;

/// The vectors of a file, beside those that could not be read. There is at least one of either.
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

    pub(super) fn all_or_first_error(self) -> Result<Vec<T>, Error> {
        self.malformed
            .into_iter()
            .next()
            .map_or(Ok(self.vectors), Err)
    }
}
