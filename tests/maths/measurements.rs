//! The measurements of a Ψ, against their definitions over all q^n points.

use std::collections::HashMap;

use lai_massey::{
    algebra::Field,
    analysis::psi::{Count, Figure, Obstacle, measure},
    permutation::{Function, Map, families},
};

use crate::support::{
    Random, Vector, all_points, expressions, first_coordinates, gf, index_of, minus, plus,
};

/// The largest number, and the largest one below `all`.
fn two_largest(numbers: impl Iterator<Item = usize>, all: usize) -> [u128; 2] {
    let fold = |[any, below]: [usize; 2], number: usize| [any.max(number), below.max(number % all)];
    numbers.fold([0; 2], fold).map(|number| number as u128)
}

/// The values of x ↦ f(x + a) − f(x).
fn derivative(field: &Field, points: &[Vector], values: &[Vector], a: &Vector) -> Vec<Vector> {
    let moved = |x: &Vector| &values[index_of(field, &plus(field, x, a))];
    points
        .iter()
        .zip(values)
        .map(|(x, value)| minus(field, moved(x), value))
        .collect()
}

/// How many times a function can be differentiated along the axes, in order, and stay nonzero.
fn degree(field: &Field, points: &[Vector], values: &[Vector], first_axis: usize) -> Option<u32> {
    values.iter().flatten().find(|&&element| element != 0)?;
    let axes = std::iter::successors(Some(first_axis), |axis| {
        Some(axis * field.characteristic() as usize)
    });
    let lower = |axis| {
        degree(
            field,
            points,
            &derivative(field, points, values, &points[axis]),
            axis,
        )
    };
    Some(
        axes.take_while(|&axis| axis < points.len())
            .filter_map(lower)
            .max()
            .map_or(0, |degree| degree + 1),
    )
}

/// Holds a figure to the truth, and says whether it is exact.
#[track_caller]
fn agrees(figure: Figure<Count>, truth: u128) -> bool {
    match figure {
        Figure::Exact(count) => assert_eq!(count.to_u128(), Some(truth)),
        Figure::AtMost(count) => assert!(count.to_u128() >= Some(truth)),
        other => panic!("{other}"),
    }
    matches!(figure, Figure::Exact(_))
}

fn compare(map: &Map) {
    let (field, points) = (map.field(), all_points(map.field(), map.n()));
    let values = Vec::from_iter(points.iter().map(|x| map.evaluate(x).unwrap()));
    let (found, all) = (measure(map), points.len());

    let fixed = points
        .iter()
        .zip(&values)
        .filter(|(x, value)| x == value)
        .count();
    assert!(agrees(found.fixed_points, fixed as u128));
    let degree = degree(field, &points, &values, 1).unwrap();
    assert_eq!(
        (found.degree, found.affine),
        (Figure::Exact(degree), Some(degree == 1))
    );

    let entries = points[1..].iter().flat_map(|a| {
        let mut counts = HashMap::<_, usize>::new();
        derivative(field, &points, &values, a)
            .into_iter()
            .for_each(|b| *counts.entry(b).or_default() += 1);
        counts.into_values()
    });
    let [uniformity, below] = two_largest(entries, all);
    assert_eq!(found.differential_uniformity.to_u128(), Some(uniformity));
    assert!(agrees(found.nontrivial_differential_uniformity, below));

    if field.characteristic() == 2 {
        let values = Vec::from_iter(values.iter().map(|value| index_of(field, value)));
        let coefficient = |masks: usize| {
            let odd = |&x: &usize| {
                ((x & (masks % all)) ^ (values[x] & (masks / all))).count_ones() % 2 == 1
            };
            all.abs_diff(2 * (0..all).filter(odd).count())
        };
        let [linearity, below] = two_largest((all..all * all).map(coefficient), all);
        assert!(agrees(found.linearity, linearity) && agrees(found.nontrivial_linearity, below));
    }
}

