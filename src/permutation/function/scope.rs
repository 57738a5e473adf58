//! The names that an expression may use.

use alloc::{format, string::String, vec::Vec};
use core::cell::Cell;

use super::ExpressionFault;
use crate::algebra::{Element, Field, notation::parse_integer};

/// How the elements of a field are written.
pub(in crate::permutation) struct Notation {
    pub(in crate::permutation) field: Field,
    pub(in crate::permutation) generator: Option<Generator>,
    /// Whether `x^-1`, `2x` and `(a)x` may stand for `x^(-1)`, `2*x` and `(a)*x`. They may in a Ψ file,
    /// but callers of `Function::from_expressions` rely on its errors.
    pub(in crate::permutation) allows_shorthand: bool,
    /// Set once a table, or a constant outside the prime field, has been read.
    pub(in crate::permutation) depends_on_modulus: Cell<bool>,
}

/// A name for the field's generator, which is x reduced by the modulus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::permutation) struct Generator {
    pub(in crate::permutation) name: String,
    pub(in crate::permutation) value: Element,
}

impl Notation {
    pub(in crate::permutation) fn new(field: &Field, generator: Option<Generator>) -> Self {
        Self {
            field: field.clone(),
            generator,
            allows_shorthand: true,
            depends_on_modulus: Cell::new(false),
        }
    }

    /// The element that an integer stands for, when written in this radix.
    pub(in crate::permutation) fn element(
        &self,
        value: u64,
        radix: u32,
    ) -> Result<Element, ExpressionFault> {
        let (order, characteristic) = (self.field.order(), self.field.characteristic());
        let element = (value < order.into()).then_some(value as Element);
        if value >= characteristic.into() {
            self.depends_on_modulus.set(true);
            if let (Some(Generator { name, .. }), 10) = (&self.generator, radix) {
                return Err(ExpressionFault::AmbiguousInteger {
                    value,
                    characteristic,
                    by_digits: element.map(|element| self.field.element_polynomial(element, name)),
                });
            }
        }
        element.ok_or(ExpressionFault::NotInField { value, order })
    }

    pub(in crate::permutation) fn generator_named(&self, name: &str) -> Option<Element> {
        let generator = self.generator.as_ref()?;
        (generator.name == name).then_some(generator.value)
    }
}

/// The variables of an expression.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "psi-file"), allow(dead_code))]
pub(super) enum Variables {
    /// An entry of a matrix or a table has none.
    None,
    /// The formula of a named map has `x`.
    X,
    /// A component of ψ has `x1`, `x2`, … up to this number.
    Numbered(usize),
}

pub(super) struct Scope<'a> {
    pub(super) notation: &'a Notation,
    pub(super) variables: Variables,
    /// Sorted.
    pub(super) names: &'a [String],
    /// The values of each named map, or none for a formula that has not been read yet.
    pub(super) maps: &'a [Vec<Element>],
}

impl Scope<'_> {
    /// The index of the variable with this name, counted from 0.
    pub(super) fn variable(&self, name: &str) -> Option<usize> {
        match self.variables {
            Variables::None => None,
            Variables::X => (name == "x").then_some(0),
            Variables::Numbered(count) => {
                variable_number(name)?.checked_sub(1).filter(|&i| i < count)
            }
        }
    }

    pub(super) fn map(&self, name: &str) -> Option<usize> {
        self.names
            .binary_search_by(|known| known.as_str().cmp(name))
            .ok()
    }

    /// The fault for a name that is not defined, with a guess at what was meant.
    pub(super) fn unknown(&self, name: &str, is_called: bool) -> ExpressionFault {
        let advice = match (self.variables, &self.notation.generator) {
            (Variables::Numbered(inputs), _) => {
                let name = name.into();
                return ExpressionFault::UnknownName { name, inputs };
            }
            (Variables::X, _) if is_called => "it is neither a named map nor `Tr`".into(),
            (Variables::X, _) if variable_number(name).is_some() => {
                "the variable of a named map is `x`".into()
            }
            (Variables::None, _) if is_called || variable_number(name).is_some() => {
                "an entry has no variables and no named maps".into()
            }
            (_, Some(generator)) => format!("the generator is `{:.40}`", generator.name),
            (_, None) => generator_advice(name),
        };
        let name = name.into();
        ExpressionFault::Misnamed { name, advice }
    }
}

/// What to type if an unknown name was meant for the field's generator.
pub(in crate::permutation) fn generator_advice(name: &str) -> String {
    format!(
        "to name the field's generator, add `generator = \"{name:.40}\"` and state the `modulus`"
    )
}

/// Whether a map or a generator may have this name: an identifier that does not look like a variable.
pub(in crate::permutation) fn is_free_name(name: &str) -> bool {
    starts_with_name(name) && name.chars().all(is_word_character) && variable_number(name).is_none()
}

pub(super) fn starts_with_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

pub(in crate::permutation) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Splits a word such as `12x` into its decimal coefficient and its name. `0x…` is never split.
pub(super) fn split_coefficient(word: &str) -> Option<(&str, &str)> {
    let (digits, name) = word.split_at(word.find(|next: char| !next.is_ascii_digit())?);
    let is_coefficient = parse_integer(digits).is_some() && !digits.starts_with('0');
    (is_coefficient && name.starts_with(char::is_alphabetic)).then_some((digits, name))
}

/// The i of `xi`, or of `x_i` as LaTeX has it.
fn variable_number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix('x')?;
    digits.strip_prefix('_').unwrap_or(digits).parse().ok()
}
