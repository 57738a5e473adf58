//! Ψ files in the notation of SageMath and of papers.

use lai_massey::{
    algebra::{Element, Field},
    permutation::{FileFault, Function, Map, PsiFile, families::theorem_3_3},
};

use crate::support::{expressions, first_coordinates, refusal, rows};

/// (x, y) ↦ (f(x), ay), which is complete just when f is.
fn monomial_file(modulus: &str, formula: &str) -> String {
    format!(
        "field = \"2^8\"\nmodulus = {modulus}\ngenerator = \"a\"\n\
         M = [[\"a\", 0], [0, \"a\"]]\nA = [[1, 0]]\n\
         psi = [\"a^-1 * f(x1) - x1\", \"0\"]\n[maps]\nf = \"{formula}\"\n"
    )
}

/// A file with these first lines, whose ψ is (this expression, 0).
fn file(head: &str, expression: &str, maps: &str) -> String {
    format!("{head}\nM = [[1, 0], [0, 1]]\nA = [[1, 0]]\npsi = ['{expression}', 0]\n[maps]\n{maps}")
}

const GF9: &str = "field = 9\nmodulus = 'conway'\ngenerator = 'a'";

/// The first component of ψ at each element. The file is written and read back on the way.
#[track_caller]
fn values(head: &str, expression: &str, maps: &str) -> Vec<Element> {
    let map = Map::from_toml(&file(head, expression, maps)).unwrap();
    assert_eq!(Map::from_toml(&map.to_toml().unwrap()).unwrap(), map);
    let value = |x| map.function().evaluate(&[x]).unwrap()[0];
    map.field().elements().map(value).collect()
}

#[track_caller]
fn refused(text: &str, message: &str) {
    let found = Map::from_toml(text).unwrap_err().to_string();
    assert!(found.contains(message), "{found}");
}

#[test]
fn the_48_complete_monomials_are_those_that_galois_finds() {
    let complete = |modulus: &str| {
        Vec::from_iter((0..255).filter(|i| {
            let map = Map::from_toml(&monomial_file(modulus, &format!("a^{i} * x**(2*43)")));
            map.unwrap().check().unwrap().is_complete()
        }))
    };
    let exponents = complete("\"conway\"");
    assert_eq!(
        exponents,
        [
            3, 6, 11, 12, 22, 24, 37, 41, 44, 48, 61, 63, 73, 74, 79, 82, 88, 91, 96, 97, 107, 109,
            122, 126, 129, 133, 146, 148, 158, 159, 164, 167, 173, 176, 181, 182, 192, 194, 207,
            211, 214, 218, 231, 233, 243, 244, 249, 252
        ]
    );
    assert!(complete("0x11b").iter().all(|i| !exponents.contains(i)));
}

#[test]
fn every_spelling_of_a_field_gives_that_field() {
    let field = |head: &str| {
        Map::from_toml(&file(head, "0", ""))
            .unwrap()
            .field()
            .clone()
    };
    for order in [
        "256",
        "'256'",
        "'2^8'",
        "'2**8'",
        "' GF( 2 ^ 8 ) '",
        "'GF(256)'",
    ] {
        assert_eq!(field(&format!("field = {order}")).modulus(), 0x11b);
    }
    for (order, modulus, expected) in [
        (256, "conway", 0x11d),
        (256, "Conway", 0x11d),
        (256, "0x11d", 0x11d),
        (256, "x^8 + x^4 + x^3 + x^2 + 1", 0x11d),
        (256, "1+t**2+t**3+t**4+t**8", 0x11d),
        (9, "x^2 + 2*x + 2", 17),
        (9, "x^2 + 2x + 2", 17),
        (9, "-1 − x + x^2", 17),
    ] {
        let field = field(&format!("field = {order}\nmodulus = '{modulus}'"));
        assert_eq!(field.modulus(), expected, "{modulus}");
    }
}

