//! The fewest active S-boxes for each kind of trail, and the rounds that follow from them.

use alloc::vec::Vec;
use core::fmt;

use super::{
    CLUSTER,
    ladder::Ladder,
    model::Model,
    search::{Prices, PsiCredit},
    weight::{AES_SBOX, Bound},
};
use crate::analysis::{
    Stop,
    trails::{ROUNDS, TrailBounds},
};

/// With this many rounds, completeness alone bounds the trails of any block, even with clustering.
const MOST_ROUNDS_NEEDED: usize = 20;

/// A kind of trail, and which of Ψ's active S-boxes count in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Differences, with every active S-box. Ψ has no key, so their probabilities need not multiply.
    Differential,
    /// Differences, with only those S-boxes of Ψ whose inputs the round keys make independent.
    KeyedDifferential,
    /// Masks, with every active S-box. Their correlations multiply under any key.
    Linear,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Differential, Self::KeyedDifferential, Self::Linear];

    /// 0 for differences, and 1 for masks.
    pub(super) fn side(self) -> usize {
        usize::from(self == Self::Linear)
    }

    fn credit(self) -> PsiCredit {
        match self {
            Self::KeyedDifferential => PsiCredit::Keyed,
            Self::Differential | Self::Linear => PsiCredit::All,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Differential => "differential",
            Self::KeyedDifferential => "keyed differential",
            Self::Linear => "linear",
        })
    }
}

/// Lower bounds on the active S-boxes, in F and in Ψ, by number of rounds.
///
/// They are for single trails, averaged over independent round keys and uniform plaintexts. None of
/// them bounds a whole differential or a linear hull.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActiveSboxes {
    /// For each kind, from no rounds up.
    single: [Vec<Bound>; 3],
    /// For keyed differential and for linear trails.
    clustered: [Vec<Bound>; 2],
    block_bits: usize,
    credits_every_sbox: bool,
}

impl ActiveSboxes {
    /// `progress` is told the share of the searches that are done.
    pub(super) fn search(searches: &Searches<'_>, progress: &dyn Fn(f64)) -> Self {
        let report = |done: u8, ladder: Ladder| {
            progress(f64::from(done) / 5.0);
            ladder.bounds
        };
        let single = |kind| searches.single(kind, MOST_ROUNDS_NEEDED);
        let mut differential = report(1, single(Kind::Differential));
        let mut keyed = if searches.models[0].sboxes.is_empty() {
            differential.clone()
        } else {
            report(2, single(Kind::KeyedDifferential))
        };
        let mut linear = report(3, single(Kind::Linear));
        let clustered = [
            report(4, searches.clustered(Kind::KeyedDifferential)),
            report(5, searches.clustered(Kind::Linear)),
        ];
        // A weaker claim can be quicker to prove, and so get further within the limit on work.
        raise(&mut linear, &clustered[1]);
        raise(&mut keyed, &clustered[0]);
        raise(&mut differential, &keyed);
        Self {
            single: [differential, keyed, linear],
            clustered,
            block_bits: searches.boxes.block_bits(),
            credits_every_sbox: (searches.models[1].sboxes.iter())
                .all(|sbox| !sbox.table.has_too_many_masks()),
        }
    }

    #[cfg(feature = "json")]
    pub(crate) fn block_bits(&self) -> usize {
        self.block_bits
    }

    /// False if the linear bounds leave out an S-box of Ψ, because it has too many masks to weigh.
    pub(crate) fn credits_every_sbox(&self) -> bool {
        self.credits_every_sbox
    }

    /// The bounds for 1 to 16 rounds.
    pub fn bounds(&self, kind: Kind) -> &[Bound] {
        &self.single[kind as usize][1..=ROUNDS]
    }

    /// For 1 to 16 rounds, the lesser of the differential and the linear bound.
    pub fn either_kind(&self) -> Vec<Bound> {
        let pairs = (self.bounds(Kind::Differential).iter()).zip(self.bounds(Kind::Linear));
        pairs.map(|(&a, &b)| a.lesser(b)).collect()
    }

    /// The bounds on all trails together that differ only inside boxes B, from one round up to the
    /// first that reaches the bits of a block. Both kinds of differential get the keyed bound.
    pub fn clustered(&self, kind: Kind) -> &[Bound] {
        &self.clustered[kind.side()][1..=self.first_enough(&self.clustered[kind.side()..][..1])]
    }

    /// The active AES S-boxes that weigh as much as a block has bits: 22 for 16 bytes.
    pub fn sboxes_needed(&self) -> u32 {
        (100 * self.block_bits as u32).div_ceil(AES_SBOX)
    }

    /// The rounds from which no single trail beats 2^−(block bits), by the keyed and the linear bounds.
    pub fn rounds_needed(&self) -> usize {
        self.first_enough(&self.single[1..])
    }

