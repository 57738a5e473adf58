//! From a map to text.

use alloc::{string::String, vec::Vec};
use core::fmt::{self, Write};

use crate::{
    algebra::{Element, Matrix},
    permutation::{
        Error, Map,
        limits::{Limit, MAX_FILE_BYTES},
    },
};

impl Map {
    /// Writes a Ψ file that [`Self::from_toml`] reads back as an equal map.
    ///
    /// Expressions are written as they were given, but with every `*` and with a generator as its integer. Named maps are
    /// written as tables. A table or a closure is written as the sum of its terms, each a named map.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the file would be past [`MAX_FILE_BYTES`].
    pub fn to_toml(&self) -> Result<String, Error> {
        let mut file = File(String::new());
        file.map(self).map_err(|fmt::Error| Limit::FileBytes)?;
        Ok(file.0)
    }
}

/// Text that refuses to grow past the limit.
struct File(String);

impl Write for File {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() + text.len() > MAX_FILE_BYTES {
            return Err(fmt::Error);
        }
        self.0.write_str(text)
    }
}

impl File {
    fn map(&mut self, map: &Map) -> fmt::Result {
        let field = map.field();
        writeln!(self, "field = {}", field.order())?;
        match (field.degree(), field.characteristic()) {
            (1, _) => {}
            (_, 2) => writeln!(self, "modulus = {:#x}", field.modulus())?,
            _ => writeln!(self, "modulus = {}", field.modulus())?,
        }
        let (outer, function) = if map.b().is_some() {
            ("T", "f")
        } else {
            ("M", "psi")
        };
        self.matrix(outer, map.outer())?;
        self.matrix("A", map.a())?;
        map.b().map_or(Ok(()), |b| self.matrix("B", b))?;

        let source = map.function().source();
        writeln!(self, "{function} = [")?;
        for expression in &source.expressions {
            // Only line breaks would need escaping in a valid expression, and they become spaces.
            writeln!(
                self,
                "    \"{}\",",
                expression.split_whitespace().collect::<Vec<_>>().join(" ")
            )?;
        }
        writeln!(self, "]")?;
        if !source.names.is_empty() {
            writeln!(self, "\n[maps]")?;
        }
        source
            .named_maps()
            .try_for_each(|(name, values)| self.named_map(name, values))
    }

    fn matrix(&mut self, key: &str, matrix: &Matrix) -> fmt::Result {
        writeln!(self, "{key} = [")?;
        matrix
            .rows()
            .try_for_each(|row| writeln!(self, "    {row:?},"))?;
        writeln!(self, "]")
    }

    fn named_map(&mut self, name: &str, values: &[Element]) -> fmt::Result {
        const PER_LINE: usize = 16;
        let quote = if name.is_ascii() { "" } else { "\"" };
        write!(self, "{quote}{name}{quote} = ")?;
        if values.len() <= PER_LINE {
            return writeln!(self, "{values:?}");
        }
        writeln!(self, "[")?;
        for line in values.chunks(PER_LINE) {
            self.write_str("   ")?;
            line.iter()
                .try_for_each(|value| write!(self, " {value},"))?;
            writeln!(self)?;
        }
        writeln!(self, "]")
    }
}
