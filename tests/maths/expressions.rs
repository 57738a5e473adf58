//! Expressions: their values and their errors.

use lai_massey::{
    algebra::{Element, Matrix},
    permutation::{Error, ExpressionFault, Function, Map, Shift, limits::MAX_NESTING},
};

use crate::support::{Random, Vector, all_points, expressions, first_coordinates, gf, refusal};

/// A random expression, and its value at each point.
fn grow(random: &mut Random, points: &[Vector], table: &[Element], depth: u32) -> (String, Vector) {
    let field = random.field.clone();
    if depth == 0 {
        let (i, constant) = (random.rng.usize(..=points[0].len()), random.element());
        let text = if i == 0 {
            constant.to_string()
        } else {
            format!("x{i}")
        };
        return (
            text,
            points
                .iter()
                .map(|y| if i == 0 { constant } else { y[i - 1] })
                .collect(),
        );
    }
    let (a, left) = grow(random, points, table, depth - 1);
    let right_depth = random.rng.u32(..depth);
    let (b, right) = grow(random, points, table, right_depth);
    let (e, q) = (random.rng.u64(..20), field.order() as usize);
    let (text, operation): (_, &dyn Fn(Element, Element) -> Element) = match random.rng.u8(..6) {
        0 => (format!("{a} + {b}"), &|a, b| field.add(a, b)),
        1 => (format!("{a}-({b})"), &|a, b| field.sub(a, b)),
        2 | 3 => (format!("({a}) * ({b})"), &|a, b| field.mul(a, b)),
        4 => (format!("-({a})^{e}"), &|a, _| field.neg(field.pow(a, e))),
        _ => (format!("T({a}, {b})"), &|a, b| {
            table[usize::from(a) + q * usize::from(b)]
        }),
    };
    (
        text,
        left.iter()
            .zip(&right)
            .map(|(&a, &b)| operation(a, b))
            .collect(),
    )
}

#[test]
fn random_expressions_have_their_values_and_equal_their_tables() {
    for (order, inputs) in [(2, 7), (3, 5), (4, 3), (5, 3), (8, 2), (9, 2)] {
        let field = gf(order);
        let (points, mut random) = (all_points(&field, inputs), Random::new(&field, 1));
        let table = random.vector((order * order) as usize);
        for _ in 0..150 {
            let [(a, first), (b, second)] =
                [4, 5].map(|depth| grow(&mut random, &points, &table, depth));
            let function =
                Function::from_expressions(&field, inputs, &[&a, &b], &[("T", &table)]).unwrap();
            let values = Vec::from_iter(first.iter().zip(second).map(|(&a, b)| vec![a, b]));
            let found = points.iter().map(|y| function.evaluate(y).unwrap());
            assert!(found.eq(values.iter().cloned()), "{a}; {b}");
            if inputs <= 4 {
                assert_eq!(
                    function,
                    Function::from_table(&field, inputs, &values).unwrap()
                );
            }
        }
    }
}

#[test]
fn terms_too_large_to_tabulate_have_their_values() {
    let field = gf(65521);
    let function = expressions(&field, 3, &["2*x1*x2*x3 - (x1 + x2)^3 + 7"]);
    assert_eq!(function.evaluate(&[2, 3, 50]).unwrap(), [600 - 125 + 7]);
}

#[test]
fn spellings_agree() {
    let field = gf(251);
    let plain = expressions(&field, 2, &["16*x1 - x2^2"]);
    for text in [
        "0x10*x1-x2^2",
        " 0b10000 * x1 + - x2 ^ 2\n",
        "0X10·x_1 − x_2·x_2",
        "--16*(x1) - x2^252",
    ] {
        assert_eq!(expressions(&field, 2, &[text]), plain, "{text}");
    }
}

#[test]
fn errors_name_the_expression_the_character_and_the_cause() {
    for (text, message) in [
        (
            "",
            "1: expected an element, a variable, a named map or `(`, found the end",
        ),
        (
            "x1 +* 2",
            "5: expected an element, a variable, a named map or `(`, found '*'",
        ),
        ("x1 x2", "4: expected `+`, `-`, `*` or the end, found 'x'"),
        ("x1^2^2", "5: expected `+`, `-`, `*` or the end, found '^'"),
        ("(x1", "4: expected an operator or `)`, found the end"),
        ("φ(x1) + 3", "9: 3 is not in GF(3)"),
        ("2x1", "1: `2x1` is not an integer below 2^64"),
        (
            "x1^99999999999999999999",
            "4: `99999999999999999999` is not an integer",
        ),
        ("x1^-1", "4: expected an exponent of 0 or more"),
        (
            "x3",
            "1: `x3` is neither a variable (x1 to x2) nor a named map",
        ),
        ("x0", "1: `x0` is neither"),
        ("φ", "2: expected `(` after a named map"),
        (
            "φ(x1, x2)",
            "1: `φ` has the wrong number of arguments: 2, not 1",
        ),
    ] {
        let found = refusal(Function::from_expressions(
            &gf(3),
            2,
            &["0", text],
            &[("φ", &[0, 2, 1])],
        ));
        assert!(
            found.starts_with(&format!("expression 2, character {message}")),
            "{found}"
        );
    }
}

