//! A formula in conjunctive normal form, written as DIMACS.

use alloc::{format, string::String, vec::Vec};
use core::fmt::{Display, Write};

/// A variable, counted from 1, or with a minus its negation.
pub(super) type Literal = i32;

/// A sum of k terms takes 2^k clauses, so longer ones are cut up.
const MAX_TERMS: usize = 3;

#[derive(Default)]
pub(super) struct Clauses {
    variables: Literal,
    count: usize,
    comments: String,
    text: String,
}

impl Clauses {
    pub(super) fn variable(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    pub(super) fn variables(&mut self, count: usize) -> Vec<Literal> {
        (0..count).map(|_| self.variable()).collect()
    }

    /// Requires that one of the literals is true.
    pub(super) fn require(&mut self, literals: impl IntoIterator<Item = Literal>) {
        push_all(&mut self.text, literals);
        self.text += "0\n";
        self.count += 1;
    }

    /// Requires that, if `condition` holds, one of the literals does.
    pub(super) fn require_if(&mut self, condition: Literal, literals: &[Literal]) {
        self.require(literals.iter().copied().chain([-condition]));
    }

    /// Rules out that `bits` spell `value`, lowest bit first.
    pub(super) fn forbid(&mut self, bits: &[Literal], value: usize) {
        let differs = |(i, &bit): (usize, &Literal)| if value >> i & 1 == 1 { -bit } else { bit };
        self.require(bits.iter().enumerate().map(differs));
    }

    /// A variable that is true exactly when one of `bits` is.
    pub(super) fn any(&mut self, bits: &[Literal]) -> Literal {
        let any = self.variable();
        self.require_if(any, bits);
        bits.iter().for_each(|&bit| self.require([-bit, any]));
        any
    }

    /// A variable that is the XOR of `terms`.
    pub(super) fn sum(&mut self, terms: &[Literal]) -> Literal {
        if let &[term] = terms {
            return term;
        }
        if terms.len() > MAX_TERMS {
            let parts = Vec::from_iter(terms.chunks(MAX_TERMS).map(|part| self.sum(part)));
            return self.sum(&parts);
        }
        let sum = self.variable();
        let all = [terms, &[sum]].concat();
        let odd = (0..1_usize << all.len()).filter(|value| value.count_ones() % 2 == 1);
        odd.for_each(|value| self.forbid(&all, value));
        sum
    }

    /// The XOR of two vectors.
    pub(super) fn add(&mut self, a: &[Literal], b: &[Literal]) -> Vec<Literal> {
        a.iter().zip(b).map(|(&a, &b)| self.sum(&[a, b])).collect()
    }

    pub(super) fn comment(&mut self, text: impl Display) {
        for line in format!("{text}").lines() {
            self.comments += format!("c {line}").trim_end();
            self.comments.push('\n');
        }
    }

    /// A comment that lists the variables of one value.
    pub(super) fn name(&mut self, name: impl Display, variables: &[Literal]) {
        let mut line = format!("{name}: ");
        push_all(&mut line, variables.iter().copied());
        self.comment(line);
    }

    pub(super) fn into_dimacs(mut self) -> String {
        let (variables, count) = (self.variables, self.count);
        let head = format!("{}p cnf {variables} {count}\n", self.comments);
        self.text.insert_str(0, &head);
        self.text
    }
}

fn push_all(text: &mut String, literals: impl IntoIterator<Item = Literal>) {
    for literal in literals {
        write!(text, "{literal} ").expect("a string takes any text");
    }
}
