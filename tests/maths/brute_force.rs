//! Verdicts, collisions and inverses against all q^n points.

use std::collections::BTreeMap;

use lai_massey::{
    algebra::{Element, Matrix},
    permutation::{
        Case, CompletePermutation, Error, Failure, Finding, Function, Map, Orthomorphism, Shift,
    },
};

use crate::support::{
    Random, SHIFTS, Vector, all_points, are_distinct, checked, confirm_collision,
    first_coordinates, gf, minus, plus,
};

/// Checks every answer of the library against the map's values, and returns the findings.
fn compare(map: &Map, values: &[Vector]) -> [Finding; 3] {
    let (field, points) = (map.field(), all_points(map.field(), map.n()));
    let permutes = SHIFTS.map(|shift| {
        let images = Vec::from_iter(values.iter().zip(&points).map(|(value, x)| match shift {
            Shift::None => value.clone(),
            Shift::PlusIdentity => plus(field, value, x),
            Shift::MinusIdentity => minus(field, value, x),
        }));
        let pairs = || points.iter().zip(&images);
        assert!(pairs().all(|(x, image)| map.evaluate_shifted(shift, x).unwrap() == *image));
        match map.inverse(shift) {
            Ok(inverse) => {
                assert!(pairs().all(|(x, image)| inverse.evaluate(image).unwrap() == *x))
            }
            Err(Error::Refuted(finding)) => confirm_collision(map, &finding),
            Err(other) => panic!("{other}"),
        }
        are_distinct(&images)
    });
    let verdict = checked(map);
    assert_eq!(verdict.is_permutation(), permutes[0], "{map:?}");
    assert_eq!(verdict.is_complete(), permutes[0] && permutes[1], "{map:?}");
    assert_eq!(
        verdict.is_orthomorphism(),
        Some(permutes[0] && permutes[2]),
        "{map:?}"
    );
    assert_eq!(
        CompletePermutation::new(map.clone()).is_ok(),
        verdict.is_complete()
    );
    assert_eq!(
        Some(Orthomorphism::new(map.clone()).is_ok()),
        verdict.is_orthomorphism()
    );
    [
        verdict.permutation,
        verdict.complete,
        verdict.orthomorphism.unwrap(),
    ]
}

/// The case and the fibre condition, from ranks.
fn confirm_case(map: &Map, finding: &Finding) {
    let (field, n, m) = (map.field(), map.n(), map.m());
    let c = if finding.shift == Shift::PlusIdentity {
        1
    } else {
        field.neg(1)
    };
    let scalar = Matrix::from_fn(field, n, n, |i, j| c * Element::from(i == j)).unwrap();
    let shifted = map.outer().add(&scalar).unwrap();
    let number = match shifted.rank() {
        rank if rank == n => Some(1),
        rank if rank == n - m => Some(2),
        rank => (rank > n - m).then_some(3),
    };
    assert_eq!(
        (finding.rank, finding.case.unwrap().number()),
        (shifted.rank(), number)
    );
    let stacked = Matrix::from_rows(field, &Vec::from_iter(shifted.rows().chain(map.a().rows())));
    let failure = finding
        .collision
        .as_ref()
        .map(|collision| collision.failure);
    if failure != Some(Failure::G) {
        assert_eq!(failure == Some(Failure::Fibre), stacked.unwrap().rank() < n);
    }
}

#[test]
fn thousands_of_random_maps_reach_every_case_and_every_failure() {
    let mut reached = BTreeMap::<String, usize>::new();
    let sizes = [
        (2, 7, 3000),
        (3, 4, 4000),
        (4, 4, 800),
        (5, 3, 800),
        (7, 3, 100),
        (8, 2, 100),
        (9, 2, 200),
    ];
    for (order, largest_n, count) in sizes {
        let mut random = Random::new(&gf(order), order.into());
        for _ in 0..count {
            let n = random.rng.usize(2..=largest_n);
            let m = random.rng.usize(1..n);
            let (map, values) = random.map(n, m);
            for finding in &compare(&map, &values)[1..] {
                confirm_case(&map, finding);
                let failure = finding
                    .collision
                    .as_ref()
                    .map(|collision| collision.failure);
                let key = (
                    order % 2 == 0,
                    map.b().is_some(),
                    finding.shift,
                    finding.case.unwrap(),
                    failure,
                );
                *reached.entry(format!("{key:?}")).or_default() += 1;
            }
        }
    }

    let (g, fibre, h) = (Some(Failure::G), Some(Failure::Fibre), Some(Failure::H));
    let possible = [
        (Case::FullRank, vec![None, g, h]),
        (Case::LeastRank, vec![None, g, fibre, h]),
        (Case::Between, vec![None, g, fibre, h]),
        (Case::RankTooLow, vec![g, fibre]),
    ];
    for (even, extension) in [(false, false), (false, true), (true, false), (true, true)] {
        for shift in [Shift::PlusIdentity, Shift::MinusIdentity] {
            for (case, failures) in &possible {
                for failure in failures {
                    let key = format!("{:?}", (even, extension, shift, case, failure));
                    assert!(reached.remove(&key).is_some(), "never reached: {key}");
                }
            }
        }
    }
    assert!(reached.is_empty(), "impossible: {reached:?}");
}

/// g is triangular in a shuffled order but for one random spoiler, so groups with a context, long
/// augmenting paths and collisions in early groups all turn up.
#[test]
fn nearly_triangular_maps_match_brute_force() {
    let mut outcomes = [0; 2];
    for (order, m) in [(2, 7), (3, 4), (4, 3), (5, 3)] {
        let (field, n) = (gf(order), m + 1);
        let mut random = Random::new(&field, 5);
        for _ in 0..60 {
            let mut solved = Vec::from_iter(1..=m);
            random.rng.shuffle(&mut solved);
            let mut g = vec![String::new(); m];
            for (done, &i) in solved.iter().enumerate() {
                let among = if random.rng.usize(..m) == 0 { m } else { done };
                let mut other = || {
                    random
                        .rng
                        .choice(&solved[..among])
                        .map_or("1".into(), |j| format!("x{j}"))
                };
                g[i - 1] = format!(
                    "P(x{i} + {}*{}) + {}*{}",
                    other(),
                    other(),
                    other(),
                    other()
                );
            }
            let mixing = random.full_rank(m, m);
            let mixed = (1..).zip(mixing.rows()).map(|(i, row)| {
                let terms = row
                    .iter()
                    .zip(&g)
                    .map(|(factor, g)| format!(" + {factor}*({g})"));
                format!("-x{i}{}", String::from_iter(terms))
            });
            let psi = Vec::from_iter(mixed.chain(["0".into()]));
            let maps = [("P", &random.permutation()[..])];
            let psi = Function::from_expressions(&field, m, &psi, &maps).unwrap();
            let map = Map::new(random.outer(n), first_coordinates(&field, m, n), psi).unwrap();
            let values = Vec::from_iter(
                all_points(&field, n)
                    .iter()
                    .map(|x| map.evaluate(x).unwrap()),
            );
            outcomes[usize::from(compare(&map, &values)[0].holds())] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}
