//! TOML, read in place.
//!
//! A parser that builds a tree, or even a list of tokens, takes 24 to 120 times the room of a file of
//! small numbers. This one checks the syntax in one pass and keeps only where each key's value starts.
//! A value is lexed again when it is wanted. `toml_parser` does the lexing and decodes every scalar.

mod parser;
mod tokens;

use alloc::{borrow::Cow, format, string::String, vec::Vec};

use toml_parser::lexer::TokenKind as Token;

use self::tokens::{Tokens, decode};
use super::{FileError, FileFault};

/// The keys at the top of a file, and those of its table `maps`. Both lists are sorted by key.
pub(super) struct Document<'t> {
    pub(super) root: Vec<Entry<'t>>,
    pub(super) maps: Vec<Entry<'t>>,
}

pub(super) struct Entry<'t> {
    pub(super) key: Cow<'t, str>,
    /// Where the value starts, or the key if a header or a dotted key makes it a table.
    start: u32,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// `key = value`
    Assignment,
    /// `[key]`
    Header,
    /// `key.other`, which may come again.
    Path,
    /// `[[key]]`, which may come again.
    ListHeader,
}

/// A value whose syntax has been checked.
#[derive(Clone, Copy)]
pub(super) struct Value<'t> {
    text: &'t str,
    start: usize,
    origin: Origin,
}

pub(super) enum Content<'t> {
    /// The value, if it fits, and the radix that it is written in.
    Integer(Option<i64>, u32),
    String(Cow<'t, str>),
    List(Items<'t>),
    Table,
    Other,
}

impl<'t> Document<'t> {
    /// The text must be [tidy](crate::text::tidy), and shorter than 4 GiB.
    pub(super) fn parse(text: &'t str) -> Result<Self, FileError> {
        let mut document = parser::entries(text)?;
        for entries in [&mut document.root, &mut document.maps] {
            entries.sort_unstable_by(|a, b| (&a.key, a.start).cmp(&(&b.key, b.start)));
            let may_repeat =
                |entry: &Entry<'_>| matches!(entry.origin, Origin::Path | Origin::ListHeader);
            entries.dedup_by(|a, b| a.key == b.key && may_repeat(a) && may_repeat(b));
            if let Some(pair) = entries.windows(2).find(|pair| pair[0].key == pair[1].key) {
                let message = format!("duplicate key {}", quoted(&pair[1].key));
                return Err(syntax(text, pair[1].start as usize, message));
            }
            entries.shrink_to_fit();
        }
        Ok(document)
    }
}

impl Entry<'_> {
    pub(super) fn value<'t>(&self, text: &'t str) -> Value<'t> {
        let (start, origin) = (self.start as usize, self.origin);
        Value {
            text,
            start,
            origin,
        }
    }

    /// Sorts entries as they come in the file.
    pub(super) fn position(&self) -> u32 {
        self.start
    }
}

impl<'t> Value<'t> {
    pub(super) fn line(&self) -> usize {
        line_at(self.text, self.start)
    }

    pub(super) fn content(&self) -> Content<'t> {
        let mut tokens = Tokens::new(self.text, self.start);
        match (self.origin, tokens.next) {
            (Origin::Assignment, Token::LeftSquareBracket) => {
                tokens.advance();
                Content::List(Items(tokens))
            }
            (Origin::Assignment, Token::LeftCurlyBracket) | (Origin::Header | Origin::Path, _) => {
                Content::Table
            }
            (Origin::Assignment, _) => decode(tokens.scalar()).unwrap_or(Content::Other),
            (Origin::ListHeader, _) => Content::Other,
        }
    }

    /// For a message that says what was found.
    pub(super) fn describe(&self) -> String {
        match self.content() {
            _ if self.origin == Origin::ListHeader => "a list of tables".into(),
            Content::List(_) => "a list".into(),
            Content::Table => "a table".into(),
            Content::String(_) => "a string".into(),
            _ => format!(
                "{:.40}",
                Tokens::new(self.text, self.start).scalar().as_str()
            ),
        }
    }
}

/// The items of a list.
pub(super) struct Items<'t>(Tokens<'t>);

impl Clone for Items<'_> {
    fn clone(&self) -> Self {
        Self(Tokens::new(self.0.text, self.0.start))
    }
}

impl<'t> Iterator for Items<'t> {
    type Item = Value<'t>;

    fn next(&mut self) -> Option<Value<'t>> {
        let (tokens, mut start, mut depth) = (&mut self.0, None, 0);
        loop {
            match tokens.next {
                Token::Comma | Token::RightSquareBracket if depth == 0 && start.is_some() => break,
                Token::RightSquareBracket if depth == 0 => break,
                Token::Eof => break,
                Token::Whitespace | Token::Newline | Token::Comment | Token::Comma => {}
                token => {
                    start.get_or_insert(tokens.start);
                    match token {
                        Token::LeftSquareBracket | Token::LeftCurlyBracket => depth += 1,
                        Token::RightSquareBracket | Token::RightCurlyBracket => depth -= 1,
                        _ => {}
                    }
                }
            }
            tokens.advance();
        }
        Some(Value {
            text: tokens.text,
            start: start?,
            origin: Origin::Assignment,
        })
    }
}

/// The start of a text, with its control codes escaped.
pub(super) fn quoted(text: &str) -> String {
    format!("{:?}", format!("{text:.40}"))
}

fn line_at(text: &str, position: usize) -> usize {
    1 + text
        .bytes()
        .take(position)
        .filter(|&byte| byte == b'\n')
        .count()
}

fn syntax(text: &str, position: usize, message: String) -> FileError {
    FileError::new(Some(line_at(text, position)), FileFault::Syntax(message))
}
