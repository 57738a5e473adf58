//! Output bytes that sum to zero as one or two bytes of the input take all their values.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use super::{
    finding::{Distinguisher, Evidence, Half},
    target::{Outcome, Target},
    variations::{Text, Variation, add, rank},
    workers::Workers,
};

/// A byte of an ideal cipher sums to zero in this many sets with a chance of 2^−56.
const SETS: usize = 7;

pub(super) fn on_one_byte(
    target: &Target,
    variations: &[&Variation],
    workers: &impl Workers,
) -> Option<Distinguisher> {
    let inputs: Vec<_> = variations.iter().map(|&only| vec![only]).collect();
    run(target, &inputs, workers)
}

/// Tries the pairs of variations that are at most `distance` apart in the list.
pub(super) fn on_two_bytes(
    target: &Target,
    variations: &[&Variation],
    distance: usize,
    workers: &impl Workers,
) -> Option<Distinguisher> {
    let mut inputs = Vec::new();
    for (i, &first) in variations.iter().enumerate() {
        let seconds = variations[i + 1..].iter().take(distance);
        inputs.extend(seconds.map(|&second| vec![first, second]));
    }
    // Dependent differences would put each text into a set twice, and any cipher would sum to zero.
    inputs.retain(|pair| rank(pair.iter().flat_map(|variation| &variation.basis)) == 16);
    run(target, &inputs, workers)
}

fn run(
    target: &Target,
    inputs: &[Vec<&Variation>],
    workers: &impl Workers,
) -> Option<Distinguisher> {
    let sum = |input: usize, set: usize| {
        let mut bases: Vec<Text> = target.samples(input, set as u32).take(1).collect();
        if let Some(second) = inputs[input].get(1) {
            bases = Vec::from_iter(second.offsets().iter().map(|&offset| add(bases[0], offset)));
        }
        let mut sum = [0; 2];
        target.encrypt_sets(bases.into_iter(), inputs[input][0], |outputs| {
            sum = outputs.iter().fold(sum, |sum, &output| add(sum, output));
        });
        sum
    };
    // Two sets rule out nearly every input that has no integral. Only the rest get all seven.
    let first_sums = workers.map(&target.step(inputs.len(), 0.0..1.0), |input| {
        let mut sums = vec![sum(input, 0)];
        if !zero_in_all(&sums, target.half_len).is_empty() {
            sums.push(sum(input, 1));
        }
        sums
    });
    let mut candidates: Vec<_> = first_sums.into_iter().enumerate().collect();
    candidates.retain(|(_, sums)| !zero_in_all(sums, target.half_len).is_empty());
    candidates.sort_by_key(|(_, sums)| Reverse(zero_in_all(sums, target.half_len).len()));

    candidates.into_iter().find_map(|(input, mut sums)| {
        let done = sums.len();
        sums.extend(workers.map(&target.step(SETS - done, 1.0..1.0), |set| {
            sum(input, done + set)
        }));
        let bytes = zero_in_all(&sums, target.half_len);
        bytes.first()?;
        let outcome = Outcome {
            varied: &inputs[input],
            texts: (SETS as u64) << (8 * inputs[input].len()),
            evidence: Evidence::ZeroSums { bytes, sets: SETS },
            // This is for one byte. Several zero bytes are less likely still, so it bounds those too.
            chance_log2: -8.0 * SETS as f64,
        };
        target.judge(outcome, inputs.len() * Half::ALL.len() * target.half_len)
    })
}

fn zero_in_all(sums: &[Text], half_len: usize) -> Vec<(Half, usize)> {
    let mut union = [0; 3];
    for &[left, right] in sums {
        union = [union[0] | left, union[1] | right, union[2] | (left ^ right)];
    }
    let zero_bytes = |(half, union): (Half, u128)| {
        let zero = (0..half_len).filter(move |&byte| union.to_le_bytes()[byte] == 0);
        zero.map(move |byte| (half, byte))
    };
    Half::ALL
        .into_iter()
        .zip(union)
        .flat_map(zero_bytes)
        .collect()
}
