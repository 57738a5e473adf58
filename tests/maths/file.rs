//! The Ψ file.

use std::{collections::BTreeSet, fs};

use lai_massey::{
    algebra::Field,
    permutation::{
        Function, Map,
        families::*,
        limits::{Limit, MAX_FILE_BYTES},
    },
};

use crate::support::{Random, checked, expressions, first_coordinates, gf};

const SAMPLE: &str = "\
field = 4 # the order
modulus = 0x7
M = [[0, 1, 0], [0, 0, 1],
     [1, 0, 1]]
A = [[1, 0, 0], [0, 1, 0]]
psi = [\"phi(x2)\", \"0\",
       \"0\"]

[maps]
phi = [0, 2, 3, 1]
";

#[track_caller]
fn round_trip(map: &Map) {
    let text = map.to_toml().unwrap();
    let back: Map = text.parse().unwrap();
    assert!(back == *map, "{text:.2000}");
    let x = Random::new(map.field(), 0).vector(map.n());
    assert_eq!(back.evaluate(&x), map.evaluate(&x));
}

#[test]
fn the_shipped_files_are_the_constructors_maps() {
    let shipped = [
        ("default", default_psi(8).map(|psi| psi.map().clone())),
        (
            "linear",
            linear_orthomorphism(&gf(256), 8).map(|psi| psi.map().clone()),
        ),
        (
            "example-3.6",
            example_3_6(&gf(8), 4, &[0, 0, 1, 7, 1, 3, 1, 5]),
        ),
        (
            "example-3.7",
            example_3_7(&gf(5), 4, &[0, 1, 3, 2, 4], &[1, 0, 2, 3, 4]),
        ),
        (
            "example-3.8",
            example_3_8(&gf(5), &[[0, 1, 3, 2, 4], [0, 1, 4, 4, 1]], 2),
        ),
        (
            "example-4.4",
            example_4_4(&gf(2), 4, [[0, 0, 0], [0, 0, 0], [0, 1, 0]]),
        ),
        ("example-4.5", example_4_5(&gf(3), 4, [[1, 2], [1, 1]])),
    ];
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/psi");
    let mut files = BTreeSet::from_iter(
        fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().file_name()),
    );
    for (name, map) in shipped {
        let read = Map::from_toml(&fs::read_to_string(format!("{folder}/{name}.toml")).unwrap());
        assert_eq!(read.unwrap(), *map.as_ref().unwrap(), "{name}");
        assert!(checked(&map.unwrap()).is_complete());
        files.remove(std::ffi::OsStr::new(&format!("{name}.toml")));
    }
    // (a, b) → (b + rot(S(a)), a), whose first word is the default's second.
    let best =
        Map::from_toml(&fs::read_to_string(format!("{folder}/best-found.toml")).unwrap()).unwrap();
    let (default, mut random) = (default_psi(8).unwrap(), Random::new(&gf(256), 0));
    for x in (0..1000).map(|_| random.vector(8)) {
        let expected = [&default.evaluate(&x).unwrap()[4..], &x[..4]].concat();
        assert_eq!(best.evaluate(&x).unwrap(), expected);
    }
    assert!(checked(&best).is_complete());
    files.remove(std::ffi::OsStr::new("best-found.toml"));
    assert!(files.is_empty(), "not tested: {files:?}");
}

#[test]
fn tables_closures_and_expressions_read_back_equal() {
    for (field, n) in [
        (gf(2), 8),
        (gf(3), 6),
        (Field::with_modulus(9, 14).unwrap(), 3),
    ] {
        let mut random = Random::new(&field, 1);
        for m in (1..n).cycle().take(60) {
            round_trip(&random.map(n, m).0);
        }
    }
    let field = gf(256);
    let with = |psi| {
        Map::new(
            first_coordinates(&field, 5, 5),
            first_coordinates(&field, 4, 5),
            psi,
        )
        .unwrap()
    };
    round_trip(&with(expressions(
        &field,
        4,
        &["x1*x2*x3*x4\n+ 1", "x1", "0", "0", "x2^3"],
    )));
    let table = Vec::from_iter(field.elements().map(|x| x / 2));
    round_trip(&with(
        Function::from_expressions(&field, 4, &["φ(x1)"; 5], &[("φ", &table)]).unwrap(),
    ));
}

#[test]
fn generated_maps_read_back_equal_at_every_cipher_size() {
    for u in [1, 2, 4, 8, 16] {
        for n in [32 / u, 64 / u, 128 / u] {
            round_trip(generate(&gf(1 << u), n, n / 2, 1).unwrap().map());
        }
    }
}

