//! The pass that checks the syntax and lists the keys.

use alloc::{borrow::Cow, format, string::String};

use toml_parser::{ParseError, lexer::TokenKind as Token};

use super::{
    Document, Origin,
    key_tree::{KeyTree, ROOT, TableId},
    quoted, syntax,
    tokens::{Tokens, decode},
};
use crate::{
    algebra::notation::parse_integer,
    permutation::{FileError, file::tidy::SPLIT, limits::MAX_NESTING},
};

pub(super) fn parse(text: &str) -> Result<Document<'_>, FileError> {
    let mut parser = Parser {
        tokens: Tokens::new(text, 0),
        keys: KeyTree::default(),
    };
    parser.lines()?;
    Ok(parser.keys.into_document())
}

struct Parser<'t> {
    tokens: Tokens<'t>,
    keys: KeyTree<'t>,
}

impl<'t> Parser<'t> {
    fn lines(&mut self) -> Result<(), FileError> {
        let mut parent = ROOT;
        loop {
            self.skip_blank_lines()?;
            match self.tokens.next {
                Token::Eof => return Ok(()),
                Token::LeftSquareBracket => parent = self.header()?,
                _ => self.assignment(parent, 0)?,
            }
            self.tokens.take(Token::Whitespace);
            if !matches!(
                self.tokens.next,
                Token::Comment | Token::Newline | Token::Eof
            ) {
                return Err(self.expected("the end of the line"));
            }
        }
    }

    fn header(&mut self) -> Result<TableId, FileError> {
        self.tokens.advance();
        let (is_list, start) = (
            self.tokens.take(Token::LeftSquareBracket),
            self.tokens.start,
        );
        let (parent, key) = self.path(ROOT, Origin::HeaderPrefix)?;
        for _ in 0..=usize::from(is_list) {
            if !self.tokens.take(Token::RightSquareBracket) {
                return Err(self.expected("`]` after a table's name (a matrix starts `M = [[`)"));
            }
        }
        let origin = if is_list {
            Origin::ListHeader
        } else {
            Origin::Header
        };
        self.define(parent, key, start, origin)
    }

    fn assignment(&mut self, parent: TableId, depth: usize) -> Result<(), FileError> {
        let (parent, key) = self.path(parent, Origin::KeyPrefix)?;
        // Inside braces, lines may break on either side of the `=`.
        let is_in_braces = depth > 0;
        if is_in_braces {
            self.skip_blank_lines()?;
        }
        if !self.tokens.take(Token::Equals) {
            return Err(self.expected("`=` after a key"));
        }
        if is_in_braces {
            self.skip_blank_lines()?;
        }
        self.tokens.take(Token::Whitespace);
        let parent = self.define(parent, key, self.tokens.start, Origin::Assignment)?;
        self.value(parent, depth)
    }

    /// Reads `a.b.c`. Defines `a` and `b` as `prefix`, and gives the table `a.b` and the key `c`.
    fn path(
        &mut self,
        mut parent: TableId,
        prefix: Origin,
    ) -> Result<(TableId, Cow<'t, str>), FileError> {
        loop {
            self.tokens.take(Token::Whitespace);
            if self.tokens.next != Token::Atom && self.tokens.next.encoding().is_none() {
                return Err(self.expected("a key"));
            }
            let (start, mut key, mut error) = (self.tokens.start, Cow::Borrowed(""), None);
            let raw = self.tokens.take_raw();
            raw.decode_key(&mut key, &mut error);
            if raw.as_str().starts_with("```") {
                let message = "this line is a Markdown code fence: delete it".into();
                return Err(syntax(self.tokens.text, start, message));
            }
            if error.is_some() && !raw.as_str().starts_with(['"', '\'']) {
                let message = format!(
                    "{} is not a key: without quotes, one has only ASCII letters, digits, \
                     `_` and `-`",
                    quoted(raw.as_str())
                );
                return Err(syntax(self.tokens.text, start, message));
            }
            self.require_no(error, start)?;
            self.tokens.take(Token::Whitespace);
            if !self.tokens.take(Token::Dot) {
                return Ok((parent, key));
            }
            parent = self.define(parent, key, start, prefix)?;
        }
    }

    fn define(
        &mut self,
        parent: TableId,
        key: Cow<'t, str>,
        start: usize,
        origin: Origin,
    ) -> Result<TableId, FileError> {
        let defined = self.keys.define(parent, key, start, origin);
        defined.map_err(|message| syntax(self.tokens.text, start, message))
    }

