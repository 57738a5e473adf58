//! Decides whether a map on F_q^m is a permutation, and inverts it. The map is the g or h of
//! [`agw`](super::agw).
//!
//! Visiting all q^m points would be too slow. So [`split`] orders the variables in groups, each of which
//! can be solved for once the earlier ones are known, and a [`Stage`] searches one group's points.
//! If those are still too many, [`sample`] looks for a collision among some of them.

mod sample;
mod split;
mod stage;

use alloc::{vec, vec::Vec};

use super::{
    function::Sum,
    limits::{Limit, MAX_GROUP_POINTS, MAX_OPERATIONS, MAX_TOTAL_POINTS},
};
use crate::algebra::{Element, Matrix};

pub(crate) use stage::Stage;

/// Two different points with the same image.
pub(super) type Pair = (Vec<Element>, Vec<Element>);

/// A map on F_q^m in block-triangular form, not yet decided.
pub(super) struct Plan {
    solver: Solver,
    /// See [`split::Split::surplus`].
    surplus: Option<usize>,
}

/// The inverse of a permutation G of F_q^m.
pub(crate) struct Solver {
    basis_change: Matrix,
    /// G after the change of basis.
    triangular: Sum,
    stages: Vec<Stage>,
}

impl Plan {
    pub(super) fn new(map: &Sum) -> Self {
        let split::Split {
            basis_change,
            groups,
            surplus,
        } = split::split(map);
        let triangular = map.then(&basis_change);
        let mut in_play = vec![false; map.inputs()];
        groups
            .iter()
            .flatten()
            .for_each(|&variable| in_play[variable] = true);
        let stages: Vec<Stage> = groups
            .into_iter()
            .map(|group| Stage::new(&triangular, group, &in_play))
            .collect();
        Self {
            solver: Solver {
                basis_change,
                triangular,
                stages,
            },
            surplus,
        }
    }

    fn require_limits(&self) -> Result<(), Limit> {
        let stages = self.solver.stages.iter();
        if let Some(stage) = stages
            .clone()
            .find(|stage| stage.points() > MAX_GROUP_POINTS)
        {
            let mut variables = stage.enumerated();
            variables.sort_unstable();
            let order = stage.field().order();
            return Err(Limit::Group { variables, order });
        }
        if stages.clone().map(Stage::points).sum::<u64>() > MAX_TOTAL_POINTS {
            return Err(Limit::TotalPoints);
        }
        if stages.map(Stage::operations).fold(0, u64::saturating_add) > MAX_OPERATIONS {
            return Err(Limit::Operations);
        }
        Ok(())
    }

    /// The variables that each nonlinear stage searches.
    pub(super) fn groups(&self) -> Vec<Vec<usize>> {
        let nonlinear = self.solver.stages.iter().filter(|stage| !stage.is_linear());
        nonlinear.map(Stage::enumerated).collect()
    }

    /// The inverse, or two points that collide. The outer error means that neither was found.
    pub(super) fn decide(mut self) -> Result<Result<Solver, Pair>, Limit> {
        match self.require_limits() {
            Ok(()) => Ok(self.search()),
            Err(limit) => sample::collision(&mut self.solver).map(Err).ok_or(limit),
        }
    }

    fn search(self) -> Result<Solver, Pair> {
        let Self {
            mut solver,
            surplus,
        } = self;
        // Last stage first. When one fails, the later ones are known to be invertible, so they can
        // extend its collision to one of the whole map.
        for index in (0..solver.stages.len()).rev() {
            if let Err(pair) = solver.stages[index].decide() {
                return Err(solver
                    .extend(index, pair)
                    .expect("later stages are decided"));
            }
        }
        let Some(surplus) = surplus else {
            return Ok(solver);
        };
        // The other variables alone reach every value that the surplus one can, which gives a collision.
        let mut second = vec![0; solver.triangular.inputs()];
        second[surplus] = 1;
        Err((
            solver.solve_triangular(&solver.triangular.evaluate(&second)),
            second,
        ))
    }
}

impl Solver {
    /// Takes G's output to coordinates in which output i belongs to variable i.
    pub(crate) fn to_stages(&self) -> &Matrix {
        &self.basis_change
    }

    /// In the order of solving: no stage moves the outputs of an earlier one.
    pub(crate) fn stages(&self) -> &[Stage] {
        &self.stages
    }

    pub(super) fn solve(&self, image: &[Element]) -> Vec<Element> {
        self.solve_triangular(&self.basis_change.times_vector(image))
    }

    /// Extends a collision of one stage to the later ones. `None` if that needs an undecided one.
    fn extend(&self, index: usize, (first, mut second): Pair) -> Option<Pair> {
        for later in &self.stages[index + 1..] {
            let target = later.evaluate(&first);
            if later.is_invertible() {
                later.solve(&mut second, target);
            } else if later.evaluate(&second) != target {
                return None;
            }
        }
        Some((first, second))
    }

    fn solve_triangular(&self, image: &[Element]) -> Vec<Element> {
        let mut point = vec![0; image.len()];
        for stage in &self.stages {
            stage.solve(
                &mut point,
                stage.variables().iter().map(|&i| image[i]).collect(),
            );
        }
        point
    }
}