#[test]
fn other_spellings_give_the_same_map() {
    let plain = Map::from_toml(SAMPLE).unwrap();
    assert_eq!(plain.evaluate(&[0, 1, 0]).unwrap(), [1, 0, 2]);
    let table = format!(
        "psi = {:?}",
        [0, 2, 3, 1].map(|phi| [[phi, 0, 0]; 4]).as_flattened()
    );
    for text in [
        format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")),
        SAMPLE.replace('\n', "\r"),
        SAMPLE.replace(' ', " \t\u{a0}").trim_end().into(),
        SAMPLE.replace("0x7", "0X07"),
        SAMPLE.replace("modulus = 0x7", ""),
        SAMPLE.replace("\"0\"", "0"),
        SAMPLE.replace("[1, 0, 1]", "[-1, 0b0, +1]"),
        format!("{}{table}", SAMPLE.split("psi").next().unwrap()),
    ] {
        assert_eq!(Map::from_toml(&text).unwrap(), plain, "{text}");
    }
}

#[test]
fn every_way_that_toml_has_of_saying_it_gives_the_same_map() {
    let plain = Map::from_toml(SAMPLE).unwrap();
    let maps = "[maps]\nphi = [0, 2, 3, 1]";
    for (from, to) in [
        (
            maps,
            "maps.phi = [0, 2, 3, 1]\nmaps . 'other' = [0, 0, 0, 0]",
        ),
        (maps, "maps = { phi = [0, 2, 3, 1] }"),
        (maps, "maps = { phi # =\n=\n[0, 2, 3, 1]\n}"),
        (
            maps,
            "maps = { # ]\n  other = [0, 0, 0, 0],\n  phi = [0, 2, 3, 1],\n}",
        ),
        ("[maps]", "\t[ \"m\\u0061ps\" ] # [x]"),
        ("field", "'field'"),
        ("[1, 0, 1]]", "[ # ], \"\n1\n,0o0,\t0x0_1,\n],\n]"),
        ("\"phi(x2)\"", "\"\"\"\nph\\\n   i(\\x782)\n\"\"\""),
        ("\"phi(x2)\"", "'''phi(\nx2)'''"),
    ] {
        assert!(SAMPLE.contains(from));
        assert_eq!(
            Map::from_toml(&SAMPLE.replace(from, to)).unwrap(),
            plain,
            "{to}"
        );
    }
}

#[test]
fn what_toml_forbids_is_refused() {
    for (from, to, message) in [
        (
            "[maps]",
            "[maps]\n[maps]",
            "line 10: not valid TOML: duplicate key \"maps\"",
        ),
        (
            "[maps]",
            "maps.t = 1\n[maps]",
            "line 10: not valid TOML: duplicate key",
        ),
        (
            "3, 1]",
            "3, 1]\n'phi' = []",
            "line 11: not valid TOML: duplicate key \"phi\"",
        ),
        (
            "[maps]",
            "[[maps]]",
            "line 9: maps: expected a table of named maps, found a list of tables",
        ),
        (
            "[maps]",
            "maps.t = [0, 0, 0, 0]\n[[maps]]\n[[maps]]",
            "line 10: not valid TOML: duplicate key \"maps\": it is both a table and a list of tables",
        ),
        (
            "3, 1]",
            "3, 1]\n[maps.more]\ng = [0, 0, 0, 0]",
            "line 11: the map \"more\": expected a list of elements, or a formula in quotes, found a table",
        ),
        (
            "[maps]",
            "[maps] x",
            "line 9: not valid TOML: expected the end of the line",
        ),
        (
            "phi =",
            "φ =",
            "line 10: not valid TOML: \"φ\" is not a key",
        ),
        ("[maps]", "[maps", "line 9: not valid TOML: expected `]`"),
        (
            "phi =",
            "phi.x =",
            "line 10: the map \"phi\": expected a list of elements",
        ),
        (
            "3, 1]",
            "3, 1",
            "line 10: not valid TOML: a bracket is never closed",
        ),
        (
            "3, 1]",
            "3,, 1]",
            "line 10: not valid TOML: expected a value",
        ),
        (
            "3, 1]",
            "3\n1]",
            "line 11: not valid TOML: expected `,` or `]`",
        ),
        (
            "field",
            "```toml\nfield",
            "line 1: not valid TOML: this line is a Markdown",
        ),
        ("3, 1]", "03, 1]", "line 10: not valid TOML"),
        ("0x7", "\n0x7", "line 2: not valid TOML: expected a value"),
        ("the order", "\u{7}", "line 1: not valid TOML"),
        ("x2)", "x2)\\q", "line 6: not valid TOML"),
    ] {
        let found = Map::from_toml(&SAMPLE.replace(from, to)).unwrap_err();
        assert!(found.to_string().starts_with(message), "{found}");
    }
}

#[test]
fn an_invisible_mark_is_ignored_except_inside_a_number() {
    let text = "field = 17 # not 16\nmodulus = '1x'\nM = [[12, 0], [0, 0x0a]]\nA = [[-1, 1_0]]\n\
                psi = ['x1^13', 'x01']\n";
    let plain = Map::from_toml(text).unwrap();
    for mark in ["\u{200b}", "\u{feff}", "\u{1a}", "\u{200b}\u{feff}"] {
        let mut refused = Vec::new();
        for at in 0..=text.len() {
            match Map::from_toml(&[&text[..at], mark, &text[at..]].concat()) {
                Ok(map) => assert_eq!(map, plain),
                Err(error) => {
                    assert!(error.to_string().contains("inside a number"), "{error}");
                    refused.push((error.line.unwrap(), &text[at - 1..=at]));
                }
            }
        }
        assert_eq!(
            refused,
            [
                (1, "17"),
                (3, "12"),
                (3, "0x"),
                (3, "x0"),
                (3, "0a"),
                (4, "1_"),
                (4, "_0"),
                (5, "13"),
                (5, "01")
            ]
        );
    }
}

