//! Searches on bytes, which count Ψ's own S-boxes as well as those of F.
//!
//! They serve any Ψ over GF(2^8) whose nonlinear terms each read one byte of AX. Every byte of a
//! trail is then a linear form in the input and in what the S-boxes put out. [`ByteModel`] bounds
//! the active S-boxes, finds trails that meet the bounds, and finds impossible differentials and zero
//! correlations. For any other Ψ, [`trails`] still bounds the active boxes B.
//!
//! A trail over r rounds passes r F's and r − 1 Ψ's, as an attacker can undo the last Ψ.

mod counts;
mod fill;
mod forms;
mod impossible;
mod keyed;
mod ladder;
mod model;
mod search;
mod system;
mod table;
#[cfg(test)]
mod tests;
mod trail;
mod weight;
mod words;

use core::fmt;

use self::{counts::Searches, model::Model, search::Task};
use super::{
    Carried, Stop,
    distinguishers::MAX_EFFORT,
    trails::{self, ROUNDS, TrailBounds},
};
use crate::{custom, permutation::CompletePermutation};

pub use counts::{ActiveSboxes, Kind};
pub use impossible::{Impossible, Pattern};
pub use trail::{Trail, TrailRound};
pub use weight::Bound;
pub(super) use weight::CLUSTER;
pub(super) use words::boxes_in_standard_cipher;

/// The work for the differential or the linear bounds, with no extra effort: under a second. The other
/// searches get a share of it.
const MAX_WORK: u64 = 5 << 27;

const WORD_LEN: usize = 4;

/// The cipher that one Ψ makes, ready for the searches.
///
/// ```
/// use lai_massey::analysis::bytes::{ByteModel, Kind};
/// use lai_massey::permutation::families::default_psi;
///
/// let model = ByteModel::new(&default_psi(4)?)?; // for 8-byte blocks
/// let active = model.active_sboxes();
/// assert_eq!(active.bounds(Kind::Differential)[4].sboxes(), 15); // over 5 rounds
/// assert_eq!(active.rounds_needed(), 5);
/// assert_eq!(model.trail(Kind::Differential, 5).unwrap().sboxes(), 15);
/// assert_eq!(model.impossible_differential().rounds, 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ByteModel {
    /// For differences and for masks.
    models: [Model; 2],
    boxes: TrailBounds,
    effort: u32,
}

/// Why a Ψ has no [`ByteModel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unsupported {
    /// It makes no cipher.
    NoCipher(custom::Error),
    /// Its field is not GF(2^8).
    Field {
        /// The order of the field.
        order: u32,
    },
    /// A nonlinear term of ψ reads more than one byte of AX.
    WideTerm,
}

impl ByteModel {
    /// Splits Ψ into a linear part and S-boxes, and weighs each S-box by its own tables.
    ///
    /// # Errors
    /// If Ψ makes no cipher, is not over GF(2^8), or has a nonlinear term on more than one byte.
    pub fn new(psi: &CompletePermutation) -> Result<Self, Unsupported> {
        let boxes = trails::bounds(psi).map_err(Unsupported::NoCipher)?;
        Self::new_until(psi, boxes, &|| false)
    }

    /// `boxes` are the bounds of the same Ψ.
    pub(crate) fn new_until(
        psi: &CompletePermutation,
        boxes: TrailBounds,
        stop: Stop<'_>,
    ) -> Result<Self, Unsupported> {
        match psi.field().order() {
            256 => Ok(Self {
                models: Model::pair(psi.map(), WORD_LEN, stop)?,
                boxes,
                effort: 0,
            }),
            order => Err(Unsupported::Field { order }),
        }
    }

    /// Each step up from 0 doubles the limit on work. That can raise a bound that is not exact.
    /// More than [`MAX_EFFORT`] counts as that.
    #[must_use]
    pub fn with_effort(self, effort: u32) -> Self {
        let effort = effort.min(MAX_EFFORT);
        Self { effort, ..self }
    }

    /// Proves the bounds for 1 to 16 rounds.
    pub fn active_sboxes(&self) -> ActiveSboxes {
        self.active_sboxes_until(ROUNDS, &|| false, &|_| {})
    }

    /// Trails longer than `rounds` are bounded by their pieces.
    pub(crate) fn active_sboxes_until(
        &self,
        rounds: usize,
        stop: Stop<'_>,
        progress: &dyn Fn(f64),
    ) -> ActiveSboxes {
        let searches = Searches {
            longest: rounds,
            ..self.searches(stop)
        };
        ActiveSboxes::search(&searches, progress)
    }

    /// A trail with real bytes that meets the bound for this many rounds, and so shows that no higher
    /// count of S-boxes holds. It looks for a likely one, but need not find the likeliest. A keyed
    /// trail may have further active S-boxes in Ψ, which the keyed bound does not count.
    ///
    /// It is `None` unless `rounds` is from 2 to 16, the bound is [exact](Bound::is_exact), and a
    /// search of limited length finds bytes that the S-boxes' tables allow.
    pub fn trail(&self, kind: Kind, rounds: usize) -> Option<Trail> {
        self.trail_until(kind, rounds, &|| false)
    }

    pub(crate) fn trail_until(&self, kind: Kind, rounds: usize, stop: Stop<'_>) -> Option<Trail> {
        let searches = self.searches(stop);
        let ladder = (2..=ROUNDS)
            .contains(&rounds)
            .then(|| searches.single(kind, rounds))?;
        let bound = Some(ladder.bounds[rounds]).filter(|bound| bound.is_exact())?;
        let model = &self.models[kind.side()];
        let task = Task {
            model,
            prices: ladder.prices,
            tails: &ladder.tails(rounds),
            max_work: 2 * searches.max_work,
            stop,
        };
        let rounds = fill::real_trail(task, bound.weight)?;
        Some(Trail {
            kind,
            bound,
            rounds,
        })
    }

    /// The longest impossible differential that the search finds. It derives both ends from Ψ, but longer
    /// ones may exist.
    pub fn impossible_differential(&self) -> Impossible {
        self.impossible_until(Carried::Differences, &|| false)
    }

    /// The same for masks whose correlation is zero.
    pub fn zero_correlation(&self) -> Impossible {
        self.impossible_until(Carried::Masks, &|| false)
    }

    pub(super) fn impossible_until(&self, carried: Carried, stop: Stop<'_>) -> Impossible {
        impossible::longest(&self.models[carried as usize], self.max_work() / 2, stop)
    }

    fn max_work(&self) -> u64 {
        MAX_WORK << self.effort
    }

    fn searches<'a>(&'a self, stop: Stop<'a>) -> Searches<'a> {
        Searches {
            models: &self.models,
            boxes: &self.boxes,
            longest: ROUNDS,
            max_work: self.max_work(),
            stop,
        }
    }
}

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoCipher(cause) => cause.fmt(f),
            Self::Field { order } => {
                write!(f, "the search on bytes needs GF(256), and this Ψ is over GF({order})")
            }
            Self::WideTerm => f.write_str(
                "the search on bytes needs each nonlinear term of ψ to read one byte of AX, and one reads more",
            ),
        }
    }
}

impl core::error::Error for Unsupported {}
