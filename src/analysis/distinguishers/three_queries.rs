//! Two encryptions and a decryption that break three rounds.
//!
//! Write Ψ(X) = Lin·X + N(X), where the values of N lie in a subspace C. Take a difference d that N
//! does not see, and e = Lin·d. Encrypt (L, R) and (L + d, R + d) to (X, Y) and (X′, Y′), and decrypt
//! (X′ + e, Y′ + e) to (L″, R″). The first text and the third then give the second F one input, so
//!
//! X + Y + X′ + Y′ + Lin·(L + R + L″ + R″) is in C.
//!
//! docs/analysis-methods.md has the steps. With fewer rounds two texts are enough: X + Y + X′ + Y′ is 0 after
//! one round, and d + e after two.

use alloc::{vec, vec::Vec};

use super::{
    finding::{Distinguisher, Evidence, Place},
    target::{Outcome, Target},
    variations::{Text, Variation, add, kernel},
};
use crate::{
    algebra::bits::Echelon,
    analysis::{bit_form::BitForm, bits::combine},
};

/// Enough for a finding even if each trial checks only one bit.
const TRIALS: usize = 128;

/// What the test needs to know of Ψ.
#[derive(Clone, Debug)]
pub(super) struct Relation {
    linear: Vec<u128>,
    /// C.
    nonlinear_values: Echelon,
    /// d. There is one, as A has a kernel.
    difference: u128,
}

impl Relation {
    pub(super) fn of(psi: &BitForm) -> Self {
        let values = psi.parts.iter().flat_map(|part| &part.outputs);
        Self {
            linear: psi.linear.clone(),
            nonlinear_values: values.copied().collect(),
            difference: kernel(psi)[0],
        }
    }
}

pub(super) fn run(target: &Target<'_>, relation: &Relation) -> Option<Distinguisher> {
    let (linear, d) = (&relation.linear, relation.difference);
    let e = combine(linear, d);
    let shifted = |texts: &[Text], by| Vec::from_iter(texts.iter().map(|&text| add(text, [by; 2])));
    let sum = |a: Text, b: Text| a[0] ^ a[1] ^ b[0] ^ b[1];

    let plaintexts = Vec::from_iter(target.samples(0, 0).take(TRIALS));
    let (mut first, mut second) = (plaintexts.clone(), shifted(&plaintexts, d));
    target.encrypt(&mut first);
    target.encrypt(&mut second);
    let output_sum = |i: usize| sum(first[i], second[i]);
    let (queries, bits, holds) = if target.rounds < 3 {
        let expected = if target.rounds == 1 { 0 } else { d ^ e };
        (
            2,
            linear.len(),
            (0..TRIALS).all(|i| output_sum(i) == expected),
        )
    } else {
        let mut third = shifted(&second, e);
        target.decrypt(&mut third);
        let space = &relation.nonlinear_values;
        let total = |i| output_sum(i) ^ combine(linear, sum(plaintexts[i], third[i]));
        let holds = (0..TRIALS).all(|i| space.remainder(total(i)) == 0);
        (3, linear.len() - space.rows().len(), holds)
    };
    let varied = Variation {
        place: Place::Kernel,
        basis: vec![[d; 2]],
    };
    let outcome = Outcome {
        varied: &[&varied],
        texts: queries * TRIALS as u64,
        evidence: Evidence::Relation {
            bits,
            trials: TRIALS,
        },
        // Ψ is onto, so Lin takes a uniform L″ + R″ to each coset of C equally often.
        chance_log2: -((bits * TRIALS) as f64),
    };
    holds.then(|| target.judge(outcome, 1))?
}
