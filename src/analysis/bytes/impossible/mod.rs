//! Impossible differentials and zero correlations. Both ends are derived from Ψ, with no list of shapes.

mod cuts;
mod pattern;
mod space;
#[cfg(test)]
mod tests;

use core::ops::ControlFlow::{Break, Continue};

use self::cuts::{Ends, Search};
use super::{model::Model, search::Halt};
use crate::analysis::{Carried, Stop, trails::ROUNDS};

pub use pattern::Pattern;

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
    /// Whether the search on one more round ran out of work, so that more effort may find a longer one.
    /// If not, it tried all ends with L = R. A longer one may exist even so, for reasons outside the model.
    pub is_cut_short: bool,
}

/// `max_work` is for the search that fails, on one round more than the result. The others get a share.
pub(super) fn longest(model: &Model, max_work: u64, stop: Stop<'_>) -> Impossible {
    let mut witness = None;
    let mut find = |rounds, ends, max_work| {
        Search::new(model, rounds, max_work, stop).run(ends, &mut |found| {
            witness = Some((ends, found));
            Break(Halt::Satisfied)
        })
    };
    let (mut rounds, mut is_cut_short) = (0, false);
    while rounds < ROUNDS {
        let next = find(rounds + 1, Ends::PassingF, max_work);
        // Ends with L = R may fail on one number of rounds and serve the next.
        if next == Break(Halt::Satisfied) {
            rounds += 1;
        } else if rounds + 2 <= ROUNDS
            && find(rounds + 2, Ends::PassingF, max_work / 16) == Break(Halt::Satisfied)
        {
            rounds += 2;
        } else if find(rounds + 1, Ends::Any, max_work / 16) == Break(Halt::Satisfied) {
            rounds += 1;
        } else {
            is_cut_short = next == Break(Halt::GaveUp);
            break;
        }
    }
    let (ends, first) = witness.expect("one round keeps L + R, which takes no cut to see");

    // A family says more than one pair, so look a little further for the widest.
    let mut widest = pattern::widen(model, rounds, &first);
    let width = |pair: &[Pattern; 2]| pair[0].free_bytes() + pair[1].free_bytes();
    _ = Search::new(model, rounds, max_work / 16, stop).run(ends, &mut |found| {
        widest = core::cmp::max_by_key(pattern::widen(model, rounds, &found), widest, width);
        Continue(())
    });
    if model.carried == Carried::Masks {
        widest.reverse();
    }
    let [input, output] = widest;
    Impossible {
        rounds,
        input,
        output,
        is_cut_short,
    }
}
