//! What can be wrong with a map or its parts.

use alloc::{boxed::Box, string::String};
use core::fmt;

use super::{
    ExpressionError, Finding,
    limits::{Limit, MAX_DIMENSION},
};
use crate::algebra::{Element, Field, FieldError, MatrixError};

/// Why a map cannot be built, checked, evaluated or inverted.
///
/// A `place` is written as the paper would: `"M"`, `"A"`, `"ψ"`, `"row 3 of the table"`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// There is no such field.
    Field(FieldError),
    /// A matrix operation does not apply.
    Matrix(MatrixError),
    /// The sizes do not satisfy 0 < m < n.
    Dimensions {
        /// The length of X.
        n: usize,
        /// The length of AX.
        m: usize,
    },
    /// Something has the wrong size.
    Shape {
        /// The part with the wrong size.
        place: String,
        /// What is counted: rows, columns, elements and so on.
        unit: &'static str,
        /// How many there must be.
        expected: usize,
        /// How many there are.
        found: usize,
    },
    /// M or T is singular, or A or B does not have full rank.
    Rank {
        /// The matrix's name.
        place: &'static str,
        /// Its rank.
        rank: usize,
        /// The rank it must have.
        expected: usize,
    },
    /// A value is outside the field.
    NotInField {
        /// The list that holds it.
        place: String,
        /// Its position there, counted from 0.
        index: usize,
        /// The value.
        value: Element,
        /// The field's order.
        order: u32,
    },
    /// A part is over another field than the rest.
    DifferentField {
        /// The part.
        place: &'static str,
    },
    /// A term's variables repeat, or one is not among the function's.
    Variable {
        /// The variable, counted from 0.
        variable: usize,
        /// How many the function has.
        inputs: usize,
    },
    /// A named map cannot be used.
    NamedMap {
        /// Its name.
        name: String,
        /// Why not.
        cause: &'static str,
    },
    /// An expression cannot be read.
    Expression(ExpressionError),
    /// The work is past a limit.
    TooLarge(Limit),
    /// The map lacks the property asked of it. The finding has the collision.
    Refuted(Box<Finding>),
    /// The arguments do not meet this condition of a family.
    Hypothesis(&'static str),
    /// Every complete permutation of the paper's form is affine at these sizes, or there is none.
    NoNonlinear {
        /// The field's order.
        order: u32,
        /// The length of X.
        n: usize,
        /// The length of AX.
        m: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Field(error) => error.fmt(f),
            Self::Matrix(error) => error.fmt(f),
            Self::Dimensions { n, m } => {
                write!(f, "A is m × n with 0 < m < n, but here m = {m} and n = {n}")
            }
            Self::Shape {
                place,
                unit,
                expected,
                found,
            } => {
                write!(
                    f,
                    "{place} has the wrong number of {unit}: {found}, not {expected}"
                )
            }
            Self::Rank {
                place: place @ ("M" | "T"),
                rank,
                expected,
            } => {
                write!(f, "{place} is singular: its rank is {rank}, not {expected}")
            }
            Self::Rank {
                place,
                rank,
                expected,
            } => {
                write!(
                    f,
                    "{place} must have full rank: its rank is {rank}, not {expected}"
                )
            }
            Self::NotInField {
                place,
                index,
                value,
                order,
            } => {
                write!(
                    f,
                    "element {} of {place} is {value}, which is not in GF({order})",
                    index + 1
                )
            }
            Self::DifferentField { place } => {
                write!(f, "{place} is over a different field from the other parts")
            }
            Self::Variable { variable, inputs } => write!(
                f,
                "a term lists variable {variable}: its variables must be distinct and below {inputs}"
            ),
            Self::NamedMap { name, cause } => write!(f, "the map {name:?} {cause}"),
            Self::Expression(error) => error.fmt(f),
            Self::TooLarge(limit) => limit.fmt(f),
            Self::Refuted(finding) => finding.fmt(f),
            Self::Hypothesis(condition) => write!(f, "this family needs {condition}"),
            Self::NoNonlinear { order, n, m } => write!(
                f,
                "no nonlinear complete permutation of the paper's form exists over GF({order}) with \
                 n = {n} and m = {m}: GF(2) needs n ≥ 4 and m ≥ 2"
            ),
        }
    }
}

impl core::error::Error for Error {}

impl From<FieldError> for Error {
    fn from(error: FieldError) -> Self {
        Self::Field(error)
    }
}

impl From<MatrixError> for Error {
    fn from(error: MatrixError) -> Self {
        Self::Matrix(error)
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::TooLarge(limit)
    }
}

pub(super) fn require_count(
    place: impl fmt::Display,
    unit: &'static str,
    expected: usize,
    found: usize,
) -> Result<(), Error> {
    if found == expected {
        return Ok(());
    }
    Err(Error::Shape {
        place: alloc::format!("{place}"),
        unit,
        expected,
        found,
    })
}

pub(super) fn require_vector(
    place: impl fmt::Display,
    field: &Field,
    len: usize,
    vector: &[Element],
) -> Result<(), Error> {
    require_count(&place, "elements", len, vector.len())?;
    match vector.iter().position(|&value| !field.contains(value)) {
        None => Ok(()),
        Some(index) => Err(Error::NotInField {
            place: alloc::format!("{place}"),
            index,
            value: vector[index],
            order: field.order(),
        }),
    }
}

pub(super) fn require_dimension(dimension: usize) -> Result<(), Error> {
    if dimension > MAX_DIMENSION {
        return Err(Limit::Dimension { dimension }.into());
    }
    Ok(())
}

pub(super) fn require_dimensions(n: usize, m: usize) -> Result<(), Error> {
    require_dimension(n)?;
    (0 < m && m < n)
        .then_some(())
        .ok_or(Error::Dimensions { n, m })
}
