//! TOML, read in place.
//!
//! A parser that builds a tree, or even a list of tokens, takes 24 to 120 times the size of a file of
//! small numbers, which is past the cap on memory. This one checks the syntax in one pass and keeps only
//! where each key's value starts. A value is lexed again when it is wanted. `toml_parser` does the lexing
//! and decodes every scalar, and tests/maths/toml.rs compares the result with the `toml` crate.

mod key_tree;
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

/// How a key was defined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// `key = value`
    Assignment,
    /// `[key]`
    Header,
    /// `[key.other]` or `[[key.other]]`
    HeaderPrefix,
    /// `key.other = value`
    KeyPrefix,
    /// `[[key]]`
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
    /// The text must be [tidy](super::tidy), and shorter than 4 GiB.
    pub(super) fn parse(text: &'t str) -> Result<Self, FileError> {
        parser::parse(text)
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

    /// Where the entry is in the file, to sort by.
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
            (Origin::Assignment, Token::LeftCurlyBracket) => Content::Table,
            (Origin::Assignment, _) => decode(tokens.scalar()).unwrap_or(Content::Other),
            (Origin::ListHeader, _) => Content::Other,
            (Origin::Header | Origin::HeaderPrefix | Origin::KeyPrefix, _) => Content::Table,
        }
    }

    /// The value in a few words, for the "found …" of a message.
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

/// The first 40 characters of a text, in quotes and with control codes escaped.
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
