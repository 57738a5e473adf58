//! A function as an affine part plus terms on few variables each.

use alloc::vec::Vec;

use super::atom::{Atom, PackedSum};
use crate::{
    algebra::{Element, Field, Matrix},
    shared::Shared,
};

/// y ↦ constant + Σ yᵢ · (row i of linear) + Σ terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sum {
    pub(crate) constant: Vec<Element>,
    pub(crate) linear: Matrix,
    pub(crate) terms: Vec<Term>,
}

/// w₁(y)·d₁ + w₂(y)·d₂ + …: the *directions* dᵢ are fixed vectors, and the *weights* wᵢ are field elements
/// that depend on a few variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    /// A matrix changes only a term's directions, so the result shares these.
    pub(crate) weights: Shared<Weights>,
    /// A row for each weight.
    pub(crate) directions: Matrix,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Weights {
    /// In increasing order.
    pub(crate) variables: Vec<usize>,
    pub(crate) values: Values,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Values {
    Table {
        /// All the weights at each point in turn.
        entries: Vec<Element>,
        /// For each variable, a basis of the changes in the weights that it alone can make.
        changes: Vec<Matrix>,
        /// Whether the weights are zero wherever one of the variables is.
        needs_all: bool,
    },
    /// One weight with too many points to tabulate, taken to depend on every variable it names.
    Formula {
        atom: Atom,
        maps: Shared<[Vec<Element>]>,
        size: u64,
    },
}

/// The x1 + u(x2, …) of a term φ(x1 + u(x2, …)): the term depends on its variables only through this sum.
pub(crate) struct Argument {
    sum: PackedSum,
    /// The coefficient of x1 in that sum.
    factor: Element,
    maps: Shared<[Vec<Element>]>,
}

impl Argument {
    /// The argument that all these terms have in common for a variable, if there is one.
    pub(crate) fn common_to(terms: &[Term], variable: usize) -> Option<Self> {
        let mut arguments = terms.iter().map(|term| match &term.weights.values {
            Values::Formula { atom, maps, .. } => Some((atom.sole_argument(variable)?, maps)),
            Values::Table { .. } => None,
        });
        let (first, maps) = arguments.next()??;
        let is_common = arguments.all(|other| other.is_some_and(|(other, _)| other == first));
        let (sum, factor) = first;
        is_common.then(|| Self {
            sum,
            factor,
            maps: maps.clone(),
        })
    }

    /// The value of the variable that, with all others zero, gives the argument its value at `point`.
    pub(crate) fn equivalent(&self, field: &Field, point: &[Element]) -> Element {
        let at = |point| self.sum.evaluate(field, &self.maps, point);
        let zero = alloc::vec![0; point.len()];
        field.mul(
            field.sub(at(point), at(&zero)),
            field.reciprocal(self.factor),
        )
    }
}

impl Term {
    pub(crate) fn variables(&self) -> &[usize] {
        &self.weights.variables
    }

    /// sum += the term at `point`, which has a value for every variable of the function.
    #[inline]
    pub(crate) fn add_to(&self, sum: &mut [Element], point: &[Element]) {
        let (field, count) = (self.directions.field(), self.directions.height());
        match &self.weights.values {
            Values::Table { entries, .. } => {
                let index = field.index_of(self.variables().iter().map(|&i| point[i]));
                self.directions
                    .add_rows(sum, &entries[index * count..][..count]);
            }
            Values::Formula { atom, maps, .. } => {
                self.directions
                    .add_rows(sum, &[atom.evaluate(field, maps, point)]);
            }
        }
    }

    /// Rows that span every change in the term that its variable at this position can make.
    pub(crate) fn changes(&self, position: usize) -> Matrix {
        match &self.weights.values {
            Values::Table { changes, .. } => changes[position].times(&self.directions),
            Values::Formula { .. } => self.directions.clone(),
        }
    }

    /// Whether the term is known to be zero wherever one of its variables is.
    pub(crate) fn needs_all_variables(&self) -> bool {
        matches!(
            self.weights.values,
            Values::Table {
                needs_all: true,
                ..
            }
        )
    }

    /// About how many field operations an evaluation takes.
    pub(crate) fn cost(&self) -> u64 {
        let weights = match self.weights.values {
            Values::Table { .. } => self.variables().len() as u64,
            Values::Formula { size, .. } => 2 * size,
        };
        weights + (self.directions.height() * self.directions.width()) as u64
    }
}

impl Sum {
    pub(crate) fn field(&self) -> &Field {
        self.linear.field()
    }

    pub(crate) fn inputs(&self) -> usize {
        self.linear.height()
    }

    pub(crate) fn outputs(&self) -> usize {
        self.linear.width()
    }

    pub(crate) fn evaluate(&self, point: &[Element]) -> Vec<Element> {
        let mut value = self.constant.clone();
        self.linear.add_rows(&mut value, point);
        for term in &self.terms {
            term.add_to(&mut value, point);
        }
        value
    }

    /// y ↦ matrix · self(y).
    pub(crate) fn then(&self, matrix: &Matrix) -> Self {
        let transpose = matrix.transpose();
        self.map_rows(matrix.times_vector(&self.constant), |rows| {
            rows.times(&transpose)
        })
    }

    /// The function with only these outputs.
    pub(crate) fn select(&self, outputs: &[usize]) -> Self {
        let constant = outputs.iter().map(|&i| self.constant[i]).collect();
        self.map_rows(constant, |rows| rows.columns(outputs))
    }

    fn map_rows(&self, constant: Vec<Element>, image: impl Fn(&Matrix) -> Matrix) -> Self {
        let terms = self.terms.iter().filter_map(|term| {
            let directions = image(&term.directions);
            (!directions.is_zero()).then(|| Term {
                weights: term.weights.clone(),
                directions,
            })
        });
        Self {
            constant,
            linear: image(&self.linear),
            terms: terms.collect(),
        }
    }

    /// y ↦ self(y) + matrix · y.
    pub(crate) fn plus_linear(mut self, matrix: &Matrix) -> Self {
        for (variable, column) in matrix.transpose().rows().enumerate() {
            matrix
                .field()
                .add_multiple(self.linear.line_mut(variable), 1, column);
        }
        self
    }
}

/// The finest partition of the variables that keeps each of these sets together, sorted by lowest variable.
pub(crate) fn clusters(count: usize, sets: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    let mut clusters: Vec<Vec<usize>> = (0..count).map(|variable| alloc::vec![variable]).collect();
    for set in sets {
        let touched = clusters.extract_if(.., |cluster| cluster.iter().any(|i| set.contains(i)));
        let mut joined: Vec<usize> = touched.flatten().collect();
        joined.sort_unstable();
        clusters.push(joined);
    }
    clusters.sort();
    clusters
}
