//! Gathers closures, tables and expressions into a sum of terms.

use alloc::{vec, vec::Vec};
use core::fmt;

use super::{
    Function,
    normal_form::{PendingTerm, PendingTerms},
    sum::Sum,
};
use crate::{
    algebra::{Element, Field, Matrix},
    permutation::{
        Error,
        error::require_vector,
        limits::{Limit, MAX_GROUP_POINTS, MAX_TABLE_ELEMENTS},
    },
    shared::Shared,
};

/// Appends a closure's value at a point to a table.
type AppendValue<'a> = dyn FnMut(&[Element], &mut Vec<Element>) + 'a;

/// A sum of closures on a few variables each. See [`Function::builder`].
pub struct FunctionBuilder {
    pub(super) sum: Sum,
    tables: PendingTerms,
    elements: u64,
}

impl FunctionBuilder {
    pub(super) fn new(field: &Field, inputs: usize, outputs: usize) -> Self {
        let linear = Matrix::zero(field, inputs, outputs);
        let sum = Sum {
            constant: vec![0; outputs],
            linear,
            terms: Vec::new(),
        };
        Self {
            sum,
            tables: PendingTerms::default(),
            elements: 0,
        }
    }

    /// Adds a term. The closure gets the values of `variables`, which count from 0, in the order listed,
    /// and gives all the outputs. It is called once at each point, and not kept.
    ///
    /// # Errors
    /// If a variable repeats or does not exist, or as [`Function::from_fn`].
    pub fn term<R: AsRef<[Element]>>(
        self,
        variables: &[usize],
        mut closure: impl FnMut(&[Element]) -> R,
    ) -> Result<Self, Error> {
        self.tabulate(variables, &mut |point, entries| {
            entries.extend_from_slice(closure(point).as_ref());
        })
    }

    /// The body of [`Self::term`]. It is not generic, so that it is compiled once and not for each closure.
    fn tabulate(
        mut self,
        variables: &[usize],
        append_value: &mut AppendValue<'_>,
    ) -> Result<Self, Error> {
        let (inputs, outputs) = (self.sum.inputs(), self.sum.outputs());
        for (position, &variable) in variables.iter().enumerate() {
            if variable >= inputs || variables[..position].contains(&variable) {
                return Err(Error::Variable { variable, inputs });
            }
        }
        let points = self.reserve(variables.len())?;
        let field = self.sum.field();
        let mut order: Vec<usize> = (0..variables.len()).collect();
        order.sort_unstable_by_key(|&position| variables[position]);
        let (mut entries, mut point) = (Vec::with_capacity(points * outputs), vec![0; order.len()]);
        for row in 0..points {
            append_value(&point, &mut entries);
            let place = format_args!("the closure's value at {point:?}");
            require_vector(place, field, outputs, &entries[row * outputs..])?;
            field.advance(&mut point, &order);
        }
        let table = PendingTerm {
            entries,
            directions: Matrix::unit(field, outputs),
        };
        self.tables.push(
            order.iter().map(|&position| variables[position]).collect(),
            table,
        );
        Ok(self)
    }

    /// The sum of the terms.
    pub fn build(mut self) -> Function {
        self.tables.add_to(&mut self.sum);
        Function {
            sum: Shared::new(self.sum),
            source: None,
        }
    }

    /// Adds a combination of the rows of `directions`, with a weight for each row at each point.
    pub(in crate::permutation) fn add_table(
        &mut self,
        variables: Vec<usize>,
        entries: Vec<Element>,
        directions: Matrix,
    ) {
        self.tables.push(
            variables,
            PendingTerm {
                entries,
                directions,
            },
        );
    }

    /// Counts a table on this many variables against the limits, and gives its number of points.
    pub(super) fn reserve(&mut self, variables: usize) -> Result<usize, Limit> {
        let field = self.sum.field();
        let points = field.points(variables);
        if points > MAX_GROUP_POINTS {
            return Err(Limit::Table {
                variables,
                order: field.order(),
            });
        }
        self.elements += points * self.sum.outputs() as u64;
        if self.elements > MAX_TABLE_ELEMENTS {
            return Err(Limit::TableElements);
        }
        Ok(points as usize)
    }

    /// How many tables have been added on exactly these variables.
    pub(super) fn tables_on(&self, variables: &[usize]) -> usize {
        self.tables.count_on(variables)
    }
}

impl fmt::Debug for FunctionBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FunctionBuilder").finish_non_exhaustive()
    }
}
