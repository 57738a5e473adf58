//! The search for ends that no trail joins, over one number of rounds.
//!
//! A *side* is a byte by which a gate is known to be active or not. For each side that depends on the
//! two ends alone, the search either *cuts* it, which confines the ends to where it is zero, or *keeps*
//! it nonzero. It ends when the zeros force a condition on the ends that no cut chose.

use alloc::vec::Vec;
use core::ops::ControlFlow::{self, Break, Continue};

use super::space::{Conflict, Space};
use crate::analysis::{
    Stop,
    bytes::{model::Model, search::Halt},
};

/// Choices that keep up to this many sides are tried first, the fewest first. Ends with few active
/// bytes reach furthest, so that matters where the work runs out.
const FEW_KEPT: usize = 4;

/// What a visit to a witness costs.
const WORK_PER_WITNESS: u64 = 100_000;

/// Called with each input and output that no trail joins, in the model's direction.
pub(super) type Visit<'v> = &'v mut dyn FnMut([Vec<u8>; 2]) -> ControlFlow<Halt>;

/// Which ends to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ends {
    /// Those with L = R, which pass the first and the last F for nothing. They are far fewer.
    PassingF,
    Any,
}

pub(super) struct Search<'a> {
    space: Space<'a>,
    sides: Vec<usize>,
    kept: Vec<usize>,
    max_work: u64,
    stop: Stop<'a>,
}

impl<'a> Search<'a> {
    pub(super) fn new(model: &'a Model, rounds: usize, max_work: u64, stop: Stop<'a>) -> Self {
        let space = Space::new(model, rounds);
        let mut sides = Vec::from_iter(space.gates.iter().flat_map(|gate| gate.watched()));
        // From both ends inwards, as an outer cut is what lets an inner side depend on the ends alone.
        let (first, last) = (sides[0], sides[sides.len() - 1]);
        sides.sort_by_key(|&side| (side - first).min(last - side));
        Self {
            space,
            sides,
            kept: Vec::new(),
            max_work,
            stop,
        }
    }

    /// It continues only if it tried every choice of cuts.
    pub(super) fn run(mut self, ends: Ends, visit: Visit<'_>) -> ControlFlow<Halt> {
        if let Err(conflict) = self.start(ends) {
            return visit(self.space.witness(conflict));
        }
        self.space.settle();
        (0..=FEW_KEPT)
            .chain([usize::MAX])
            .try_for_each(|keeps| self.descend(keeps, visit))
    }

    fn start(&mut self, ends: Ends) -> Result<(), Conflict> {
        let space = &mut self.space;
        space.join()?;
        space.propagate()?;
        if ends == Ends::PassingF {
            let outer = [0, space.f_columns.len() - 1].map(|round| space.f_columns[round].clone());
            for column in outer.into_iter().flatten() {
                if space.can_cut(column) {
                    space.cut(column);
                    space.propagate()?;
                }
            }
        }
        Ok(())
    }

    /// Tries every choice that keeps at most `keeps` more of the sides that it could have cut.
    fn descend(&mut self, mut keeps: usize, visit: Visit<'_>) -> ControlFlow<Halt> {
        let (mark, kept) = (self.space.mark(), self.kept.len());
        while let Some(side) = self.open_side() {
            if self.space.work > self.max_work || (self.stop)() {
                return Break(Halt::GaveUp);
            }
            self.space.cut(side);
            if self.space.has_both_ends() && !self.kept.iter().any(|&kept| self.space.is_zero(kept))
            {
                match self.space.propagate() {
                    Ok(()) => self.descend(keeps, visit)?,
                    Err(conflict) => {
                        self.space.work += WORK_PER_WITNESS;
                        visit(self.space.witness(conflict))?;
                    }
                }
                let Some(fewer) = keeps.checked_sub(1) else {
                    break;
                };
                keeps = fewer;
            }
            self.space.undo(mark);
            self.kept.push(side);
        }
        self.space.undo(mark);
        self.kept.truncate(kept);
        Continue(())
    }

    fn open_side(&mut self) -> Option<usize> {
        self.space.work += self.sides.len() as u64;
        let mut sides = self.sides.iter().copied();
        sides.find(|side| self.space.can_cut(*side) && !self.kept.contains(side))
    }
}
