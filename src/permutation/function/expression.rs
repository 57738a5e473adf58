//! Expressions, held as linear combinations so that a sum's terms can be handled one by one.

use alloc::collections::{BTreeMap, btree_map::Entry};
use core::mem;

use super::atom::{Atom, Operands, PackedSum};
use crate::algebra::{Element, Field};

/// A constant plus nonzero multiples of distinct atoms.
#[derive(Default)]
pub(super) struct Expression {
    pub(super) constant: Element,
    pub(super) multiples: BTreeMap<Atom, Element>,
}

impl Expression {
    pub(super) fn constant(constant: Element) -> Self {
        Self {
            constant,
            multiples: BTreeMap::new(),
        }
    }

    pub(super) fn atom(atom: Atom) -> Self {
        let mut expression = Self::default();
        expression.multiples.insert(atom, 1);
        expression
    }

    pub(super) fn pack(self) -> PackedSum {
        let mut packed = PackedSum::new(self.constant);
        for (atom, factor) in self.multiples {
            packed.add(&atom, factor);
        }
        packed
    }

    pub(super) fn add(&mut self, field: &Field, mut other: Self) {
        if other.multiples.len() > self.multiples.len() {
            mem::swap(self, &mut other);
        }
        self.constant = field.add(self.constant, other.constant);
        for (atom, factor) in other.multiples {
            self.add_multiple(field, atom, factor);
        }
    }

    fn add_multiple(&mut self, field: &Field, atom: Atom, factor: Element) {
        match self.multiples.entry(atom) {
            _ if factor == 0 => {}
            Entry::Vacant(entry) => *entry.insert(0) = factor,
            Entry::Occupied(mut entry) => match field.add(*entry.get(), factor) {
                0 => drop(entry.remove_entry()),
                total => *entry.get_mut() = total,
            },
        }
    }

    pub(super) fn scaled(mut self, field: &Field, scalar: Element) -> Self {
        if scalar != 1 {
            self.constant = field.mul(self.constant, scalar);
            self.multiples.retain(|_, factor| {
                *factor = field.mul(*factor, scalar);
                *factor != 0
            });
        }
        self
    }

    /// A negative power is a power of the inverse, and the inverse of 0 is 0.
    pub(super) fn power(self, field: &Field, exponent: i128) -> Self {
        if exponent == 0 {
            return Self::constant(1);
        }
        // From 1 to q − 1, so that 0 stays 0.
        let units = i128::from(field.order() - 1);
        let reduce = |exponent: i128| ((exponent.rem_euclid(units) + units - 1) % units + 1) as u16;
        let exponent = reduce(exponent);
        let raise = |element| field.pow(element, exponent.into());
        if self.multiples.is_empty() {
            return Self::constant(raise(self.constant));
        }
        if exponent == 1 {
            return self;
        }
        if !field.order().is_multiple_of(exponent.into()) {
            return Self::atom(Atom::power(&self.pack(), exponent));
        }
        // A power of the characteristic distributes over a sum, and leaves a trace as it is.
        let mut power = Self::constant(raise(self.constant));
        for (mut atom, factor) in self.multiples {
            if let Some(inner) = atom.exponent_mut() {
                *inner = reduce(i128::from(*inner) * i128::from(exponent));
            } else if !atom.is_trace() {
                atom = Atom::power(&PackedSum::multiple_of(&atom, 1), exponent);
            }
            power.add_multiple(field, atom, raise(factor));
        }
        power
    }

    /// The trace distributes over a sum, and is linear over the prime field.
    pub(super) fn trace(self, field: &Field) -> Self {
        if field.degree() == 1 {
            return self;
        }
        let mut trace = Self::constant(field.trace(self.constant));
        for (atom, factor) in self.multiples {
            if atom.is_trace() {
                trace.add_multiple(field, atom, field.trace(factor));
            } else {
                trace.add_multiple(
                    field,
                    Atom::trace(&PackedSum::multiple_of(&atom, factor)),
                    1,
                );
            }
        }
        trace
    }
}

/// A product that is read a factor at a time. Scalars are taken out and factors sorted, so that
/// 2*x1*x2 and x2*x1 share an atom.
pub(super) struct Product {
    scalar: Element,
    /// The last factor that is not constant. If it is the only one, it stays a sum.
    last: Option<Expression>,
    /// The factors before it, and how often each came.
    others: BTreeMap<PackedSum, usize>,
}

impl Product {
    pub(super) fn new() -> Self {
        Self {
            scalar: 1,
            last: None,
            others: BTreeMap::new(),
        }
    }

    pub(super) fn multiply(&mut self, field: &Field, factor: Expression) {
        if factor.multiples.is_empty() {
            self.scalar = field.mul(self.scalar, factor.constant);
        } else if let Some(previous) = self.last.replace(factor) {
            self.pack(field, previous);
        }
    }

    fn pack(&mut self, field: &Field, factor: Expression) {
        let leading = factor.multiples.values().next().copied().unwrap_or(1);
        self.scalar = field.mul(self.scalar, leading);
        let monic = factor.scaled(field, field.reciprocal(leading));
        *self.others.entry(monic.pack()).or_default() += 1;
    }

    pub(super) fn finish(mut self, field: &Field) -> Expression {
        let last = self.last.take().unwrap_or(Expression::constant(1));
        if self.others.is_empty() {
            return last.scaled(field, self.scalar);
        }
        self.pack(field, last);
        let mut factors = Operands::default();
        for (factor, count) in self.others {
            factors.push(&factor, count);
        }
        Expression::atom(Atom::product(&factors)).scaled(field, self.scalar)
    }
}
