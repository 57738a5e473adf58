//! Maps far too large to enumerate, decided by their structure.

use lai_massey::{
    algebra::{Element, Field, Matrix},
    permutation::{Case, CompletePermutation, Error, Function, Map, Shift, Theorem, families},
};

use crate::support::{
    Random, SHIFTS, checked, confirm_collision, confirm_inverse, expressions, first_coordinates, gf,
};

/// (a, b) → (b, g(a) + b), whose h is g too in characteristic 2.
pub fn with_g(field: &Field, g: &[String]) -> Map {
    let (m, n) = (g.len(), 2 * g.len());
    let mut psi = Vec::from_iter((1..).zip(g).map(|(i, g)| format!("{g} - x{i}")));
    psi.resize(n, "0".into());
    let outer = families::linear_orthomorphism(field, n)
        .unwrap()
        .map()
        .outer()
        .clone();
    Map::new(
        outer,
        first_coordinates(field, m, n),
        expressions(field, m, &psi),
    )
    .unwrap()
}

/// x_i^254 plus the product of all the variables before it.
fn triangular(m: usize) -> Vec<String> {
    let product = |i| String::from_iter((1..i).map(|j| format!("*(x{j} + {i})")));
    (1..=m)
        .map(|i| format!("x{i}^254 + 1{}", product(i)))
        .collect()
}

fn singletons(m: usize) -> Vec<Vec<usize>> {
    (0..m).map(|i| vec![i]).collect()
}

#[test]
fn the_default_splits_into_bytes() {
    for half_len in [4, 8, 16] {
        let verdict = checked(families::default_psi(half_len).unwrap().map());
        assert_eq!(
            (verdict.is_complete(), verdict.is_orthomorphism()),
            (true, Some(true))
        );
        assert_eq!(
            (verdict.complete.theorem, verdict.complete.case),
            (Theorem::Theorem4_1, Some(Case::FullRank))
        );
        assert_eq!(verdict.permutation.groups, singletons(half_len / 2));
        assert_eq!(verdict.complete.groups, singletons(half_len / 2));
    }
}

#[test]
fn closures_split_under_dense_matrices() {
    let default = families::default_psi(16).unwrap();
    let (field, plain) = (default.field(), default.map());
    let mut random = Random::new(field, 1);
    let basis = random.full_rank(16, 16);
    let back = basis.inverse().unwrap();
    let mut psi = Function::builder(field, 8, 16).unwrap();
    for variable in 0..8 {
        let term = |y: &[Element]| {
            let point = Vec::from_iter((0..8).map(|i| if i == variable { y[0] } else { 0 }));
            back.apply(&plain.function().evaluate(&point).unwrap())
                .unwrap()
        };
        psi = psi.term(&[variable], term).unwrap();
    }
    let outer = back.mul(plain.outer()).unwrap().mul(&basis).unwrap();
    let map = Map::new(outer, plain.a().mul(&basis).unwrap(), psi.build()).unwrap();
    let verdict = checked(&map);
    assert!(verdict.is_complete());
    assert_eq!(verdict.complete.groups, singletons(8));
    SHIFTS
        .into_iter()
        .for_each(|shift| confirm_inverse(&map, shift));
}

#[test]
fn one_closure_on_all_variables_is_taken_apart() {
    for (order, m, exponent) in [(256, 2, 254), (8, 5, 3)] {
        let field = gf(order);
        let shape = with_g(&field, &vec!["0".into(); m]);
        let psi = Function::from_fn(&field, m, 2 * m, |y| {
            Vec::from_iter(
                y.iter()
                    .map(|&y| y ^ field.pow(y, exponent))
                    .chain(vec![0; m]),
            )
        });
        let map = Map::new(shape.outer().clone(), shape.a().clone(), psi.unwrap()).unwrap();
        assert_eq!(checked(&map).complete.groups, singletons(m));
    }
}

#[test]
fn lower_terms_of_any_size_cost_nothing_in_any_order_or_basis() {
    let (field, m) = (gf(256), 12);
    let mut random = Random::new(&field, 2);
    let mut g = triangular(m);
    random.rng.shuffle(&mut g);
    let mixing = random.full_rank(m, m);
    let mix =
        |row: &[Element]| String::from_iter(row.iter().zip(&g).map(|(c, g)| format!("+{c}*({g})")));
    for g in [triangular(m), g.clone(), mixing.rows().map(mix).collect()] {
        let map = with_g(&field, &g);
        let verdict = checked(&map);
        assert!(verdict.is_complete());
        assert_eq!(verdict.complete.groups, singletons(m));
        SHIFTS
            .into_iter()
            .for_each(|shift| confirm_inverse(&map, shift));
    }
}

