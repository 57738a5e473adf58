//! The inner function ψ or f, however it is given.

mod builder;
mod expression;
mod normal_form;
mod parser;
mod source;
mod sum;

use alloc::{collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use core::fmt;

use self::{
    expression::Atom,
    parser::{Scope, is_map_name},
};
use super::{
    Error,
    error::{require_count, require_dimension, require_vector},
};
use crate::algebra::{Element, Field, Matrix};

pub use builder::FunctionBuilder;
pub use parser::{ExpressionError, ExpressionFault};
pub(super) use source::Source;
pub(super) use sum::Argument;
pub(crate) use sum::{Sum, Term, clusters};

/// A function from F_q^inputs to F_q^outputs: the ψ or the f of a [`Map`](super::Map).
///
/// However it is given, it is held as an affine part plus terms on as few variables as can be found.
/// Two functions are equal if those parts are. Equal functions have the same values. The converse can
/// fail only where a term has more than four variables or is too large to tabulate.
#[derive(Clone)]
pub struct Function {
    sum: Arc<Sum>,
    source: Option<Arc<Source>>,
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
        let mut builder = Self::builder(field, inputs, outputs)?;
        require_count("the table", "rows", builder.reserve(inputs)?, rows.len())?;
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
        builder.add_table((0..inputs).collect(), entries, Matrix::unit(field, outputs));
        Ok(builder.build())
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
    /// Expressions have `+ - * ^ ( )`, elements and calls of the named `maps`. A map of k arguments is a
    /// table of q^k values, ordered as in [`Self::from_table`].
    ///
    /// # Errors
    /// If an expression cannot be read, or a map has a bad name, length or value.
    pub fn from_expressions<S: AsRef<str>>(
        field: &Field,
        inputs: usize,
        expressions: &[S],
        maps: &[(&str, &[Element])],
    ) -> Result<Self, Error> {
        let mut builder = Self::builder(field, inputs, expressions.len())?;
        let (names, maps) = sorted_maps(field, maps)?;
        let scope = Scope {
            field,
            inputs,
            names: &names,
            maps: &maps,
        };
        let mut atoms = BTreeMap::<Atom, Vec<(usize, Element)>>::new();
        for (output, text) in expressions.iter().enumerate() {
            let expression = scope
                .parse(output, text.as_ref())
                .map_err(Error::Expression)?;
            builder.sum.constant[output] = expression.constant;
            for (atom, factor) in expression.multiples {
                atoms.entry(atom).or_default().push((output, factor));
            }
        }
        let maps: Arc<[_]> = maps.into();
        builder.add_atoms(atoms, &maps);
        let expressions = expressions
            .iter()
            .map(|text| text.as_ref().into())
            .collect();
        let source = Some(Arc::new(Source {
            expressions,
            names,
            maps,
        }));
        Ok(Self {
            source,
            ..builder.build()
        })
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

    pub(super) fn from_sum(sum: Sum) -> Self {
        Self {
            sum: Arc::new(sum),
            source: None,
        }
    }

    /// The expressions that the function was given as, or else ones made from its terms.
    pub(super) fn source(&self) -> Arc<Source> {
        self.source
            .clone()
            .unwrap_or_else(|| Arc::new(Source::of(&self.sum)))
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
        let terms: Vec<_> = self.sum.terms.iter().map(Term::variables).collect();
        let (field, inputs, outputs) = (self.field(), self.inputs(), self.outputs());
        write!(
            f,
            "Function({field}^{inputs} → {field}^{outputs}, nonlinear terms on {terms:?})"
        )
    }
}

fn sorted_maps(
    field: &Field,
    maps: &[(&str, &[Element])],
) -> Result<(Vec<String>, Vec<Vec<Element>>), Error> {
    let mut sorted = BTreeMap::new();
    for &(name, values) in maps {
        require_named_map(field, name, values)?;
        if sorted.insert(String::from(name), values.to_vec()).is_some() {
            return Err(Error::NamedMap {
                name: name.into(),
                cause: "is given twice",
            });
        }
    }
    Ok(sorted.into_iter().unzip())
}

pub(super) fn require_named_map(
    field: &Field,
    name: &str,
    values: &[Element],
) -> Result<(), Error> {
    if !is_map_name(name) {
        let cause = "needs a name of letters, digits and `_` that is not a variable's";
        return Err(Error::NamedMap {
            name: name.into(),
            cause,
        });
    }
    // The length is held to the nearest power of q, so that the error names the one likely meant.
    let arguments = (values.len() * 3 / 2)
        .max(1)
        .ilog(field.order() as usize)
        .max(1);
    let len = field.points(arguments as usize) as usize;
    require_vector(format_args!("the map {name:?}"), field, len, values)
}
