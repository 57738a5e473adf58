//! From text to a map.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::{fmt::Display, ops::Range, str::FromStr};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{FileError, FileFault};
use crate::{
    algebra::{Element, Field, Matrix},
    permutation::{
        Error, Function, Map,
        error::{require_count, require_dimension, require_dimensions},
        function::require_named_map,
        limits::{Limit, MAX_FILE_BYTES},
    },
};

type Value<'t> = Spanned<DeValue<'t>>;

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
        if text.len() > MAX_FILE_BYTES {
            return Err(FileError {
                line: None,
                fault: FileFault::Map(Limit::FileBytes.into()),
            });
        }
        let text = tidy(text);
        let root = DeTable::parse(&text).map_err(|error| FileError {
            line: error.span().map(|span| line_of(&text, span)),
            fault: FileFault::Syntax(error.message().into()),
        })?;
        Reader {
            text: &text,
            root: root.get_ref(),
        }
        .map()
    }
}

impl FromStr for Map {
    type Err = FileError;

    fn from_str(text: &str) -> Result<Self, FileError> {
        Self::from_toml(text)
    }
}

/// Mends what editors write and TOML refuses: other line ends, other spaces, and `0X`.
fn tidy(text: &str) -> String {
    let mut tidied = String::with_capacity(text.len());
    let mut characters = text.trim_start_matches('\u{feff}').chars().peekable();
    while let Some(character) = characters.next() {
        let after_prefix =
            |before: &str| !before.ends_with(|c: char| c.is_alphanumeric() || c == '_');
        match character {
            '\r' if characters.peek() == Some(&'\n') => {}
            '\r' | '\n' => tidied.push('\n'),
            'X' if tidied.strip_suffix('0').is_some_and(after_prefix) => tidied.push('x'),
            _ if character.is_whitespace() => tidied.push(' '),
            _ => tidied.push(character),
        }
    }
    tidied
}

fn line_of(text: &str, span: Range<usize>) -> usize {
    1 + text
        .bytes()
        .take(span.start)
        .filter(|&byte| byte == b'\n')
        .count()
}

struct Reader<'t> {
    text: &'t str,
    root: &'t DeTable<'t>,
}

impl<'t> Reader<'t> {
    fn map(&self) -> Result<Map, FileError> {
        let is_extension = self.root.contains_key("T") && !self.root.contains_key("M");
        let keys: &[&str] = if is_extension {
            &["T", "f", "B"]
        } else {
            &["M", "psi"]
        };
        for key in self.root.keys() {
            let name = key.get_ref().as_ref();
            if !keys.contains(&name) && !["field", "modulus", "A", "maps"].contains(&name) {
                let name = name.chars().take(40).collect();
                return Err(self.fault(key.span(), FileFault::UnexpectedKey(name)));
            }
        }
        let field = self.field()?;
        let (outer, a) = (self.matrix(&field, keys[0])?, self.matrix(&field, "A")?);
        let (n, m) = (outer.height(), a.height());
        require_count(keys[0], "columns", n, outer.width())
            .map_err(self.blame(self.get(keys[0])?))?;
        require_dimensions(n, m).map_err(self.blame(self.get("A")?))?;
        let function = self.function(&field, keys[1], m, if is_extension { n - m } else { n })?;
        let map = if is_extension {
            Map::extension(outer, a, self.matrix(&field, "B")?, function)
        } else {
            Map::new(outer, a, function)
        };
        map.map_err(|error| {
            let key = match &error {
                Error::Shape { place, .. } => self.root.get(place.as_str()),
                Error::Rank { place, .. } => self.root.get(*place),
                _ => None,
            };
            let line = key.map(|value| line_of(self.text, value.span()));
            FileError {
                line,
                fault: FileFault::Map(error),
            }
        })
    }

    fn field(&self) -> Result<Field, FileError> {
        let natural = |value, place, expected| {
            let natural = integer(value).and_then(|integer| u32::try_from(integer).ok());
            natural.ok_or_else(|| self.unexpected(value, place, expected))
        };
        let value = self.get("field")?;
        let order = natural(value, "field", "the order, a prime power from 2 to 65536")?;
        let field = Field::new(order).map_err(self.blame(value))?;
        let Some(value) = self.root.get("modulus") else {
            return Ok(field);
        };
        let modulus = natural(
            value,
            "modulus",
            "a polynomial written as an integer, such as 0x11b",
        )?;
        Field::with_modulus(order, modulus).map_err(self.blame(value))
    }

    fn matrix(&self, field: &Field, key: &'static str) -> Result<Matrix, FileError> {
        let value = self.get(key)?;
        let rows = self.list(value, key, "a list of rows")?;
        let width = rows
            .first()
            .and_then(|row| row.get_ref().as_array())
            .map_or(0, |row| row.len());
        require_dimension(rows.len().max(width)).map_err(self.blame(value))?;
        Ok(Matrix::stack(
            field,
            width,
            self.rows(field, key, rows, width)?,
        ))
    }

