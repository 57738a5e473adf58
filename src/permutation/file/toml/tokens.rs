//! Tokens, and the scalars that they spell.

use alloc::{borrow::Cow, format};

use toml_parser::{
    ParseError, Raw, Source, Span,
    decoder::ScalarKind,
    lexer::{Lexer, TokenKind as Token},
};

use super::Content;

/// A lexer that looks one token ahead.
pub(super) struct Tokens<'t> {
    pub(super) text: &'t str,
    lexer: Lexer<'t>,
    pub(super) next: Token,
    /// Where `next` starts and ends.
    pub(super) start: usize,
    pub(super) end: usize,
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str, start: usize) -> Self {
        let mut tokens = Self {
            text,
            lexer: Source::new(&text[start..]).lex(),
            next: Token::Eof,
            start,
            end: start,
        };
        tokens.advance();
        tokens
    }

    pub(super) fn advance(&mut self) {
        let token = self.lexer.next();
        self.next = token.map_or(Token::Eof, |token| token.kind());
        self.start = self.end;
        self.end += token.map_or(0, |token| token.span().len());
    }

    pub(super) fn take(&mut self, token: Token) -> bool {
        let is_next = self.next == token;
        if is_next {
            self.advance();
        }
        is_next
    }

    pub(super) fn take_raw(&mut self) -> Raw<'t> {
        let raw = raw(&self.text[self.start..self.end], self.next);
        self.advance();
        raw
    }

    /// A string, or everything unquoted up to the next punctuation.
    pub(super) fn scalar(&mut self) -> Raw<'t> {
        if self.next.encoding().is_some() {
            return self.take_raw();
        }
        let start = self.start;
        while matches!(self.next, Token::Atom | Token::Dot | Token::Whitespace) {
            self.advance();
        }
        raw(self.text[start..self.start].trim_end(), Token::Atom)
    }
}

fn raw(text: &str, token: Token) -> Raw<'_> {
    Raw::new_unchecked(text, token.encoding(), Span::new_unchecked(0, text.len()))
}

pub(super) fn decode(scalar: Raw<'_>) -> Result<Content<'_>, ParseError> {
    // TOML has only `0x`, but people also write `0X`.
    if let Some(digits) = scalar.as_str().strip_prefix("0X") {
        return Ok(match decode(raw(&format!("0x{digits}"), Token::Atom))? {
            Content::Integer(value, radix) => Content::Integer(value, radix),
            _ => Content::Other,
        });
    }
    let (mut decoded, mut error) = (Cow::Borrowed(""), None);
    let kind = scalar.decode_scalar(&mut decoded, &mut error);
    match (error, kind) {
        (Some(error), _) => Err(error),
        (_, ScalarKind::String) => Ok(Content::String(decoded)),
        (_, ScalarKind::Integer(radix)) => {
            let radix = radix.value();
            Ok(Content::Integer(
                i64::from_str_radix(&decoded, radix).ok(),
                radix,
            ))
        }
        _ => Ok(Content::Other),
    }
}
