//! Each way to give a bad part gets an error that names it.

use lai_massey::{
    algebra::{Element, Matrix},
    permutation::{Error, Function, Map, Shift, families, limits::Limit},
};

use crate::support::{expressions, first_coordinates, gf, refusal, rows};

#[test]
fn bad_maps() {
    let field = gf(3);
    let select = |m, n| first_coordinates(&field, m, n);
    let zero = |inputs, outputs| Function::builder(&field, inputs, outputs).unwrap().build();
    let (identity, a) = (|| select(3, 3), || select(2, 3));
    let singular = || rows(&field, &[&[1, 2, 0], &[2, 1, 0], &[0, 0, 1]]);
    let deficient = rows(&field, &[&[1, 2, 0], &[2, 1, 0]]);
    assert_eq!(
        Map::new(singular(), a(), zero(2, 3)),
        Err(Error::Rank {
            place: "M",
            rank: 2,
            expected: 3
        })
    );
    for (map, message) in [
        (
            Map::extension(singular(), a(), select(1, 3), zero(2, 1)),
            "T is singular: its rank is 2, not 3",
        ),
        (
            Map::new(identity(), deficient, zero(2, 3)),
            "A must have full rank: its rank is 1, not 2",
        ),
        (
            Map::extension(identity(), a(), rows(&field, &[&[0; 3]]), zero(2, 1)),
            "B must have full rank",
        ),
        (
            Map::new(a(), a(), zero(2, 3)),
            "M has the wrong number of columns: 3, not 2",
        ),
        (
            Map::new(identity(), select(2, 4), zero(2, 3)),
            "A has the wrong number of columns: 4, not 3",
        ),
        (
            Map::extension(identity(), a(), a(), zero(2, 1)),
            "B has the wrong number of rows: 2, not 1",
        ),
        (
            Map::new(identity(), identity(), zero(3, 3)),
            "0 < m < n, but here m = 3 and n = 3",
        ),
        (
            Map::new(identity(), select(0, 3), zero(0, 3)),
            "0 < m < n, but here m = 0",
        ),
        (
            Map::new(identity(), a(), zero(1, 3)),
            "ψ has the wrong number of variables: 1, not 2",
        ),
        (
            Map::extension(identity(), a(), select(1, 3), zero(2, 3)),
            "f has the wrong number of components",
        ),
        (
            Map::new(identity(), first_coordinates(&gf(5), 2, 3), zero(2, 3)),
            "A is over a different field",
        ),
        (
            Map::new(identity(), a(), expressions(&gf(5), 2, &["0"; 3])),
            "ψ is over a different field",
        ),
        (
            Map::new(select(257, 257), select(1, 257), zero(1, 3)),
            "257 is past the limit of 256",
        ),
    ] {
        let found = refusal(map);
        assert!(found.contains(message), "{found}");
    }
}

#[test]
fn bad_functions() {
    let field = gf(3);
    let named = |maps: &[(&str, &[Element])]| Function::from_expressions(&field, 1, &["0"], maps);
    let term = |variables: &[usize]| {
        Function::builder(&field, 2, 1)?
            .term(variables, |_| [0])
            .map(|sum| sum.build())
    };
    for (function, message) in [
        (
            Function::from_table(&field, 1, &[[0], [1]]),
            "the table has the wrong number of rows: 2, not 3",
        ),
        (
            Function::from_table(&field, 1, &[[0], [1], [3]]),
            "element 1 of row 3 of the table is 3",
        ),
        (
            Function::from_table(&field, 1, &[&[0][..], &[], &[0]]),
            "row 2 of the table has the wrong number",
        ),
        (
            Function::from_fn(&field, 2, 1, |y| [y[0] + y[1]]),
            "the closure's value at [2, 1] is 3",
        ),
        (
            Function::from_fn(&field, 1, 1, |y| [field.mul(y[0], 7)]),
            "which is not in GF(3)",
        ),
        (
            Function::from_fn(&field, 1, 1, |_| [0, 0]),
            "wrong number of elements: 2, not 1",
        ),
        (
            Function::from_fn(&field, usize::MAX, 1, |_| [0]),
            "past the limit of 256",
        ),
        (
            Function::linear(&Matrix::identity(&field, 300).unwrap()),
            "past the limit of 256",
        ),
        (
            term(&[2]),
            "variable 2: its variables must be distinct and below 2",
        ),
        (term(&[1, 1]), "variable 1: its variables must be distinct"),
        (
            named(&[("p", &[0, 1])]),
            "the map \"p\" has the wrong number of elements: 2, not 3",
        ),
        (named(&[("p", &[0; 8])]), "8, not 9"),
        (named(&[("p", &[])]), "0, not 3"),
        (
            named(&[("p", &[0, 1, 9])]),
            "element 3 of the map \"p\" is 9",
        ),
        (named(&[("x1", &[0; 3])]), "not a variable's"),
        (named(&[("p", &[0; 3]), ("p", &[0; 3])]), "is given twice"),
    ] {
        let found = refusal(function);
        assert!(found.contains(message), "{found}");
    }
}

#[test]
fn a_closure_past_a_limit_is_never_called() {
    let refusal = |inputs, outputs| {
        Function::from_fn(&gf(256), inputs, outputs, |_| -> [Element; 0] {
            panic!("called")
        })
    };
    assert_eq!(
        refusal(4, 8),
        Err(Limit::Table {
            variables: 4,
            order: 256
        }
        .into())
    );
    assert_eq!(refusal(3, 200), Err(Limit::TableElements.into()));
}

#[test]
fn bad_points() {
    let psi = families::linear_orthomorphism(&gf(3), 2).unwrap();
    let inverse = psi.map().inverse(Shift::PlusIdentity).unwrap();
    assert_eq!(
        refusal(psi.evaluate(&[0])),
        "the input has the wrong number of elements: 1, not 2"
    );
    assert_eq!(
        refusal(psi.invert(&[0, 3])),
        "element 2 of the input is 3, which is not in GF(3)"
    );
    assert!(refusal(inverse.evaluate(&[])).contains("0, not 2"));
    assert!(refusal(psi.map().function().evaluate(&[9])).contains("not in GF(3)"));
    assert!(refusal(families::generate(&gf(3), 2, 2, 0)).contains("0 < m < n"));
}