#[test]
fn nesting_has_a_limit_and_length_has_none() {
    let field = gf(5);
    let nested = |depth| format!("{}x1{}", "(x1*".repeat(depth), " + 1)^2".repeat(depth));
    assert_eq!(
        expressions(&field, 1, &[nested(MAX_NESTING)])
            .evaluate(&[0])
            .unwrap(),
        [1]
    );
    for depth in [MAX_NESTING + 1, 100_000] {
        let error = Function::from_expressions(&field, 1, &[nested(depth)], &[]).unwrap_err();
        assert!(
            matches!(error, Error::Expression(error) if error.fault == ExpressionFault::TooDeep)
        );
    }
    for long in [
        "-".repeat(100_000),
        "x1+".repeat(100_000),
        "x1*".repeat(100_000),
    ] {
        assert_eq!(
            expressions(&field, 1, &[long + "x1"])
                .evaluate(&[2])
                .unwrap(),
            [2]
        );
    }
}

#[test]
fn more_terms_than_fit_in_memory_keep_their_values_and_directions() {
    // Cubic monomials in two sets of 50 variables, all in the direction (1, 0, …, 0, −1).
    let (field, m, n) = (gf(3), 102, 103);
    let below = |end: usize| 0..end;
    let triples =
        below(50).flat_map(|k| below(k).flat_map(move |j| below(j).map(move |i| [i, j, k])));
    let monomials = Vec::from_iter(triples.flat_map(|triple| [triple, triple.map(|i| i + 50)]));
    let written = |monomial: &[usize; 3]| monomial.map(|i| format!("x{}", i + 1)).join("*");
    let sum = Vec::from_iter(monomials.iter().map(written)).join("+");
    let mut texts = vec![String::from("0"); n];
    (texts[0], texts[102]) = (sum.clone(), format!("-({sum})"));
    let function = expressions(&field, m, &texts);
    assert!(format!("{function:?}").matches('[').count() < monomials.len() / 2);

    let mut random = Random::new(&field, 1);
    for _ in 0..10 {
        let y = random.vector(m);
        let products = monomials
            .iter()
            .map(|monomial| monomial.map(|i| y[i]).iter().product::<Element>());
        let value = products.fold(0, |sum, product| (sum + product) % 3);
        let found = function.evaluate(&y).unwrap();
        assert_eq!(
            [found[0], found[1], found[102]],
            [value, 0, field.neg(value)]
        );
    }
    // A sends that direction to zero, so Ψ is a permutation, and that must still be seen.
    let a = Matrix::from_fn(&field, m, n, |i, j| {
        Element::from(i == j || (i, j) == (0, 102))
    });
    let map = Map::new(first_coordinates(&field, n, n), a.unwrap(), function).unwrap();
    let (x, inverse) = (random.vector(n), map.inverse(Shift::None).unwrap());
    assert_eq!(inverse.evaluate(&map.evaluate(&x).unwrap()).unwrap(), x);
}

#[test]
fn a_shared_argument_is_seen_through_a_power_and_a_call_of_one_argument() {
    // Four variables over GF(256) are past the limit unless x1 + x2*x3*x4 counts as one.
    let field = gf(256);
    let table = Vec::from_iter(field.elements().map(|x| field.pow(x, 2) ^ x));
    let pairs = vec![0; 1 << 16];
    let verdict = |first: &str| {
        let maps = [("t", &table[..]), ("u", &pairs[..])];
        let psi = Function::from_expressions(&field, 4, &[first, "0", "0", "0", "0"], &maps);
        let (outer, a) = (
            first_coordinates(&field, 5, 5),
            first_coordinates(&field, 4, 5),
        );
        Map::new(outer, a, psi.unwrap())
            .unwrap()
            .inverse(Shift::None)
    };
    assert!(verdict("t(x1 + x2*x3*x4)").is_ok());
    assert!(matches!(
        verdict("t(x1 + x2*x3*x4)^3"),
        Err(Error::Refuted(_))
    ));
    for tied in ["t(x1 + x1*x2*x3*x4)", "u(x1 + x2*x3*x4, x1)"] {
        let result = verdict(tied);
        let is_one_group = match &result {
            Err(Error::Refuted(finding)) => finding.groups == [[0, 1, 2, 3]],
            other => matches!(other, Err(Error::TooLarge(_))),
        };
        assert!(is_one_group, "{tied}: {result:?}");
    }
}
