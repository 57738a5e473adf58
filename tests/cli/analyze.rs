//! `analyze`.

use std::fs;

use serde_json::json;

use crate::support::{Run, Sandbox, project_file};

#[test]
fn the_default_cipher_has_no_warning_and_the_picture_in_the_docs() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .run(&["analyze", "--rounds", "3", "--svg", "map.svg", "--json"])
        .exits(0)
        .json();
    assert_eq!(report["active_boxes"]["differential"][15], 10);
    assert_eq!(report["psi"]["degree"]["exact"], "7");
    assert_eq!(report["avalanche"]["by_round"][1]["looks_random"], false);
    assert_eq!(report["avalanche"]["by_round"][2]["looks_random"], true);
    assert_eq!(report["warnings"], json!([]));
    assert_eq!(
        report["psi"]["modulus_polynomial"],
        "x^8 + x^4 + x^3 + x + 1"
    );
    assert_eq!(report["rounds_distinguished"], 3);
    assert_eq!(report["linear_psi"]["rounds_distinguished"], 4);
    assert_eq!(report["beside_linear_psi"], "mixed");
    for kind in ["differential", "linear"] {
        assert_eq!(report["trail_bounds"][kind], report["active_boxes"][kind]);
    }
    // Each of the four tests breaks each of the three rounds.
    let found = report["distinguishers"].as_array().unwrap();
    assert_eq!(found.len(), 12);
    for found in found {
        assert!(found["rounds"].as_u64() <= Some(3) && found["texts"].as_u64() >= Some(256));
        assert!((f64::MIN_POSITIVE..1e-6).contains(&found["false_alarm"].as_f64().unwrap()));
    }
    assert!(sandbox.read("map.svg") == fs::read(project_file("docs/avalanche.svg")).unwrap());
}

#[test]
fn a_linear_psi_is_warned_of() {
    let file = project_file("psi/linear.toml");
    let run = Sandbox::new()
        .run(&["analyze", "--psi", &file, "--samples", "256"])
        .exits(0);
    run.prints("warning: Ψ is affine")
        .prints("warning: Ψ diffuses badly")
        .prints("This is the linear Ψ")
        .prints("by the search on words");
}

/// Runs `analyze` with little avalanche on a Ψ file.
fn analyze(psi: impl AsRef<[u8]>, more: &[&str]) -> Run {
    let args = [&["analyze", "-", "-r1", "--samples=256"], more].concat();
    Sandbox::new().run_with_input(&args, psi.as_ref())
}

fn generated(half_len: &str) -> Vec<u8> {
    let args = ["psi", "generate", "--seed", "1", "-n", half_len];
    Sandbox::new().run(&args).exits(0).stdout
}

#[test]
fn the_file_of_the_default_psi_gives_the_standard_table() {
    let psi = fs::read(project_file("psi/default.toml")).unwrap();
    let report = analyze(psi, &["--json"]).exits(0).json();
    assert_eq!(
        report["trail_bounds"],
        json!({
            "differential": [0, 1, 1, 2, 3, 3, 4, 5, 5, 6, 7, 7, 8, 9, 9, 10],
            "linear": [0, 1, 2, 2, 3, 4, 4, 5, 6, 6, 7, 8, 8, 9, 10, 10],
            "method": "word_search",
            "block_bits": 128,
            "rounds_needed": 8,
        })
    );
    assert_eq!(report["active_boxes"], json!(null));
}

#[test]
fn the_report_opens_with_the_conclusion_and_claims_no_more() {
    let run = analyze(generated("4"), &[]).exits(0);
    let text = run.text();
    assert!(
        text.starts_with("Conclusion: with this Ψ, 2 rounds are broken"),
        "{text}"
    );
    assert!(
        ["random", "secure", "warning"]
            .iter()
            .all(|word| !text.contains(word)),
        "{text}"
    );
    assert_eq!(run.stderr, "", "no progress bar without a terminal");
    run.prints("this Ψ is better than the linear Ψ")
        .prints("With 3 rounds the cipher is not distinguished by these tests")
        .prints("by the general bound")
        .prints("GF(256) modulo x^8 + x^4 + x^3 + x + 1");
}

