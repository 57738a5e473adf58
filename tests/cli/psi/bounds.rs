//! `psi rank` and `psi cnf`.

use lai_massey::{analysis::cnf, permutation::families::default_psi};
use serde_json::json;

use super::map_with_no_verdict;
use crate::support::{Sandbox, project_file};

/// With a file of each kind that `psi rank` tells apart.
fn family() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, source) in [
        ("default", "default"),
        ("twin", "default"),
        ("linear", "linear"),
        ("odd", "example-3.7"),
    ] {
        let path = project_file(&format!("psi/{source}.toml"));
        sandbox.write(name, std::fs::read(path).unwrap());
    }
    let identity = "field = 2\nM = [[1, 0], [0, 1]]\nA = [[1, 0]]\npsi = [0, 0]";
    sandbox.write("identity", identity);
    sandbox.write("open", map_with_no_verdict());
    sandbox.write("bad", "field = 6");
    let generate = [
        "psi", "generate", "--seed", "1", "-q", "16", "-o", "nibbles",
    ];
    sandbox.run(&generate).exits(0);
    sandbox
}

#[test]
fn every_file_gets_a_row_and_the_best_come_first() {
    let files = "bad linear identity default open nibbles odd twin";
    let line = format!("psi rank --rounds 3 --json {files}");
    let run = family().run(&Vec::from_iter(line.split(' ')));
    let report = (run.exits(2).complains("bad: line 1: no field has order 6")).json();
    let rows = report["rows"].as_array().unwrap();
    let summary = rows
        .iter()
        .map(|row| json!([row["file"], row["place"], row["status"]]));
    assert_eq!(
        json!(Vec::from_iter(summary)),
        json!([
            ["default", 1, "ranked"],
            ["twin", 1, "ranked"],
            ["linear", 3, "ranked"],
            ["bad", null, "unreadable"],
            ["identity", null, "not_complete"],
            ["open", null, "no_verdict"],
            ["nibbles", null, "unsupported"],
            ["odd", null, "no_cipher"],
        ])
    );
    assert_eq!(rows[0]["active_sboxes"]["linear"], json!([0, 6, 12]));
    assert_eq!(rows[2]["active_sboxes"]["linear"], json!([0, 5, 10]));
    assert!(
        rows.iter()
            .all(|row| row["note"].is_null() == (row["status"] == "ranked"))
    );
}

#[test]
fn the_table_has_the_same_columns_in_every_row_on_any_number_of_threads() {
    let sandbox = family();
    let table = |threads| {
        let line = format!("psi rank identity linear default -r 3 --threads {threads}");
        sandbox
            .run(&Vec::from_iter(line.split(' ')))
            .exits(0)
            .text()
    };
    let text = table(1);
    assert_eq!(text, table(3));
    let rows = Vec::from_iter(
        text.lines()
            .map(|line| Vec::from_iter(line.split_whitespace())),
    );
    assert_eq!(rows[1][..2], ["1", "16"]);
    assert_eq!(rows[1][4..], ["11", "11", "12", "default"]);
    assert_eq!(rows[2][4..], ["10", "10", "10", "linear"]);
    assert_eq!(rows[3].join(" "), "- - - - - - - identity (not complete)");
    (sandbox.run(&["psi", "rank", "-", "-"]).exits(2)).complains("only once");
}

#[cfg(unix)]
#[test]
fn a_name_cannot_forge_a_row() {
    let (sandbox, name) = (Sandbox::new(), "a\n    1 \u{1b}[2Kb");
    sandbox.write(name, "field = 6");
    for action in [&["rank"][..], &["check"], &["cnf", "-r", "2", "-b", "1"]] {
        let run = sandbox.run(&[&["psi"], action, &[name]].concat());
        let run = run.exits(2).complains(r"a\n    1 \u{1b}[2Kb");
        assert!(!(run.text() + &run.stderr).contains('\u{1b}'));
    }
}

#[test]
fn cnf_prints_the_formula_or_says_why_there_is_none() {
    let (sandbox, psi) = (family(), default_psi(8).unwrap());
    let run = |line: &str| {
        sandbox.run(&Vec::from_iter(
            ["psi", "cnf"].into_iter().chain(line.split(' ')),
        ))
    };
    let printed = |line| run(line).exits(0).text();
    assert!(printed("default --rounds 3 --bits 65") == cnf::differential(&psi, 3, 65.0).unwrap());
    assert!(printed("default -r 2 -b 35.5 --linear") == cnf::linear(&psi, 2, 35.5).unwrap());
    for (line, code, cause) in [
        ("identity -r 2 -b 1", 1, "identity: Ψ is not a complete"),
        ("odd -r 2 -b 1", 2, "odd: "),
        ("default -r 17 -b 1", 2, "--rounds must be from 1 to 16"),
        ("default -r 2 -b -1", 2, "--bits must be"),
    ] {
        assert!(run(line).exits(code).complains(cause).stdout.is_empty());
    }
}