#[test]
fn arithmetic_has_its_values() {
    for order in [2, 7, 9, 16, 125] {
        let field = Field::conway(order).unwrap();
        let head = format!("field = {order}\nmodulus = 'conway'\ngenerator = 'g'");
        let (p, q) = (u64::from(field.characteristic()), u64::from(order));
        // The class of x, which in a prime field is the least primitive root.
        let g = match order {
            2 => 1,
            7 => 3,
            _ => p as Element,
        };
        let inverse = |x| field.inv(x).unwrap_or(0);
        let trace =
            |x| (0..field.degree()).fold(0, |sum, i| field.add(sum, field.pow(x, p.pow(i))));
        let cases: [(&str, &dyn Fn(Element) -> Element); 13] = [
            ("g*x**3", &|x| field.mul(g, field.pow(x, 3))),
            ("x^(2^3 + 2*(5 - 3) - 6/2)", &|x| field.pow(x, 9)),
            ("x^{p**2 + 1}", &|x| field.pow(x, p * p + 1)),
            ("x^((q^2 - 1)//(q + 1))", &|x| field.pow(x, q - 1)),
            ("x^(2^100 - 2^100)", &|_| 1),
            ("1/x", &inverse),
            ("x^-1", &inverse),
            ("x^(1 - q)", &|x| Element::from(x != 0)),
            ("-x**−3", &|x| field.neg(field.pow(inverse(x), 3))),
            ("x/(x + 1)*g + 1/0", &|x| {
                field.mul(field.mul(x, inverse(field.add(x, 1))), g)
            }),
            ("Tr(g*x^3 + x + g)", &|x| {
                trace(field.add(field.mul(g, field.pow(x, 3)), field.add(x, g)))
            }),
            ("Tr(g*Tr(x)^p + x)", &|x| {
                trace(field.add(field.mul(g, trace(x)), x))
            }),
            ("x*Tr(1/x)", &|x| field.mul(x, trace(inverse(x)))),
        ];
        for (formula, function) in cases {
            let expected = Vec::from_iter(field.elements().map(function));
            let named = values(&head, "f(x1)", &format!("f = '{formula}'"));
            assert_eq!(named, expected, "{formula} in {field}");
            assert_eq!(values(&head, &formula.replace('x', "x1"), ""), expected);
        }
    }
}

/// Each polynomial, and its first values, as `galois` 0.4.13 prints them in each `repr`.
#[test]
fn polynomials_are_read_as_galois_prints_them() {
    let check = |order: u32, expected: &[Element], printed: [&str; 3]| {
        for polynomial in printed {
            let generator = if polynomial.contains('α') {
                "generator = 'α'"
            } else {
                ""
            };
            let head = format!("field = {order}\nmodulus = 'conway'\n{generator}");
            let named = values(&head, "f(x1)", &format!("f = '{polynomial}'"));
            assert_eq!(named[..expected.len()], *expected, "{polynomial}");
            assert_eq!(values(&head, &polynomial.replace('x', "x1"), ""), named);
        }
    };
    check(
        256,
        &[5, 46, 148, 41, 240, 7, 166, 199, 234],
        [
            "8x^5 + x^3 + 32x^2 + 2x + 5",
            "(α^3)x^5 + x^3 + (α^5)x^2 + (α)x + (α^2 + 1)",
            "(α^3)x^5 + x^3 + (α^5)x^2 + (α)x + α^50",
        ],
    );
    check(
        9,
        &[5, 1, 0, 7, 8, 3, 7, 6, 8],
        [
            "7x^5 + x^3 + 6x^2 + 3x + 5",
            "(2α + 1)x^5 + x^3 + (2α)x^2 + (α)x + (α + 2)",
            "(α^3)x^5 + x^3 + (α^5)x^2 + (α)x + α^7",
        ],
    );
    check(
        7,
        &[3, 4, 5, 2, 3, 6, 5],
        [
            "6x^5 + x^3 + 5x^2 + 3x + 3",
            "(6)x^5 + x^3 + (5)x^2 + (3)x + 3",
            "(α^3)x^5 + x^3 + (α^5)x^2 + (α)x + α",
        ],
    );
    let map = Map::from_toml(&monomial_file("'conway'", "(a^3)x^86")).unwrap();
    assert!(map.check().unwrap().is_complete());
}