#[test]
fn a_nearly_affine_psi_is_warned_of_and_is_no_better() {
    // (a, b) → (b, a + b), but for a 1 that is added when a is 0 or 1.
    let psi = r#"
        field = 256
        M = [[0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 1, 0], [0, 1, 0, 1]]
        A = [[1, 0, 0, 0], [0, 1, 0, 0]]
        psi = ["(1 + (x1^2 + x1)^255) * (1 + x2^255)", "0", "0", "0"]
    "#;
    analyze(psi, &[])
        .exits(0)
        .prints("warning: Ψ is nearly affine")
        .prints("this Ψ is no better than the linear Ψ");
}

#[test]
fn the_general_bound_is_too_weak_for_32_byte_blocks() {
    analyze(generated("16"), &[])
        .exits(0)
        .prints("warning: the proof needs 18 rounds");
}

#[test]
fn the_findings_depend_on_the_effort_and_not_on_the_threads() {
    let psi = generated("4");
    let findings = |more: &[&str]| {
        let report = analyze(&psi, &[&["--json"], more].concat()).exits(0).json();
        (report["effort"].clone(), report["distinguishers"].clone())
    };
    let alone = findings(&["--threads=1"]);
    assert_eq!(findings(&["--threads=5"]), alone);
    // More effort means more tests to allow for.
    let (effort, harder) = findings(&["--effort=1"]);
    assert_eq!(effort, 1);
    assert!(harder[2]["false_alarm"].as_f64() > alone.1[2]["false_alarm"].as_f64());
}

#[test]
fn a_wrong_effort_is_explained() {
    for effort in ["13", "mine.toml"] {
        Sandbox::new()
            .run(&["analyze", "--effort", effort])
            .exits(2)
            .complains("from 0 to 12; a Ψ file goes before --effort");
    }
}

#[test]
fn a_psi_that_is_not_complete_gets_the_note_on_the_modulus() {
    // M + I is singular.
    let psi = "field = 256\nM = [[1, 0], [0, 2]]\nA = [[1, 0]]\npsi = [\"0\", \"0\"]\n";
    analyze(psi, &[])
        .exits(0)
        .prints("makes no cipher")
        .prints("conway");
    let report = analyze(psi, &["--json"]).exits(0).json();
    for key in ["rounds_distinguished", "distinguishers", "trail_bounds"] {
        assert_eq!(report.get(key), Some(&json!(null)));
    }
}

#[test]
fn a_psi_that_makes_no_cipher_is_still_measured_but_not_drawn() {
    let (sandbox, file) = (Sandbox::new(), project_file("psi/example-3.7.toml"));
    sandbox
        .run(&["analyze", &file])
        .exits(0)
        .prints("fixed points")
        .prints("Avalanche not measured: a cipher needs");
    sandbox
        .run(&["analyze", &file, "--svg", "map.svg"])
        .exits(2)
        .complains("no avalanche to draw");
    assert!(sandbox.entries().is_empty());
}

#[test]
fn the_picture_replaces_nothing_unasked_and_never_the_input() {
    let sandbox = Sandbox::new();
    let psi = generated("4");
    sandbox.write("psi.toml", &psi);
    sandbox.write("map.svg", "mine");
    let draw = |more: &[&str]| {
        sandbox.run(
            &[
                &["analyze", "psi.toml", "-r1", "--samples=256", "--svg"],
                more,
            ]
            .concat(),
        )
    };
    draw(&["map.svg"]).exits(2).complains("--force");
    draw(&["psi.toml", "--force"])
        .exits(2)
        .complains("never replaced");
    assert_eq!(
        (sandbox.read("map.svg"), sandbox.read("psi.toml")),
        (b"mine".to_vec(), psi)
    );
    draw(&["map.svg", "--force"]).exits(0);
    assert!(sandbox.read("map.svg").starts_with(b"<svg"));
}
