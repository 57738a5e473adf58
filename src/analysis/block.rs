//! The nonlinear part of ψ, in blocks that share no variable.

use alloc::{vec, vec::Vec};

use super::{budget::Budget, figure::Obstacle};
use crate::{
    algebra::{Element, Field, Matrix, Span},
    permutation::{Map, Term, clusters},
};

/// The sum of some terms of ψ.
pub(super) struct Block {
    pub(super) variables: Vec<usize>,
    pub(super) terms: Vec<Term>,
    /// A basis of the subspace of F_q^n that holds its values.
    pub(super) directions: Matrix,
    /// The terms with their values in that basis.
    compact: Vec<Term>,
}

pub(super) fn blocks(map: &Map) -> Vec<Block> {
    let terms = &map.psi().terms;
    let clusters = clusters(map.m(), terms.iter().map(|term| term.variables().to_vec()));
    let blocks = clusters.iter().map(|cluster| {
        let inside = terms
            .iter()
            .filter(|term| cluster.contains(&term.variables()[0]));
        Block::of(map.field(), map.n(), inside.cloned().collect())
    });
    blocks.filter(|block| !block.terms.is_empty()).collect()
}

impl Block {
    pub(super) fn of(field: &Field, n: usize, terms: Vec<Term>) -> Self {
        let mut variables: Vec<usize> = terms.iter().flat_map(Term::variables).copied().collect();
        variables.sort_unstable();
        variables.dedup();
        let span = Span::of(
            field,
            n,
            terms.iter().flat_map(|term| term.directions.rows()),
        );
        let compact = terms.iter().map(|term| Term {
            weights: term.weights.clone(),
            directions: term.directions.columns(span.pivots()),
        });
        Self {
            variables,
            compact: compact.collect(),
            terms,
            directions: span.basis(),
        }
    }

    /// All of ψ's terms as one block.
    pub(super) fn whole(map: &Map) -> Self {
        Self::of(map.field(), map.n(), map.psi().terms.clone())
    }

    pub(super) fn field(&self) -> &Field {
        self.directions.field()
    }

    pub(super) fn points(&self) -> u64 {
        self.field().points(self.variables.len())
    }

    /// The length of a value.
    pub(super) fn width(&self) -> usize {
        self.directions.height()
    }

    /// The value, in the basis of `directions`, where the block's own variables are `coordinates`.
    pub(super) fn value(&self, coordinates: impl Iterator<Item = Element>) -> Vec<Element> {
        let mut point = vec![0; self.variables.last().map_or(0, |last| last + 1)];
        self.variables
            .iter()
            .zip(coordinates)
            .for_each(|(&i, y)| point[i] = y);
        let mut value = vec![0; self.width()];
        self.compact
            .iter()
            .for_each(|term| term.add_to(&mut value, &point));
        value
    }

    /// The value at each point. The base-p digits of a row's number are the point over the prime field.
    pub(super) fn table(&self, budget: &mut Budget<'_>) -> Result<Matrix, Obstacle> {
        const PER_POINT: u64 = 64;
        budget.spend(&[
            self.points(),
            PER_POINT + self.compact.iter().map(Term::cost).sum::<u64>(),
        ])?;
        let indices = (0..self.points() as usize).take_while(|_| budget.poll().is_ok());
        let values = indices.map(|index| self.value(self.field().point_at(index)));
        let table = Matrix::stack(self.field(), self.width(), values);
        budget.poll().map(|()| table)
    }
}
