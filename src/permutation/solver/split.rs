//! Finds the finest block-triangular form of a map G on F_q^m, over all bases of its output.
//!
//! For example, G = (S(x1) + x2³, S(x2)) has the groups {x2} and {x1}: the second output gives x2, and
//! then the first gives x1. Mixing the outputs by a matrix hides this, so the basis must be found too.
//!
//! Let Vᵢ be the span of the changes in G that variable i alone can make. A set of variables can be
//! solved for last exactly when their Vᵢ together span no more dimensions than there are variables.
//! Take one vector from each Vᵢ so that they form a basis. In that basis every such set moves only its
//! own outputs, so the groups are the strongly connected components of "variable i moves output j".
//! If no such basis exists then, by Rado's theorem, some variables span too little and G is no
//! permutation.

use alloc::{vec, vec::Vec};

use crate::{
    algebra::{Element, Matrix, Span},
    permutation::function::Sum,
};

pub(super) struct Split {
    /// Takes G's output to coordinates in which output i belongs to variable i.
    pub(super) basis_change: Matrix,
    /// In the order they can be solved: no group moves the outputs of an earlier one.
    pub(super) groups: Vec<Vec<usize>>,
    /// Set if G cannot be a permutation, because this variable and those in `groups` together move fewer
    /// outputs than there are of them. `groups` then has only those variables.
    pub(super) surplus: Option<usize>,
}

pub(super) fn split(map: &Sum) -> Split {
    let (field, m) = (map.field(), map.inputs());
    let mut spans: Vec<Span> = map
        .linear
        .rows()
        .map(|row| Span::of(field, m, [row]))
        .collect();
    for term in &map.terms {
        for (position, &variable) in term.variables().iter().enumerate() {
            for change in term.changes(position).rows() {
                spans[variable].insert(change);
            }
        }
    }
    let mut basis = Transversal {
        changes: spans.iter().map(Span::basis).collect(),
        coordinates: Matrix::unit(field, m),
        owners: vec![None; m],
    };
    let (surplus, variables) = (0..m)
        .find_map(|variable| Some((Some(variable), basis.add_match(variable).err()?)))
        .unwrap_or_else(|| (None, (0..m).collect()));

    // Variables are matched in order, so the owned slots sort into the variables' own places.
    let mut slots: Vec<usize> = (0..m).collect();
    slots.sort_by_key(|&slot| basis.owners[slot].unwrap_or(m));
    let coordinates = basis.coordinates.columns(&slots);
    let mut moves = vec![vec![false; m]; m];
    for &variable in &variables {
        for change in basis.changes[variable].times(&coordinates).rows() {
            for (moved, &entry) in moves[variable].iter_mut().zip(change) {
                *moved |= entry != 0;
            }
        }
    }
    Split {
        basis_change: coordinates.transpose(),
        groups: components(variables, moves),
        surplus,
    }
}

/// A basis of the output in which each matched variable owns one vector, taken from its own changes.
struct Transversal {
    changes: Vec<Matrix>,
    /// A row vector times this matrix gives its coordinates in the basis.
    coordinates: Matrix,
    owners: Vec<Option<usize>>,
}

/// A variable that wants a place in the basis, and the coordinates of the change that it would put there.
type Claim = (usize, Vec<Element>);

impl Transversal {
    /// Matches a variable to a basis vector, moving others along a shortest augmenting path.
    /// On failure, gives the matched variables that the search reached.
    fn add_match(&mut self, newcomer: usize) -> Result<(), Vec<usize>> {
        // For each variable reached: its slot, and the claim that would take that slot.
        let mut displaced: Vec<Option<(usize, Claim)>> = vec![None; self.owners.len()];
        let mut queue = vec![newcomer];
        let mut next = 0;
        while let Some(&variable) = queue.get(next) {
            next += 1;
            for row in 0..self.changes[variable].height() {
                let change = self
                    .coordinates
                    .combine_rows(self.changes[variable].line(row));
                for slot in (0..change.len()).filter(|&slot| change[slot] != 0) {
                    match self.owners[slot] {
                        Some(owner) if displaced[owner].is_some() => {}
                        Some(owner) => {
                            displaced[owner] = Some((slot, (variable, change.clone())));
                            queue.push(owner);
                        }
                        None => {
                            let mut step = Some((slot, (variable, change)));
                            while let Some((slot, (variable, change))) = step {
                                self.exchange(slot, variable, &change);
                                step = displaced[variable].take();
                            }
                            return Ok(());
                        }
                    }
                }
            }
        }
        queue.remove(0);
        queue.sort_unstable();
        Err(queue)
    }

    /// Puts the vector with these coordinates in a slot. The claims nearer the start of a shortest
    /// path are zero in this slot, so their coordinates stay right.
    fn exchange(&mut self, slot: usize, variable: usize, vector: &[Element]) {
        let field = self.coordinates.field().clone();
        let scale = field.reciprocal(vector[slot]);
        for row in 0..self.coordinates.height() {
            let row = self.coordinates.line_mut(row);
            let weight = field.mul(row[slot], scale);
            field.add_multiple(row, field.neg(weight), vector);
            row[slot] = weight;
        }
        self.owners[slot] = Some(variable);
    }
}

/// The strongly connected components, sources first, and otherwise by their lowest variable.
fn components(mut variables: Vec<usize>, mut reaches: Vec<Vec<bool>>) -> Vec<Vec<usize>> {
    for &via in &variables {
        let onward = reaches[via].clone();
        for row in reaches.iter_mut().filter(|row| row[via]) {
            row.iter_mut()
                .zip(&onward)
                .for_each(|(reached, &onward)| *reached |= onward);
        }
    }
    let mut groups = Vec::new();
    let is_source =
        |i: usize, among: &[usize]| among.iter().all(|&j| reaches[i][j] || !reaches[j][i]);
    while let Some(&source) = variables.iter().find(|&&i| is_source(i, &variables)) {
        groups.push(
            variables
                .extract_if(.., |&mut j| j == source || reaches[j][source])
                .collect(),
        );
    }
    groups
}
