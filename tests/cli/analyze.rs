//! `analyze`.

use std::fs;

use lai_massey::{
    analysis::distinguishers::OneThread,
    permutation::Map,
    report::{Analysis, Options},
};
use serde_json::{Value, json};

use crate::support::{Run, Sandbox, project_file};

#[test]
fn the_default_cipher_has_the_figures_and_the_picture_in_the_docs() {
    let sandbox = Sandbox::new();
    let report = sandbox
        .run_on_small_stack(&["analyze", "--rounds", "3", "--svg", "map.svg", "--json"])
        .exits(0)
        .json();
    assert_eq!(report["psi"]["degree"]["exact"], "7");
    assert_eq!(report["avalanche"]["by_round"][1]["looks_random"], false);
    assert_eq!(report["avalanche"]["by_round"][2]["looks_random"], true);
    assert_eq!(report["warnings"], json!([]));
    assert_eq!(
        report["psi"]["modulus_polynomial"],
        "x^8 + x^4 + x^3 + x + 1"
    );
    assert_eq!(report["beside_linear_psi"], "better");
    assert_eq!(report["trails_compared"], true);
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
    for kind in ["differential", "linear"] {
        assert_eq!(report["trail_bounds"][kind], report["active_boxes"][kind]);
    }
    // Each of the six tests breaks each of three rounds, and the keyed integral a fourth.
    let found = report["distinguishers"].as_array().unwrap();
    assert_eq!(found.len(), 19);
    let last = json!([found[18]["test"], found[18]["rounds"], found[18]["texts"]]);
    assert_eq!(last, json!(["keyed_integral", 4, 1024]));
    for found in found {
        assert!((1..=4).contains(&found["rounds"].as_u64().unwrap()));
        assert!(found["texts"].as_u64() >= Some(256));
        assert!((f64::MIN_POSITIVE..1e-6).contains(&found["false_alarm"].as_f64().unwrap()));
    }

    let of_part = json!([0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75]);
    let of_linear = json!([0, 5, 10, 12, 20, 24, 29, 34, 36, 44, 48, 53, 58, 60, 68, 72]);
    let own = [
        json!([0, 5, 11, 17, 23, 30, 36, 41, 48, 54, 59, 66, 72, 77, 84, 90]),
        json!([0, 6, 12, 18, 24, 30, 37, 44, 49, 56, 62, 69, 75, 81, 87, 94]),
    ];
    for (column, counts, rounds) in [
        (&report, own, [4, 5, 4, 5, 6]),
        (
            &report["linear_part"],
            [of_part.clone(), of_part],
            [4, 6, 6, 6, 7],
        ),
        (
            &report["linear_psi"],
            [of_linear.clone(), of_linear],
            [4, 5, 5, 6, 7],
        ),
    ] {
        let active = &column["active_sboxes"];
        for (kind, counts) in ["differential", "linear"].into_iter().zip(counts) {
            assert_eq!(active[kind], counts);
            assert_eq!(active["exact"][kind], json!(vec![true; 16]));
        }
        let found = json!([
            column["rounds_distinguished"],
            column["impossible_differential"]["rounds"],
            column["zero_correlation"]["rounds"],
            active["rounds_needed"],
            active["clustered"]["rounds_needed"],
        ]);
        assert_eq!(found, json!(rounds));
        for kind in ["impossible_differential", "zero_correlation"] {
            assert_eq!(column[kind]["cut_short"], false);
        }
    }
    assert_eq!(
        report["impossible_differential"]["input"],
        "0000 000a 0000 000a"
    );
    // With M alone, the output is tied to the input.
    let tied = &report["linear_part"]["impossible_differential"];
    assert_eq!(tied["single"], true);
    assert_eq!(tied["witness"]["input"], "0000000000000001".repeat(2));
    assert_eq!(tied["witness"]["output"], "00000101".repeat(4));
    assert_eq!(
        report["hull_bounds"],
        json!({ "rounds": 4, "differential_bits": 54.38, "linear_bits": 51.94 })
    );
    let active = &report["active_sboxes"];
    assert_eq!(
        active["keyed_differential"].as_array().unwrap()[..7],
        [0, 5, 11, 16, 22, 28, 35]
    );
    assert_eq!(active["clustered"]["keyed_differential"][5], 144.45);
    assert_eq!(active["clustered"]["linear"][4], 123.88);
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
        .prints("no whole differential beats 2^-54.3 and no linear hull 2^-51.9")
        .prints("by the search on words");
}

/// Runs `analyze` with little avalanche on a Ψ file.
fn analyze(psi: impl AsRef<[u8]>, more: &[&str]) -> Run {
    let args = [&["analyze", "-", "-r1", "--samples=256"], more].concat();
    Sandbox::new().run_with_input(&args, psi.as_ref())
}

/// The default Ψ for 8-byte blocks, which is quick to analyse.
fn small_psi() -> Vec<u8> {
    fs::read(project_file("test-vectors/family/default-block8.toml")).unwrap()
}

/// (a, b) → (b, a + b) for 8-byte blocks. It is its own baselines, and so takes a third of the time.
const QUICKEST_PSI: &str = r#"
    field = 256
    M = [[0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 1, 0], [0, 1, 0, 1]]
    A = [[1, 0, 0, 0], [0, 1, 0, 0]]
    psi = ["0", "0", "0", "0"]
"#;