#[test]
fn a_product_needs_its_sign_only_where_it_could_be_misread() {
    for (short, long) in [
        ("(x1 + 1) (x1 + a)a", "(x1 + 1)*(x1 + a)*a"),
        ("-2f(x1)Tr(x1)^2/a", "-2*f(x1)*Tr(x1)^2/a"),
        ("(1/a)x1^2", "x1^2/a"),
        ("a^{3}x1^{5}", "a^3*x1^5"),
    ] {
        assert_eq!(
            values(GF9, short, "f = 'x^5'"),
            values(GF9, long, "f = 'x^5'")
        );
    }
    for (expression, message) in [
        ("1/2x1", "has two readings"),
        ("1/(a)x1", "has two readings"),
        ("a^2x1", "`2x1` is not an integer"),
        ("0xx1", "`0xx1` is not an integer"),
        ("(x1)2", "found '2'"),
        ("2 x1", "found 'x'"),
        ("x1(a)", "found '('"),
    ] {
        refused(&file(GF9, expression, ""), message);
    }
}

#[test]
fn a_polynomial_alone_is_shown_the_recipe() {
    const HEADING: &str = "From a complete polynomial to a Ψ";
    assert!(include_str!("../../docs/psi-file.md").contains(&format!("## {HEADING}\n")));
    let message = |text: &str| Map::from_toml(text).unwrap_err().to_string();
    for line in [
        "f = 'x^3'",
        "psi = ['x^3']",
        "poly = 'x^3'",
        "[maps]\ng = 'x^3'",
    ] {
        refused(&format!("field = 8\n{line}"), HEADING);
    }
    let shown = message("field = 8\nf = 'x^3'");
    assert!(
        shown.starts_with("the key `M` is missing; a polynomial"),
        "{shown}"
    );
    // Followed to the letter, it gives a complete Ψ for a complete polynomial.
    let recipe = shown.split_once('\n').unwrap().1.replace('c', "2");
    let text = format!(
        "field = 8\n{}",
        recipe.replace("your polynomial in x", "3x + 1")
    );
    assert!(
        Map::from_toml(&text)
            .unwrap()
            .check()
            .unwrap()
            .is_complete()
    );

    for text in [
        "field = 8",
        "name = 'x'",
        "field = 8\n[maps]\nf = 'x'\nM = [[1]]",
    ] {
        assert!(!message(text).contains(HEADING), "{text}");
    }
}

#[test]
fn no_message_lists_the_key_that_it_calls_unexpected() {
    let keys = ["M", "T", "A", "B", "f", "psi", "other"];
    let mut unexpected = 0;
    for subset in 0..1 << keys.len() {
        let chosen = (0..keys.len()).filter(|i| subset >> i & 1 == 1);
        let lines = String::from_iter(chosen.map(|i| format!("{} = [[1]]\n", keys[i])));
        let error = Map::from_toml(&format!("field = 2\n{lines}")).unwrap_err();
        if let FileFault::UnexpectedKey(key) = &error.fault {
            assert!(!error.to_string().contains(&format!("`{key}`")), "{error}");
            unexpected += 1;
        }
    }
    assert!(unexpected > 64, "{unexpected}");
}

#[test]
fn entries_may_be_quoted() {
    let text = format!(
        "{GF9}\nM = [['a', '-a^2'], [0x4, '2*a + 1']]\nA = [[-1, 'Tr(a)']]\n\
         psi = ['t(x1)', 0b11]\nmaps.t = [0, 1, 2, 'a', 'a + 1', 0x5, '1/a', 'a**4', '0']"
    );
    let plain = "field = 9\nmodulus = 17\nM = [[3, 8], [4, 7]]\nA = [[2, 1]]\n\
                 psi = ['t(x1)', 3]\n[maps]\nt = [0, 1, 2, 3, 4, 5, 5, 2, 0]";
    assert_eq!(
        Map::from_toml(&text).unwrap(),
        Map::from_toml(plain).unwrap()
    );

    let table = "field = 4\nmodulus = 7\ngenerator = 'ω'\nM = [[1, 0], [0, 1]]\nA = [[1, 0]]\n\
                 psi = [['ω', 0], [1, 'ω^2'], [0, 0], [0, 0]]";
    let map = Map::from_toml(table).unwrap();
    assert_eq!(map.function().evaluate(&[1]).unwrap(), [1, 3]);
}

