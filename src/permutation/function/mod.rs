//! The inner function ψ or f, however it is given.

mod atom;
mod builder;
mod error;
mod expression;
#[cfg(feature = "psi-file")]
mod formulas;
mod named_maps;
mod normal_form;
mod parser;
mod scope;
mod source;
mod sum;
mod terms;
mod written;

use alloc::vec::Vec;
use core::fmt;

use super::{
    Error,
    error::{require_count, require_dimension, require_vector},
};
use crate::{
    algebra::{Element, Field, Matrix},
    shared::Shared,
};

pub use builder::FunctionBuilder;
pub use error::{ExpressionError, ExpressionFault};
pub(super) use named_maps::NamedMaps;
pub(super) use scope::Notation;
pub(super) use source::Source;
pub(super) use sum::Argument;
pub(crate) use sum::{Sum, Term, clusters};
#[cfg(feature = "psi-file")]
pub(super) use {
    formulas::FormulaTabulator,
    named_maps::{require_map_name, require_map_values},
    scope::{Generator, generator_advice, is_free_name, is_word_character},
};

/// A function from F_q^inputs to F_q^outputs: the ψ or the f of a [`Map`](super::Map).
///
/// However it is given, it is broken into an affine part plus terms on as few variables as can be found.
/// Two functions are equal if those parts are. Equal functions have the same values. The converse can
/// fail only where a term has more than four variables or is too large to tabulate, or where expressions
/// have many thousands of terms.
///
/// ```
/// use lai_massey::{algebra::Field, permutation::Function};
///
/// let field = Field::new(5)?;
/// let written = Function::from_expressions(&field, 2, &["x1^2 + x2", "3"], &[])?;
/// let computed = Function::from_fn(&field, 2, 2, |y| [field.add(field.pow(y[0], 2), y[1]), 3])?;
/// assert_eq!(written, computed);
/// assert_eq!(written.evaluate(&[2, 3])?, [2, 3]);
/// # Ok::<(), lai_massey::permutation::Error>(())
/// ```
#[derive(Clone)]
pub struct Function {
    sum: Shared<Sum>,
    /// The expressions that it was given as, if it was.
    source: Option<Shared<Source>>,
}

impl Function {
    /// The function with these values: the row of y is at index y1 + q·y2 + q²·y3 + ….
    ///
    /// # Errors
    /// If there are not q^inputs rows of one length, a value is outside the field, or the table is past
    /// a [limit](super::limits).
    pub fn from_table<R: AsRef<[Element]>>(
        field: &Field,
        inputs: usize,
        rows: &[R],
    ) -> Result<Self, Error> {
        let outputs = rows.first().map_or(0, |row| row.as_ref().len());
        Self::require_table_size(field, inputs, outputs, rows.len())?;
        let mut entries = Vec::with_capacity(rows.len() * outputs);
        for (number, row) in (1..).zip(rows) {
            require_vector(
                format_args!("row {number} of the table"),
                field,
                outputs,
                row.as_ref(),
            )?;
            entries.extend(row.as_ref());
        }
        Ok(Self::from_entries(field, inputs, outputs, entries))
    }

    pub(super) fn require_table_size(
        field: &Field,
        inputs: usize,
        outputs: usize,
        rows: usize,
    ) -> Result<(), Error> {
        let points = Self::builder(field, inputs, outputs)?.reserve(inputs)?;
        require_count("the table", "rows", points, rows)
    }

    /// The entries are the rows, one after another, of a table whose size and elements are checked.
    pub(super) fn from_entries(
        field: &Field,
        inputs: usize,
        outputs: usize,
        entries: Vec<Element>,
    ) -> Self {
        let mut builder = FunctionBuilder::new(field, inputs, outputs);
        builder.add_table((0..inputs).collect(), entries, Matrix::unit(field, outputs));
        builder.build()
    }

