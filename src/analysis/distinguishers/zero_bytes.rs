//! Counts of zero bytes in each word of the output difference.
//!
//! A set of 256 texts that differ in one byte holds 32,640 pairs. Those that agree in an output byte
//! are counted from how often each value occurs, without forming them.

use alloc::{vec, vec::Vec};

use super::{
    chance::{PAIRS_IN_SET, ZeroByteTail},
    finding::{Distinguisher, Evidence, Half},
    target::{Outcome, Target},
    variations::{Text, Variation},
    workers::Workers,
};

const WORD_LEN: usize = 4;

/// The counts are judged each time that the sets double, which is a *look*. These are the sets for each
/// variation at the first look, and at the last one with no extra effort.
const FIRST_SETS: u32 = 1 << 4;
const DEFAULT_SETS: u32 = 1 << 10;

/// The sets of one look are shared out in this many jobs for each variation.
const JOBS: u32 = 8;

/// Doubles the texts until a count is beyond chance, or there are 2^`effort` times the default.
pub(super) fn run(
    target: &Target,
    variations: &[&Variation],
    effort: u32,
    tail: &ZeroByteTail,
    workers: &impl Workers,
) -> Option<Distinguisher> {
    let words = target.half_len / WORD_LEN;
    let (counts_each, most_sets) = (Half::ALL.len() * words, DEFAULT_SETS << effort);
    let looks = (most_sets / FIRST_SETS).ilog2() + 1;
    let mut totals = vec![0; variations.len() * counts_each];
    let mut done = 0;
    for sets in (0..looks).map(|look| FIRST_SETS << look) {
        let share = |sets| f64::from(sets) / f64::from(most_sets);
        let step = target.step(variations.len() * JOBS as usize, share(done)..share(sets));
        let sets_in_job = (sets - done) / JOBS;
        let results = workers.map(&step, |job| {
            let (input, part) = (job / JOBS as usize, job as u32 % JOBS);
            let bases = target.samples(input, done + part * sets_in_job);
            let mut counts = vec![0; counts_each];
            target.encrypt_sets(
                bases.take(sets_in_job as usize),
                variations[input],
                |outputs| {
                    count(outputs, words, &mut counts);
                },
            );
            counts
        });
        for (job, counts) in results.into_iter().enumerate() {
            let totals = &mut totals[job / JOBS as usize * counts_each..];
            totals
                .iter_mut()
                .zip(counts)
                .for_each(|(total, count)| *total += count);
        }
        done = sets;

        let columns = u64::from(sets) * WORD_LEN as u64;
        let expected = columns * PAIRS_IN_SET / 256;
        let (index, &counted) = (totals.iter().enumerate().rev())
            .max_by_key(|(_, counted)| counted.abs_diff(expected))?;
        let outcome = Outcome {
            varied: &[variations[index / counts_each]],
            texts: 256 * u64::from(sets),
            evidence: Evidence::ZeroBytes {
                half: Half::ALL[index % counts_each / words],
                word: index % words,
                pairs: u64::from(sets) * PAIRS_IN_SET,
                counted,
                expected,
            },
            chance_log2: tail.chance_log2(columns, counted),
        };
        // Too many and too few are two tests.
        if let Some(found) = target.judge(outcome, 2 * looks as usize * totals.len()) {
            return Some(found);
        }
    }
    None
}

/// Adds the zero bytes in each word of each half, over all pairs of one set, to `counts`.
fn count(outputs: &[Text], words: usize, counts: &mut [u64]) {
    let mut column: Vec<u32> = vec![0; outputs.len()];
    for (index, total) in counts.iter_mut().enumerate() {
        let (half, shift) = (Half::ALL[index / words], 32 * (index % words));
        for i in 0..outputs.len() {
            let [left, right] = outputs[i];
            let half = match half {
                Half::Left => left,
                Half::Right => right,
                Half::Sum => left ^ right,
            };
            column[i] = (half >> shift) as u32;
        }
        let mut seen = [[0u16; 256]; WORD_LEN];
        let mut pairs = 0;
        for word in &column {
            let mut tally = |byte: usize| {
                let earlier = &mut seen[byte][(word >> (8 * byte)) as usize & 255];
                pairs += u32::from(*earlier);
                *earlier += 1;
            };
            tally(0);
            tally(1);
            tally(2);
            tally(3);
        }
        *total += u64::from(pairs);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        analysis::{
            bit_form::BitForm,
            distinguishers::{
                finding::{Place, Test},
                variations::variations,
                workers::OneThread,
            },
            random::Random,
        },
        custom::Tables,
        permutation::families::default_psi,
    };

    /// The whole search takes too long for a test, so this is given the right byte.
    #[test]
    fn four_rounds_of_the_standard_cipher_have_too_many_zero_bytes() {
        let psi = default_psi(8).unwrap();
        let tables = Tables::new_vartime(&psi).unwrap();
        let target = Target::new(&tables, Test::ZeroBytes, 4, 1, &|| false).unwrap();
        let all = variations(&BitForm::of(psi.map()));
        let byte = all.iter().find(|v| v.place == Place::Both(4)).unwrap();
        let run = |effort| run(&target, &[byte], effort, &ZeroByteTail::new(), &OneThread);
        assert_eq!(run(0), None);
        let Evidence::ZeroBytes {
            half: Half::Sum,
            word: 1,
            counted,
            expected,
            ..
        } = run(5).unwrap().evidence
        else {
            panic!("another word");
        };
        assert!((1.002..1.005).contains(&(counted as f64 / expected as f64)));
    }

    #[test]
    fn the_counts_are_those_of_comparing_every_pair() {
        let mut random = Random::new(0);
        // One byte never changes, so that one value occurs 256 times.
        let text = |_| [(); 2].map(|()| u128::from_le_bytes(random.bytes()) >> 8);
        let outputs: Vec<Text> = (0..256).map(text).collect();
        let (mut counts, mut expected) = ([0; 12], [0; 12]);
        count(&outputs, 4, &mut counts);
        for (i, a) in outputs.iter().enumerate() {
            for b in &outputs[..i] {
                let (left, right) = (a[0] ^ b[0], a[1] ^ b[1]);
                let bytes = [left, right, left ^ right].map(u128::to_le_bytes);
                for (index, &byte) in bytes.as_flattened().iter().enumerate() {
                    expected[index / 4] += u64::from(byte == 0);
                }
            }
        }
        assert_eq!(counts, expected);
    }
}
