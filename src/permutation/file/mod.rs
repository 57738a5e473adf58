//! The Ψ file: a map as TOML.

mod error;
mod keys;
mod read;
mod tidy;
mod toml;
mod write;

use alloc::{format, string::String};
use core::str::FromStr;

use super::{
    Error, ExpressionError, Map,
    function::{Generator, Notation},
};
use crate::algebra::{Element, Field, conway_polynomial, to_text};

pub use error::{FileError, FileFault};

/// A Ψ file that has been read: its map, and its notation for elements.
///
/// For the map alone, use [`Map::from_toml`].
///
/// ```
/// use lai_massey::permutation::PsiFile;
///
/// let file: PsiFile = r#"
///     field = "GF(2^8)"
///     modulus = "conway"
///     generator = "a"
///     M = [["a", 0], [0, "a"]]
///     A = [[1, 0]]
///     psi = ["f(x1)/a - x1", "0"]
///
///     [maps]
///     f = "a^3 * x**86"
/// "#.parse()?;
/// assert!(file.map().check()?.is_complete());
/// assert_eq!(file.parse_element("a^8")?, 0x1d);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PsiFile {
    map: Map,
    generator: Option<Generator>,
    /// Whether the file states no modulus, and the map depends on the default one.
    relies_on_default: bool,
}

impl PsiFile {
    /// For the Python module, whose tables may be too long for a file: a named map that the text gives
    /// as `[]` takes its values from `tables`.
    #[doc(hidden)]
    pub fn parse_with_tables(text: &str, tables: &[(&str, &[Element])]) -> Result<Self, FileError> {
        let too_long = |limit| FileError::new(None, FileFault::Map(Error::TooLarge(limit)));
        read::read(&tidy::tidy_file(text).map_err(too_long)?, tables)
    }

    /// The map.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// The file's name for the field's generator, the class of x, if it gives one.
    pub fn generator(&self) -> Option<&str> {
        self.generator.as_ref().map(|generator| &*generator.name)
    }

    /// An element written as in a quoted entry of this file, such as `a^3 + 1`.
    ///
    /// # Errors
    /// If the text is not an expression without variables.
    pub fn parse_element(&self, text: &str) -> Result<Element, ExpressionError> {
        Notation::new(self.map.field(), self.generator.clone()).constant(text)
    }

    /// A warning that the file may have been written for Conway's modulus, with the line to add. Show
    /// it when a check fails.
    ///
    /// There is one if the file states no modulus, the default is not Conway's, and the file has a table
    /// or a constant outside the prime field.
    pub fn modulus_note(&self) -> Option<String> {
        self.relies_on_default
            .then(|| modulus_note(self.map.field()))?
    }
}

fn modulus_note(field: &Field) -> Option<String> {
    let conway = conway_polynomial(field.characteristic(), field.degree());
    // Every modulus of degree 1 gives the same field.
    if field.degree() == 1 || conway == field.modulus() {
        return None;
    }
    Some(format!(
        "the file states no modulus, so its elements were read modulo {}, but SageMath, Magma, GAP and \
         galois use the Conway polynomial {}; if they come from one of those, add the line\n    \
         modulus = \"conway\"",
        field.modulus_polynomial(),
        to_text(conway, field.characteristic(), "x")
    ))
}

impl FromStr for PsiFile {
    type Err = FileError;

    fn from_str(text: &str) -> Result<Self, FileError> {
        Self::parse_with_tables(text, &[])
    }
}

impl Map {
    /// Reads a Ψ file. `str::parse` does the same.
    ///
    /// ```
    /// use lai_massey::permutation::Map;
    ///
    /// let map = Map::from_toml(r#"
    ///     field = 3
    ///     M = [[1, 0], [0, 1]]
    ///     A = [[1, 0]]
    ///     psi = ["0", "x1^2"]
    /// "#)?;
    /// assert_eq!(map.evaluate(&[2, 0])?, [2, 1]);
    /// assert_eq!(Map::from_toml(&map.to_toml()?)?, map);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not a Ψ file or is past a [limit](crate::permutation::limits).
    pub fn from_toml(text: &str) -> Result<Self, FileError> {
        text.parse().map(|file: PsiFile| file.map)
    }
}

impl FromStr for Map {
    type Err = FileError;

    fn from_str(text: &str) -> Result<Self, FileError> {
        Self::from_toml(text)
    }
}
