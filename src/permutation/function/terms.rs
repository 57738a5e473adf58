//! Turns the [atoms](Atom) of parsed expressions into the terms of a sum.
//!
//! Take ψ = (x1³ + x1·x2, 2·x1³). Its atoms are x1³ and x1·x2. An atom's *direction* is its factor in each
//! output: here (1, 2) and (1, 0). Going from the cheapest atom to the costliest, each becomes:
//!
//! 1. a table of its values, while the [`TimeBudget`] lasts. A table shows what the atom really depends
//!    on, which lets the solver split the variables into small groups;
//! 2. else a formula, which is evaluated at each use and taken to depend on every variable that it names;
//! 3. or, once the [`MemoryBudget`] is spent, part of a formula that adds up many atoms.
//!
//! The function has the same values in all three cases.

use alloc::{vec, vec::Vec};

use super::{
    FunctionBuilder,
    atom::{Atom, PackedSum},
    expression::Expression,
    normal_form::most_parts,
    sum::{Term, Values, Weights},
};
use crate::{
    algebra::{Element, Field, Matrix, Span},
    shared::Shared,
};

/// The memory for terms is this much for each byte of text, but never less than [`MIN_TERM_BYTES`].
const TERM_BYTES_PER_TEXT_BYTE: usize = 8;
const MIN_TERM_BYTES: usize = 8 << 20;
/// Once that memory is spent, the remaining atoms are added up into at most this many formulas.
const MAX_SHARED_TERMS: usize = 1024;

/// An atom with its factor in one output. The order of the fields sorts cheap atoms first, and puts
/// the uses of one atom side by side.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Summand {
    variable_count: u16,
    size: u32,
    atom: Atom,
    output: u8,
    factor: Element,
}

/// The atoms of all the outputs.
#[derive(Default)]
pub(super) struct Summands(Vec<Summand>);

impl Summands {
    /// Adds the atoms of one output's expression. Its constant is the caller's to keep.
    pub(super) fn push(&mut self, output: usize, expression: Expression) {
        self.0.reserve_exact(expression.multiples.len());
        for (atom, factor) in expression.multiples {
            let (variables, size) = atom.variables_and_size();
            self.0.push(Summand {
                variable_count: variables.len() as u16,
                size: size.try_into().unwrap_or(u32::MAX),
                atom,
                output: output as u8,
                factor,
            });
        }
    }

    /// Adds every atom to `builder`. `text_len` is the length of the text that they were read from.
    pub(super) fn add_to(
        mut self,
        builder: &mut FunctionBuilder,
        maps: &Shared<[Vec<Element>]>,
        text_len: usize,
    ) {
        // Each output's atoms come in order, and the stable sort makes use of that.
        self.0.sort();
        let field = builder.sum.field().clone();
        let (inputs, outputs) = (builder.sum.inputs(), builder.sum.outputs());
        let mut time = TimeBudget::new(maps);
        let mut memory = MemoryBudget::new(inputs, outputs, text_len);
        let (mut point, mut done) = (vec![0; inputs], 0);
        for summands in by_atom(&self.0) {
            let (atom, direction) = (&summands[0].atom, direction(summands, outputs));
            if memory.is_spent() {
                break;
            }
            done += summands.len();
            if let Some(variable) = atom.as_variable() {
                builder
                    .sum
                    .linear
                    .line_mut(variable)
                    .copy_from_slice(&direction);
                continue;
            }
            let directions = Matrix::stack(&field, outputs, [direction]);
            let (variables, size) = atom.variables_and_size();
            let points = field.points(variables.len());
            let merged_with = builder.tables_on(&variables).min(outputs);
            if !time.allows(atom, variables.len(), points, size, merged_with as u64) {
                memory.count_formula(variables.len());
                builder
                    .sum
                    .terms
                    .push(formula(atom.clone(), directions, maps));
                continue;
            }
            // A table that is zero wherever one of its variables is stays one term. Others are split.
            let mut parts = 1;
            let entries = Vec::from_iter((0..points).map(|_| {
                let weight = atom.evaluate(&field, maps, &point);
                if weight != 0 && variables.iter().any(|&i| point[i] == 0) {
                    parts = most_parts(variables.len());
                }
                field.advance(&mut point, &variables);
                weight
            }));
            memory.count_table(variables.len(), entries.len(), parts, merged_with);
            builder.add_table(variables, entries, directions);
        }
        // Unrelated variables get separate formulas, unless that makes too many.
        let rest = &self.0[done..];
        let terms = shared_terms(&field, rest, &linked_variables(inputs, rest), outputs, maps)
            .or_else(|| shared_terms(&field, rest, &vec![0; inputs], outputs, maps));
        builder.sum.terms.extend(terms.into_iter().flatten());
    }
}

/// Sorted summands, in one slice for each atom.
fn by_atom(summands: &[Summand]) -> impl Iterator<Item = &[Summand]> {
    summands.chunk_by(|a, b| a.atom == b.atom)
}

/// One atom's factor in each output.
fn direction(summands: &[Summand], outputs: usize) -> Vec<Element> {
    let mut direction = vec![0; outputs];
    for summand in summands {
        direction[usize::from(summand.output)] = summand.factor;
    }
    direction
}

fn formula(atom: Atom, directions: Matrix, maps: &Shared<[Vec<Element>]>) -> Term {
    let ((variables, size), maps) = (atom.variables_and_size(), maps.clone());
    let values = Values::Formula { atom, maps, size };
    Term {
        weights: Shared::new(Weights { variables, values }),
        directions,
    }
}

