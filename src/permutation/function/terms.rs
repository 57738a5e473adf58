//! From the atoms of expressions to the terms of a sum, within a budget of time and of memory.

use alloc::{sync::Arc, vec, vec::Vec};

use super::{
    FunctionBuilder,
    atom::{Atom, PackedSum},
    expression::Expression,
    normal_form::most_parts,
    sum::{Term, Values, Weights},
};
use crate::algebra::{Element, Field, Matrix, Span};

/// Terms may always take this many bytes, and more if the text is long.
const MIN_TERM_BYTES: usize = 8 << 20;
const TERM_BYTES_PER_TEXT_BYTE: usize = 8;
/// Atoms that get no term of their own share at most this many.
const MAX_SHARED_TERMS: usize = 1024;

/// An atom's part in one output. The fields are in the order that atoms are tabulated in.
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
    /// Takes the expression's atoms, and leaves its constant to the caller.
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

    /// Call this after the last [`Self::push`].
    pub(super) fn sort(&mut self) {
        self.0.sort_unstable();
    }

    pub(super) fn add_values(
        &self,
        outputs: &mut [Element],
        field: &Field,
        maps: &[Vec<Element>],
        point: &[Element],
    ) {
        for summand in &self.0 {
            let value = field.mul(summand.factor, summand.atom.evaluate(field, maps, point));
            let output = &mut outputs[usize::from(summand.output)];
            *output = field.add(*output, value);
        }
    }

    /// A table shows an atom's true structure, so the cheapest atoms are tabulated for as long as that
    /// stays quick, and the rest remain formulas. When the memory for terms runs out, the atoms that are
    /// left share a few.
    pub(super) fn add_to(
        &self,
        builder: &mut FunctionBuilder,
        maps: &Arc<[Vec<Element>]>,
        text_len: usize,
    ) {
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
        let rest = &self.0[done..];
        let terms = shared_terms(&field, rest, &linked_variables(inputs, rest), outputs, maps)
            .or_else(|| shared_terms(&field, rest, &vec![0; inputs], outputs, maps));
        builder.sum.terms.extend(terms.into_iter().flatten());
    }
}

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

fn formula(atom: Atom, directions: Matrix, maps: &Arc<[Vec<Element>]>) -> Term {
    let ((variables, size), maps) = (atom.variables_and_size(), maps.clone());
    let values = Values::Formula { atom, maps, size };
    Term {
        weights: Arc::new(Weights { variables, values }),
        directions,
    }
}

/// A group number for each variable, the same for variables that a chain of atoms links.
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

/// Adds up the atoms of each group of variables, with one formula for each basis vector of the space
/// that their directions span. `None` if that makes too many.
fn shared_terms(
    field: &Field,
    summands: &[Summand],
    groups: &[usize],
    outputs: usize,
    maps: &Arc<[Vec<Element>]>,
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

/// How much tabulating is left, in field operations.
struct TimeBudget<'a> {
    maps: &'a [Vec<Element>],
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

    fn allows(
        &mut self,
        atom: &Atom,
        variables: usize,
        points: u64,
        size: u64,
        merged_with: u64,
    ) -> bool {
        // A first plain call only copies a table that was given, so tables always read back as tables.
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

/// An estimate of the memory taken so far. A term can be a hundred times larger than its text.
struct MemoryBudget {
    outputs: usize,
    direction_bytes: usize,
    earned_by_text: usize,
    term_bytes: usize,
    table_bytes: usize,
}

impl MemoryBudget {
    /// A term's structures with the allocator's overhead, and what each variable of a table adds.
    const TERM: usize = 400;
    const VARIABLE: usize = 100;

    fn new(inputs: usize, outputs: usize, text_len: usize) -> Self {
        Self {
            outputs,
            // A direction of f is held a second time as one of Bᵗf.
            direction_bytes: size_of::<Element>() * (2 * outputs + inputs),
            earned_by_text: text_len.saturating_mul(TERM_BYTES_PER_TEXT_BYTE),
            term_bytes: 0,
            table_bytes: 0,
        }
    }

    fn is_spent(&self) -> bool {
        self.term_bytes > MIN_TERM_BYTES && self.term_bytes + self.table_bytes > self.earned_by_text
    }

    fn count_formula(&mut self, variables: usize) {
        self.term_bytes += Self::TERM + variables * size_of::<usize>() + self.direction_bytes;
    }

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
