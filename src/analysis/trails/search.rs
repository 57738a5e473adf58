//! Branch and bound over which B's are active in each round, after Matsui.
//!
//! Every word of a trail is a sum of unknowns. An active B and Ψ put out new unknowns; an inactive
//! B and Ψ's rules make sums zero. A choice of B's is dropped only when it forces the state, or
//! a word at an active B, to be zero. No real trail is lost that way, so the counts are lower bounds.

use alloc::{vec, vec::Vec};

use super::rules::{MAX_WORDS, Rules, Sums};
use crate::{
    algebra::bits::{BitVector, eliminate},
    analysis::{Carried, Stop, bits::combine},
};

/// How often one search may add a round to a trail. After that, long trails are bounded by adding
/// up the bounds of shorter ones.
pub(super) const STEPS: u32 = 1 << 17;

/// A sum of unknowns, one to a bit.
type Word = u128;

/// Lower bounds on the active B's in 1 to `rounds` rounds.
pub(super) fn fewest_active(
    rules: Rules<'_>,
    rounds: usize,
    steps: u32,
    stop: Stop<'_>,
) -> Vec<u32> {
    let words = rules.words();
    let mut choices: Vec<u32> = (0..1 << words).collect();
    choices.sort_by_key(|choice| choice.count_ones());
    let mut search = Search {
        rules,
        choices,
        // One round can be inactive, and by completeness two cannot.
        fewest: vec![0, 0, 1],
        steps_left: steps,
        stop,
    };
    for r in 3..=rounds {
        let pieces = (1..r).map(|first| search.fewest[first] + search.fewest[r - first]);
        let mut boxes = pieces.fold(0, u32::max);
        while search.can_continue(&Trail::start(words), r, boxes) == Ok(false) {
            boxes += 1;
        }
        search.fewest.push(boxes);
    }
    search.fewest[1..=rounds].to_vec()
}

/// The search ran out of steps or of unknowns, or was told to stop. That rules nothing out.
#[derive(PartialEq)]
struct GaveUp;

struct Search<'a> {
    rules: Rules<'a>,
    /// The sets of B's that may be active in a round, smallest first.
    choices: Vec<u32>,
    /// The bounds so far, from no rounds up.
    fewest: Vec<u32>,
    steps_left: u32,
    stop: Stop<'a>,
}

impl Search<'_> {
    /// Whether `trail` can go on for `rounds` more with at most `boxes` active.
    fn can_continue(&mut self, trail: &Trail, rounds: usize, boxes: u32) -> Result<bool, GaveUp> {
        if rounds == 0 {
            return Ok(true);
        }
        for index in 0..self.choices.len() {
            let choice = self.choices[index];
            if choice.count_ones() + self.fewest[rounds - 1] > boxes {
                break;
            }
            if self.steps_left == 0 || (self.stop)() {
                return Err(GaveUp);
            }
            self.steps_left -= 1;
            let mut longer = trail.clone();
            longer.add_round(choice, &mut self.rules)?;
            if longer.is_possible()
                && self.can_continue(&longer, rounds - 1, boxes - choice.count_ones())?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[derive(Clone)]
struct Trail {
    left: [Word; MAX_WORDS],
    right: [Word; MAX_WORDS],
    /// The input and the output of each active B.
    nonzero: Vec<Word>,
    psis: Vec<PsiWords>,
}

/// The input words and then the output words of one round's Ψ.
#[derive(Clone)]
struct PsiWords {
    words: [Word; 2 * MAX_WORDS],
    changed_since_rules: bool,
}

impl Trail {
    fn start(words: usize) -> Self {
        let unknowns = |first| core::array::from_fn(|i| Word::from(i < words) << (first + i));
        Self {
            left: unknowns(0),
            right: unknowns(MAX_WORDS),
            nonzero: Vec::new(),
            psis: Vec::new(),
        }
    }

    fn is_possible(&self) -> bool {
        let state = [self.left, self.right];
        state != [[0; MAX_WORDS]; 2] && !self.nonzero.contains(&0)
    }

    /// Bit i of `active` says that word i of L + R is not zero.
    fn add_round(&mut self, active: u32, rules: &mut Rules<'_>) -> Result<(), GaveUp> {
        let words = rules.words();
        let is_active = |i: &usize| active >> i & 1 == 1;
        for i in (0..words).filter(|i| !is_active(i)) {
            self.require_zero(self.left[i] ^ self.right[i]);
        }
        let mut unused = self.unused_unknowns();
        let mut unknown = || {
            let new = unused.lowest_bit();
            unused ^= new;
            if new == 0 { Err(GaveUp) } else { Ok(new) }
        };
        for i in (0..words).filter(is_active) {
            // B_i reads word i of L + R and adds to word i − 1 of both halves. So the sum of the two
            // masks on word i is at the output of B_(i+1), whose input mask adds to word i + 1.
            let target = match rules.carried() {
                Carried::Differences => (i + words - 1) % words,
                Carried::Masks => (i + 1) % words,
            };
            let added = unknown()?;
            self.nonzero.extend([self.left[i] ^ self.right[i], added]);
            self.left[target] ^= added;
            self.right[target] ^= added;
        }
        let mut psi = [0; 2 * MAX_WORDS];
        for i in 0..words {
            (psi[i], psi[words + i]) = (self.left[i], unknown()?);
            self.left[i] = psi[words + i];
        }
        self.psis.push(PsiWords {
            words: psi,
            changed_since_rules: true,
        });
        self.apply(rules);
        Ok(())
    }

    /// Applies Ψ's rules to every round until nothing more follows.
    fn apply(&mut self, rules: &mut Rules<'_>) {
        while self.is_possible()
            && let Some(round) = self.psis.iter().rposition(|psi| psi.changed_since_rules)
        {
            let zero = zero_sums(&self.psis[round].words[..2 * rules.words()]);
            for sum in rules.implied_by(zero) {
                self.require_zero(combine(&self.psis[round].words, sum.into()));
            }
            self.psis[round].changed_since_rules = false;
        }
    }

    /// Solves `sum` = 0 for one unknown, and substitutes it everywhere.
    fn require_zero(&mut self, sum: Word) {
        if sum == 0 {
            return;
        }
        let unknown = sum.lowest_bit();
        let substitute = |words: &mut [Word]| {
            let mut changed = false;
            for word in words {
                if *word & unknown != 0 {
                    *word ^= sum;
                    changed = true;
                }
            }
            changed
        };
        substitute(&mut self.left);
        substitute(&mut self.right);
        substitute(&mut self.nonzero);
        for psi in &mut self.psis {
            psi.changed_since_rules |= substitute(&mut psi.words);
        }
    }

    fn unused_unknowns(&self) -> Word {
        let union = |words: &[Word]| words.iter().fold(0, |used, word| used | word);
        let used = union(&self.left) | union(&self.right) | union(&self.nonzero);
        !self
            .psis
            .iter()
            .fold(used, |used, psi| used | union(&psi.words))
    }
}

/// For each word that is a sum of earlier ones, the sum that says so.
pub(super) fn zero_sums(words: &[Word]) -> Sums {
    let mut rows = [0; 2 * MAX_WORDS];
    rows[..words.len()].copy_from_slice(words);
    let mut sums: Sums = core::array::from_fn(|i| u8::from(i < words.len()) << i);
    eliminate(&mut rows[..words.len()], |to, from| sums[to] ^= sums[from]);
    core::array::from_fn(|i| if rows[i] == 0 { sums[i] } else { 0 })
}