    /// The function that a closure computes. It is called once at each point, and not kept.
    ///
    /// Past 2^24 points, use [`Self::builder`] to give closures on a few variables each.
    ///
    /// # Errors
    /// If a value has the wrong length or is outside the field, or past a [limit](super::limits).
    pub fn from_fn<R: AsRef<[Element]>>(
        field: &Field,
        inputs: usize,
        outputs: usize,
        closure: impl FnMut(&[Element]) -> R,
    ) -> Result<Self, Error> {
        let builder = Self::builder(field, inputs, outputs)?;
        Ok(builder
            .term(&(0..inputs).collect::<Vec<_>>(), closure)?
            .build())
    }

    /// The function with an expression in `x1`, `x2`, … for each output.
    ///
    /// Expressions have `+ - * / ^ ** ( )`, elements, the absolute trace `Tr(…)` and calls of the named
    /// `maps`. 1/0 is 0. An exponent is an integer, or integer arithmetic in brackets such as `(2^4 + 1)`
    /// or `(-1)`. A map of k arguments is a table of q^k values, ordered as in [`Self::from_table`].
    ///
    /// # Errors
    /// If an expression cannot be read, or a map has a bad name, length or value.
    pub fn from_expressions<S: AsRef<str>>(
        field: &Field,
        inputs: usize,
        expressions: &[S],
        maps: &[(&str, &[Element])],
    ) -> Result<Self, Error> {
        let notation = Notation {
            allows_shorthand: false,
            ..Notation::new(field, None)
        };
        let expressions = Vec::from_iter(expressions.iter().map(S::as_ref));
        Self::from_text(
            &notation,
            inputs,
            &expressions,
            NamedMaps::new(field, maps)?,
        )
    }

    /// y ↦ matrix · y.
    ///
    /// # Errors
    /// If a side is past [`MAX_DIMENSION`](super::limits::MAX_DIMENSION).
    pub fn linear(matrix: &Matrix) -> Result<Self, Error> {
        let mut builder = Self::builder(matrix.field(), matrix.width(), matrix.height())?;
        builder.sum.linear = matrix.transpose();
        Ok(builder.build())
    }

    /// Starts a sum of closures on a few variables each, from the zero function.
    ///
    /// ```
    /// use lai_massey::{algebra::Field, permutation::Function};
    ///
    /// let field = Field::new(256)?;
    /// let psi = Function::builder(&field, 8, 2)?
    ///     .term(&[0], |y| [field.pow(y[0], 3), 0])?
    ///     .term(&[2, 7], |y| [0, field.mul(y[0], y[1])])?
    ///     .build();
    /// assert_eq!(psi.evaluate(&[2, 0, 2, 0, 0, 0, 0, 3])?, [8, 6]);
    /// # Ok::<(), lai_massey::permutation::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a size is past [`MAX_DIMENSION`](super::limits::MAX_DIMENSION).
    pub fn builder(field: &Field, inputs: usize, outputs: usize) -> Result<FunctionBuilder, Error> {
        require_dimension(inputs.max(outputs))?;
        Ok(FunctionBuilder::new(field, inputs, outputs))
    }

    /// The field.
    pub fn field(&self) -> &Field {
        self.sum.field()
    }

    /// The number of variables.
    pub fn inputs(&self) -> usize {
        self.sum.inputs()
    }

    /// The number of components.
    pub fn outputs(&self) -> usize {
        self.sum.outputs()
    }

    /// The value at a point.
    ///
    /// # Errors
    /// If the point has the wrong length or an element outside the field.
    pub fn evaluate(&self, point: &[Element]) -> Result<Vec<Element>, Error> {
        require_vector("the input", self.field(), self.inputs(), point)?;
        Ok(self.sum.evaluate(point))
    }

    pub(super) fn sum(&self) -> &Sum {
        &self.sum
    }

    /// The expressions that the function was given as, or else ones made from its terms.
    pub(super) fn source(&self) -> Shared<Source> {
        let from_terms = || Shared::new(Source::of(&self.sum));
        self.source.clone().unwrap_or_else(from_terms)
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.sum == other.sum
    }
}

impl Eq for Function {}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms: Vec<_> = self.sum().terms.iter().map(Term::variables).collect();
        let (field, inputs, outputs) = (self.field(), self.inputs(), self.outputs());
        write!(
            f,
            "Function({field}^{inputs} → {field}^{outputs}, nonlinear terms on {terms:?})"
        )
    }
}
