//! Gathers closures, tables and expressions into a sum of terms.

use alloc::{collections::BTreeMap, sync::Arc, vec, vec::Vec};
use core::fmt;

use super::{
    Function,
    expression::Atom,
    normal_form::{Table, Tables},
    sum::{Sum, Term, Values, Weights},
};
use crate::{
    algebra::{Element, Field, Matrix},
    permutation::{
        Error,
        error::require_vector,
        limits::{Limit, MAX_GROUP_POINTS, MAX_TABLE_ELEMENTS},
    },
};

/// A sum of closures on a few variables each. See [`Function::builder`].
pub struct FunctionBuilder {
    pub(super) sum: Sum,
    tables: Tables,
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
            tables: Tables::default(),
            elements: 0,
        }
    }

    /// Adds a term. The closure gets the values of `variables`, which count from 0, in the order listed,
    /// and gives all the outputs. It is called once at each point, and not kept.
    ///
    /// # Errors
    /// If a variable repeats or does not exist, or as [`Function::from_fn`].
    pub fn term<R: AsRef<[Element]>>(
        mut self,
        variables: &[usize],
        mut closure: impl FnMut(&[Element]) -> R,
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
        order.sort_by_key(|&position| variables[position]);
        let (mut entries, mut point) = (Vec::with_capacity(points * outputs), vec![0; order.len()]);
        for _ in 0..points {
            let value = closure(&point);
            let place = format_args!("the closure's value at {point:?}");
            require_vector(place, field, outputs, value.as_ref())?;
            entries.extend(value.as_ref());
            field.advance(&mut point, &order);
        }
        let table = Table {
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
        Function::from_sum(self.sum)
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
            Table {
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

    /// Adds each atom, times its factor in each output. A table shows an atom's true structure, so
    /// the cheapest are tabulated for as long as that stays quick. The rest remain formulas.
    pub(super) fn add_atoms(
        &mut self,
        atoms: BTreeMap<Atom, Vec<(usize, Element)>>,
        maps: &Arc<[Vec<Element>]>,
    ) {
        let field = self.sum.field().clone();
        let mut atoms: Vec<_> = atoms
            .into_iter()
            .map(|(atom, uses)| (atom.variables_and_size(), atom, uses))
            .collect();
        atoms.sort_by_key(|((variables, size), ..)| (variables.len(), *size));
        let mut budget = Budget::new(maps);
        let mut point = vec![0; self.sum.inputs()];
        for ((variables, size), atom, uses) in atoms {
            let mut directions = Matrix::zero(&field, 1, self.sum.outputs());
            for (output, factor) in uses {
                directions.line_mut(0)[output] = factor;
            }
            if let Atom::Variable(variable) = atom {
                self.sum
                    .linear
                    .line_mut(variable)
                    .copy_from_slice(directions.line(0));
                continue;
            }
            let points = field.points(variables.len());
            let merged_with = self.tables.count_on(&variables).min(self.sum.outputs()) as u64;
            if budget.allows(&atom, variables.len(), points, size, merged_with) {
                let entries = (0..points).map(|_| {
                    let weight = atom.evaluate(&field, maps, &point);
                    field.advance(&mut point, &variables);
                    weight
                });
                let entries = entries.collect();
                self.add_table(variables, entries, directions);
            } else {
                let values = Values::Formula {
                    atom,
                    maps: maps.clone(),
                    size,
                };
                let weights = Arc::new(Weights { variables, values });
                self.sum.terms.push(Term {
                    weights,
                    directions,
                });
            }
        }
    }
}

/// How much tabulating is left, in field operations.
struct Budget {
    /// The length of each named map, and whether it has been called yet.
    maps: Vec<(u64, bool)>,
    for_one_variable: u64,
    for_several: u64,
}

impl Budget {
    fn new(maps: &[Vec<Element>]) -> Self {
        let maps = maps.iter().map(|map| (map.len() as u64, false)).collect();
        Self {
            maps,
            for_one_variable: 1 << 26,
            for_several: 1 << 24,
        }
    }

    fn allows(
        &mut self,
        atom: &Atom,
        variables: usize,
        points: u64,
        size: u64,
        merged_with: u64,
    ) -> bool {
        // A first plain call only copies a table that was given, so tables always read back as tables.
        if let Atom::Call(map, _) = *atom
            && self.maps[map] == (points, false)
            && size == 1 + variables as u64
        {
            self.maps[map].1 = true;
            return true;
        }
        let left = if variables == 1 {
            &mut self.for_one_variable
        } else {
            &mut self.for_several
        };
        let after = left.checked_sub(points.saturating_mul(size + merged_with));
        after
            .filter(|_| points <= 1 << 16)
            .map(|after| *left = after)
            .is_some()
    }
}

impl fmt::Debug for FunctionBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FunctionBuilder").finish_non_exhaustive()
    }
}
