//! Reads an expression.
//!
//! ```text
//! sum      = product (("+" | "-") product)*
//! product  = power (("*" | "/") power)*
//! power    = ("+" | "-")* primary (("^" | "**") exponent)?
//! primary  = integer | variable | generator | name "(" sum ("," sum)* ")" | "(" sum ")"
//! exponent = "-"? (integer | "p" | "q" | "(" the same arithmetic on integers ")")
//! ```
//!
//! A Ψ file may leave out the `*` where the Python package `galois` does: between a decimal integer and
//! a name, as in `2x`, and between a closing bracket and a name or `(`, as in `(a^3)x`.

use super::{
    ExpressionError, ExpressionFault,
    atom::{Atom, Operands},
    expression::{Expression, Product},
    scope::{Scope, is_word_character, split_coefficient, starts_with_name},
};
use crate::{
    algebra::notation::{MINUS, parse_integer},
    permutation::limits::MAX_NESTING,
};

/// `index` is the expression's number, for the error.
pub(super) fn parse(
    scope: &Scope<'_>,
    index: usize,
    text: &str,
) -> Result<Expression, ExpressionError> {
    let mut parser = Parser {
        scope,
        rest: text,
        depth: 0,
    };
    let whole = parser.sum().and_then(|sum| match parser.rest {
        "" => Ok(sum),
        _ => Err(parser.unexpected("`+`, `-`, `*` or the end")),
    });
    whole.map_err(|(rest, fault)| ExpressionError {
        index,
        offset: text[..text.len() - rest.len()].chars().count(),
        fault,
    })
}

/// On failure, the text from the fault on, and the fault.
type Parsed<'t, T> = Result<T, (&'t str, ExpressionFault)>;

struct Parser<'s, 't> {
    scope: &'s Scope<'s>,
    rest: &'t str,
    depth: usize,
}

const TIMES: &[char] = &['*', '·'];

