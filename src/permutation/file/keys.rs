//! The keys at the top of a file, the field that they name, and errors that point at a value.

use alloc::{format, string::ToString, vec::Vec};
use core::fmt::Display;

use super::{
    FileError, FileFault,
    toml::{Content, Entry, Value},
};
use crate::{
    algebra::{
        Element, Field, characteristic_of,
        notation::{parse_modulus, parse_order},
    },
    permutation::{
        Error,
        function::{Generator, Notation, is_free_name},
    },
};

const RECIPE: &str = "a polynomial alone is not a Ψ. The recipe is in docs/psi-file.md, under \"From a \
    complete polynomial to a Ψ\": with c any element but 0 and -1, write\n    \
    M = [[c, 0], [0, c]]\n    \
    A = [[1, 0]]\n    \
    psi = [\"f(x1)/c - x1\", \"0\"]\n    \
    [maps]\n    \
    f = \"your polynomial in x\"";

pub(super) struct Keys<'t> {
    pub(super) text: &'t str,
    pub(super) root: Vec<Entry<'t>>,
}

impl<'t> Keys<'t> {
    pub(super) fn find(&self, key: &str) -> Option<Value<'t>> {
        let entry = self.root.iter().find(|entry| entry.key == key)?;
        Some(entry.value(self.text))
    }

    pub(super) fn get(&self, key: &'static str) -> Result<Value<'t>, FileError> {
        self.find(key)
            .ok_or(FileError::new(None, FileFault::MissingKey(key)))
    }

    /// Whether the file is meant as T(X + Bᵗf(AX)). The outer matrix decides, if there is one.
    pub(super) fn is_extension(&self) -> bool {
        let has = |key| self.find(key).is_some();
        !has("M") && (has("T") || !has("psi") && (has("B") || has("f")))
    }

    /// Refuses a key that this form does not have, and a file that has a polynomial but no matrix.
    pub(super) fn require_form(
        &self,
        is_extension: bool,
        maps: &[Entry<'_>],
    ) -> Result<(), FileError> {
        let form: &[&str] = if is_extension {
            &["T", "B", "f"]
        } else {
            &["M", "psi"]
        };
        let is_known = |key| {
            form.contains(&key) || ["field", "modulus", "generator", "A", "maps"].contains(&key)
        };
        if self.is_polynomial_only(maps) {
            let missing = FileError::new(None, FileFault::MissingKey("M"));
            return Err(missing.with_advice(Some(RECIPE.into())));
        }
        match self.root.iter().find(|entry| !is_known(&*entry.key)) {
            Some(entry) => {
                let key = FileFault::UnexpectedKey(format!("{:.40}", entry.key));
                Err(fault(entry.value(self.text), key))
            }
            None => Ok(()),
        }
    }

    fn is_polynomial_only(&self, maps: &[Entry<'_>]) -> bool {
        let entries = || self.root.iter().chain(maps);
        let is_matrix = |entry: &Entry<'_>| ["M", "T", "A", "B"].contains(&&*entry.key);
        let is_function = |entry: &Entry<'_>| match &*entry.key {
            "field" | "modulus" | "generator" => false,
            "f" | "psi" => true,
            // Without `field`, this may be some other program's TOML.
            _ if self.find("field").is_none() => false,
            _ => matches!(entry.value(self.text).content(), Content::String(_)),
        };
        !entries().any(is_matrix) && entries().any(is_function)
    }

    pub(super) fn notation(&self) -> Result<Notation, FileError> {
        let value = self.get("field")?;
        let order = match value.content() {
            Content::String(text) => parse_order(&text).map_err(blame(value))?,
            _ => natural(value, "field", "the order, a prime power from 2 to 65536")?,
        };
        characteristic_of(order).map_err(blame(value))?;
        let Some(value) = self.find("modulus") else {
            let default = Field::new(order).map_err(blame(value))?;
            return match self.find("generator") {
                None => Ok(Notation::new(&default, None)),
                Some(generator) => {
                    let advice = format!(
                        "a `generator` is a root of the modulus, so add `modulus = \"conway\"` \
                         for the field of SageMath, Magma, GAP and galois, or `modulus = \"{}\"` \
                         for the default here",
                        default.modulus_polynomial()
                    );
                    Err(fault(generator, FileFault::MissingKey("modulus"))
                        .with_advice(Some(advice)))
                }
            };
        };
        let modulus = match value.content() {
            Content::String(text) => parse_modulus(&text, order).map_err(blame(value))?,
            _ => natural(
                value,
                "modulus",
                "\"conway\", a polynomial in quotes, or an integer such as 0x11b",
            )?,
        };
        let field = Field::with_modulus(order, modulus).map_err(blame(value))?;
        let generator = self
            .find("generator")
            .map(|value| generator(value, &field, modulus));
        Ok(Notation::new(&field, generator.transpose()?))
    }
}

/// `modulus` is the file's own. A prime `Field` forgets it, but the generator's value depends on it.
fn generator(value: Value<'_>, field: &Field, modulus: u32) -> Result<Generator, FileError> {
    let p = field.characteristic();
    match value.content() {
        Content::String(name) if is_free_name(&name) => Ok(Generator {
            name: name.into(),
            // Modulo x + c, the class of x is −c.
            value: match field.degree() {
                1 => field.neg((modulus - p) as Element),
                _ => p as Element,
            },
        }),
        _ => Err(unexpected(
            value,
            "generator",
            "a name in quotes that is not a variable's, such as \"a\"",
        )),
    }
}

fn natural(value: Value<'_>, place: &str, expected: &str) -> Result<u32, FileError> {
    let natural = match value.content() {
        Content::Integer(Some(integer), _) => u32::try_from(integer).ok(),
        _ => None,
    };
    natural.ok_or_else(|| unexpected(value, place, expected))
}

pub(super) fn unexpected(value: Value<'_>, place: impl Display, expected: &str) -> FileError {
    let (place, expected, found) = (place.to_string(), expected.into(), value.describe());
    fault(
        value,
        FileFault::Value {
            place,
            expected,
            found,
        },
    )
}

pub(super) fn blame<E: Into<Error>>(value: Value<'_>) -> impl FnOnce(E) -> FileError {
    move |error| fault(value, FileFault::Map(error.into()))
}

pub(super) fn fault(value: Value<'_>, fault: FileFault) -> FileError {
    FileError::new(Some(value.line()), fault)
}
