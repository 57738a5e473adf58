//! The two figures of a Ψ, and how they compare with another's.

use alloc::vec::Vec;

use crate::analysis::{distinguishers::Distinguisher, trails::TrailBounds};

/// What is proven of one Ψ's cipher, and what was broken. See [the module](super) for an example.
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