    /// The same by the [clustered](Self::clustered) bounds.
    pub fn rounds_needed_with_clustering(&self) -> usize {
        self.first_enough(&self.clustered)
    }

    /// Whether the model has a trail over one round fewer than [`Self::rounds_needed`] that beats
    /// 2^−(block bits). If not, more work might lower that number.
    pub fn is_rounds_needed_exact(&self) -> bool {
        self.is_first_enough_exact(&self.single[1..])
    }

    /// The same for [`Self::rounds_needed_with_clustering`].
    pub fn is_rounds_needed_with_clustering_exact(&self) -> bool {
        self.is_first_enough_exact(&self.clustered)
    }

    fn is_too_low(&self, bound: Bound) -> bool {
        bound.bits() < self.block_bits as f64
    }

    fn first_enough(&self, kinds: &[Vec<Bound>]) -> usize {
        let rounds = |bounds: &Vec<Bound>| bounds.partition_point(|&bound| self.is_too_low(bound));
        kinds.iter().map(rounds).fold(0, usize::max)
    }

    fn is_first_enough_exact(&self, kinds: &[Vec<Bound>]) -> bool {
        let one_fewer = self.first_enough(kinds) - 1;
        let mut bounds = kinds.iter().map(|bounds| bounds[one_fewer]);
        bounds.any(|bound| bound.is_exact() && self.is_too_low(bound))
    }
}

/// Lifts each bound to at least the one for as many rounds in `floors`.
fn raise(bounds: &mut [Bound], floors: &[Bound]) {
    for (bound, floor) in bounds.iter_mut().zip(floors) {
        if floor.weight > bound.weight {
            *bound = Bound::at_least(floor.weight);
        }
    }
}

/// What the searches for one Ψ share.
pub(super) struct Searches<'a> {
    /// For differences and for masks.
    pub(super) models: &'a [Model; 2],
    /// The bounds on active boxes B. No search on bytes gives less than they imply.
    pub(super) boxes: &'a TrailBounds,
    /// The most rounds to search. With 16, clustered trails go on until they are enough for the block.
    pub(super) longest: usize,
    pub(super) max_work: u64,
    pub(super) stop: Stop<'a>,
}

impl Searches<'_> {
    /// The bounds on single trails, up to `rounds`.
    pub(super) fn single(&self, kind: Kind, rounds: usize) -> Ladder {
        let prices = Prices::of_sboxes(&self.models[0], kind.credit());
        // The keyed search runs twice, and soon gets slow.
        let share = if kind == Kind::KeyedDifferential {
            4
        } else {
            1
        };
        let is_last = |searched, _| searched == self.longest;
        self.ladder(kind, prices, rounds, self.max_work / share, &is_last)
    }

    /// The bounds on trails that differ only inside boxes B. It searches until one is enough for the block.
    fn clustered(&self, kind: Kind) -> Ladder {
        let prices = Prices {
            box_b: CLUSTER[kind.side()],
            extra_sbox: 0,
            psi: kind.credit(),
        };
        let is_last = |searched, bound: Bound| {
            bound.bits() >= self.boxes.block_bits() as f64
                || (searched == self.longest && searched < ROUNDS)
        };
        self.ladder(
            kind,
            prices,
            MOST_ROUNDS_NEEDED,
            self.max_work / 8,
            &is_last,
        )
    }

    /// Bounds for up to `rounds` rounds. After the one that `is_last` picks, it only adds up shorter ones.
    fn ladder(
        &self,
        kind: Kind,
        prices: Prices,
        rounds: usize,
        max_work: u64,
        is_last: &dyn Fn(usize, Bound) -> bool,
    ) -> Ladder {
        // Only a trail's first round has the uniform plaintext, so a keyed bound does not hold for
        // later pieces of it. Those need a ladder of their own.
        let inner = (prices.psi == PsiCredit::Keyed).then(|| {
            let psi = PsiCredit::KeyedInside;
            (self.ladder(kind, Prices { psi, ..prices }, rounds, max_work, is_last)).weights()
        });
        let floors = inner.clone().unwrap_or_else(|| self.floors(kind, prices));
        let mut ladder = Ladder::new(prices, inner, max_work);
        for (r, &floor) in floors.iter().enumerate().take(rounds + 1).skip(2) {
            if is_last(r, ladder.climb(&self.models[kind.side()], floor, self.stop)) {
                ladder.work_left = 0;
            }
        }
        ladder
    }

    /// What the active boxes B alone weigh, from no rounds up.
    fn floors(&self, kind: Kind, prices: Prices) -> Vec<u32> {
        let known = [self.boxes.differential(), self.boxes.linear()][kind.side()];
        let boxes = |rounds: usize| match rounds.checked_sub(1).and_then(|i| known.get(i)) {
            Some(&boxes) => boxes,
            None => rounds as u32 / 2,
        };
        Vec::from_iter((0..=MOST_ROUNDS_NEEDED).map(|rounds| prices.box_b * boxes(rounds)))
    }
}
