//! What Ψ does to words: if these sums of its input and output words are zero, which others must be?
//!
//! The answer is worked out on bits. It starts from a subspace that holds every transition of Ψ, and
//! removes only what no transition can reach, so each rule holds for the real Ψ.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec,
    vec::Vec,
};

use crate::{
    algebra::bits::Echelon,
    analysis::{
        Carried,
        bit_form::BitForm,
        bits::{Subspace, dot_products, transpose},
    },
};

/// The most words in a half block.
pub(super) const MAX_WORDS: usize = 4;

/// Sums of Ψ's words. Bit i of one picks input word i, and the bits above those pick output words.
/// Spare entries are 0, the empty sum.
pub(super) type Sums = [u8; 2 * MAX_WORDS];

/// Limits on the distinct calls of `implied_by`, and on the table entries read. After that no new rule
/// is derived, which can only weaken a bound.
const MAX_QUESTIONS: usize = 1 << 12;
const MAX_ENTRIES: usize = 1 << 23;

/// A transition is a tuple: the difference or mask at Ψ's input, that at its output, and then the
/// same two for each nonlinear part.
const INPUT: usize = 0;
const OUTPUT: usize = 1;

fn start_of_part(part: usize) -> usize {
    2 + 2 * part
}

pub(super) struct Rules<'a> {
    form: &'a BitForm,
    carried: Carried,
    word_bits: usize,
    transitions: Subspace,
    known_sums: BTreeMap<Sums, Sums>,
    known_parts: BTreeMap<(usize, Echelon), bool>,
    entries_read: usize,
}

impl<'a> Rules<'a> {
    pub(super) fn new(form: &'a BitForm, carried: Carried, word_bits: usize) -> Self {
        Self {
            form,
            carried,
            word_bits,
            transitions: transitions(form, carried),
            known_sums: BTreeMap::new(),
            known_parts: BTreeMap::new(),
            entries_read: 0,
        }
    }

    pub(super) fn carried(&self) -> Carried {
        self.carried
    }

    /// The words in a half block.
    pub(super) fn words(&self) -> usize {
        self.form.linear.len() / self.word_bits
    }

    /// A basis of sums that are zero in every transition in which those of `zero` are.
    pub(super) fn implied_by(&mut self, zero: Sums) -> Sums {
        if let Some(&implied) = self.known_sums.get(&zero) {
            return implied;
        }
        if self.known_sums.len() == MAX_QUESTIONS {
            return zero;
        }
        let left = self.transitions_with(zero);
        let mut sums = Subspace::new(1);
        (0..2 * self.words()).for_each(|word| sums.push(&[1 << word]));
        for transition in left.tuples() {
            sums.require_zero(|sum| self.sum_of_words(transition, sum[0] as u8));
        }
        let mut implied = Sums::default();
        for (entry, sum) in implied.iter_mut().zip(sums.tuples()) {
            *entry = sum[0] as u8;
        }
        self.known_sums.insert(zero, implied);
        implied
    }

    fn sum_of_words(&self, transition: &[u128], sum: u8) -> u128 {
        let words = self.words();
        let picked = (0..2 * words).filter(|word| sum >> word & 1 == 1);
        let shifted =
            picked.map(|word| transition[word / words] >> (word % words * self.word_bits));
        shifted.fold(0, |total, word| total ^ word) & ((1 << self.word_bits) - 1)
    }

    /// A subspace that holds every transition in which these sums are zero.
    fn transitions_with(&mut self, zero: Sums) -> Subspace {
        let mut left = self.transitions.clone();
        for sum in zero.into_iter().filter(|&sum| sum != 0) {
            left.require_zero(|transition| self.sum_of_words(transition, sum));
        }
        loop {
            // Ψ and Ψ + I are permutations, so only the zero transition has any of these.
            if left.vanishes(|transition| transition[INPUT])
                || left.vanishes(|transition| transition[OUTPUT])
                || left.vanishes(|transition| transition[INPUT] ^ transition[OUTPUT])
            {
                return Subspace::new(start_of_part(self.form.parts.len()));
            }
            let mut lost = 0;
            for part in 0..self.form.parts.len() {
                if !self.may_be_active(part, &left) {
                    lost += left.require_zero(|transition| transition[start_of_part(part) + INPUT]);
                    lost +=
                        left.require_zero(|transition| transition[start_of_part(part) + OUTPUT]);
                }
            }
            if lost == 0 {
                return left;
            }
        }
    }

