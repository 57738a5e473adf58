//! Breaks tables into the smallest terms that add up to them.
//!
//! A function on F_q^m is a unique sum of *components*, one for each set of variables, where a component
//! is zero wherever one of its variables is. With two variables they are f(0, 0), f(x, 0) − f(0, 0),
//! f(0, y) − f(0, 0) and the rest; if the rest is zero, x and y can be treated apart. Over GF(2) the
//! components are the monomials.
//!
//! A matrix acts on each component separately, so the structure found here for ψ holds for g and h too.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::mem;

use super::sum::{Sum, Term, Values, Weights};
use crate::{
    algebra::{Element, Field, Matrix, Span},
    shared::Shared,
};

/// A table on more variables has too many components to keep apart. It is only split into parts that
/// share no variable.
const MAX_VARIABLES_SPLIT_FULLY: usize = 4;

/// The most terms that a table on this many variables is broken into.
pub(super) fn most_parts(variables: usize) -> usize {
    if variables <= MAX_VARIABLES_SPLIT_FULLY {
        (1 << variables) - 1
    } else {
        variables + variables / 2
    }
}

/// A [`Term`] that is not yet split into components. `entries` has a row of weights for each point, and
/// `directions` a row for each weight.
pub(super) struct PendingTerm {
    pub(super) entries: Vec<Element>,
    pub(super) directions: Matrix,
}

/// Tables waiting to be added up.
#[derive(Default)]
pub(super) struct PendingTerms(BTreeMap<(usize, Vec<usize>), SameVariables>);

/// The tables on one set of variables.
struct SameVariables {
    tables: Vec<PendingTerm>,
    /// How many were added, merged or not.
    count: usize,
}

impl PendingTerms {
    /// The variables must be in increasing order.
    pub(super) fn push(&mut self, variables: Vec<usize>, table: PendingTerm) {
        let (field, width) = (table.directions.field().clone(), variables.len());
        let same = self.0.entry((width, variables)).or_insert(SameVariables {
            tables: Vec::with_capacity(1),
            count: 0,
        });
        same.tables.push(table);
        same.count += 1;
        // Merging as they come keeps a long polynomial from holding a table for each monomial.
        if same.tables.len() > 8 + same.tables[0].directions.height() {
            same.tables = vec![merge(&field, width, mem::take(&mut same.tables))];
        }
    }

    pub(super) fn count_on(&self, variables: &[usize]) -> usize {
        let same = self.0.get(&(variables.len(), variables.to_vec()));
        same.map_or(0, |same| same.count)
    }

    /// Adds the tables to `sum`. The widest go first, as some of their components join the narrower ones.
    pub(super) fn add_to(mut self, sum: &mut Sum) {
        let field = sum.field().clone();
        while let Some(((count, variables), same)) = self.0.pop_last() {
            let mut table = merge(&field, count, same.tables);
            if table.directions.height() == 0 {
                continue;
            }
            if count == 0 {
                table.directions.add_rows(&mut sum.constant, &table.entries);
                continue;
            }
            table.values_to_components(count);
            self.split_off_components(&variables, &mut table);
            if let [variable] = variables[..] {
                table.move_slope_to(sum.linear.line_mut(variable));
            }
            let mut table = table.reduced();
            if table.directions.height() > 0 {
                let changes = (0..count).map(|position| table.changes(position)).collect();
                table.components_to_values(count);
                let needs_all = count <= MAX_VARIABLES_SPLIT_FULLY;
                let values = Values::Table {
                    entries: table.entries,
                    changes,
                    needs_all,
                };
                let weights = Shared::new(Weights { variables, values });
                sum.terms.push(Term {
                    weights,
                    directions: table.directions,
                });
            }
        }
    }

    /// Moves the components that belong to fewer variables out of a table of components.
    fn split_off_components(&mut self, variables: &[usize], table: &mut PendingTerm) {
        let count = variables.len();
        let everything = (1 << count) - 1;
        let mut parts: Vec<u32> = if count <= MAX_VARIABLES_SPLIT_FULLY {
            (0..everything).collect()
        } else {
            let singles = (0..count).map(|position| 1 << position);
            singles
                .chain([0])
                .chain(table.linked_variables(count))
                .collect()
        };
        parts.retain(|&part| part != everything);
        parts.sort_by_key(|part| part.count_ones());
        for part in parts {
            let positions: Vec<usize> = (0..count).filter(|i| part >> i & 1 == 1).collect();
            let mut piece = table.take(count, &positions);
            if piece.entries.iter().any(|&entry| entry != 0) {
                piece.components_to_values(positions.len());
                self.push(positions.iter().map(|&i| variables[i]).collect(), piece);
            }
        }
    }
}

