//! Impossible differentials and zero correlations, by missing in the middle.
//!
//! The input and the output are each confined to one byte or one word that is repeated in some of the
//! block's words. If the zeros of the two then force the whole trail to be zero, no trail joins them.

use alloc::vec::Vec;
use core::fmt;

use super::{
    model::Model,
    system::{Mark, System},
};
use crate::analysis::{Carried, Stop, trails::ROUNDS};

/// The most words that hold the value, in a block of up to four words and in a longer one.
const MAX_REPEATS: [u32; 2] = [4, 2];

/// A set of differences or masks: one nonzero byte or word, repeated in some words of the block.
///
/// `Display` gives a letter or a 0 for each byte, as in `0000 a000 0000 a000`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// A bit for each word of the block that is not zero.
    words: u8,
    /// The one byte of the word that is not zero, if there is only one.
    byte: Option<usize>,
    word_len: usize,
    block_len: usize,
}

impl Pattern {
    /// For each byte of the block, `None` if it is zero. Bytes with the same number are equal, and
    /// any values will do if one of them is not zero.
    pub fn bytes(&self) -> Vec<Option<usize>> {
        let number = |i: usize| {
            let (word, byte) = (i / self.word_len, i % self.word_len);
            let is_free = self.words >> word & 1 == 1 && self.byte.is_none_or(|only| only == byte);
            is_free.then(|| byte - self.byte.unwrap_or(0))
        };
        (0..self.block_len).map(number).collect()
    }

    /// Every choice of words, each with a whole word as its value.
    fn on_words(model: &Model) -> impl Iterator<Item = Self> {
        let count = 2 * model.words();
        let most = MAX_REPEATS[usize::from(count > 4)];
        let choices = (1..=u8::MAX >> (8 - count)).filter(move |words| words.count_ones() <= most);
        choices.map(|words| Self {
            words,
            byte: None,
            word_len: model.word_len,
            block_len: 2 * model.len,
        })
    }

    /// The same words, with only one byte of the value.
    fn on_each_byte(self) -> impl Iterator<Item = Self> {
        (0..self.word_len).map(move |byte| Self {
            byte: Some(byte),
            ..self
        })
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (i, number) in self.bytes().into_iter().enumerate() {
            let gap = if i > 0 && i % self.word_len == 0 {
                " "
            } else {
                ""
            };
            write!(
                f,
                "{gap}{}",
                number.map_or('0', |n| char::from(b'a' + n as u8))
            )?;
        }
        Ok(())
    }
}

/// Inputs and outputs that no trail joins, under any key.
///
/// For differences that is an impossible differential, and for masks a correlation of zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Impossible {
    /// The cipher's number of rounds.
    pub rounds: usize,
    /// On the plaintext.
    pub input: Pattern,
    /// On the ciphertext, with the last Ψ undone.
    pub output: Pattern,
}

/// `max_work` is for each number of rounds.
pub(super) fn longest(model: &Model, max_work: u64, stop: Stop<'_>) -> Impossible {
    let mut longest = None::<Impossible>;
    for rounds in 1..=ROUNDS {
        // A number of rounds may have none although the next has, so stop only after two misses.
        if longest.is_some_and(|longest| rounds > longest.rounds + 2) {
            break;
        }
        // One round is quick to search, and always has one, as it keeps L + R.
        let max_work = if rounds == 1 { u64::MAX } else { max_work };
        let is_over = |work| work > max_work || (rounds > 1 && stop());
        longest = Finder::new(model, rounds).find(is_over).or(longest);
    }
    let mut longest = longest.expect("one round has one");
    if model.carried == Carried::Masks {
        core::mem::swap(&mut longest.input, &mut longest.output);
    }
    longest
}

/// The search for one number of rounds, in the model's direction.
struct Finder<'a> {
    model: &'a Model,
    rounds: usize,
    system: System<'a>,
    empty: Mark,
}

impl<'a> Finder<'a> {
    fn new(model: &'a Model, rounds: usize) -> Self {
        let system = System::new(model);
        Self {
            model,
            rounds,
            empty: system.mark(),
            system,
        }
    }

    /// What holds for a whole word holds for each of its bytes. So this tries single bytes at the
    /// input, and widens the one that works.
    fn find(&mut self, is_over: impl Fn(u64) -> bool) -> Option<Impossible> {
        let mut inputs = Vec::new();
        for input in Pattern::on_words(self.model).flat_map(Pattern::on_each_byte) {
            inputs.extend(self.start_from(input).map(|unknowns| (unknowns, input)));
        }
        // An input that spreads slowly leaves few unknowns, and is the likeliest to work.
        inputs.sort_by_key(|&(unknowns, _)| unknowns);
        for (_, input) in inputs {
            if is_over(self.system.bytes.work) {
                break;
            } else if let Some(found) = self.with_input(input) {
                let word = Pattern {
                    byte: None,
                    ..input
                };
                return self.with_input(word).or(Some(found));
            }
        }
        None
    }

    /// Sets up all rounds from this input, and counts their unknowns. `None` if there are too many.
    fn start_from(&mut self, input: Pattern) -> Option<usize> {
        self.system.undo(self.empty);
        self.confine(input);
        self.system.add_f().ok()?;
        for _ in 1..self.rounds {
            self.system.add_psi().ok()?;
            self.system.add_f().ok()?;
        }
        Some(self.system.unknowns())
    }

    /// Prefers a whole word at the output, as that claims more.
    fn with_input(&mut self, input: Pattern) -> Option<Impossible> {
        self.start_from(input)?;
        let (rounds, any_output, mut found) = (self.rounds, self.system.mark(), None);
        for word in Pattern::on_words(self.model) {
            self.system.undo(any_output);
            self.confine(word);
            if self.has_no_trail() {
                found = Some(word);
                break;
            }
            let any_byte = self.system.mark();
            found = found.or_else(|| {
                word.on_each_byte().find(|&byte| {
                    self.system.undo(any_byte);
                    self.confine(byte);
                    self.has_no_trail()
                })
            });
        }
        found.map(|output| Impossible {
            rounds,
            input,
            output,
        })
    }

    /// Confines the state after the last layer.
    fn confine(&mut self, pattern: Pattern) {
        let (system, mut first_with) = (&mut self.system, [None; 4]);
        for (byte, number) in system.state(system.layers() - 1).zip(pattern.bytes()) {
            // Nothing is assumed to be active, so these cannot fail.
            match number {
                None => system.require_zero(byte),
                Some(number) => system.require_equal(byte, *first_with[number].get_or_insert(byte)),
            };
        }
    }

    /// Rounds are permutations and Ψ is complete, so no trail has a zero state, or two inactive F's in a row.
    fn has_no_trail(&self) -> bool {
        let Self { model, system, .. } = self;
        let is_zero = |layer| system.state(layer).all(|byte| system.bytes.is_zero(byte));
        let is_inactive = |round| {
            (0..model.words()).all(|word| system.zeros_to_spare(model.gate(round, word)).is_none())
        };
        (0..system.layers()).any(is_zero)
            || (1..self.rounds).any(|round| is_inactive(round - 1) && is_inactive(round))
    }
}