#[test]
fn a_files_own_names_win() {
    let head = "field = 4\nmodulus = 7";
    assert_eq!(values(head, "Tr(x1)", ""), [0, 0, 1, 1]);
    assert_eq!(values(head, "Tr(x1)", "Tr = [3, 2, 1, 0]"), [3, 2, 1, 0]);
    assert_eq!(
        values(head, "f(x1)", "f = 'x(x) + x'\nx = [1, 1, 1, 1]"),
        [1, 0, 3, 2]
    );
    assert_eq!(
        values(&format!("{head}\ngenerator = 'Tr'"), "Tr", ""),
        [2; 4]
    );
    assert_eq!(
        values(&format!("{head}\ngenerator = 'x'"), "x*x1", ""),
        [0, 2, 3, 1]
    );
    refused(
        &file(head, "x1^q", "q = 'x'"),
        "gives this name to something else",
    );
}

#[test]
fn a_formula_calls_the_formulas_above_it() {
    assert_eq!(
        values("field = 5", "b(x1)", "z = 'x^2'\nb = 'z(x + 1)'"),
        [1, 4, 4, 1, 0]
    );
    for maps in ["b = 'z(x)'\nz = 'x'", "b = 'b(x)'"] {
        refused(
            &file("field = 5", "0", maps),
            "only tables, and the formulas above it",
        );
    }
}

#[test]
fn a_function_from_a_file_can_go_into_a_family() {
    let text = format!("{GF9}\nT = [[1, 0], [0, 1]]\nA = [[1, 0]]\nB = [[1, 0]]\nf = ['a*x1^-1']");
    let map = Map::from_toml(&text).unwrap();
    let (field, g) = (map.field(), map.function());
    let (t, a) = (
        first_coordinates(field, 4, 4),
        first_coordinates(field, 2, 4),
    );
    let b = rows(field, &[&[1, 0, 0, 0], &[0, 0, 1, 0]]);
    let built = theorem_3_3(t, a, b, g, &expressions(field, 2, &["0"])).unwrap();
    assert_eq!(built.evaluate(&[1, 0, 0, 0]).unwrap(), [3, 0, 0, 0]);
}

#[test]
fn a_decimal_beside_a_generator_is_refused_with_both_readings() {
    let both =
        "`3` has two readings beside a generator: 0, as SageMath reduces it modulo 3, or a, ";
    let plain = file(GF9, "0", "");
    for text in [
        file(GF9, "3*x1", ""),
        file(GF9, "0", "f = 'x + 3'"),
        file(GF9, "0", "f = [0, 1, 2, 3, 0, 0, 0, 0, 0]"),
        plain.replace("'0'", "3"),
        plain.replace("[0, 1]", "[3, 1]"),
        plain.replace("[0, 1]", "[-3, 1]"),
        plain.replace("[0, 1]", "['3', 1]"),
    ] {
        refused(&text, both);
    }
    refused(
        &file(GF9, "7", ""),
        "type `1` for the first, and `2*a + 1` or `0x7` for the second",
    );
    refused(&file(GF9, "11", ""), "too many for this field; type `2`");
    assert_eq!(values(GF9, "x1^3 - x1^3 + 0x3 + 2", ""), [5; 9]);
}

