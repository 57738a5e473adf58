//! Bounds for one round, two rounds and so on, each proved with the help of those before it.

use alloc::{vec, vec::Vec};
use core::ops::ControlFlow::{Break, Continue};

use super::{
    model::Model,
    search::{Halt, Prices, Search, Task},
    weight::{AES_SBOX, Bound},
};
use crate::analysis::Stop;

#[derive(Clone)]
pub(super) struct Ladder {
    pub(super) prices: Prices,
    /// From no rounds up.
    pub(super) bounds: Vec<Bound>,
    /// Bounds on any rounds within a trail, if `bounds` holds only for a trail's first rounds.
    inner: Option<Vec<u32>>,
    /// Once this is 0, a bound is the best sum of two shorter ones.
    pub(super) work_left: u64,
}

impl Ladder {
    pub(super) fn new(prices: Prices, inner: Option<Vec<u32>>, max_work: u64) -> Self {
        Self {
            prices,
            // One round can be inactive.
            bounds: vec![Bound::exact(0); 2],
            inner,
            work_left: max_work,
        }
    }

    pub(super) fn weights(&self) -> Vec<u32> {
        self.bounds.iter().map(|bound| bound.weight).collect()
    }

    /// Bounds on any 0 to `rounds` − 1 rounds within a trail.
    pub(super) fn tails(&self, rounds: usize) -> Vec<u32> {
        self.inner.clone().unwrap_or_else(|| self.weights())[..rounds].to_vec()
    }

    /// Adds the bound for one more round, which is known to be at least `floor`.
    pub(super) fn climb(&mut self, model: &Model, floor: u32, stop: Stop<'_>) -> Bound {
        let rounds = self.bounds.len();
        let tails = &self.tails(rounds);
        let pieces = (1..rounds).map(|first| self.bounds[first].weight + tails[rounds - first]);
        // By completeness, F is active in one of any two rounds.
        let floor = pieces.fold(floor.max(self.prices.box_b), u32::max);
        let mut bound = Bound::at_least(floor);
        if self.work_left > 0 {
            let mut search = Search::new(Task {
                model,
                prices: self.prices,
                tails,
                max_work: self.work_left,
                stop,
            });
            (bound, self.work_left) = match lightest(&mut search, floor) {
                Err(proved) => (Bound::at_least(proved), 0),
                // The floor came from the search on words, which knew more than this model.
                Ok(weight) if weight < floor => (bound, search.work_left()),
                Ok(weight) => (Bound::exact(weight), search.work_left()),
            };
        }
        self.bounds.push(bound);
        bound
    }
}

/// The weight of the lightest trail, or of any that weighs at most `floor`. If the search gives up,
/// the error is the bound that it had proved.
fn lightest(search: &mut Search<'_>, mut floor: u32) -> Result<u32, u32> {
    loop {
        // The limit rises by at least one S-box each time, even if Ψ's have odd weights.
        let mut found = None;
        let flow = search.run(floor + AES_SBOX - 1, &mut |_, weight| {
            found = Some(weight);
            if weight <= floor {
                Break(Halt::Satisfied)
            } else {
                Continue(weight - 1)
            }
        });
        match (flow, found) {
            (Break(Halt::GaveUp), _) | (Break(Halt::Satisfied), None) => return Err(floor),
            (_, Some(weight)) => return Ok(weight),
            (Continue(least_dropped), None) => floor = least_dropped,
        }
    }
}