/// The text, with single spaces, and the JSON of one analysis. The command would need two.
fn both_reports(psi: &str, trail: Option<u32>) -> (String, Value) {
    let mut options = Options::default();
    (options.rounds, options.samples, options.trail) = (1, 256, trail);
    let map = Map::from_toml(psi).unwrap();
    let report = Analysis::run(Some(&map), &options, &OneThread, &()).unwrap();
    let text = Vec::from_iter(report.to_string().split_whitespace().map(String::from));
    (text.join(" "), report.to_json())
}

#[test]
fn the_report_opens_with_the_conclusion_and_claims_no_more() {
    let run = analyze(small_psi(), &["--trail=3"]).exits(0);
    let text = run.text();
    assert!(
        text.starts_with("Conclusion: with this Ψ, 3 rounds are broken"),
        "{text}"
    );
    assert!(
        ["random", "secure", "warning"]
            .iter()
            .all(|word| !text.contains(word)),
        "{text}"
    );
    assert_eq!(run.stderr, "", "no progress bar without a terminal");
    let words = Vec::from_iter(text.split_whitespace()).join(" ");
    for expected in [
        "8-byte blocks this Ψ M alone linear Ψ",
        "rounds from which no single trail beats 2^-64 5 5 5 the same if trails cluster inside B 5 6 6",
        "rounds of the longest impossible differential found 4 4 4",
        "fewest active S-boxes in 6 rounds 18 16 16",
        "13% in active S-boxes over 6 rounds. It gains nothing in the bound on trails,",
        "No bound here covers a whole differential or a linear hull: the theorem needs",
        "impossible differential over 4 rounds in 00000001 00000001 or any 000a 000a out",
        "With 4 rounds the cipher is not distinguished by these tests",
        "keyed differential 0 5 7 10 15 18",
        "A linear trail over 3 rounds that meets the bound: 7 active S-boxes",
        "round 2: active S-boxes 5 in F and 1 in Ψ",
        "by the general bound",
        "GF(256) modulo x^8 + x^4 + x^3 + x + 1",
    ] {
        assert!(words.contains(expected), "{expected}\n{text}");
    }
}

#[test]
fn a_baseline_that_is_not_complete_is_left_out() {
    // (a, b) → (a + c, c), where c = b + 1/a. Without ψ, it keeps b.
    let psi = r#"
        field = 256
        M = [[1, 0, 1, 0], [0, 1, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1]]
        A = [[1, 0, 0, 0], [0, 1, 0, 0]]
        psi = ["0", "0", "x1^254", "x2^254"]
    "#;
    let (text, report) = both_reports(psi, Some(2));
    assert!(text.contains("M alone is not complete"));
    assert_eq!(report.get("linear_part"), Some(&json!(null)));
    assert_eq!(report.get("active_boxes"), Some(&json!(null)));
    assert_eq!(report["trails"][1]["kind"], "linear");
    assert_eq!(
        report["trails"][1]["sboxes"],
        report["active_sboxes"]["linear"][1]
    );
}

#[test]
fn a_nearly_affine_psi_is_warned_of_and_is_no_better() {
    // (a, b) → (b, a + b), but for a 1 that is added when a is 0 or 1.
    let psi = QUICKEST_PSI.replacen(r#""0""#, r#""(1 + (x1^2 + x1)^255) * (1 + x2^255)""#, 1);
    analyze(psi, &["--trail=3"])
        .exits(0)
        .prints("warning: Ψ is nearly affine")
        .prints("Trails are not compared")
        .prints("term of ψ to read one byte of AX")
        .prints("No linear trail over 3 rounds is shown")
        .prints("this Ψ is no better than the linear Ψ");
}

#[test]
fn a_psi_over_another_field_keeps_the_bounds_on_boxes() {
    let file = project_file("test-vectors/family/random-gf4-block8.toml");
    let (text, report) = both_reports(&fs::read_to_string(file).unwrap(), None);
    assert_eq!(report["trail_bounds"]["rounds_needed"], 6);
    for key in [
        "active_sboxes",
        "impossible_differential",
        "zero_correlation",
    ] {
        assert_eq!(report.get(key), Some(&json!(null)));
    }
    assert!(
        report["byte_search_note"]
            .as_str()
            .unwrap()
            .ends_with("over GF(4)")
    );
    // On bytes the linear Ψ needs only 5 rounds, but that is no ground for a comparison.
    assert_eq!(report["linear_psi"]["active_sboxes"]["rounds_needed"], 5);
    assert_eq!(report["beside_linear_psi"], "no_better");
    assert_eq!(report["trails_compared"], false);
    for expected in [
        "no single trail beats 2^-64 ≤ 6 - -",
        "By the rounds broken alone,",
        "Trails are not compared",
        "`lai-massey psi cnf FILE --rounds R --bits W`",
    ] {
        assert!(text.contains(expected), "{expected}\n{text}");
    }
}

#[test]
fn the_findings_depend_on_the_effort_and_not_on_the_threads() {
    let findings = |more: &[&str]| {
        let report = analyze(QUICKEST_PSI, &[&["--json"], more].concat())
            .exits(0)
            .json();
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
fn a_trail_has_2_to_16_rounds() {
    for rounds in ["--trail=1", "--trail=17"] {
        Sandbox::new()
            .run(&["analyze", rounds])
            .exits(2)
            .complains("2..=16");
    }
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
    for key in [
        "rounds_distinguished",
        "distinguishers",
        "trail_bounds",
        "active_sboxes",
        "linear_part",
    ] {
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
    sandbox.write("psi.toml", QUICKEST_PSI);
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
        (b"mine".to_vec(), QUICKEST_PSI.into())
    );
    draw(&["map.svg", "--force"]).exits(0);
    assert!(sandbox.read("map.svg").starts_with(b"<svg"));
}
