//! The fewest B boxes that a trail through the standard cipher can activate.
//!
//! The search works on words and is exhaustive. XORs are exact. B, and Ψ's `rot` after S, are taken
//! to be arbitrary bijections: a nonzero difference or mask may become any nonzero one. Ψ's S-boxes
//! are not counted. Real trails are among those searched, so the counts are lower bounds.
//! [`trails`](super::trails) gives bounds for any Ψ.
//!
//! ```
//! use lai_massey::analysis::active_boxes::{Trail, fewest};
//!
//! assert_eq!(fewest(Trail::Differential).nth(7), Some(5)); // after 8 rounds
//! ```

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::iter;

/// The kind of trail to search for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trail {
    /// Differences.
    Differential,
    /// Masks.
    Linear,
    /// Differences in a variant whose F does not swap its words, to show what the swap buys.
    DifferentialWithoutSwap,
}

/// The fewest active boxes after 1, 2, 3, … rounds. It never ends.
pub fn fewest(trail: Trail) -> impl Iterator<Item = u32> {
    let starts =
        (1..=u16::MAX).map(|bits| canonical([0, 4, 8, 12].map(|shift| (bits >> shift & 15) as u8)));
    let start: Costs = starts.map(|words| (words, 0)).collect();
    let rounds = iter::successors(Some(start), move |costs| Some(round(costs, trail)));
    rounds.skip(1).map_while(|costs| costs.into_values().min())
}

/// The four words, each a sum of up to four independent unknowns, one to a bit. All that matters
/// of them is which sums of words vanish.
type Words = [u8; 4];

/// The cheapest way to reach each state.
type Costs = BTreeMap<Words, u32>;

const LA: usize = 0;
const LB: usize = 1;
const RA: usize = 2;
const RB: usize = 3;

/// Renames the unknowns so that the words bring them in one by one, from bit 0 up.
fn canonical(words: Words) -> Words {
    // Entry i is the sum of the new unknowns in i, in terms of the old.
    let mut span = vec![0];
    words.map(|word| {
        let position = span.iter().position(|&sum| sum == word).unwrap_or_else(|| {
            let len = span.len();
            span.extend(span.iter().map(|sum| sum ^ word).collect::<Vec<_>>());
            len
        });
        position as u8
    })
}

/// Passes `input` through a bijection, at `price` if it is active, and lets `apply` use the result.
fn through_box(
    costs: &Costs,
    price: u32,
    input: impl Fn(Words) -> u8,
    apply: impl Fn(&mut Words, u8),
) -> Costs {
    let mut next = Costs::new();
    for (&words, &cost) in costs {
        // Any sum of the four unknowns, or a fifth.
        let (outputs, cost) = if input(words) == 0 {
            (0..=0, cost)
        } else {
            (1..=16, cost + price)
        };
        for output in outputs {
            let mut words = words;
            apply(&mut words, output);
            let best = next.entry(canonical(words)).or_insert(cost);
            *best = cost.min(*best);
        }
    }
    next
}

fn round(costs: &Costs, trail: Trail) -> Costs {
    let (a, b) = ([LA, RA], [LB, RB]);
    // What each box reads the sum of, and what its result is added to. Masks run backwards through
    // a box, which with the swap only exchanges the two.
    let boxes = match trail {
        Trail::Differential | Trail::Linear => [(a, b), (b, a)],
        Trail::DifferentialWithoutSwap => [(a, a), (b, b)],
    };
    let after_f = boxes.iter().fold(costs.clone(), |costs, &(from, to)| {
        let add = |words: &mut Words, t| to.iter().for_each(|&word| words[word] ^= t);
        through_box(&costs, 1, |words| words[from[0]] ^ words[from[1]], add)
    });
    through_box(
        &after_f,
        0,
        |words| words[LA],
        |words, s| {
            let b = words[LB];
            // (a, b) → (b, s + b), or its inverse transpose.
            [words[LA], words[LB]] = if trail == Trail::Linear {
                [s ^ b, s]
            } else {
                [b, s ^ b]
            };
        },
    )
}
