//! The rank over GF(2) of the output differences that one input difference gives.

use alloc::{vec, vec::Vec};

use super::{
    finding::{Distinguisher, Evidence},
    target::{Outcome, Target},
    variations::{Text, Variation, add, rank},
    workers::Workers,
};

/// With this many more pairs than bits, even a rank that is one short is beyond chance.
const SPARE_PAIRS: usize = 64;

/// Tries a difference in each element of each variation, where an element has `element_bits`.
pub(super) fn run(
    target: &Target,
    variations: &[Variation],
    element_bits: usize,
    workers: &impl Workers,
) -> Option<Distinguisher> {
    let mut inputs = Vec::new();
    for &Variation { place, ref basis } in variations {
        let differences = basis.iter().step_by(element_bits);
        inputs.extend(differences.map(|&difference| Variation {
            place,
            basis: vec![difference],
        }));
    }
    let bits = 16 * target.half_len;
    let pairs = bits + SPARE_PAIRS;
    let ranks = workers.map(&target.step(inputs.len(), 0.0..1.0), |input| {
        let firsts = target.samples(input, 0).take(pairs);
        let pair = |first| [first, add(first, inputs[input].basis[0])];
        let mut texts: Vec<Text> = firsts.flat_map(pair).collect();
        target.encrypt(&mut texts);
        rank(&Vec::from_iter(
            texts.chunks(2).map(|pair| add(pair[0], pair[1])),
        ))
    });
    let (input, rank) = inputs.iter().zip(ranks).min_by_key(|&(_, rank)| rank)?;
    // Fewer than 4·2^(d·rank) subspaces have codimension d, and each holds a difference with chance 2^−d.
    let missing = bits - rank;
    let outcome = Outcome {
        varied: &[input],
        texts: 2 * pairs as u64,
        evidence: Evidence::Rank { rank, bits, pairs },
        chance_log2: 2.0 - (missing * (pairs - rank)) as f64,
    };
    target.judge(outcome, inputs.len())
}
