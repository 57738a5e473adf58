//! From a file's keys to a map.

use alloc::{borrow::Cow, format, string::ToString, vec::Vec};
use core::fmt::Display;

use super::{
    FileError, FileFault, PsiFile,
    keys::{Keys, blame, fault, unexpected},
    modulus_note,
    toml::{Content, Document, Entry, Items, Value, quoted},
};
use crate::{
    algebra::{Element, Matrix},
    permutation::{
        Error, ExpressionFault, Function, Map,
        error::{require_count, require_dimension, require_dimensions},
        function::{
            FormulaTabulator, NamedMaps, Notation, generator_advice, is_free_name,
            require_map_name, require_map_values,
        },
    },
};

/// The text must be tidy, and within the limit.
pub(super) fn read(text: &str, tables: &[(&str, &[Element])]) -> Result<PsiFile, FileError> {
    let Document { root, maps } = Document::parse(text)?;
    let keys = Keys { text, root };
    let is_extension = keys.is_extension();
    keys.require_form(is_extension, &maps)?;

    let reader = Reader {
        notation: keys.notation()?,
        keys,
        tables,
    };
    let map = reader.map(is_extension, maps);
    let Reader { keys, notation, .. } = reader;
    let relies_on_default = keys.find("modulus").is_none() && notation.depends_on_modulus.get();
    match map {
        Ok(map) => Ok(PsiFile {
            map,
            generator: notation.generator,
            relies_on_default,
        }),
        // A matrix can be singular under the default modulus, and invertible under Conway's.
        Err(error)
            if relies_on_default && matches!(error.fault, FileFault::Map(Error::Rank { .. })) =>
        {
            Err(error.with_advice(modulus_note(&notation.field)))
        }
        Err(error) => Err(error),
    }
}

struct Reader<'t> {
    keys: Keys<'t>,
    notation: Notation,
    /// Values that named maps start with, from outside the text.
    tables: &'t [(&'t str, &'t [Element])],
}

impl<'t> Reader<'t> {
    fn map(&self, is_extension: bool, maps: Vec<Entry<'t>>) -> Result<Map, FileError> {
        let (outer_key, function_key) = if is_extension {
            ("T", "f")
        } else {
            ("M", "psi")
        };
        let (outer, a) = (self.matrix(outer_key)?, self.matrix("A")?);
        let (n, m) = (outer.height(), a.height());
        require_count(outer_key, "columns", n, outer.width())
            .map_err(blame(self.keys.get(outer_key)?))?;
        require_dimensions(n, m).map_err(blame(self.keys.get("A")?))?;
        let function =
            self.function(function_key, m, if is_extension { n - m } else { n }, maps)?;
        let map = if is_extension {
            Map::extension(outer, a, self.matrix("B")?, function)
        } else {
            Map::new(outer, a, function)
        };
        map.map_err(|error| {
            let value = match &error {
                Error::Shape { place, .. } => self.keys.find(place),
                Error::Rank { place, .. } => self.keys.find(place),
                _ => None,
            };
            FileError::new(value.as_ref().map(Value::line), FileFault::Map(error))
        })
    }

    fn matrix(&self, key: &'static str) -> Result<Matrix, FileError> {
        let value = self.keys.get(key)?;
        let rows = list(value, key, "a list of rows")?;
        let width = first_row(&rows).map_or(0, Iterator::count);
        let height = rows.clone().count();
        require_dimension(height.max(width)).map_err(blame(value))?;
        let entries = self.rows(key, rows, width)?;
        let entry = |row, column| entries[row * width + column];
        Ok(Matrix::build(&self.notation.field, height, width, entry))
    }

    fn function(
        &self,
        key: &'static str,
        inputs: usize,
        outputs: usize,
        maps: Vec<Entry<'t>>,
    ) -> Result<Function, FileError> {
        let (field, value) = (&self.notation.field, self.keys.get(key)?);
        let items = list(value, key, "a list of expressions or of rows")?;
        let maps = self.named_maps(maps)?;
        if first_row(&items).is_some() {
            let entries = self.rows(key, items, outputs)?;
            Function::require_table_size(field, inputs, outputs, entries.len() / outputs)
                .map_err(blame(value))?;
            self.note_table();
            return Ok(Function::from_entries(field, inputs, outputs, entries));
        }
        require_count(key, "expressions", outputs, items.clone().count()).map_err(blame(value))?;
        let items = Vec::from_iter(items);
        let expressions = items.iter().map(|&item| match item.content() {
            Content::String(text) => Ok(text),
            // A file with a generator refuses a large decimal but not its hex, so keep it hex.
            Content::Integer(Some(constant), radix)
                if radix != 10 && self.notation.generator.is_some() =>
            {
                Ok(Cow::Owned(format!("{constant:#x}")))
            }
            Content::Integer(Some(constant), _) => Ok(Cow::Owned(constant.to_string())),
            _ => Err(unexpected(item, key, "an expression in quotes")),
        });
        let expressions = expressions.collect::<Result<Vec<_>, _>>()?;
        let expressions = Vec::from_iter(expressions.iter().map(|text| &**text));
        Function::from_text(&self.notation, inputs, &expressions, maps).map_err(|error| {
            let Error::Expression(cause) = &error else {
                return blame(value)(error);
            };
            let item = items[cause.index];
            let advice = match &cause.fault {
                ExpressionFault::UnknownName { name, .. }
                    if self.may_be_generator(name, expressions[cause.index]) =>
                {
                    Some(generator_advice(name))
                }
                _ => None,
            };
            blame(item)(error).with_advice(advice)
        })
    }