/// Arithmetic in the field.
impl<'t> Parser<'_, 't> {
    fn sum(&mut self) -> Parsed<'t, Expression> {
        let mut sum = self.product()?;
        while self.is_at_sign() {
            sum.add(&self.scope.notation.field, self.product()?);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed<'t, Expression> {
        let (field, mut product) = (&self.scope.notation.field, Product::new());
        let mut exponent = 1;
        loop {
            let start = self.rest;
            product.multiply(field, self.power()?.power(field, exponent));
            exponent = if self.take(TIMES) {
                1
            } else if self.take(&['/']) {
                -1
            } else if !self.is_at_unwritten_times(start) {
                return Ok(product.finish(field));
            } else if exponent == 1 {
                1
            } else {
                return Err(self.unexpected("`*` or brackets, as `1/2x` has two readings"));
            };
        }
    }

    /// Whether another factor follows, with no `*`, the one that began at `start`.
    fn is_at_unwritten_times(&self, start: &str) -> bool {
        let factor = &start[..start.len() - self.rest.len()];
        let (after_bracket, after_digit) = (
            factor.trim_end().ends_with([')', '}']),
            factor.ends_with(|last: char| last.is_ascii_digit()),
        );
        self.scope.notation.allows_shorthand
            && (starts_with_name(self.rest) && (after_bracket || after_digit)
                || self.rest.starts_with('(') && after_bracket)
    }

    fn power(&mut self) -> Parsed<'t, Expression> {
        let notation = self.scope.notation;
        let field = &notation.field;
        let sign = if self.take_signs() { field.neg(1) } else { 1 };
        let mut base = self.primary()?;
        if self.take_power_sign() {
            if self.rest.starts_with(MINUS) && !notation.allows_shorthand {
                return Err(
                    self.unexpected("an exponent of 0 or more, or one in brackets like (-1)")
                );
            }
            base = base.power(field, self.exponent()?);
        }
        Ok(base.scaled(field, sign))
    }

    fn primary(&mut self) -> Parsed<'t, Expression> {
        let (scope, start) = (self.scope, self.rest);
        if self.take(&['(']) {
            let inner = self.nested(Self::sum)?;
            self.expect(')', "an operator or `)`")?;
            return Ok(inner);
        }
        if !starts_with_name(start) {
            let (value, radix) = match self.take_coefficient() {
                Some(coefficient) => coefficient,
                None => self.integer("an element, a variable, a named map or `(`")?,
            };
            let element = scope.notation.element(value, radix);
            return element
                .map(Expression::constant)
                .map_err(|fault| (start, fault));
        }
        let name = self.word();
        let (map, is_called) = (scope.map(name), self.rest.starts_with('('));
        // A map may be named `x`, like the variable of a formula.
        if let Some(variable) = scope.variable(name).filter(|_| map.is_none() || !is_called) {
            Ok(Expression::atom(Atom::variable(variable)))
        } else if let Some(map) = map {
            self.call(start, map)
        } else if let Some(generator) = scope.notation.generator_named(name) {
            Ok(Expression::constant(generator))
        } else if name == "Tr" {
            self.expect('(', "`(` after `Tr`")?;
            let argument = self.nested(Self::sum)?;
            self.expect(')', "an operator or `)`")?;
            Ok(argument.trace(&scope.notation.field))
        } else {
            Err((start, scope.unknown(name, is_called)))
        }
    }

    /// `start` is where the map's name begins.
    fn call(&mut self, start: &'t str, map: usize) -> Parsed<'t, Expression> {
        let name = || self.scope.names[map].clone();
        let order = self.scope.notation.field.order() as usize;
        let Some(expected) = self.scope.maps[map].len().checked_ilog(order) else {
            let advice = "a formula can call only tables, and the formulas above it".into();
            return Err((
                start,
                ExpressionFault::Misnamed {
                    name: name(),
                    advice,
                },
            ));
        };
        self.expect('(', "`(` after a named map")?;
        let (mut arguments, mut found) = (Operands::default(), 0);
        while found == 0 || self.take(&[',']) {
            arguments.push(&self.nested(Self::sum)?.pack(), 1);
            found += 1;
        }
        self.expect(')', "an operator, `,` or `)`")?;
        let expected = expected as usize;
        if found != expected {
            return Err((
                start,
                ExpressionFault::Arguments {
                    name: name(),
                    expected,
                    found,
                },
            ));
        }
        Ok(Expression::atom(Atom::call(map, &arguments)))
    }
}