    /// If the value is an inline table, its keys go into `parent`.
    fn value(&mut self, parent: TableId, depth: usize) -> Result<(), FileError> {
        let (close, expected) = match self.tokens.next {
            Token::LeftSquareBracket => (Token::RightSquareBracket, "`,` or `]`"),
            Token::LeftCurlyBracket => (Token::RightCurlyBracket, "`,` or `}`"),
            _ => return self.scalar(),
        };
        if depth == MAX_NESTING {
            let message = format!("the nesting is past the limit of {MAX_NESTING}");
            return Err(syntax(self.tokens.text, self.tokens.start, message));
        }
        let opening = self.tokens.start;
        self.tokens.advance();
        loop {
            self.skip_blank_lines()?;
            match self.tokens.next {
                Token::Eof => {
                    return Err(syntax(
                        self.tokens.text,
                        opening,
                        "a bracket is never closed".into(),
                    ));
                }
                token if token == close => {
                    self.tokens.advance();
                    return Ok(());
                }
                _ if close == Token::RightCurlyBracket => self.assignment(parent, depth + 1)?,
                _ => {
                    let item = self.keys.new_table();
                    self.value(item, depth + 1)?;
                }
            }
            self.skip_blank_lines()?;
            if !self.tokens.take(Token::Comma) && ![close, Token::Eof].contains(&self.tokens.next) {
                return Err(self.expected(expected));
            }
        }
    }

    fn scalar(&mut self) -> Result<(), FileError> {
        let (text, start, is_quoted) = (
            self.tokens.text,
            self.tokens.start,
            self.tokens.next.encoding().is_some(),
        );
        let scalar = self.tokens.scalar();
        if scalar.is_empty() {
            return Err(self.expected("a value"));
        }
        if let Some(within) = scalar.as_str().find(SPLIT) {
            let message = "a zero-width space or another invisible mark stands inside a number: \
                           delete it, or put a comma there";
            return Err(syntax(text, start + within, message.into()));
        }
        let error = decode(scalar).err();
        match error
            .as_ref()
            .filter(|_| !is_quoted)
            .and_then(|_| what_to_type(scalar.as_str()))
        {
            Some(advice) => Err(syntax(text, start, advice)),
            None => self.require_no(error, start),
        }
    }

    fn skip_blank_lines(&mut self) -> Result<(), FileError> {
        loop {
            match self.tokens.next {
                Token::Whitespace | Token::Newline => self.tokens.advance(),
                Token::Comment => {
                    let (start, mut error) = (self.tokens.start, None);
                    self.tokens.take_raw().decode_comment(&mut error);
                    self.require_no(error, start)?;
                }
                _ => return Ok(()),
            }
        }
    }

    /// `start` is where the token that was decoded begins.
    fn require_no(&self, error: Option<ParseError>, start: usize) -> Result<(), FileError> {
        error.map_or(Ok(()), |error| {
            let within = error.unexpected().map_or(0, |span| span.start());
            Err(syntax(
                self.tokens.text,
                start + within,
                error.description().into(),
            ))
        })
    }

    fn expected(&self, expected: &str) -> FileError {
        let Tokens {
            text, start, end, ..
        } = self.tokens;
        let found = match self.tokens.next {
            Token::Newline => "the end of the line".into(),
            Token::Eof => "the end of the file".into(),
            _ => quoted(&text[start..end]),
        };
        syntax(text, start, format!("expected {expected}, found {found}"))
    }
}

/// Advice for mathematics that was typed where TOML wants a number or a string.
fn what_to_type(unquoted: &str) -> Option<String> {
    const DASHES: [char; 3] = ['−', '–', '—'];
    let shown = format!("{unquoted:.60}");
    if shown.contains(char::is_control) {
        return None;
    }
    let is_element = |word: &str| {
        let magnitude = word.strip_prefix('-').unwrap_or(word);
        magnitude.starts_with(char::is_alphanumeric) && !magnitude.ends_with(['^', '*', '/', '+'])
    };
    let after_dash = shown.strip_prefix(DASHES).map(str::trim_start);
    let starts_with_name = after_dash
        .unwrap_or(&shown)
        .trim_start_matches('-')
        .starts_with(char::is_alphabetic);
    Some(
        if let Some((magnitude, _)) = after_dash.and_then(parse_integer) {
            format!("`{shown}` has a Unicode minus sign: type `-{magnitude}`")
        } else if shown.starts_with(['“', '„', '‘']) {
            format!("{shown} has curly quotes: type straight ones, \"…\"")
        } else if shown.starts_with('(') && !shown.contains(')') {
            format!("`{shown}` starts a row with a round bracket: type `[…]` for `(…)`")
        } else if shown.contains(' ') && shown.split_whitespace().all(is_element) {
            format!("`{shown}` needs commas between its elements")
        } else if starts_with_name || shown.contains(['^', '*', '/', '(', '+']) {
            format!("`{shown}` needs quotes: type \"{shown}\"")
        } else {
            return None;
        },
    )
}
