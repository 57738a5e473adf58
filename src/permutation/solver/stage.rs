//! One group of variables: deciding it, and solving for it.

use alloc::{collections::BTreeSet, vec, vec::Vec};

use super::Pair;
use crate::{
    algebra::{Element, Field},
    permutation::function::{Argument, Sum, Term},
};

/// A group of variables together with the outputs that belong to it.
pub(crate) struct Stage {
    variables: Vec<usize>,
    context: Vec<usize>,
    outputs: Sum,
    /// The terms of `outputs` that depend on the group.
    own_terms: Vec<Term>,
    /// Set if the context only offsets the group's one variable, as in S(x3 + x1·x2). The stage is then
    /// tabulated with the context at zero.
    argument: Option<Argument>,
    /// The inverse table, with a block for each value of the context. Its index is the outputs minus
    /// their value with the group at zero, and its entry is the group's value. Empty for a linear stage.
    preimages: Vec<u32>,
}

const UNSEEN: u32 = u32::MAX;

impl Stage {
    /// `map` is in the split's basis. Variables that are not `in_play` stay zero.
    pub(super) fn new(map: &Sum, variables: Vec<usize>, in_play: &[bool]) -> Self {
        let outputs = map.select(&variables);
        let (mut own_terms, mut context) = (Vec::new(), BTreeSet::new());
        for term in &outputs.terms {
            let (own, others): (Vec<usize>, Vec<usize>) = (term.variables().iter().enumerate())
                .filter(|&(position, &i)| in_play[i] && !term.changes(position).is_zero())
                .map(|(_, &i)| i)
                .partition(|i| variables.contains(i));
            if !own.is_empty() {
                own_terms.push(term.clone());
                context.extend(others);
            }
        }
        let context = context.into_iter().collect();
        let argument =
            Argument::common_to(&own_terms, variables[0]).filter(|_| variables.len() == 1);
        Self {
            variables,
            context,
            outputs,
            own_terms,
            argument,
            preimages: Vec::new(),
        }
    }

    pub(super) fn field(&self) -> &Field {
        self.outputs.field()
    }

    /// The variables of the whole map.
    pub(super) fn inputs(&self) -> usize {
        self.outputs.inputs()
    }

    pub(crate) fn variables(&self) -> &[usize] {
        &self.variables
    }

    /// Earlier variables that change how the group acts, rather than just shift its outputs.
    pub(crate) fn context(&self) -> &[usize] {
        &self.context
    }

    /// Whether this is a single variable that enters its output linearly, with a nonzero pivot.
    pub(crate) fn is_linear(&self) -> bool {
        self.own_terms.is_empty()
    }

    /// Whether the group is known to permute its outputs, so that it can be solved for.
    pub(super) fn is_invertible(&self) -> bool {
        self.is_linear() || !self.preimages.is_empty()
    }

    /// The variables that the search counts through, the fastest-changing first.
    pub(crate) fn enumerated(&self) -> Vec<usize> {
        let context = if self.argument.is_some() {
            &[]
        } else {
            &self.context[..]
        };
        [&self.variables[..], context].concat()
    }

    /// How many points deciding the stage visits.
    pub(super) fn points(&self) -> u64 {
        let count = self.enumerated().len();
        if self.is_linear() {
            0
        } else {
            self.field().points(count)
        }
    }

    /// About how many field operations deciding the stage takes.
    pub(super) fn operations(&self) -> u64 {
        let (field, levels) = (self.field(), self.terms_by_level());
        let per_level = levels.iter().enumerate().map(|(level, terms)| {
            let cost = terms.iter().map(|term| term.cost()).sum::<u64>();
            cost.saturating_mul(field.points(levels.len() - level))
        });
        per_level.fold(0, u64::saturating_add)
    }

    /// Sorts the terms into a level for each enumerated variable. A term goes with its fastest-changing
    /// variable, as it need not be computed again until that one changes.
    fn terms_by_level(&self) -> Vec<Vec<&Term>> {
        let enumerated = self.enumerated();
        let mut levels = vec![Vec::new(); enumerated.len()];
        for term in &self.own_terms {
            let level = enumerated.iter().position(|i| term.variables().contains(i));
            levels[level.unwrap_or(0)].push(term);
        }
        levels
    }