/// Arithmetic on the integers of an exponent.
impl<'t> Parser<'_, 't> {
    fn exponent(&mut self) -> Parsed<'t, i128> {
        let start = self.rest;
        let sign = if self.take(MINUS) { -1 } else { 1 };
        in_range(start, self.integer_primary()?.checked_mul(sign))
    }

    fn integer_sum(&mut self) -> Parsed<'t, i128> {
        let (start, mut sum) = (self.rest, self.integer_product()?);
        while self.is_at_sign() {
            sum = in_range(start, sum.checked_add(self.integer_product()?))?;
        }
        Ok(sum)
    }

    fn integer_product(&mut self) -> Parsed<'t, i128> {
        let (start, mut product) = (self.rest, self.integer_power()?);
        loop {
            let result = if self.take(TIMES) {
                product.checked_mul(self.integer_power()?)
            } else if self.take(&['/']) {
                // Python's `//` is accepted too. Like `/`, it must leave no remainder.
                self.take(&['/']);
                let divisor = self.integer_power()?;
                if product.checked_rem(divisor) != Some(0) {
                    return Err((
                        start,
                        ExpressionFault::Exponent("has a division that is not exact"),
                    ));
                }
                product.checked_div(divisor)
            } else {
                return Ok(product);
            };
            product = in_range(start, result)?;
        }
    }

    fn integer_power(&mut self) -> Parsed<'t, i128> {
        let start = self.rest;
        let sign = if self.take_signs() { -1 } else { 1 };
        let mut base = self.integer_primary()?;
        if self.take_power_sign() {
            let exponent = self.exponent()?;
            if exponent < 0 {
                return Err((
                    start,
                    ExpressionFault::Exponent("has a negative power of an integer"),
                ));
            }
            let exponent = u32::try_from(exponent).ok();
            base = in_range(
                start,
                exponent.and_then(|exponent| base.checked_pow(exponent)),
            )?;
        }
        in_range(start, base.checked_mul(sign))
    }

    fn integer_primary(&mut self) -> Parsed<'t, i128> {
        // Braces are LaTeX's brackets.
        for (open, close, expected) in [
            ('(', ')', "an operator or `)`"),
            ('{', '}', "an operator or `}`"),
        ] {
            if self.take(&[open]) {
                let inner = self.nested(Self::integer_sum)?;
                self.expect(close, expected)?;
                return Ok(inner);
            }
        }
        if !starts_with_name(self.rest) {
            return Ok(self.integer("an integer or `(` in the exponent")?.0.into());
        }
        let (scope, start, name) = (self.scope, self.rest, self.word());
        let is_own = scope.map(name).is_some() || scope.notation.generator_named(name).is_some();
        let advice = match name {
            _ if is_own => {
                "an exponent is an integer, and the file gives this name to something else"
            }
            "p" => return Ok(scope.notation.field.characteristic().into()),
            "q" => return Ok(scope.notation.field.order().into()),
            _ => "an exponent has only integers, the characteristic `p` and the order `q`",
        };
        let (name, advice) = (name.into(), advice.into());
        Err((start, ExpressionFault::Misnamed { name, advice }))
    }
}

fn in_range(start: &str, integer: Option<i128>) -> Parsed<'_, i128> {
    integer.ok_or((start, ExpressionFault::Exponent("is past 2^127")))
}

/// Words and symbols.
impl<'t> Parser<'_, 't> {
    fn nested<T>(&mut self, read: fn(&mut Self) -> Parsed<'t, T>) -> Parsed<'t, T> {
        if self.depth == MAX_NESTING {
            return Err((self.rest, ExpressionFault::TooDeep));
        }
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    /// The value and the radix.
    fn integer(&mut self, expected: &'static str) -> Parsed<'t, (u64, u32)> {
        let start = self.rest;
        if !start.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(self.unexpected(expected));
        }
        let word = self.word();
        parse_integer(word).ok_or_else(|| (start, ExpressionFault::Number(word.into())))
    }

    /// Takes the `2` of `2x`, and gives its value and radix.
    fn take_coefficient(&mut self) -> Option<(u64, u32)> {
        let (digits, _) =
            split_coefficient(self.next_word()).filter(|_| self.scope.notation.allows_shorthand)?;
        self.rest = &self.rest[digits.len()..];
        parse_integer(digits)
    }

    fn next_word(&self) -> &'t str {
        let after = self.rest.trim_start_matches(is_word_character);
        &self.rest[..self.rest.len() - after.len()]
    }

    fn word(&mut self) -> &'t str {
        let word = self.next_word();
        self.rest = self.rest[word.len()..].trim_start();
        word
    }

    /// Whether `+` or `-` is next. It is not taken, as the next term reads it as its own sign.
    fn is_at_sign(&self) -> bool {
        self.rest.starts_with('+') || self.rest.starts_with(MINUS)
    }

    /// Takes any number of signs, and says whether an odd number were minuses.
    fn take_signs(&mut self) -> bool {
        let mut is_negative = false;
        loop {
            if self.take(MINUS) {
                is_negative = !is_negative;
            } else if !self.take(&['+']) {
                return is_negative;
            }
        }
    }

    fn take_power_sign(&mut self) -> bool {
        if self.rest.starts_with("**") {
            self.take(&['*']) && self.take(&['*'])
        } else {
            self.take(&['^'])
        }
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
        let found = self.rest.chars().next();
        (self.rest, ExpressionFault::Unexpected { expected, found })
    }
}
