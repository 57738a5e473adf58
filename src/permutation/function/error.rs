//! What can be wrong with an expression.

use alloc::string::String;
use core::fmt;

use crate::permutation::limits::MAX_NESTING;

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
        /// What had to come.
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
    /// The file names a generator, so a decimal integer of p or more is ambiguous: it could be reduced
    /// modulo p, or read as base-p digits.
    AmbiguousInteger {
        /// The integer.
        value: u64,
        /// The characteristic p.
        characteristic: u32,
        /// The element whose coefficients are the integer's base-p digits, if there is one.
        by_digits: Option<String>,
    },
    /// A name means nothing here, but what was meant can be guessed.
    Misnamed {
        /// The name.
        name: String,
        /// What to type.
        advice: String,
    },
    /// The integer arithmetic in an exponent fails, for this reason.
    Exponent(&'static str),
}

impl fmt::Display for ExpressionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "expression {}, character {}: ",
            self.index + 1,
            self.offset + 1
        )?;
        self.fault.fmt(f)
    }
}

impl fmt::Display for ExpressionFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unexpected {
                expected,
                found: Some(found),
            } => {
                write!(f, "expected {expected}, found {found:?}")
            }
            Self::Unexpected {
                expected,
                found: None,
            } => {
                write!(f, "expected {expected}, found the end")
            }
            Self::Number(text) => write!(
                f,
                "`{text:.40}` is not an integer below 2^64 (a product is written with `*`)"
            ),
            Self::NotInField { value, order } => {
                write!(f, "{value} is not in GF({order})")
            }
            Self::UnknownName { name, inputs } => {
                write!(
                    f,
                    "`{name:.40}` is neither a variable (x1 to x{inputs}) nor a named map"
                )?;
                match name.as_str() {
                    "x" | "X" | "X1" => f.write_str("; for the first variable, type `x1`"),
                    "tr" | "trace" | "Trace" => {
                        f.write_str("; for the absolute trace, type `Tr(…)`")
                    }
                    _ => Ok(()),
                }
            }
            Self::Arguments {
                name,
                expected,
                found,
            } => {
                write!(
                    f,
                    "`{name:.40}` has the wrong number of arguments: {found}, not {expected}"
                )
            }
            Self::TooDeep => write!(f, "the nesting is past the limit of {MAX_NESTING}"),
            Self::AmbiguousInteger {
                value,
                characteristic: p,
                by_digits,
            } => {
                let residue = value % u64::from(*p);
                write!(
                    f,
                    "`{value}` has two readings beside a generator: \
                     {residue}, as SageMath reduces it modulo {p}, or "
                )?;
                match by_digits {
                    Some(element) => write!(
                        f,
                        "{element}, with its base-{p} digits for coefficients; \
                         type `{residue}` for the first, and `{element}` or `{value:#x}` for the second"
                    ),
                    None => write!(
                        f,
                        "base-{p} digits, too many for this field; type `{residue}` for the first"
                    ),
                }
            }
            Self::Misnamed { name, advice } => {
                write!(f, "`{name:.40}` means nothing here: {advice}")
            }
            Self::Exponent(cause) => write!(f, "the exponent {cause}"),
        }
    }
}

impl core::error::Error for ExpressionError {}
