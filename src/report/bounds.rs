//! The bounds of one Ψ alone, for searching and ranking a family.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::cmp::Reverse;

use serde_json::Value;

use super::{Error, Monitor, analysis::json};
use crate::{
    analysis::{
        bytes::{ActiveSboxes, Bound, ByteModel, Kind, Unsupported},
        distinguishers::MAX_EFFORT,
        trails::{self, ROUNDS},
    },
    permutation::CompletePermutation,
};

/// The fewest active S-boxes of one Ψ through a few rounds. It is much quicker than an
/// [`Analysis`](super::Analysis), as it runs no experiments and no baselines.
///
/// ```
/// use lai_massey::algebra::Field;
/// use lai_massey::permutation::families::{default_psi, linear_orthomorphism};
/// use lai_massey::report::Bounds;
///
/// let linear = Bounds::run(&linear_orthomorphism(&Field::new(256)?, 8)?, 4, 0, &())?;
/// let default = Bounds::run(&default_psi(8)?, 4, 0, &())?;
/// assert_eq!(default.to_json()["linear"][3], 18);
/// assert_eq!(Bounds::rank(&[&linear, &default]), [(1, Some(1)), (0, Some(2))]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bounds {
    active: ActiveSboxes,
    rounds: usize,
}

impl Bounds {
    /// The headings of [`Self::cells`].
    pub const COLUMNS: &[&str] = &[
        "block",
        "rounds needed",
        "if clustered",
        "differential",
        "keyed",
        "linear",
    ];

    /// Searches trails of up to `rounds` rounds, which is from 2 to 16. Each step of `effort`, from 0
    /// to 12, doubles the limit on work.
    ///
    /// # Errors
    /// If a number is out of range, the search on bytes does not serve Ψ, or the `monitor` asks to stop.
    pub fn run(
        psi: &CompletePermutation,
        rounds: u32,
        effort: u32,
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        Error::unless_within("rounds", rounds, 2..=ROUNDS as u32)?;
        Error::unless_within("effort", effort, 0..=MAX_EFFORT)?;
        let (rounds, stop) = (rounds as usize, &|| monitor.should_stop());
        let model = trails::bounds_until(psi, rounds, stop)
            .map_err(Unsupported::NoCipher)
            .and_then(|boxes| ByteModel::new_until(psi, boxes, stop))
            .map_err(Error::Unsupported)?
            .with_effort(effort);
        let progress = &|done| monitor.progress("active S-boxes", done);
        let active = model.active_sboxes_until(rounds, stop, progress);
        if stop() {
            return Err(Error::Stopped);
        }
        Ok(Self { active, rounds })
    }

    /// The keys of `active_sboxes` in the report of `analyze --json`. Its lists end at the rounds that
    /// were searched. If the block needs more, `rounds_needed` rests on sums of shorter bounds.
    pub fn to_json(&self) -> Value {
        json::active_sboxes(&self.active, self.rounds)
    }

    /// One row of a table: the block's bytes, the rounds that it needs, and the three counts over the
    /// rounds that were searched. `≤` and `+` mark what more rounds or more effort may improve.
    pub fn cells(&self) -> Vec<String> {
        let active = &self.active;
        let at_most = |rounds, is_exact| format!("{}{rounds}", if is_exact { "" } else { "≤" });
        let mut cells = Vec::from([
            (active.block_bits() / 8).to_string(),
            at_most(active.rounds_needed(), active.is_rounds_needed_exact()),
            at_most(
                active.rounds_needed_with_clustering(),
                active.is_rounds_needed_with_clustering_exact(),
            ),
        ]);
        cells.extend(Kind::ALL.iter().map(|&kind| {
            let bound = active.bounds(kind)[self.rounds - 1];
            let plus = if bound.is_exact() { "" } else { "+" };
            format!("{}{plus}", bound.sboxes())
        }));
        cells
    }

    /// Why this Ψ gets no place from [`Self::rank`], if it gets none. It may be better than its bounds.
    pub fn why_unranked(&self) -> Option<&'static str> {
        if !self.active.credits_every_sbox() {
            Some("an S-box is too wide to earn credit in linear trails")
        } else if !self.deciding().all(Bound::is_exact) {
            Some("the search did not settle its counts; try more effort or fewer rounds")
        } else {
            None
        }
    }

    /// The index of each of `all`, best first, with its place from 1. All should be for the same
    /// number of rounds. Each block size is ranked apart, the smallest first.
    ///
    /// The best needs the fewest rounds, if it reaches the block's bits within those searched. Next
    /// comes the lesser of the keyed and the linear bound over all the rounds, then over one fewer,
    /// and so on. Equal bounds share a place.
    ///
    /// A Ψ with a [reason](Self::why_unranked) has no place. It is listed by what was proved of it,
    /// and may belong higher.
    pub fn rank(all: &[&Self]) -> Vec<(usize, Option<usize>)> {
        let mut order = Vec::from_iter(all.iter().map(|bounds| bounds.merit()).zip(0..));
        order.sort();
        let mut ranked = Vec::new();
        for block in order.chunk_by(|(a, _), (b, _)| a.block_bits == b.block_bits) {
            let mut ahead = 0;
            for equals in block.chunk_by(|(a, _), (b, _)| a == b) {
                let place = ahead + 1;
                for &(_, index) in equals {
                    let has_place = all[index].why_unranked().is_none();
                    ahead += usize::from(has_place);
                    ranked.push((index, has_place.then_some(place)));
                }
            }
        }
        ranked
    }

    /// The lesser of the keyed and the linear bound, from the most rounds down.
    fn deciding(&self) -> impl Iterator<Item = Bound> {
        let [keyed, linear] =
            [Kind::KeyedDifferential, Kind::Linear].map(|k| self.active.bounds(k));
        (0..self.rounds).rev().map(|i| keyed[i].lesser(linear[i]))
    }

    fn merit(&self) -> Merit {
        Merit {
            block_bits: self.active.block_bits(),
            rounds_needed: self.active.rounds_needed().min(self.rounds + 1),
            weights: Reverse(self.deciding().map(Bound::weight).collect()),
        }
    }
}

/// The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    block_bits: usize,
    rounds_needed: usize,
    weights: Reverse<Vec<u32>>,
}
