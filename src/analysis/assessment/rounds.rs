//! The two figures of a Ψ, and how they compare with another's.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::analysis::{
    Carried, Stop,
    bytes::{ActiveSboxes, ByteModel, Impossible},
    distinguishers::Distinguisher,
    trails::{ROUNDS, TrailBounds},
};

/// What is proven of one Ψ's cipher, and what was broken.
///
/// ```
/// use lai_massey::analysis::assessment::{Assessment, Comparison, linear_part};
/// use lai_massey::analysis::bytes::ByteModel;
/// use lai_massey::analysis::distinguishers::{Experiment, OneThread};
/// use lai_massey::analysis::trails::bounds;
/// use lai_massey::custom::Tables;
/// use lai_massey::permutation::{CompletePermutation, families::default_psi};
///
/// fn assess(psi: &CompletePermutation) -> Result<Assessment, Box<dyn std::error::Error>> {
///     let findings = Experiment::new(psi, &Tables::new_vartime(psi)?)?.search(&OneThread);
///     Ok(Assessment::new(bounds(psi)?, findings).with_byte_model(&ByteModel::new(psi)?))
/// }
///
/// let psi = default_psi(4)?; // for 8-byte blocks
/// let (mine, baseline) = (assess(&psi)?, assess(&linear_part(&psi).unwrap())?);
/// assert_eq!((mine.rounds_needed(), baseline.rounds_needed()), (5, 5));
/// assert_eq!(mine.compare(&baseline), Comparison::NoBetter);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Assessment {
    bounds: TrailBounds,
    distinguishers: Vec<Distinguisher>,
    active_sboxes: Option<ActiveSboxes>,
    /// For differences and for masks.
    impossible: Option<[Impossible; 2]>,
}

/// How one Ψ does beside another. For both figures, fewer rounds are better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// Better by one figure, and no worse by the other.
    Better,
    /// Better by one figure, and worse by the other.
    Mixed,
    /// Better by neither.
    NoBetter,
}

impl Assessment {
    /// Joins the results of [`bounds`](crate::analysis::trails::bounds) and of
    /// [`Experiment::search`](crate::analysis::distinguishers::Experiment::search) for one Ψ.
    pub fn new(bounds: TrailBounds, distinguishers: Vec<Distinguisher>) -> Self {
        Self {
            bounds,
            distinguishers,
            active_sboxes: None,
            impossible: None,
        }
    }

    /// Runs the searches on bytes for the same Ψ, and adds their results.
    #[must_use]
    pub fn with_byte_model(self, model: &ByteModel) -> Self {
        self.with_byte_model_until(model, &|| false, &|_| {})
    }

    pub(crate) fn with_byte_model_until(
        self,
        model: &ByteModel,
        stop: Stop<'_>,
        progress: &dyn Fn(f64),
    ) -> Self {
        Self {
            active_sboxes: Some(model.active_sboxes_until(ROUNDS, stop, progress)),
            impossible: Some(
                [Carried::Differences, Carried::Masks]
                    .map(|carried| model.impossible_until(carried, stop)),
            ),
            ..self
        }
    }

    /// The proven bounds on active S-boxes, if a byte model was given.
    pub fn active_sboxes(&self) -> Option<&ActiveSboxes> {
        self.active_sboxes.as_ref()
    }

    /// The longest impossible differential found, if a byte model was given.
    pub fn impossible_differential(&self) -> Option<Impossible> {
        self.impossible.map(|[differences, _]| differences)
    }

    /// The longest zero correlation found, if a byte model was given.
    pub fn zero_correlation(&self) -> Option<Impossible> {
        self.impossible.map(|[_, masks]| masks)
    }

    /// The rounds from which no single trail beats 2^−(block bits): by the active S-boxes if those
    /// were counted, and otherwise by the active boxes B.
    pub fn rounds_needed(&self) -> usize {
        let by_sboxes = self.active_sboxes().map(ActiveSboxes::rounds_needed);
        (self.bounds.rounds_needed()).min(by_sboxes.unwrap_or(usize::MAX))
    }

    /// `None` if the rounds needed may be fewer: if S-boxes were left out, or the work ran out.
    pub(crate) fn exact_rounds_needed(&self) -> Option<usize> {
        let active = self.active_sboxes()?;
        (active.credits_every_sbox() && active.is_rounds_needed_exact())
            .then(|| self.rounds_needed())
    }

    /// How the rounds needed compare. `None` if the answer could be due to a weaker search on one side.
    pub(crate) fn compare_trails(&self, other: &Self) -> Option<Ordering> {
        let order = self.rounds_needed().cmp(&other.rounds_needed());
        let is_exact = |one: &Self| one.exact_rounds_needed().is_some();
        let is_fair = match (&self.active_sboxes, &other.active_sboxes) {
            (None, None) => true,
            (Some(_), Some(_)) => {
                (order.is_lt() || is_exact(self)) && (order.is_gt() || is_exact(other))
            }
            _ => false,
        };
        is_fair.then_some(order)
    }

    /// The proven bounds on active boxes B.
    pub fn bounds(&self) -> &TrailBounds {
        &self.bounds
    }

    /// Every finding.
    pub fn distinguishers(&self) -> &[Distinguisher] {
        &self.distinguishers
    }

    /// The most rounds that an experiment told from an ideal cipher. Impossible differentials and zero
    /// correlations do not count here, as they were proved and not run.
    pub fn rounds_distinguished(&self) -> usize {
        let rounds = self.distinguishers.iter().map(|found| found.rounds);
        rounds.max().unwrap_or(0)
    }

    /// Compares the rounds distinguished, and the rounds that the bounds need. That is fair only at
    /// the same block size and effort.
    ///
    /// The answer rests on the experiments alone if only one side has counts of S-boxes, or if a count
    /// that is not exact could change it. If neither side was given a byte model, it compares the bounds on
    /// boxes B, which say nothing of what Ψ's S-boxes add.
    pub fn compare(&self, other: &Self) -> Comparison {
        let orders = [
            self.rounds_distinguished()
                .cmp(&other.rounds_distinguished()),
            self.compare_trails(other).unwrap_or(Ordering::Equal),
        ];
        if !orders.iter().any(|order| order.is_lt()) {
            Comparison::NoBetter
        } else if orders.iter().any(|order| order.is_gt()) {
            Comparison::Mixed
        } else {
            Comparison::Better
        }
    }
}