    /// Whether an unknown name looks like a generator that the file did not declare.
    fn may_be_generator(&self, name: &str, expression: &str) -> bool {
        let is_called = expression
            .split(name)
            .skip(1)
            .any(|after| after.starts_with('('));
        self.notation.generator.is_none()
            && is_free_name(name)
            && !name.starts_with(['x', 'X'])
            && !is_called
    }

    /// A table is indexed by elements, so its meaning depends on the modulus whatever its values are.
    fn note_table(&self) {
        self.notation.depends_on_modulus.set(true);
    }

    fn named_maps(&self, entries: Vec<Entry<'t>>) -> Result<NamedMaps, FileError> {
        if let Some(value) = self.keys.find("maps")
            && !matches!(value.content(), Content::Table)
        {
            return Err(unexpected(value, "maps", "a table of named maps"));
        }
        let mut maps = NamedMaps {
            names: Vec::with_capacity(entries.len()),
            tables: Vec::with_capacity(entries.len()),
        };
        let mut formulas = Vec::new();
        for (map, entry) in entries.iter().enumerate() {
            let (name, value) = (&*entry.key, entry.value(self.keys.text));
            require_map_name(name).map_err(blame(value))?;
            if self.notation.generator_named(name).is_some() {
                return Err(named_map_fault(value, name, "has the generator's name"));
            }
            let mut table = Vec::new();
            match value.content() {
                Content::String(_) => formulas.push(map),
                Content::List(items) => {
                    let given = self.tables.iter().find(|(other, _)| *other == name);
                    table.extend_from_slice(given.map_or(&[], |(_, values)| values));
                    self.elements(format_args!("the map {}", quoted(name)), items, &mut table)?;
                    require_map_values(&self.notation.field, name, &table).map_err(blame(value))?;
                    self.note_table();
                    table.shrink_to_fit();
                }
                _ => {
                    return Err(unexpected(
                        value,
                        format_args!("the map {}", quoted(name)),
                        "a list of elements, or a formula in quotes",
                    ));
                }
            }
            maps.names.push(name.into());
            maps.tables.push(table);
        }
        formulas.sort_unstable_by_key(|&map| entries[map].position());
        let mut tabulator = FormulaTabulator::default();
        for map in formulas {
            let (name, value) = (&*entries[map].key, entries[map].value(self.keys.text));
            if self.notation.generator_named("x").is_some() {
                return Err(named_map_fault(
                    value,
                    name,
                    "is a formula in x, so the generator needs another name",
                ));
            }
            if let Content::String(formula) = value.content() {
                let tabulated = tabulator.tabulate(&self.notation, &mut maps, map, &formula);
                tabulated.map_err(|error| match error {
                    Error::Expression(cause) => {
                        let place = format!("the map {}", quoted(name));
                        fault(
                            value,
                            FileFault::Formula {
                                place,
                                offset: Some(cause.offset),
                                fault: cause.fault,
                            },
                        )
                    }
                    _ => blame(value)(error),
                })?;
            }
        }
        Ok(maps)
    }

    /// The elements of all the rows, one row after another.
    fn rows(&self, key: &str, rows: Items<'t>, width: usize) -> Result<Vec<Element>, FileError> {
        let mut entries = Vec::new();
        for (number, value) in (1usize..).zip(rows) {
            let (place, before) = (format_args!("row {number} of {key}"), entries.len());
            self.elements(
                place,
                list(value, place, "a list of elements")?,
                &mut entries,
            )?;
            require_count(place, "elements", width, entries.len() - before)
                .map_err(blame(value))?;
        }
        Ok(entries)
    }

    fn elements(
        &self,
        place: impl Display,
        items: Items<'t>,
        elements: &mut Vec<Element>,
    ) -> Result<(), FileError> {
        for (number, item) in (1usize..).zip(items) {
            elements.push(self.element(format_args!("element {number} of {place}"), item)?);
        }
        Ok(())
    }

    fn element(&self, place: impl Display, item: Value<'t>) -> Result<Element, FileError> {
        let field = &self.notation.field;
        let in_formula = |offset, cause| {
            let place = place.to_string();
            fault(
                item,
                FileFault::Formula {
                    place,
                    offset,
                    fault: cause,
                },
            )
        };
        match item.content() {
            Content::String(text) => {
                let element = self.notation.constant(&text);
                return element.map_err(|error| in_formula(Some(error.offset), error.fault));
            }
            Content::Integer(Some(signed), radix) => {
                match self.notation.element(signed.unsigned_abs(), radix) {
                    Ok(element) => {
                        return Ok(if signed < 0 {
                            field.neg(element)
                        } else {
                            element
                        });
                    }
                    Err(cause @ ExpressionFault::AmbiguousInteger { .. }) => {
                        let advice = Some("an entry with a generator goes in quotes".into());
                        return Err(in_formula(None, cause).with_advice(advice));
                    }
                    Err(_) => {}
                }
            }
            _ => {}
        }
        let expected = format!("an element of {field}, from 0 to {}", field.order() - 1);
        Err(unexpected(item, place, &expected))
    }
}

fn first_row<'t>(items: &Items<'t>) -> Option<Items<'t>> {
    match items.clone().next()?.content() {
        Content::List(row) => Some(row),
        _ => None,
    }
}

fn list<'t>(value: Value<'t>, place: impl Display, expected: &str) -> Result<Items<'t>, FileError> {
    match value.content() {
        Content::List(items) => Ok(items),
        _ => Err(unexpected(value, place, expected)),
    }
}

fn named_map_fault(value: Value<'_>, name: &str, cause: &'static str) -> FileError {
    let name = format!("{name:.40}");
    blame(value)(Error::NamedMap { name, cause })
}
