//! How far repeated applications of a Ψ carry each element of its input.

use alloc::{vec, vec::Vec};

use super::random::Random;
use crate::permutation::Map;

const SAMPLES: usize = 32;

/// The applications of `map` that it takes for every element to reach every other, or `None` if some
/// element never reaches another.
///
/// Element i reaches j in one step if changing it changed output j at one of 32 random points, so a
/// dependence that rarely shows counts as none.
///
/// ```
/// use lai_massey::algebra::Field;
/// use lai_massey::analysis::diffusion::steps_to_mix;
/// use lai_massey::permutation::families::linear_orthomorphism;
///
/// // (a, b) → (b, a + b) keeps element i of a and of b away from all the others.
/// assert_eq!(steps_to_mix(linear_orthomorphism(&Field::new(256)?, 8)?.map()), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn steps_to_mix(map: &Map) -> Option<usize> {
    let reaches = dependence(map)?;
    (0..map.n()).try_fold(0, |most, start| {
        let (mut reached, mut frontier) = (vec![false; map.n()], vec![start]);
        reached[start] = true;
        let mut steps = 0;
        while reached.contains(&false) {
            let is_new = |&j: &usize| !reached[j] && frontier.iter().any(|&i| reaches[i][j]);
            frontier = (0..map.n()).filter(is_new).collect();
            frontier.first()?;
            frontier.iter().for_each(|&j| reached[j] = true);
            steps += 1;
        }
        Some(most.max(steps))
    })
}

fn dependence(map: &Map) -> Option<Vec<Vec<bool>>> {
    let (field, n) = (map.field(), map.n());
    let mut random = Random::new(0);
    let mut reaches = vec![vec![false; n]; n];
    for _ in 0..SAMPLES {
        let x = random.point(field, n);
        let y = map.evaluate(&x).ok()?;
        for (i, row) in reaches.iter_mut().enumerate() {
            let mut changed = x.clone();
            changed[i] = field.add(x[i], 1 + random.below(field.order() - 1));
            for ((reached, before), after) in
                row.iter_mut().zip(&y).zip(map.evaluate(&changed).ok()?)
            {
                *reached |= *before != after;
            }
        }
    }
    Some(reaches)
}