#[test]
fn mistakes_get_a_message_that_shows_what_to_type() {
    for (head, message) in [
        (
            "field = 2^8",
            "line 1: not valid TOML: `2^8` needs quotes: type \"2^8\"",
        ),
        ("field = GF(2**8)", "type \"GF(2**8)\""),
        ("field = “2^8”", "type straight ones"),
        (
            "field = 'F_256'",
            "such as 256, \"2^8\" or \"GF(2^8)\", found \"F_256\"",
        ),
        ("field = '2^17'", "past the limit of 65536"),
        ("field = '2^99'", "a field order up to 65536"),
        (
            "field = 4\nmodulus = conway",
            "line 2: not valid TOML: `conway` needs quotes",
        ),
        ("field = 4\nmodulus = x^2 + x + 1", "type \"x^2 + x + 1\""),
        (
            "field = 4\nmodulus = 'x^3 + x + 1'",
            "its highest term must be x^2",
        ),
        (
            "field = 9\nmodulus = '2*x^2 + 1'",
            "its highest term must be x^2",
        ),
        ("field = 4\nmodulus = 'x^2 + 1'", "is reducible"),
        (
            "field = 4\nmodulus = 'x^2 + y + 1'",
            "expected a modulus such as \"conway\"",
        ),
        ("field = 4\nmodulus = 'x^2 + x + '", "expected a modulus"),
        (
            "field = 4\nmodulus = 'x^2 + x + x^-1'",
            "expected a modulus",
        ),
        ("field = 9\ngenerator = 'a'", "add `modulus = \"conway\"`"),
        ("field = 9\ngenerator = 'a'", "or `modulus = \"x^2 + 1\"`"),
        (
            "field = 4\nmodulus = 7\ngenerator = 'x1'",
            "line 3: generator: expected a name",
        ),
    ] {
        refused(&file(head, "0", ""), message);
    }
    for (row, message) in [
        (
            "[0, −1]",
            "line 2: not valid TOML: `−1` has a Unicode minus sign: type `-1`",
        ),
        ("[0, – 0x2]", "type `-2`"),
        ("[0, a^2 + 1]", "type \"a^2 + 1\""),
        ("[0, -a]", "type \"-a\""),
        ("[0 1]", "`0 1` needs commas"),
        ("(0, 1)", "type `[…]`"),
        (
            "[0, 'a']",
            "row 2 of M, character 1: `a` means nothing here: to name the field's generator, add `generator = \"a\"`",
        ),
        ("[0, 'x1']", "an entry has no variables"),
    ] {
        refused(&file("field = 9", "0", "").replace("[0, 1]", row), message);
    }
    for (expression, maps, message) in [
        ("x^2", "", "for the first variable, type `x1`"),
        ("tr(x1)", "", "type `Tr(…)`"),
        ("z2*x1", "", "add `generator = \"z2\"`"),
        ("x1^(7/2)", "", "a division that is not exact"),
        ("x1^(1/0)", "", "a division that is not exact"),
        ("x1^(2^-1)", "", "a negative power of an integer"),
        ("x1^(2^127)", "", "past 2^127"),
        (
            "x1^(2^k)",
            "",
            "`k` means nothing here: an exponent has only integers",
        ),
        (
            "0",
            "f = 'x1^2'",
            "line 6: the map \"f\", character 1: `x1` means nothing here: the variable of a named map is `x`",
        ),
    ] {
        refused(&file("field = 9", expression, maps), message);
    }
    refused(&file(GF9, "0", "a = 'x'"), "has the generator's name");
    refused(
        &file(&GF9.replace("'a'", "'x'"), "0", "f = 'x'"),
        "the generator needs another name",
    );
    refused(
        &file(GF9, &format!("x1^{}", "(".repeat(100_000)), ""),
        "nesting",
    );
    refused(
        &file(
            "field = 65536",
            "0",
            &format!("f = '{}x'", "x*".repeat(20_000)),
        ),
        "2^30",
    );
}

#[test]
fn a_negative_exponent_in_code_needs_brackets() {
    let field = Field::new(5).unwrap();
    let function = |text| Function::from_expressions(&field, 1, &[text], &[]);
    assert_eq!(function("x1^(-1)").unwrap().evaluate(&[2]).unwrap(), [3]);
    assert!(refusal(function("x1^-1")).contains("in brackets like (-1)"));
}

#[test]
fn the_note_comes_only_where_the_default_modulus_matters() {
    let note = |text: &str| text.parse::<PsiFile>().unwrap().modulus_note();
    for text in [
        file("field = 9", "3*x1", ""),
        file("field = 9", "0", "f = '0x3'"),
        file("field = 9", "f(x1)", "f = [0, 1, 0, 1, 0, 0, 0, 0, 0]"),
        file("field = 9", "0", "").replace("[0, 1]", "[4, 1]"),
    ] {
        let note = note(&text).unwrap();
        assert!(
            note.contains("modulo x^2 + 1,") && note.contains("x^2 + 2*x + 2"),
            "{note}"
        );
        assert!(note.ends_with("modulus = \"conway\""), "{note}");
    }
    for text in [
        file("field = 9", "2*x1^7 - f(x1)", "f = 'Tr(x)'"),
        file("field = 9\nmodulus = 10", "3*x1", ""),
        file("field = 16", "3*x1", ""),
        file("field = 7", "3*x1", ""),
    ] {
        assert_eq!(note(&text), None, "{text}");
    }
    // x·x = −1 modulo the default alone.
    let singular = file("field = 9", "0", "").replace("[[1, 0], [0, 1]]", "[[3, 1], [-1, 3]]");
    refused(
        &singular,
        "M is singular: its rank is 1, not 2; the file states no modulus",
    );
    assert!(Map::from_toml(&format!("modulus = 'conway'\n{singular}")).is_ok());
}
