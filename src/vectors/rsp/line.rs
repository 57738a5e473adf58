//! The lines that all response files are made of.

use alloc::{format, string::String};

use crate::vectors::{
    ErrorKind,
    syntax::{quoted, without_byte_order_mark},
};

/// Names are in upper case.
pub(super) enum Line<'a> {
    /// `[NAME = value]`, or `[NAME]` with an empty value.
    Section(String, &'a str),
    /// `NAME = value`.
    Field(String, &'a str),
    /// Anything else.
    Other(&'a str),
}

/// Each line that is more than a comment, with its number.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, Line<'_>)> {
    let numbered = (1..).zip(without_byte_order_mark(text).lines());
    numbered.filter_map(|(number, text)| {
        let (content, _comment) = text.split_once('#').unwrap_or((text, ""));
        let content = content.trim();
        (!content.is_empty()).then(|| (number, Line::of(content)))
    })
}

impl<'a> Line<'a> {
    fn of(text: &'a str) -> Self {
        let name = |text: &str| text.trim().to_ascii_uppercase();
        match (text.strip_prefix('['), text.split_once('=')) {
            (Some(rest), _) => rest.strip_suffix(']').map_or(Self::Other(text), |inside| {
                let (left, value) = inside.split_once('=').unwrap_or((inside, ""));
                Self::Section(name(left), value.trim())
            }),
            (None, Some((left, value))) => Self::Field(name(left), value.trim()),
            (None, None) => Self::Other(text),
        }
    }
}

/// This fails the whole file: the line may be a broken section, which would apply to all below it.
pub(super) fn unreadable() -> ErrorKind {
    ErrorKind::Syntax("expected `NAME = value`, a `[section]` or a `#` comment".into())
}

/// `kind` is "field" or "section".
pub(super) fn unknown(kind: &str, name: &str) -> ErrorKind {
    ErrorKind::Unsupported(format!("the {kind} {}", quoted(name)))
}

pub(super) fn number(name: &str, value: &str) -> Result<u64, ErrorKind> {
    let parsed = value.parse();
    parsed.map_err(|_| ErrorKind::bad_value(name, "is not a whole number"))
}