    /// Fills in the preimages, or gives two points that differ only in the group and agree on its outputs.
    pub(super) fn decide(&mut self) -> Result<(), Pair> {
        if self.is_linear() {
            return Ok(());
        }
        let (field, width) = (self.field(), self.variables.len());
        let (enumerated, levels) = (self.enumerated(), self.terms_by_level());
        let group_points = field.points(width) as usize;
        let mut preimages = vec![UNSEEN; self.points() as usize];
        let mut point = vec![0; self.outputs.inputs()];
        // Row l is the sum of the terms at level l and above.
        let mut sums = vec![0; (levels.len() + 1) * width];
        let mut at_zero = vec![0; width];
        let mut changed = levels.len() - 1;
        for table in preimages.chunks_exact_mut(group_points) {
            for value in 0..group_points {
                for level in (0..=changed).rev() {
                    let (sum, above) = sums[level * width..].split_at_mut(width);
                    let variable = enumerated[level];
                    sum.copy_from_slice(&above[..width]);
                    field.add_multiple(sum, point[variable], self.outputs.linear.line(variable));
                    levels[level]
                        .iter()
                        .for_each(|term| term.add_to(sum, &point));
                }
                if value == 0 {
                    at_zero.copy_from_slice(&sums[..width]);
                }
                let change = sums
                    .iter()
                    .zip(&at_zero)
                    .map(|(&now, &then)| field.sub(now, then));
                let earlier = core::mem::replace(&mut table[field.index_of(change)], value as u32);
                if earlier != UNSEEN {
                    let mut first = point.clone();
                    self.assign(&mut first, earlier);
                    return Err((first, point));
                }
                changed = field.advance(&mut point, &enumerated).unwrap_or(0);
            }
        }
        self.preimages = preimages;
        Ok(())
    }

    /// The group's outputs at a point.
    pub(super) fn evaluate(&self, point: &[Element]) -> Vec<Element> {
        self.outputs.evaluate(point)
    }

    /// The same without the parts that the group cannot change.
    pub(super) fn own_outputs(&self, point: &[Element], outputs: &mut [Element]) {
        outputs.fill(0);
        for &i in &self.variables {
            (self.field()).add_multiple(outputs, point[i], self.outputs.linear.line(i));
        }
        (self.own_terms.iter()).for_each(|term| term.add_to(outputs, point));
    }

    /// About how many field operations [`Self::own_outputs`] takes.
    pub(super) fn point_cost(&self) -> u64 {
        self.variables.len().pow(2) as u64 + self.own_terms.iter().map(Term::cost).sum::<u64>()
    }

    /// Sets the group's variables, given the earlier ones, so that its outputs are `target`.
    pub(super) fn solve(&self, point: &mut [Element], mut target: Vec<Element>) {
        self.assign(point, 0);
        self.field().subtract(&mut target, &self.evaluate(point));
        self.solve_change(point, &target);
    }

    /// [`Self::solve_change`], with the change passed in the group's own places in `point`.
    pub(crate) fn solve_in_place(&self, point: &mut [Element]) {
        let change: Vec<_> = self.variables.iter().map(|&i| point[i]).collect();
        self.solve_change(point, &change);
    }

    /// Sets the group's variables, given the context, so that its outputs are `change` more than they
    /// are with the group at zero.
    fn solve_change(&self, point: &mut [Element], change: &[Element]) {
        let field = self.field();
        if self.is_linear() {
            let variable = self.variables[0];
            let pivot = self.outputs.linear.line(variable)[0];
            point[variable] = field.mul(change[0], field.reciprocal(pivot));
        } else if let Some(argument) = &self.argument {
            let (variable, mut alone) = (self.variables[0], vec![0; point.len()]);
            point[variable] = 0;
            let (offset, at_zero) = (argument.equivalent(field, point), self.evaluate(&alone)[0]);
            alone[variable] = offset;
            let total = field.add(change[0], field.sub(self.evaluate(&alone)[0], at_zero));
            point[variable] = field.sub(self.preimages[usize::from(total)] as Element, offset);
        } else {
            let context = self.context.iter().map(|&i| point[i]);
            let index = field.index_of(change.iter().copied().chain(context));
            self.assign(point, self.preimages[index]);
        }
    }

    /// Sets the group's variables to the point with this number.
    pub(super) fn assign(&self, point: &mut [Element], value: u32) {
        for (&i, y) in self
            .variables
            .iter()
            .zip(self.field().point_at(value as usize))
        {
            point[i] = y;
        }
    }
}