#[test]
fn a_failure_in_any_group_gives_a_collision_of_the_whole() {
    for spoiled in 0..8 {
        let mut g = triangular(8);
        g[spoiled] = g[spoiled].replace("^254", "^3");
        assert!(!checked(&with_g(&gf(256), &g)).is_permutation());
    }
    // Each variable is used bijectively, but the last two share one output.
    let mut g = triangular(8);
    (g[6], g[7]) = (format!("{} + x8^254", g[6]), "x1*x2*x3*x4".into());
    assert!(!checked(&with_g(&gf(256), &g)).is_permutation());
}

#[test]
fn a_group_takes_in_the_variables_that_change_how_it_acts() {
    let g = ["x1", "(x2 + x1)^254", "x3 + x1*x2", "x4^2 + x3"].map(String::from);
    let map = with_g(&gf(256), &g);
    assert_eq!(checked(&map).permutation.groups, [vec![1, 0], vec![3]]);
    confirm_inverse(&map, Shift::None);
}

#[test]
fn earlier_variables_that_only_offset_an_argument_cost_nothing() {
    for (order, good, bad) in [(256, 254, 3), (65536, 7, 3), (65519, 3, 2)] {
        let chain = |exponent| {
            let earlier = |i| String::from_iter((1..i).map(|j| format!(" - x{j}*x1^3 + {j}*x{j}")));
            let link = |i| {
                format!(
                    "((3*x{i} + 1{})^{good} + 2)^{exponent}{}",
                    earlier(i),
                    earlier(i)
                )
            };
            with_g(&gf(order), &Vec::from_iter((1..=6).map(link)))
        };
        confirm_inverse(&chain(good), Shift::None);
        let Err(Error::Refuted(finding)) = CompletePermutation::new(chain(bad)) else {
            panic!("not refuted")
        };
        confirm_collision(&chain(bad), &finding);
        assert_eq!(finding.groups[2..], singletons(6)[2..]);
    }
}

#[test]
fn linear_maps_are_decided_at_the_largest_size() {
    let (n, m) = (256, 128);
    for (order, seed) in [(2, 0), (2, 1), (2, 2), (65521, 0)] {
        let field = gf(order);
        let mut random = Random::new(&field, seed);
        let (outer, a, d) = (
            random.full_rank(n, n),
            random.full_rank(m, n),
            random.matrix(m, m),
        );
        let padded = first_coordinates(&field, m, n).transpose().mul(&d).unwrap();
        let identity = Matrix::identity(&field, n).unwrap();
        let whole = outer
            .mul(&padded.mul(&a).unwrap().add(&identity).unwrap())
            .unwrap();
        let invertible = |matrix: &Matrix| matrix.determinant() != Ok(0);

        let verdict = checked(&families::theorem_4_3(outer, a, &d).unwrap());
        assert_eq!(
            (verdict.complete.theorem, verdict.complete.groups.len()),
            (Theorem::Theorem4_3, 0)
        );
        assert_eq!(verdict.is_permutation(), invertible(&whole));
        assert_eq!(
            verdict.is_complete(),
            invertible(&whole) && invertible(&whole.add(&identity).unwrap())
        );
    }
}

#[test]
fn a_group_of_exactly_the_limit_is_decided() {
    // Each byte moves another's output. It is a permutation, as x2 adds only 0 or 1 to x1, which the third
    // output ignores. Few values of x1 change that output, which keeps the search in the cache.
    let g = ["x1 + x2^255", "x2 + x3^3", "x3 + (x1^2 + x1)^255"].map(String::from);
    let map = with_g(&gf(256), &g);
    confirm_inverse(&map, Shift::None);
    let Err(Error::Refuted(finding)) = with_g(
        &gf(256),
        &["x1*x2*x3", "x2 + x1", "x3 + x1"].map(String::from),
    )
    .inverse(Shift::None) else {
        panic!("not refuted");
    };
    assert_eq!(finding.groups, [[0, 1, 2]]);
}
