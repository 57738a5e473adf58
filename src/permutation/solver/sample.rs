//! Looks for a collision in a map that is too large to decide. To find none proves nothing.

use alloc::{vec, vec::Vec};

use super::{Pair, Solver, Stage};
use crate::{
    algebra::Element,
    permutation::{
        limits::{MAX_SAMPLE_OPERATIONS, MAX_SAMPLES},
        split_mix::SplitMix,
    },
};

/// What one sample costs beside the stage's own operations: drawing, hashing and sorting it.
const OPERATIONS_PER_SAMPLE: u64 = 64;

/// Two points with one image, if the samples have any. The stages share the work equally.
pub(super) fn collision(solver: &mut Solver) -> Option<Pair> {
    let nonlinear = solver.stages.iter().filter(|stage| !stage.is_linear());
    let share = MAX_SAMPLE_OPERATIONS / nonlinear.count().max(1) as u64;
    (0..solver.stages.len()).rev().find_map(|index| {
        let stage = &mut solver.stages[index];
        let samples = MAX_SAMPLES.min(share / (OPERATIONS_PER_SAMPLE + stage.point_cost()));
        let pair = if stage.points() <= samples {
            stage.decide().err()
        } else {
            in_stage(stage, samples)
        };
        solver.extend(index, pair?)
    })
}

/// Two points that differ only in the stage's group and agree on its outputs.
///
/// A small group is tried whole, under as many values of its context as the samples allow.
fn in_stage(stage: &Stage, samples: u64) -> Option<Pair> {
    let (field, group) = (stage.field(), stage.variables());
    let group_points = field.points(group.len());
    let draw = |point: &mut [Element], variables: &[usize], random: &mut SplitMix| {
        for &variable in variables {
            point[variable] = random.below(field.order() as usize) as Element;
        }
    };
    let (per_context, mut contexts) = (group_points.min(samples), SplitMix(u64::MAX));
    (0..samples.checked_div(per_context)?).find_map(|_| {
        let mut point = vec![0; stage.inputs()];
        draw(&mut point, stage.context(), &mut contexts);
        among(stage, point, per_context as u32, &|point, number| {
            if per_context == group_points {
                stage.assign(point, number);
            } else {
                draw(point, group, &mut SplitMix(number.into()));
            }
        })
    })
}

/// A collision among `count` samples. `place` puts the sample with a given number into `point`.
fn among(
    stage: &Stage,
    mut point: Vec<Element>,
    count: u32,
    place: &dyn Fn(&mut [Element], u32),
) -> Option<Pair> {
    // Each sample's number, below a hash of its outputs.
    let mut seen: Vec<u64> = Vec::new();
    let mut outputs = vec![0; stage.variables().len()];
    // Most collisions show early, so look at them each time that the samples have grown fourfold.
    while seen.len() < count as usize {
        let done = seen.len() as u32;
        for number in done..count.min(4 * done.max(256)) {
            place(&mut point, number);
            stage.own_outputs(&point, &mut outputs);
            let hash = (outputs.iter()).fold(0, |hash, &y| SplitMix(hash ^ u64::from(y)).bits());
            seen.push(hash - hash % MAX_SAMPLES + u64::from(number));
        }
        seen.sort_unstable();
        let alike = |pair: &&[u64]| pair[0] / MAX_SAMPLES == pair[1] / MAX_SAMPLES;
        for pair in seen.windows(2).filter(alike) {
            let [first, second] = [pair[0], pair[1]].map(|entry| {
                place(&mut point, (entry % MAX_SAMPLES) as u32);
                point.clone()
            });
            if first != second && stage.evaluate(&first) == stage.evaluate(&second) {
                return Some((first, second));
            }
        }
    }
    None
}
