//! The bounds of one Ψ alone, and the order of a family.

use lai_massey::{
    algebra::{Element, Matrix},
    analysis::bytes::Unsupported,
    permutation::{CompletePermutation, Function, Map, families},
    report::{Bounds, Error, Monitor},
};
use serde_json::json;

use crate::{bytes::mixing_psi, default_psi, dense_psi, gf, linear_psi};

fn bounds(psi: &CompletePermutation, rounds: u32) -> Bounds {
    Bounds::run(psi, rounds, 0, &()).unwrap()
}

/// (a, b) → (b, a + b), after adding to three bytes functions of the first. They have too many masks to weigh.
fn wide_psi() -> CompletePermutation {
    let field = gf(256);
    // A ψ with values in the kernel of both A and A(M + I)⁻¹M keeps the map complete.
    let outer = linear_psi(8).map().outer().clone();
    let a = Matrix::from_fn(&field, 1, 8, |_, column| Element::from(column == 0));
    let terms = ["0", "x1^254", "x1^7", "x1^11", "0", "0", "0", "0"];
    let psi = Function::from_expressions(&field, 1, &terms, &[]);
    CompletePermutation::new(Map::new(outer, a.unwrap(), psi.unwrap()).unwrap()).unwrap()
}

#[test]
fn the_lists_end_at_the_rounds_that_were_searched() {
    let six = bounds(&default_psi(8), 6);
    let report = six.to_json();
    assert_eq!(report["differential"], json!([0, 5, 11, 17, 23, 30]));
    assert_eq!(report["keyed_differential"], json!([0, 5, 11, 16, 22, 28]));
    assert_eq!(report["linear"], json!([0, 6, 12, 18, 24, 30]));
    assert_eq!(report["clustered"]["keyed_differential"][5], 144.45);
    assert_eq!(six.cells(), ["16", "5", "6", "30", "28", "30"]);
    assert_eq!(six.cells().len(), Bounds::COLUMNS.len());

    // Three rounds cannot show that five are enough, and must not say that more are needed.
    let three = bounds(&default_psi(8), 3);
    let report = three.to_json();
    assert_eq!(report["clustered"]["linear"].as_array().unwrap().len(), 3);
    assert_eq!(report["exact"]["rounds_needed"], false);
    assert!(three.cells()[1].starts_with('≤'));
}

#[test]
fn a_psi_with_mix_columns_has_its_known_figures() {
    let bounds = bounds(&mixing_psi(), 8);
    let report = bounds.to_json();
    for (kind, counts) in [
        ("differential", &[0, 5, 11, 17, 23, 28, 35, 41][..]),
        ("keyed_differential", &[0, 5, 11, 15, 22, 26]),
        ("linear", &[0, 5, 11, 17, 22, 28, 34, 40]),
    ] {
        for (i, &count) in counts.iter().enumerate() {
            assert_eq!(report[kind][i], count);
            assert_eq!(report["exact"][kind][i], true);
        }
    }
    assert_eq!(bounds.cells()[1..3], ["5", "6"]);
}

#[test]
fn each_block_size_is_ranked_apart_and_only_by_counts_that_are_settled() {
    let psis = [
        linear_psi(8),
        default_psi(8),
        wide_psi(),
        default_psi(4),
        default_psi(8),
        dense_psi(4),
    ];
    let all = psis.map(|psi| bounds(&psi, 4));
    let ranked = Bounds::rank(&all.each_ref());
    assert_eq!(
        ranked[2..],
        [(1, Some(1)), (4, Some(1)), (0, Some(3)), (2, None)]
    );
    assert!(all[2].why_unranked().unwrap().contains("too wide"));
    let places = Vec::from_iter(ranked[..2].iter().filter_map(|&(_, place)| place));
    assert_eq!(places, [1, 2]);
}

#[test]
fn there_are_no_bounds_without_credit_for_sboxes_or_after_a_stop() {
    struct Stop;
    impl Monitor for Stop {
        fn should_stop(&self) -> bool {
            true
        }
    }
    let psi = default_psi(8);
    assert_eq!(
        Bounds::run(&psi, 16, 12, &Stop).unwrap_err(),
        Error::Stopped
    );
    for (rounds, effort, message) in [
        (1, 0, "rounds is 1, not from 2 to 16"),
        (17, 0, "rounds is 17, not from 2 to 16"),
        (6, 13, "effort is 13, not from 0 to 12"),
    ] {
        let error = Bounds::run(&psi, rounds, effort, &()).unwrap_err();
        assert_eq!(error.to_string(), message);
    }
    let on_nibbles = families::linear_orthomorphism(&gf(16), 16).unwrap();
    assert_eq!(
        Bounds::run(&on_nibbles, 6, 0, &()).unwrap_err(),
        Error::Unsupported(Unsupported::Field { order: 16 })
    );
}