/// The sum of tables on the same `count` variables.
fn merge(field: &Field, count: usize, mut tables: Vec<PendingTerm>) -> PendingTerm {
    if tables.len() == 1 {
        return tables.remove(0).reduced();
    }
    let directions = tables.iter().flat_map(|table| table.directions.rows());
    let span = Span::of(field, tables[0].directions.width(), directions);
    PendingTerm::in_basis(&span, field.points(count) as usize, &tables).reduced()
}

impl PendingTerm {
    fn rows(&self) -> impl Iterator<Item = &[Element]> {
        self.entries.chunks_exact(self.directions.height().max(1))
    }

    /// The sum of tables whose values lie in `span`. Its directions are the basis of `span`.
    fn in_basis(span: &Span, points: usize, tables: &[Self]) -> Self {
        let mut entries = vec![0; points * span.dimension()];
        for table in tables {
            let coordinates = table.directions.columns(span.pivots());
            for (sum, row) in entries
                .chunks_exact_mut(span.dimension().max(1))
                .zip(table.rows())
            {
                coordinates.add_rows(sum, row);
            }
        }
        Self {
            entries,
            directions: span.basis(),
        }
    }

    /// The same function with as few directions as possible: the echelon basis of its values.
    fn reduced(self) -> Self {
        let (field, count) = (self.directions.field(), self.directions.height());
        let nonzero = self
            .rows()
            .filter(|row| row.iter().any(|&weight| weight != 0));
        let span = Span::of(field, count, nonzero)
            .basis()
            .times(&self.directions)
            .row_span();
        if span.basis() == self.directions {
            return self;
        }
        Self::in_basis(&span, self.entries.len() / count, &[self])
    }

    /// Replaces the value at each point with that of one component: the one on the variables that are
    /// nonzero there.
    fn values_to_components(&mut self, count: usize) {
        self.add_rows_at_zero(count, self.directions.field().neg(1));
    }

    fn components_to_values(&mut self, count: usize) {
        self.add_rows_at_zero(count, 1);
    }

    /// For each variable in turn, adds `sign` times the rows at which it is zero to the others.
    fn add_rows_at_zero(&mut self, count: usize, sign: Element) {
        let field = self.directions.field();
        let mut stride = self.directions.height();
        for _ in 0..count {
            for block in self
                .entries
                .chunks_exact_mut(stride * field.order() as usize)
            {
                let (at_zero, others) = block.split_at_mut(stride);
                for other in others.chunks_exact_mut(stride) {
                    field.add_multiple(other, sign, at_zero);
                }
            }
            stride *= field.order() as usize;
        }
    }

    /// The sets of variables, as bit masks, that the components in this table tie together.
    fn linked_variables(&self, count: usize) -> Vec<u32> {
        let field = self.directions.field();
        let (positions, mut point): (Vec<usize>, _) = ((0..count).collect(), vec![0; count]);
        let mut sets: Vec<u32> = Vec::new();
        for row in self.rows() {
            if row.iter().any(|&weight| weight != 0) {
                let support = point
                    .iter()
                    .rfold(0, |mask, &y| mask << 1 | u32::from(y != 0));
                let touched = sets.extract_if(.., |set| *set & support != 0);
                let joined = touched.fold(support, |joined, set| joined | set);
                sets.extend((joined != 0).then_some(joined));
                if joined.count_ones() as usize == count {
                    break;
                }
            }
            field.advance(&mut point, &positions);
        }
        sets
    }

    /// Cuts out the rows at which only the variables at these positions are nonzero.
    fn take(&mut self, count: usize, positions: &[usize]) -> Self {
        let (field, width) = (self.directions.field(), self.directions.height());
        let (mut entries, mut point) = (Vec::new(), vec![0; count]);
        loop {
            let row = &mut self.entries[field.index_of(point.iter().copied()) * width..][..width];
            entries.extend_from_slice(row);
            row.fill(0);
            if field.advance(&mut point, positions).is_none() {
                return Self {
                    entries,
                    directions: self.directions.clone(),
                };
            }
        }
    }

    /// Moves y·f(1) from a table f on one variable to `linear`, so that a linear f leaves no table.
    fn move_slope_to(&mut self, linear: &mut [Element]) {
        let (field, width) = (self.directions.field(), self.directions.height());
        let slope = self.entries[width..][..width].to_vec();
        self.directions.add_rows(linear, &slope);
        for (y, row) in field.elements().zip(self.entries.chunks_exact_mut(width)) {
            field.add_multiple(row, field.neg(y), &slope);
        }
    }

    /// A basis of the rows of a table of components at which one variable is nonzero.
    fn changes(&self, position: usize) -> Matrix {
        let (field, width) = (self.directions.field(), self.directions.height());
        let stride = width * field.points(position) as usize;
        let blocks = self.entries.chunks_exact(stride * field.order() as usize);
        let rows = blocks.flat_map(|block| block[stride..].chunks_exact(width));
        Span::of(
            field,
            width,
            rows.filter(|row| row.iter().any(|&weight| weight != 0)),
        )
        .basis()
    }
}
