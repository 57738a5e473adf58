//! The two figures of a Ψ, and how they compare with another's.

use alloc::vec::Vec;

use crate::analysis::{distinguishers::Distinguisher, trails::TrailBounds};

/// What is proven of one Ψ's cipher, and what was broken.
///
/// ```
/// use lai_massey::algebra::Field;
/// use lai_massey::analysis::assessment::{Assessment, Comparison};
/// use lai_massey::analysis::distinguishers::{Experiment, OneThread};
/// use lai_massey::analysis::trails::bounds;
/// use lai_massey::custom::Tables;
/// use lai_massey::permutation::CompletePermutation;
/// use lai_massey::permutation::families::{generate, linear_orthomorphism};
///
/// fn assess(psi: &CompletePermutation) -> Result<Assessment, lai_massey::custom::Error> {
///     let experiment = Experiment::new(psi, &Tables::new_vartime(psi)?)?;
///     Ok(Assessment::new(bounds(psi)?, experiment.search(&OneThread)))
/// }
///
/// let field = Field::new(256)?;
/// let mine = assess(&generate(&field, 4, 2, 1)?)?;
/// let linear = assess(&linear_orthomorphism(&field, 4)?)?;
/// assert_eq!((mine.rounds_distinguished(), mine.bounds().rounds_needed()), (2, 6));
/// assert_eq!(mine.compare(&linear), Comparison::Better);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Assessment {
    bounds: TrailBounds,
    distinguishers: Vec<Distinguisher>,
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
        }
    }

    /// The proven bounds.
    pub fn bounds(&self) -> &TrailBounds {
        &self.bounds
    }

    /// Every finding.
    pub fn distinguishers(&self) -> &[Distinguisher] {
        &self.distinguishers
    }

    /// The most rounds that a test told from an ideal cipher.
    pub fn rounds_distinguished(&self) -> usize {
        let rounds = self.distinguishers.iter().map(|found| found.rounds);
        rounds.max().unwrap_or(0)
    }

    /// Compares the rounds distinguished, and the rounds that the bounds need. That is fair only at
    /// the same block size and effort.
    pub fn compare(&self, other: &Self) -> Comparison {
        let orders = [
            self.rounds_distinguished()
                .cmp(&other.rounds_distinguished()),
            self.bounds
                .rounds_needed()
                .cmp(&other.bounds.rounds_needed()),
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
