//! Maps past the limits: samples refute most, and the rest keep the answers that they have.

use std::ops::Range;

use lai_massey::{
    algebra::{Element, Matrix},
    permutation::{CompletePermutation, Error, Map, Shift, families::default_psi, limits::Limit},
};

use crate::{
    splitting::with_g,
    support::{checked, confirm_collision, expressions, first_coordinates, gf},
};

/// A Feistel network: a permutation that ties these variables together.
fn feistel(variables: Range<usize>) -> Vec<String> {
    let mut last = format!("x{}", variables.end - 1);
    Vec::from_iter(variables.map(|i| {
        last = format!("(x{i} + {last}^3)");
        last.clone()
    }))
}

/// It ties them too, and is no permutation.
fn cycle(variables: Range<usize>) -> Vec<String> {
    let next = variables.clone().cycle().skip(1);
    Vec::from_iter((variables.zip(next)).map(|(i, j)| format!("x{i} + x{j}^3")))
}

fn four_bytes() -> Limit {
    Limit::Group {
        variables: vec![0, 1, 2, 3],
        order: 256,
    }
}

#[test]
fn the_default_with_its_rotation_moved_is_a_permutation_and_not_complete() {
    // (a, b) → (b, S(a) + rot(b))
    let default = default_psi(8).unwrap();
    let outer = Matrix::from_fn(default.field(), 8, 8, |row, column| {
        Element::from(column == (row + 4) % 8 || row >= 4 && column == 4 + (row + 1) % 4)
    });
    let (a, psi) = (default.map().a(), default.map().function());
    let map = Map::new(outer.unwrap(), a.clone(), psi.clone()).unwrap();
    let verdict = checked(&map);
    assert!(verdict.is_permutation() && !verdict.is_complete());
    assert_eq!(verdict.complete.groups, [[0, 1, 2, 3]]);
    let refuted = Error::Refuted(Box::new(verdict.complete));
    assert_eq!(CompletePermutation::new(map).unwrap_err(), refuted);
}

#[test]
fn samples_refute_a_map_past_each_limit_and_beside_other_groups() {
    let text = |parts: &[&str]| Vec::from_iter(parts.iter().map(|part| part.to_string()));
    let long = String::from_iter((1..250).map(|i| format!(" + (x1 + {i})*x2*x3")));
    for (order, g) in [
        (256, cycle(1..5)),
        (251, cycle(1..5)),
        (
            256,
            (0..9).flat_map(|i| cycle(3 * i + 1..3 * i + 4)).collect(),
        ),
        (256, text(&[&format!("x1{long}"), "x2 + x1^3", "x3 + x1^5"])),
        // The collision must pass through a later group.
        (256, [cycle(1..5), text(&["x5^254 + x1*x2"])].concat()),
        // A small group fails, beside one that stays open.
        (256, [text(&["x1^3"]), feistel(2..6)].concat()),
        // One variable, which fails under few values of a large context.
        (256, text(&["x1", "x2", "x3", "x4*(x1 + x2*x3)^255"])),
    ] {
        let verdict = checked(&with_g(&gf(order), &g));
        assert!(!verdict.is_permutation(), "{g:?}");
    }
}

#[test]
fn a_permutation_past_a_limit_is_refused_with_that_limit() {
    let map = with_g(&gf(256), &feistel(1..5));
    let error = map.check().unwrap_err();
    assert_eq!(error, four_bytes().into());
    assert_eq!(
        error.to_string(),
        "the variables x1 x2 x3 x4 do not split: their group has 256^4 points, past the limit of 2^24"
    );
    let limit = |g: &[String]| with_g(&gf(256), g).inverse(Shift::None).unwrap_err();
    let triples = (0..9).flat_map(|i| feistel(3 * i + 1..3 * i + 4));
    assert_eq!(limit(&Vec::from_iter(triples)), Limit::TotalPoints.into());
    let long = String::from_iter((1..250).map(|i| format!(" + (x2 + {i})^7*x3")));
    let first = format!("(x1{long})");
    let second = format!("(x2 + {first}^3)");
    let third = format!("x3 + {second}^3");
    assert_eq!(limit(&[first, second, third]), Limit::Operations.into());
}

#[test]
fn a_collision_that_cannot_be_extended_is_not_reported() {
    // x1³ collides, but to make up for x1 in the second output takes the open group's inverse.
    let mut g = [vec!["x1^3".into()], feistel(2..6)].concat();
    g[1] += " + x1";
    let refusal = with_g(&gf(256), &g).inverse(Shift::None).unwrap_err();
    assert!(matches!(refusal, Error::TooLarge(Limit::Group { .. })));
}

#[test]
fn a_map_can_be_shown_not_complete_while_it_may_be_a_permutation() {
    // With M = I, Ψ + I is constant on the fibres of A.
    let field = gf(256);
    let mut psi = Vec::from_iter((1..).zip(feistel(1..5)).map(|(i, g)| format!("{g} + x{i}")));
    psi.push("0".into());
    let [outer, a] = [5, 4].map(|rows| first_coordinates(&field, rows, 5));
    let map = Map::new(outer, a, expressions(&field, 4, &psi)).unwrap();
    let known = map.check_partly();
    assert_eq!(known.permutation, Err(four_bytes()));
    assert_eq!(known.to_verdict(), Err(four_bytes()));
    confirm_collision(&map, known.complete.as_ref().unwrap());
    confirm_collision(&map, known.orthomorphism.as_ref().unwrap());
    let error = CompletePermutation::new(map).unwrap_err();
    assert!(matches!(error, Error::Refuted(_)));
}

#[test]
fn an_orthomorphism_past_the_limit_leaves_the_other_answers() {
    // M multiplies three blocks by λ = 2, 3 and 4, A adds them, and ψ is a multiple of f in each. For
    // Ψ + cI, h(y) is y + f(y) times the sum of each multiple times λ/(λ + c). Let that be 0, 0 and 1.
    let field = gf(251);
    let share = |shift: usize, block: usize| {
        let lambda = 2 + block as Element;
        let shifted = field.add(lambda, [0, 1, 250][shift]);
        field.mul(lambda, field.inv(shifted).unwrap())
    };
    let shares = Matrix::from_fn(&field, 3, 3, share).unwrap();
    let multiples = shares.inverse().unwrap().apply(&[0, 0, 1]).unwrap();
    let outer = |i, j| Element::from(i == j) * (2 + i / 4) as Element;
    let outer = Matrix::from_fn(&field, 12, 12, outer).unwrap();
    let a = Matrix::from_fn(&field, 4, 12, |i, j| Element::from(i == j % 4)).unwrap();
    for (h, answer) in [(feistel(1..5), None), (cycle(1..5), Some(false))] {
        let component = |i: usize| format!("{}*({} - x{})", multiples[i / 4], h[i % 4], i % 4 + 1);
        let psi = expressions(&field, 4, &Vec::from_iter((0..12).map(component)));
        let verdict = checked(&Map::new(outer.clone(), a.clone(), psi).unwrap());
        assert!(verdict.is_complete());
        assert_eq!(verdict.is_orthomorphism(), answer);
    }
}
