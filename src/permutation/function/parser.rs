//! Reads an expression.
//!
//! ```text
//! sum     = product (("+" | "-") product)*
//! product = power ("*" power)*
//! power   = ("+" | "-")* primary ("^" integer)?
//! primary = integer | variable | name "(" sum ("," sum)* ")" | "(" sum ")"
//! ```

use alloc::{string::String, vec, vec::Vec};
use core::fmt;

use super::expression::{Atom, Expression};
use crate::{
    algebra::{Element, Field},
    permutation::limits::MAX_NESTING,
};

/// Where an expression is wrong, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExpressionError {
    /// Which expression, counted from 0.
    pub index: usize,
    /// How many characters come before the fault.
    pub offset: usize,
    /// The fault.
    pub fault: ExpressionFault,
}

/// What is wrong with an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExpressionFault {
    /// Something else had to come here.
    Unexpected {
        /// What had to.
        expected: &'static str,
        /// What came, or `None` at the end.
        found: Option<char>,
    },
    /// This is not an integer below 2^64.
    Number(String),
    /// A constant is outside the field.
    NotInField {
        /// The constant.
        value: u64,
        /// The field's order.
        order: u32,
    },
    /// A name is neither a variable nor a named map.
    UnknownName {
        /// The name.
        name: String,
        /// The number of variables.
        inputs: usize,
    },
    /// A named map has the wrong number of arguments for the length of its table.
    Arguments {
        /// The map's name.
        name: String,
        /// How many it takes.
        expected: usize,
        /// How many it was given.
        found: usize,
    },
    /// The nesting is past [`MAX_NESTING`].
    TooDeep,
}

impl fmt::Display for ExpressionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "expression {}, character {}: ",
            self.index + 1,
            self.offset + 1
        )?;
        match &self.fault {
            ExpressionFault::Unexpected {
                expected,
                found: Some(found),
            } => {
                write!(f, "expected {expected}, found {found:?}")
            }
            ExpressionFault::Unexpected {
                expected,
                found: None,
            } => {
                write!(f, "expected {expected}, found the end")
            }
            ExpressionFault::Number(text) => write!(
                f,
                "`{text:.40}` is not an integer below 2^64 (a product is written with `*`)"
            ),
            ExpressionFault::NotInField { value, order } => {
                write!(f, "{value} is not in GF({order})")
            }
            ExpressionFault::UnknownName { name, inputs } => {
                write!(
                    f,
                    "`{name:.40}` is neither a variable (x1 to x{inputs}) nor a named map"
                )
            }
            ExpressionFault::Arguments {
                name,
                expected,
                found,
            } => {
                write!(
                    f,
                    "`{name}` has the wrong number of arguments: {found}, not {expected}"
                )
            }
            ExpressionFault::TooDeep => write!(f, "the nesting is past the limit of {MAX_NESTING}"),
        }
    }
}

impl core::error::Error for ExpressionError {}

/// The names that expressions may use.
pub(super) struct Scope<'a> {
    pub(super) field: &'a Field,
    pub(super) inputs: usize,
    /// Sorted.
    pub(super) names: &'a [String],
    pub(super) maps: &'a [Vec<Element>],
}

impl Scope<'_> {
    pub(super) fn parse(&self, index: usize, text: &str) -> Result<Expression, ExpressionError> {
        let mut parser = Parser {
            scope: self,
            rest: text,
            depth: 0,
        };
        let whole = parser.sum().and_then(|sum| match parser.rest {
            "" => Ok(sum),
            _ => Err(parser.unexpected("`+`, `-`, `*` or the end")),
        });
        whole.map_err(|(rest, fault)| {
            let offset = text[..text.len() - rest.len()].chars().count();
            ExpressionError {
                index,
                offset,
                fault,
            }
        })
    }
}

/// Whether a map may have this name: an identifier that does not look like a variable.
pub(super) fn is_map_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(is_word_character)
        && variable_number(name).is_none()
}

pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The i of `xi`, or of `x_i` as LaTeX has it.
fn variable_number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix('x')?;
    digits.strip_prefix('_').unwrap_or(digits).parse().ok()
}

/// On failure, the text from the fault on, and the fault.
type Parsed<'t, T> = Result<T, (&'t str, ExpressionFault)>;

struct Parser<'s, 't> {
    scope: &'s Scope<'s>,
    rest: &'t str,
    depth: usize,
}

/// The hyphen, and the minus sign that comes with text copied from a paper.
const MINUS: &[char] = &['-', '−'];