#[test]
fn random_maps_match_brute_force() {
    for (order, largest_n) in [(2, 6), (3, 4), (4, 3), (5, 2), (8, 2), (9, 2)] {
        let mut random = Random::new(&gf(order), 1);
        for _ in 0..100 {
            let n = random.rng.usize(2..=largest_n);
            let m = random.rng.usize(1..n);
            compare(&random.map(n, m).0);
        }
    }
}

fn with_psi(psi: Function) -> Map {
    let (field, n) = (psi.field().clone(), psi.outputs());
    Map::new(
        Random::new(&field, 0).full_rank(n, n),
        first_coordinates(&field, psi.inputs(), n),
        psi,
    )
    .unwrap()
}

#[test]
fn blocks_combine_rightly_whether_or_not_they_share_outputs() {
    let (gf2, gf4) = (gf(2), gf(4));
    compare(&with_psi(expressions(
        &gf2,
        5,
        &["x1*x2 + x3*x4*x5", "0", "0", "0", "0", "0"],
    )));
    compare(&with_psi(expressions(
        &gf2,
        5,
        &["x1*x2", "x3*x4*x5", "0", "0", "0", "0"],
    )));
    compare(&with_psi(expressions(
        &gf4,
        2,
        &["x1^3 + 2*x2^3", "x1^2", "0"],
    )));
    compare(&with_psi(expressions(&gf4, 2, &["x1^2", "x2^2 + 1", "0"])));
    let mut random = Random::new(&gf2, 3);
    let no_affine_component =
        with_psi(Function::from_fn(&gf2, 5, 6, |_| random.vector(6)).unwrap());
    assert_ne!(measure(&no_affine_component).linearity.to_string(), "64");
    compare(&no_affine_component);
}

#[test]
fn the_default_has_the_figures_of_the_aes_box() {
    // The S-box has differential uniformity 4 and linearity 32, out of 256, and degree 7.
    let found = measure(families::default_psi(8).unwrap().map());
    let figures = [
        found.fixed_points,
        found.nontrivial_differential_uniformity,
        found.linearity,
        found.nontrivial_linearity,
    ];
    assert_eq!(
        figures.map(|figure| figure.to_string()),
        ["1", "2^58", "2^64", "2^61"]
    );
    assert_eq!(
        (found.degree, found.affine),
        (Figure::Exact(7), Some(false))
    );
    assert_eq!(found.differential_uniformity.to_u128(), Some(1 << 64));
}

#[test]
fn what_is_too_large_is_bounded_or_left_undone() {
    let field = gf(256);
    let padded = |first: &str| {
        measure(&with_psi(expressions(
            &field,
            4,
            &[first, "0", "0", "0", "0"],
        )))
    };
    let product = padded("x1*x2*x3*x4");
    assert_eq!(
        (product.degree, product.affine),
        (Figure::AtMost(32), Some(false))
    );
    assert_eq!(
        product.nontrivial_differential_uniformity,
        Figure::NotComputed(Obstacle::TooLarge)
    );
    assert_eq!(product.linearity, Figure::Exact(product.points));
    assert_eq!(
        padded("x1*x2*x3*(x4 + 1) + x1*x2*x3*x4 + x1*x2*x3").affine,
        None
    );
    assert_eq!(
        padded("x1^254 + x2^254 + x3^254")
            .nontrivial_linearity
            .to_string(),
        "at most 2^37"
    );

    let odd = measure(&with_psi(expressions(&gf(5), 1, &["x1^2", "x1^3"])));
    assert_eq!(
        odd.linearity,
        Figure::NotComputed(Obstacle::OddCharacteristic)
    );
    let linear = measure(
        families::linear_orthomorphism(&gf(65521), 64)
            .unwrap()
            .map(),
    );
    assert_eq!(
        (linear.affine, linear.fixed_points.to_string()),
        (Some(true), "1".into())
    );
    assert_eq!(
        (linear.points.to_string(), linear.points.to_u128()),
        ("65521^64".into(), None)
    );
}