/// Numbers the variables by group. Two variables are in one group if some atom names both.
fn linked_variables(inputs: usize, summands: &[Summand]) -> Vec<usize> {
    let mut groups = Vec::from_iter(0..inputs);
    for summands in by_atom(summands) {
        for pair in summands[0].atom.variables_and_size().0.windows(2) {
            let (kept, joined) = (groups[pair[0]], groups[pair[1]]);
            if kept != joined {
                let members = groups.iter_mut().filter(|group| **group == joined);
                members.for_each(|group| *group = kept);
            }
        }
    }
    groups
}

/// Adds up many atoms in few formulas: for each group of variables, one for each vector in a basis of
/// its atoms' directions. `None` if that is more than [`MAX_SHARED_TERMS`].
fn shared_terms(
    field: &Field,
    summands: &[Summand],
    groups: &[usize],
    outputs: usize,
    maps: &Shared<[Vec<Element>]>,
) -> Option<Vec<Term>> {
    let group_of = |atom: &Atom| {
        atom.variables_and_size()
            .0
            .first()
            .map_or(0, |&i| groups[i])
    };
    let mut spans = vec![Span::new(field, outputs); groups.len().max(1)];
    let mut count = 0;
    for summands in by_atom(summands) {
        let span = &mut spans[group_of(&summands[0].atom)];
        count += usize::from(!span.is_everything() && span.insert(&direction(summands, outputs)));
        if count > MAX_SHARED_TERMS {
            return None;
        }
    }
    let empty_sums = |span: &Span| vec![PackedSum::new(0); span.dimension()];
    let mut sums = Vec::from_iter(spans.iter().map(empty_sums));
    for summand in summands {
        // A vector's coordinates in an echelon basis are its entries at the pivots.
        let group = group_of(&summand.atom);
        if let Ok(row) = spans[group].pivots().binary_search(&summand.output.into()) {
            sums[group][row].add(&summand.atom, summand.factor);
        }
    }
    let mut terms = Vec::new();
    for (span, sums) in spans.iter().zip(sums) {
        for (row, sum) in span.basis().rows().zip(sums) {
            let directions = Matrix::stack(field, outputs, [row]);
            terms.push(formula(Atom::power(&sum, 1), directions, maps));
        }
    }
    Some(terms)
}

/// The field operations that may still be spent on filling tables. It also bounds their size.
struct TimeBudget<'a> {
    maps: &'a [Vec<Element>],
    /// For each named map, whether its one free call has been used.
    is_called: Vec<bool>,
    for_one_variable: u64,
    for_several: u64,
}

impl<'a> TimeBudget<'a> {
    fn new(maps: &'a [Vec<Element>]) -> Self {
        Self {
            maps,
            is_called: vec![false; maps.len()],
            for_one_variable: 1 << 26,
            for_several: 1 << 24,
        }
    }

    /// Pays for a table of `points` values of `atom` if it can. `size` is the cost of one value, and
    /// `merged_with` the number of earlier tables on the same variables.
    fn allows(
        &mut self,
        atom: &Atom,
        variables: usize,
        points: u64,
        size: u64,
        merged_with: u64,
    ) -> bool {
        // The first call like `t(x1, x2)` is free, as it only copies a table that the user gave. So a
        // table that `to_toml` wrote always comes back as a table.
        if let Some(map) = atom.called_map()
            && !self.is_called[map]
            && self.maps[map].len() as u64 == points
            && size == 1 + variables as u64
        {
            self.is_called[map] = true;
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

/// An estimate of the memory that the terms take so far. It needs a bound, as a term can be a hundred
/// times larger than its text.
struct MemoryBudget {
    outputs: usize,
    direction_bytes: usize,
    allowed_bytes: usize,
    term_bytes: usize,
    table_bytes: usize,
}

impl MemoryBudget {
    /// The bytes of one term's structs, with the allocator's overhead.
    const TERM: usize = 400;
    /// The bytes that each variable adds to a table's term.
    const VARIABLE: usize = 100;

    fn new(inputs: usize, outputs: usize, text_len: usize) -> Self {
        Self {
            outputs,
            // A map with a B holds each direction twice: in f, and in the longer Bᵗf.
            direction_bytes: size_of::<Element>() * (2 * outputs + inputs),
            allowed_bytes: text_len.saturating_mul(TERM_BYTES_PER_TEXT_BYTE),
            term_bytes: 0,
            table_bytes: 0,
        }
    }

    fn is_spent(&self) -> bool {
        self.term_bytes > MIN_TERM_BYTES && self.term_bytes + self.table_bytes > self.allowed_bytes
    }

    fn count_formula(&mut self, variables: usize) {
        self.term_bytes += Self::TERM + variables * size_of::<usize>() + self.direction_bytes;
    }

    /// `parts` is the most terms that the table is split into, and `merged_with` is as in
    /// [`TimeBudget::allows`].
    ///
    /// Tables on the same variables merge into one term, with at most a direction for each point or output.
    fn count_table(&mut self, variables: usize, points: usize, parts: usize, merged_with: usize) {
        if merged_with == 0 {
            self.term_bytes += parts * (Self::TERM + variables * Self::VARIABLE);
        }
        if merged_with < self.outputs.min(points) {
            self.term_bytes += parts * self.direction_bytes;
            self.table_bytes += points * size_of::<Element>();
        }
    }
}
