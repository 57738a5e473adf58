//! The expressions that only a Ψ file has: quoted entries, and named maps given as formulas.

use super::{
    ExpressionError, NamedMaps, Notation,
    parser::parse,
    scope::{Scope, Variables},
};
use crate::{
    algebra::Element,
    permutation::{
        Error,
        limits::{Limit, MAX_FORMULA_OPERATIONS, MAX_FORMULA_POINTS},
    },
};

impl Notation {
    /// The value of an expression without variables.
    pub(in crate::permutation) fn constant(&self, text: &str) -> Result<Element, ExpressionError> {
        let scope = Scope {
            notation: self,
            variables: Variables::None,
            names: &[],
            maps: &[],
        };
        Ok(parse(&scope, 0, text)?.constant)
    }
}

/// Turns formulas in `x` into tables, and counts the work against the limits.
#[derive(Default)]
pub(in crate::permutation) struct FormulaTabulator {
    points: u64,
    operations: u64,
}

impl FormulaTabulator {
    /// Fills in the table of one of the maps. Its formula may call the maps that have a table already.
    pub(in crate::permutation) fn tabulate(
        &mut self,
        notation: &Notation,
        maps: &mut NamedMaps,
        map: usize,
        formula: &str,
    ) -> Result<(), Error> {
        let scope = Scope {
            notation,
            variables: Variables::X,
            names: &maps.names,
            maps: &maps.tables,
        };
        let expression = parse(&scope, 0, formula).map_err(Error::Expression)?;
        let sizes = expression
            .multiples
            .keys()
            .map(|atom| atom.variables_and_size().1);
        let field = &notation.field;
        self.points += u64::from(field.order());
        self.operations += u64::from(field.order()) * sizes.sum::<u64>();
        if self.points > MAX_FORMULA_POINTS || self.operations > MAX_FORMULA_OPERATIONS {
            return Err(Limit::Formulas.into());
        }
        let sum = expression.pack();
        let values = field
            .elements()
            .map(|x| sum.evaluate(field, &maps.tables, &[x]));
        maps.tables[map] = values.collect();
        Ok(())
    }
}