#[test]
fn the_largest_generated_maps_read_back_equal() {
    for order in [2, 3, 4, 16] {
        round_trip(generate(&gf(order), 256, 128, 1).unwrap().map());
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (from, to, message) in [
        ("field = 4", "", "the key `field` is missing"),
        ("field = 4", "field = 6", "line 1: no field has order 6"),
        (
            "field = 4",
            "field = -4",
            "line 1: field: expected the order, a prime power from 2 to 65536, found -4",
        ),
        ("0x7", "5", "line 2: the modulus 5 is reducible"),
        ("0x7", "= 7", "line 2: not valid TOML"),
        ("modulus", "modulo", "line 2: unexpected key \"modulo\""),
        ("modulus", "B", "line 2: unexpected key \"B\""),
        ("modulus", "field", "line 2: not valid TOML: duplicate key"),
        (
            "[1, 0, 1]",
            "[0, 1, 1]",
            "line 3: M is singular: its rank is 2, not 3",
        ),
        (
            "[1, 0, 1]",
            "[1, 0]",
            "line 4: row 3 of M has the wrong number of elements: 2, not 3",
        ),
        (
            "[1, 0, 1]",
            "[1, 4, 1]",
            "line 4: element 2 of row 3 of M: expected an element of GF(4), from 0 to 3, found 4",
        ),
        (
            "[1, 0, 1]",
            "[1, 0.0, 1]",
            "line 4: element 2 of row 3 of M",
        ),
        (
            "[1, 0, 1]",
            "[1, 99999999999999999999, 1]",
            "line 4: element 2 of row 3 of M",
        ),
        (
            "[[1, 0, 0], [0, 1, 0]]",
            "[[1, 0, 0], [2, 0, 0]]",
            "line 5: A must have full rank",
        ),
        (
            "[[1, 0, 0], [0, 1, 0]]",
            "[[1, 0], [0, 1]]",
            "line 5: A has the wrong number of columns",
        ),
        (
            "[[1, 0, 0], [0, 1, 0]]",
            "[1, 0, 0]",
            "line 5: row 1 of A: expected a list of elements, found 1",
        ),
        (
            "[[1, 0, 0], [0, 1, 0]]",
            "[]",
            "line 5: A is m × n with 0 < m < n",
        ),
        (
            "\"0\",",
            "",
            "line 6: psi has the wrong number of expressions: 2, not 3",
        ),
        (
            "\"0\"]",
            "\"x3\"]",
            "line 7: expression 3, character 1: `x3` is neither",
        ),
        (
            "\"0\"]",
            "true]",
            "line 7: psi: expected an expression in quotes, found true",
        ),
        (
            "3, 1]",
            "3]",
            "line 10: the map \"phi\" has the wrong number of elements: 3, not 4",
        ),
    ] {
        let found = Map::from_toml(&SAMPLE.replace(from, to))
            .unwrap_err()
            .to_string();
        assert!(found.starts_with(message), "{found}");
    }
}

#[test]
fn size_and_nesting_have_limits() {
    let refusal = |text: &str| Map::from_toml(text).unwrap_err().to_string();
    assert_eq!(
        refusal(&" ".repeat(MAX_FILE_BYTES + 1)),
        "the Ψ file is past the limit of 8 MiB"
    );
    assert!(refusal(&format!("M = {}", "[".repeat(100_000))).starts_with("line 1: not valid TOML"));
    assert!(refusal(&format!("field = 2\nM = [{}]", "[],".repeat(257))).contains("limit of 256"));

    let field = gf(2);
    let long = expressions(&field, 1, &["0".into(), "0".repeat(MAX_FILE_BYTES)]);
    let map = Map::new(
        first_coordinates(&field, 2, 2),
        first_coordinates(&field, 1, 2),
        long,
    );
    assert_eq!(map.unwrap().to_toml(), Err(Limit::FileBytes.into()));
}

#[test]
fn every_small_edit_is_read_or_refused_with_a_line_in_the_file() {
    let (mut read, mut refused) = (0, 0);
    for at in 0..SAMPLE.len() {
        for replacement in ["", "0", "3", "-", "[", "]", "\"", ",", "\n", "(", "Ψ", "^"] {
            match Map::from_toml(&[&SAMPLE[..at], replacement, &SAMPLE[at + 1..]].concat()) {
                Ok(map) => read += usize::from(checked(&map).is_permutation()),
                Err(error) => {
                    assert!(error.line.is_none_or(|line| line <= 12), "{error}");
                    refused += usize::from(error.line.is_some());
                }
            }
        }
    }
    assert!(read > 100 && refused > 1000, "{read} {refused}");
}
