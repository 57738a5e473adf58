//! Expressions, held as linear combinations so that sums fall apart into their terms.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec::Vec,
};

use crate::algebra::{Element, Field};

/// A constant plus nonzero multiples of distinct atoms.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Expression {
    pub(super) constant: Element,
    /// Sorted, so that equal sums compare equal.
    pub(super) multiples: Vec<(Atom, Element)>,
}

/// What is not a sum.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Variable(usize),
    Product(Vec<Expression>),
    Power(Expression, u64),
    /// A named map, by its position among the function's, and its arguments.
    Call(usize, Vec<Expression>),
}

impl Expression {
    pub(super) fn constant(constant: Element) -> Self {
        Self {
            constant,
            multiples: Vec::new(),
        }
    }

    pub(super) fn atom(atom: Atom) -> Self {
        Self {
            constant: 0,
            multiples: alloc::vec![(atom, 1)],
        }
    }

    pub(super) fn sum(field: &Field, summands: Vec<Self>) -> Self {
        let (mut constant, mut multiples) = (0, BTreeMap::new());
        for summand in summands {
            constant = field.add(constant, summand.constant);
            for (atom, factor) in summand.multiples {
                let total = multiples.entry(atom).or_insert(0);
                *total = field.add(*total, factor);
            }
        }
        let multiples = multiples
            .into_iter()
            .filter(|&(_, factor)| factor != 0)
            .collect();
        Self {
            constant,
            multiples,
        }
    }

    pub(super) fn scaled(mut self, field: &Field, scalar: Element) -> Self {
        self.constant = field.mul(self.constant, scalar);
        self.multiples.retain_mut(|(_, factor)| {
            *factor = field.mul(*factor, scalar);
            *factor != 0
        });
        self
    }

    /// Scalars are drawn out and factors sorted, so that 2*x1*x2 and x2*x1 share an atom.
    pub(super) fn product(field: &Field, factors: Vec<Self>) -> Self {
        let (mut scalar, mut rest) = (1, Vec::new());
        for factor in factors {
            match factor.multiples.first() {
                None => scalar = field.mul(scalar, factor.constant),
                Some(&(_, leading)) => {
                    scalar = field.mul(scalar, leading);
                    rest.push(factor.scaled(field, field.reciprocal(leading)));
                }
            }
        }
        rest.sort();
        let product = match rest.len() {
            0 | 1 => rest.pop().unwrap_or(Self::constant(1)),
            _ => Self::atom(Atom::Product(rest)),
        };
        product.scaled(field, scalar)
    }

    pub(super) fn power(self, field: &Field, exponent: u64) -> Self {
        if exponent == 0 || self.multiples.is_empty() {
            return Self::constant(field.pow(self.constant, exponent));
        }
        let reduce = |exponent: u64| (exponent - 1) % u64::from(field.order() - 1) + 1;
        let exponent = reduce(exponent);
        if exponent == 1 {
            return self;
        }
        // A power of the characteristic distributes over a sum.
        if !u64::from(field.order()).is_multiple_of(exponent) {
            return Self::atom(Atom::Power(self, exponent));
        }
        let raise = |(atom, factor)| {
            let power = match atom {
                Atom::Power(base, inner) => Atom::Power(base, reduce(inner * exponent)),
                _ => Atom::Power(Self::atom(atom), exponent),
            };
            Self::atom(power).scaled(field, field.pow(factor, exponent))
        };
        let constant = Self::constant(field.pow(self.constant, exponent));
        Self::sum(
            field,
            self.multiples
                .into_iter()
                .map(raise)
                .chain([constant])
                .collect(),
        )
    }

    pub(super) fn evaluate(
        &self,
        field: &Field,
        maps: &[Vec<Element>],
        point: &[Element],
    ) -> Element {
        self.multiples
            .iter()
            .fold(self.constant, |sum, (atom, factor)| {
                field.add(sum, field.mul(*factor, atom.evaluate(field, maps, point)))
            })
    }
}

impl Atom {
    pub(super) fn evaluate(
        &self,
        field: &Field,
        maps: &[Vec<Element>],
        point: &[Element],
    ) -> Element {
        let value = |operand: &Expression| match (operand.constant, &operand.multiples[..]) {
            (0, [(Self::Variable(variable), 1)]) => point[*variable],
            _ => operand.evaluate(field, maps, point),
        };
        match self {
            Self::Variable(variable) => point[*variable],
            Self::Product(factors) => factors.iter().map(value).fold(1, |a, b| field.mul(a, b)),
            Self::Power(base, exponent) => field.pow(value(base), *exponent),
            Self::Call(map, arguments) => maps[*map][field.index_of(arguments.iter().map(value))],
        }
    }

    /// If the atom is a function of one sum alone, in which `variable` appears just once and linearly:
    /// that sum, and the variable's factor in it.
    pub(super) fn sole_argument(&self, variable: usize) -> Option<(&Expression, Element)> {
        let sum = match self {
            Self::Power(base, _) => base,
            Self::Call(_, arguments) if arguments.len() == 1 => &arguments[0],
            _ => return None,
        };
        let mut uses = sum
            .multiples
            .iter()
            .filter(|(atom, _)| atom.variables_and_size().0.contains(&variable));
        match (uses.next()?, uses.next()) {
            ((Self::Variable(_), factor), None) => Some((sum, *factor)),
            ((inner, _), None) if sum.multiples.len() == 1 => inner.sole_argument(variable),
            _ => None,
        }
    }

    /// The variables that appear, in order, and the number of atoms, which measures the cost.
    pub(super) fn variables_and_size(&self) -> (Vec<usize>, u64) {
        let (mut variables, mut size, mut pending) = (BTreeSet::new(), 0, alloc::vec![self]);
        while let Some(atom) = pending.pop() {
            size += 1;
            let operands = match atom {
                Self::Variable(variable) => {
                    variables.insert(*variable);
                    continue;
                }
                Self::Power(base, _) => core::slice::from_ref(base),
                Self::Product(operands) | Self::Call(_, operands) => operands,
            };
            pending.extend(
                operands
                    .iter()
                    .flat_map(|sum| &sum.multiples)
                    .map(|(atom, _)| atom),
            );
        }
        (variables.into_iter().collect(), size)
    }
}