    /// False only if the part has no nonzero transition within `left`.
    fn may_be_active(&mut self, index: usize, left: &Subspace) -> bool {
        let (part, start) = (&self.form.parts[index], start_of_part(index));
        let (cause, _) = cause_and_effect(self.carried);
        if left.vanishes(|transition| transition[start + cause]) {
            return false;
        }
        let Some(graph) = &part.graph else {
            return true;
        };
        let pair =
            |tuple: &[u128]| tuple[start + INPUT] | tuple[start + OUTPUT] << part.inputs.len();
        let known = self
            .known_parts
            .entry((index, left.tuples().map(pair).collect()));
        *known.or_insert_with_key(|(_, pairs)| {
            if self.entries_read >= MAX_ENTRIES {
                return true;
            }
            self.entries_read += graph.len();
            match self.carried {
                Carried::Differences => has_difference_in(graph, pairs),
                Carried::Masks => has_correlation_in(graph, pairs),
            }
        })
    }
}

/// A zero difference at a function's input gives zero at its output. With masks it is the other way.
fn cause_and_effect(carried: Carried) -> (usize, usize) {
    match carried {
        Carried::Differences => (INPUT, OUTPUT),
        Carried::Masks => (OUTPUT, INPUT),
    }
}

/// A subspace that holds every transition: it lets each nonlinear part put out anything. Masks follow the transposed maps.
fn transitions(form: &BitForm, carried: Carried) -> Subspace {
    let (cause, effect) = cause_and_effect(carried);
    let (bits, tuple_len) = (form.linear.len(), start_of_part(form.parts.len()));
    let linear = match carried {
        Carried::Differences => form.linear.clone(),
        Carried::Masks => transpose(&form.linear, bits),
    };
    let sides = || {
        let parts = form.parts.iter().enumerate();
        parts.map(|(i, part)| (start_of_part(i), [&part.inputs, &part.outputs]))
    };
    let mut transitions = Subspace::new(tuple_len);
    for (bit, image) in linear.into_iter().enumerate() {
        let mut tuple = vec![0; tuple_len];
        (tuple[cause], tuple[effect]) = (1 << bit, image);
        for (start, side) in sides() {
            tuple[start + cause] = dot_products(side[cause], 1 << bit);
        }
        transitions.push(&tuple);
    }
    for (start, side) in sides() {
        for (bit, &added) in side[effect].iter().enumerate() {
            let mut tuple = vec![0; tuple_len];
            (tuple[effect], tuple[start + effect]) = (added, 1 << bit);
            transitions.push(&tuple);
        }
    }
    transitions
}

/// Whether two points of the graph differ by one of `pairs`.
fn has_difference_in(graph: &[u128], pairs: &Echelon) -> bool {
    let mut seen = BTreeSet::new();
    !graph
        .iter()
        .all(|&point| seen.insert(pairs.remainder(point)))
}

/// Whether some nonzero one of `pairs` has a nonzero correlation. None has exactly when the basis
/// takes all its values equally often on the graph.
fn has_correlation_in(graph: &[u128], pairs: &Echelon) -> bool {
    let dimension = pairs.rows().len();
    if dimension > graph.len().ilog2() as usize {
        return true;
    }
    let mut counts: Vec<usize> = vec![0; 1 << dimension];
    graph.iter().any(|&point| {
        let count = &mut counts[dot_products(pairs.rows(), point) as usize];
        *count += 1;
        *count > graph.len() >> dimension
    })
}
