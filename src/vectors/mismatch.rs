//! A value that the cipher did not reproduce.

use alloc::string::String;

/// A value in a file that differs from what the cipher gave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    pub(super) line: usize,
    pub(super) field: String,
    pub(super) expected: String,
    pub(super) actual: String,
}

impl Mismatch {
    pub(super) fn of_bytes(
        line: usize,
        field: &str,
        expected: &[u8],
        actual: &[u8],
    ) -> Option<Self> {
        (expected != actual).then(|| Self {
            line,
            field: field.into(),
            expected: hex::encode(expected),
            actual: hex::encode(actual),
        })
    }

    /// The line, counted from 1, of the field in a response file or of the `tcId` in JSON.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The field's name, such as `CIPHERTEXT` or `tag`.
    pub fn field(&self) -> &str {
        &self.field
    }

    /// What the file says: lower-case hex, or `valid` or `invalid` for a case's result.
    pub fn expected(&self) -> &str {
        &self.expected
    }

    /// What the cipher gave, written like [`expected`](Self::expected).
    pub fn actual(&self) -> &str {
        &self.actual
    }
}
