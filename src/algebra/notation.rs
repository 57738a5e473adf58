//! Integers, fields and elements as people write them.

use alloc::{format, string::String};

use super::{
    Element, Field, FieldError, conway::conway_polynomial, field::characteristic_of,
    polynomial::to_text,
};

/// The hyphen, and the minus sign that comes with text copied from a paper.
pub(crate) const MINUS: &[char] = &['-', '−'];

/// An integer without a sign, in decimal or after `0x`, `0o` or `0b`, and its radix.
pub(crate) fn parse_integer(word: &str) -> Option<(u64, u32)> {
    let (radix, digits) = match word.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o" | "0O", digits)) => (8, digits),
        Some(("0b" | "0B", digits)) => (2, digits),
        _ => (10, word),
    };
    Some((u64::from_str_radix(digits, radix).ok()?, radix))
}

fn parse_u32(word: &str) -> Option<u32> {
    parse_integer(word.trim())?.0.try_into().ok()
}

impl Field {
    /// The field that a Ψ file would name with this `field` and this `modulus`.
    ///
    /// The order is written `256`, `2^8` or `GF(2^8)`. The modulus is `conway`, a polynomial or an
    /// integer, and without one the field is that of [`Self::new`].
    ///
    /// ```
    /// use lai_massey::algebra::Field;
    ///
    /// let field = Field::parse("GF(2^8)", Some("x^8 + x^4 + x^3 + x^2 + 1"))?;
    /// assert_eq!(field, Field::parse("256", Some("conway"))?);
    /// assert_eq!(field.modulus(), 0x11d);
    /// # Ok::<(), lai_massey::algebra::FieldError>(())
    /// ```
    ///
    /// # Errors
    /// If either text cannot be read, or as [`Self::with_modulus`].
    pub fn parse(order: &str, modulus: Option<&str>) -> Result<Self, FieldError> {
        let order = parse_order(order)?;
        match modulus {
            Some(modulus) => Self::with_modulus(order, parse_modulus(modulus, order)?),
            None => Self::new(order),
        }
    }

    /// The element written as an integer, in decimal or after `0x`, `0o` or `0b`. A minus gives its
    /// negative. `None` if the text is anything else, or the integer is not below the order.
    pub fn parse_element(&self, text: &str) -> Option<Element> {
        let magnitude = text.strip_prefix(MINUS);
        let element = parse_u32(magnitude.unwrap_or(text)).filter(|&value| value < self.order())?;
        Some(match magnitude {
            Some(_) => self.neg(element as Element),
            None => element as Element,
        })
    }

    /// An element as a polynomial in `generator`, a name for the root x of the modulus: 5 in GF(9) is `a + 2`.
    pub fn element_polynomial(&self, element: Element, generator: &str) -> String {
        to_text(element.into(), self.characteristic(), generator)
    }
}

fn unreadable(text: &str, expected: &'static str) -> FieldError {
    FieldError::Unreadable {
        expected,
        found: format!("{text:.60}"),
    }
}

/// `256`, `2^8` or `2**8`, alone or in `GF(…)`. It need not be a prime power.
pub(crate) fn parse_order(text: &str) -> Result<u32, FieldError> {
    let bare = text.trim();
    let bare = (bare.strip_prefix("GF"))
        .and_then(|rest| rest.trim_start().strip_prefix('(')?.strip_suffix(')'))
        .unwrap_or(bare);
    let order = || match bare.split_once('^').or(bare.split_once("**")) {
        Some((base, exponent)) => parse_u32(base)?.checked_pow(parse_u32(exponent)?),
        None => parse_u32(bare),
    };
    let expected = "a field order up to 65536, such as 256, \"2^8\" or \"GF(2^8)\"";
    order().ok_or_else(|| unreadable(text, expected))
}

/// `conway`, an integer or a polynomial, as the integer whose digits are its coefficients.
pub(crate) fn parse_modulus(text: &str, order: u32) -> Result<u32, FieldError> {
    let p = characteristic_of(order)?;
    let degree = order.ilog(p);
    if text.trim().eq_ignore_ascii_case("conway") {
        return Ok(conway_polynomial(p, degree));
    }
    if let Some(modulus) = parse_u32(text) {
        return Ok(modulus);
    }
    let expected = "a modulus such as \"conway\", \"x^8 + x^4 + x^3 + x^2 + 1\" or 0x11d";
    let (mut coefficients, mut variable) = ([0; 17], None);
    let mut is_too_high = false;
    for (is_negative, term) in signed_terms(text) {
        let (coefficient, power) =
            parse_term(term, &mut variable).ok_or_else(|| unreadable(text, expected))?;
        let coefficient = coefficient % p;
        match coefficients[..=degree as usize].get_mut(power as usize) {
            Some(sum) if is_negative => *sum = (*sum + p - coefficient) % p,
            Some(sum) => *sum = (*sum + coefficient) % p,
            None => is_too_high |= coefficient != 0,
        }
    }
    if is_too_high || coefficients[degree as usize] != 1 {
        return Err(FieldError::LeadingTerm { order, degree });
    }
    Ok(coefficients.iter().rfold(0, |sum, digit| sum * p + digit))
}

/// The terms of a sum, each with whether a minus comes before it.
fn signed_terms(text: &str) -> impl Iterator<Item = (bool, &str)> {
    text.split('+').enumerate().flat_map(|(after_plus, run)| {
        let mut terms = run.split(MINUS).enumerate().peekable();
        // A minus may come first, with no term before it.
        terms.next_if(|(_, term)| after_plus == 0 && term.trim().is_empty() && run.contains(MINUS));
        terms.map(|(after_minus, term)| (after_minus > 0, term.trim()))
    })
}

/// The coefficient and the power of `2*x^3`, `2x**3`, `x` or `1`. Any one letter may be the variable.
fn parse_term(term: &str, variable: &mut Option<char>) -> Option<(u32, u32)> {
    let Some(letter) = term.chars().find(|character| character.is_alphabetic()) else {
        return Some((parse_u32(term)?, 0));
    };
    let (before, after) = term.split_once(*variable.get_or_insert(letter))?;
    let coefficient = match before.trim() {
        "" => 1,
        factor => parse_u32(factor.strip_suffix(['*', '·']).unwrap_or(factor))?,
    };
    let power = match after.trim() {
        "" => 1,
        power => parse_u32(power.strip_prefix('^').or(power.strip_prefix("**"))?)?,
    };
    Some((coefficient, power))
}
