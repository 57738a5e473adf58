//! The seeded generator.

use lai_massey::permutation::{Error, Function, Map, Shift, families::generate};

use crate::support::{
    Vector, all_points, checked, confirm_inverse, first_coordinates, gf, is_affine, is_complete,
    permutes, rows,
};

#[test]
fn every_small_size_gives_a_nonlinear_complete_permutation_or_has_none() {
    for (order, largest_n) in [
        (2, 9),
        (3, 6),
        (4, 5),
        (5, 4),
        (7, 3),
        (8, 3),
        (9, 3),
        (25, 2),
    ] {
        let field = gf(order);
        for (n, m) in (2..=largest_n).flat_map(|n| (1..n).map(move |m| (n, m))) {
            for seed in 0..5 {
                match generate(&field, n, m, seed) {
                    Ok(psi) => {
                        assert!(is_complete(psi.map()) && !is_affine(psi.map()), "{psi:?}");
                        let excepted = order == 3 && (m == 1 || n == 2 * m - 1);
                        assert!(
                            excepted || permutes(psi.map(), Shift::MinusIdentity),
                            "{psi:?}"
                        );
                    }
                    Err(error) => {
                        assert_eq!(error, Error::NoNonlinear { order: 2, n, m });
                        assert!(m == 1 || n == 3);
                    }
                }
            }
        }
    }
}

#[test]
fn on_three_bits_there_really_is_none() {
    // A change of basis brings any A to [I 0].
    let field = gf(2);
    let outers = all_points(&field, 9)
        .into_iter()
        .map(|entries| rows(&field, &Vec::from_iter(entries.chunks(3))));
    // A constant in ψ changes neither property.
    let function = |table: &Vector| {
        let rows = Vec::from_iter([&[0; 3][..]].into_iter().chain(table.chunks(3)));
        Function::from_table(&field, 2, &rows).unwrap()
    };
    let functions = Vec::from_iter(all_points(&field, 9).iter().map(function));
    let mut complete = 0;
    for outer in outers.filter(|outer| outer.rank() == 3) {
        for psi in &functions {
            let map =
                Map::new(outer.clone(), first_coordinates(&field, 2, 3), psi.clone()).unwrap();
            if is_complete(&map) {
                assert!(is_affine(&map));
                complete += 1;
            }
        }
    }
    assert!(complete > 0);
}

#[test]
fn large_sizes_are_dense_orthomorphisms() {
    for (order, n, m) in [
        (2, 256, 200),
        (3, 60, 20),
        (3, 60, 50),
        (251, 12, 4),
        (251, 8, 6),
        (256, 64, 32),
        (65521, 6, 3),
    ] {
        let psi = generate(&gf(order), n, m, 1).unwrap();
        assert_eq!(checked(psi.map()).is_orthomorphism(), Some(true));
        confirm_inverse(psi.map(), Shift::None);
        let entries = psi
            .map()
            .outer()
            .rows()
            .chain(psi.map().a().rows())
            .flatten();
        assert!(
            entries.filter(|&&entry| entry != 0).count() > (n + m) * n * 2 / 5,
            "not dense"
        );
    }
}

#[test]
fn a_seed_always_gives_the_same_map() {
    let value = |order, n, m, seed| {
        generate(&gf(order), n, m, seed)
            .unwrap()
            .evaluate(&vec![1; n])
            .unwrap()
    };
    let values = [
        value(256, 8, 4, 1),
        value(16, 8, 3, 2),
        value(7, 8, 5, 3),
        value(2, 8, 4, 4),
    ];
    // Seeded output is a promise: these must never change.
    assert_eq!(
        values,
        [
            [240, 99, 15, 235, 20, 138, 144, 170],
            [12, 10, 9, 7, 14, 6, 14, 0],
            [6, 6, 3, 0, 3, 5, 1, 0],
            [1, 0, 1, 0, 1, 0, 0, 1]
        ]
    );
    assert_ne!(value(256, 8, 4, 1), value(256, 8, 4, 2));
}