impl<'t> Parser<'_, 't> {
    fn sum(&mut self) -> Parsed<'t, Expression> {
        let mut summands = vec![self.product()?];
        // The sign is left for `power` to read.
        while self.rest.starts_with('+') || self.rest.starts_with(MINUS) {
            summands.push(self.product()?);
        }
        Ok(Expression::sum(self.scope.field, summands))
    }

    fn product(&mut self) -> Parsed<'t, Expression> {
        let mut factors = vec![self.power()?];
        while self.take(&['*', '·']) {
            factors.push(self.power()?);
        }
        Ok(Expression::product(self.scope.field, factors))
    }

    fn power(&mut self) -> Parsed<'t, Expression> {
        let field = self.scope.field;
        let mut sign = 1;
        loop {
            if self.take(MINUS) {
                sign = field.neg(sign);
            } else if !self.take(&['+']) {
                break;
            }
        }
        let mut base = self.primary()?;
        if self.take(&['^']) {
            let exponent =
                self.integer("an exponent of 0 or more (1/x is x^(q − 2), written out)")?;
            base = base.power(field, exponent);
        }
        Ok(base.scaled(field, sign))
    }

    fn primary(&mut self) -> Parsed<'t, Expression> {
        let (
            Scope {
                field,
                inputs,
                names,
                maps,
            },
            start,
        ) = (self.scope, self.rest);
        if self.take(&['(']) {
            let inner = self.nested_sum()?;
            self.expect(')', "an operator or `)`")?;
            return Ok(inner);
        }
        if !start.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            let value = self.integer("an element, a variable, a named map or `(`")?;
            return match Element::try_from(value) {
                Ok(element) if field.contains(element) => Ok(Expression::constant(element)),
                _ => Err((
                    start,
                    ExpressionFault::NotInField {
                        value,
                        order: field.order(),
                    },
                )),
            };
        }
        let name = self.word();
        if let Some(number) = variable_number(name).filter(|i| (1..=*inputs).contains(i)) {
            return Ok(Expression::atom(Atom::Variable(number - 1)));
        }
        let Ok(map) = names.binary_search_by(|known| known.as_str().cmp(name)) else {
            return Err((
                start,
                ExpressionFault::UnknownName {
                    name: name.into(),
                    inputs: *inputs,
                },
            ));
        };
        self.expect('(', "`(` after a named map")?;
        let mut arguments = vec![self.nested_sum()?];
        while self.take(&[',']) {
            arguments.push(self.nested_sum()?);
        }
        self.expect(')', "an operator, `,` or `)`")?;
        let expected = maps[map].len().ilog(field.order() as usize) as usize;
        match arguments.len() {
            found if found == expected => Ok(Expression::atom(Atom::Call(map, arguments))),
            found => Err((
                start,
                ExpressionFault::Arguments {
                    name: name.into(),
                    expected,
                    found,
                },
            )),
        }
    }

    fn nested_sum(&mut self) -> Parsed<'t, Expression> {
        if self.depth == MAX_NESTING {
            return Err((self.rest, ExpressionFault::TooDeep));
        }
        self.depth += 1;
        let sum = self.sum();
        self.depth -= 1;
        sum
    }

    fn integer(&mut self, expected: &'static str) -> Parsed<'t, u64> {
        let start = self.rest;
        if !start.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(self.unexpected(expected));
        }
        let word = self.word();
        let (radix, digits) = match word.split_at_checked(2) {
            Some(("0x" | "0X", digits)) => (16, digits),
            Some(("0o" | "0O", digits)) => (8, digits),
            Some(("0b" | "0B", digits)) => (2, digits),
            _ => (10, word),
        };
        u64::from_str_radix(digits, radix)
            .map_err(|_| (start, ExpressionFault::Number(word.into())))
    }

    fn word(&mut self) -> &'t str {
        let after = self.rest.trim_start_matches(is_word_character);
        let word = &self.rest[..self.rest.len() - after.len()];
        self.rest = after.trim_start();
        word
    }

    /// Takes one of these symbols if it is next. Spaces on either side go too.
    fn take(&mut self, symbols: &[char]) -> bool {
        self.rest = self.rest.trim_start();
        self.rest
            .strip_prefix(symbols)
            .map(|after| self.rest = after.trim_start())
            .is_some()
    }

    fn expect(&mut self, symbol: char, expected: &'static str) -> Parsed<'t, ()> {
        if self.take(&[symbol]) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    fn unexpected(&self, expected: &'static str) -> (&'t str, ExpressionFault) {
        (
            self.rest,
            ExpressionFault::Unexpected {
                expected,
                found: self.rest.chars().next(),
            },
        )
    }
}