    fn function(
        &self,
        field: &Field,
        key: &'static str,
        inputs: usize,
        outputs: usize,
    ) -> Result<Function, FileError> {
        let value = self.get(key)?;
        let items = self.list(value, key, "a list of expressions or of rows")?;
        let maps = self.named_maps(field)?;
        if items.first().is_some_and(|item| item.get_ref().is_array()) {
            let rows = self.rows(field, key, items, outputs)?;
            return Function::from_table(field, inputs, &rows).map_err(self.blame(value));
        }
        require_count(key, "expressions", outputs, items.len()).map_err(self.blame(value))?;
        let expressions = items
            .iter()
            .map(|item| match (item.get_ref().as_str(), integer(item)) {
                (Some(text), _) => Ok(String::from(text)),
                (_, Some(constant)) => Ok(constant.to_string()),
                _ => Err(self.unexpected(item, key, "an expression in quotes")),
            });
        let expressions = expressions.collect::<Result<Vec<_>, _>>()?;
        let maps: Vec<_> = maps
            .iter()
            .map(|(name, values)| (*name, values.as_slice()))
            .collect();
        Function::from_expressions(field, inputs, &expressions, &maps).map_err(|error| match &error
        {
            Error::Expression(fault) => self.blame(&items[fault.index])(error),
            _ => self.blame(value)(error),
        })
    }

    fn named_maps(&self, field: &Field) -> Result<Vec<(&'t str, Vec<Element>)>, FileError> {
        let Some(value) = self.root.get("maps") else {
            return Ok(Vec::new());
        };
        let table = value.get_ref().as_table();
        let table = table.ok_or_else(|| self.unexpected(value, "maps", "a table of named maps"))?;
        let maps = table.iter().map(|(name, value)| {
            let name = name.get_ref().as_ref();
            let values = self.elements(field, format_args!("the map {name:?}"), value)?;
            require_named_map(field, name, &values).map_err(self.blame(value))?;
            Ok((name, values))
        });
        maps.collect()
    }

    fn rows(
        &self,
        field: &Field,
        key: &str,
        rows: &'t [Value<'t>],
        width: usize,
    ) -> Result<Vec<Vec<Element>>, FileError> {
        let rows = (1..).zip(rows).map(|(number, value): (usize, _)| {
            let place = format_args!("row {number} of {key}");
            let row = self.elements(field, place, value)?;
            require_count(place, "elements", width, row.len()).map_err(self.blame(value))?;
            Ok(row)
        });
        rows.collect()
    }

    fn elements(
        &self,
        field: &Field,
        place: impl Display,
        list: &'t Value<'t>,
    ) -> Result<Vec<Element>, FileError> {
        let items = (1..).zip(self.list(list, &place, "a list of elements")?);
        let elements = items.map(|(number, item): (usize, _)| match integer(item) {
            Some(signed) if signed.unsigned_abs() < field.order().into() => {
                let element = signed.unsigned_abs() as Element;
                Ok(if signed < 0 {
                    field.neg(element)
                } else {
                    element
                })
            }
            _ => Err(self.unexpected(
                item,
                format_args!("element {number} of {place}"),
                &format!("an element of {field}, from 0 to {}", field.order() - 1),
            )),
        });
        elements.collect()
    }

    fn get(&self, key: &'static str) -> Result<&'t Value<'t>, FileError> {
        self.root.get(key).ok_or(FileError {
            line: None,
            fault: FileFault::MissingKey(key),
        })
    }

    fn list(
        &self,
        value: &'t Value<'t>,
        place: impl Display,
        expected: &str,
    ) -> Result<&'t [Value<'t>], FileError> {
        let list = value.get_ref().as_array().map(|array| &array[..]);
        list.ok_or_else(|| self.unexpected(value, place, expected))
    }

    fn unexpected(&self, value: &Value<'_>, place: impl Display, expected: &str) -> FileError {
        let found = match value.get_ref() {
            DeValue::Array(_) => "a list".into(),
            DeValue::Table(_) => "a table".into(),
            DeValue::String(_) => "a string".into(),
            _ => format!("{:.40}", self.text.get(value.span()).unwrap_or_default()),
        };
        let (place, expected) = (place.to_string(), expected.into());
        self.fault(
            value.span(),
            FileFault::Value {
                place,
                expected,
                found,
            },
        )
    }

    fn blame<E: Into<Error>>(&self, value: &Value<'_>) -> impl FnOnce(E) -> FileError {
        move |error| self.fault(value.span(), FileFault::Map(error.into()))
    }

    fn fault(&self, span: Range<usize>, fault: FileFault) -> FileError {
        FileError {
            line: Some(line_of(self.text, span)),
            fault,
        }
    }
}

fn integer(value: &Value<'_>) -> Option<i64> {
    let integer = value.get_ref().as_integer()?;
    i64::from_str_radix(integer.as_str(), integer.radix()).ok()
}
