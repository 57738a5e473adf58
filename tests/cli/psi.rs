//! `psi check`, `eval`, `invert` and `generate`.

mod bounds;
#[cfg(target_os = "linux")]
mod memory;

use std::fs;

use serde_json::{Value, json};

use crate::support::{Sandbox, as_people_save_it, project_file};

/// A sandbox with a map on GF(3)² in the file `psi`.
fn with_map(outer: &str, psi: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "psi",
        format!("field = 3\nM = {outer}\nA = [[1, 0]]\npsi = {psi}\n"),
    );
    sandbox
}

fn argument(point: &Value) -> String {
    point.to_string().replace(['[', ']'], "")
}

#[test]
fn the_shipped_files_are_complete_by_the_papers_cases() {
    for (name, citation) in [
        ("default", "Theorem 4.1, case 1"),
        ("linear", "Theorem 4.3, case 1"),
        ("example-3.6", "Theorem 3.5, case 1"),
        ("example-3.7", "Theorem 3.5, case 2"),
        ("example-3.8", "Theorem 3.5, case 3"),
        ("example-4.4", "Theorem 4.3, case 1"),
        ("example-4.5", "Theorem 4.3, case 2"),
    ] {
        let run = Sandbox::new().run(&["psi", "check", &project_file(&format!("psi/{name}.toml"))]);
        run.exits(0).prints(&format!("complete: yes ({citation}"));
    }
}

#[test]
fn every_no_has_a_collision_that_eval_confirms() {
    let (identity, negated) = ("[[1, 0], [0, 1]]", "[[-1, 0], [0, -1]]");
    for (outer, psi, answers, reason) in [
        (
            identity,
            r#"["x1^2", 0]"#,
            [false, false, false],
            "g(x) = x + Aψ(x) does not permute GF(3)^1",
        ),
        (
            identity,
            r#"["x1", 0]"#,
            [true, false, false],
            "h₁(x) = x + A(M + I)⁻¹Mψ(x) does not permute",
        ),
        (
            negated,
            "[0, 0]",
            [true, false, true],
            "below n − m, so no case applies",
        ),
        (
            identity,
            r#"[0, "x1^2"]"#,
            [true, true, false],
            "M − I stacked on A has rank below n",
        ),
    ] {
        let (sandbox, code) = (with_map(outer, psi), i32::from(!answers[1]));
        let text = sandbox
            .run(&["psi", "check", "psi"])
            .exits(code)
            .prints(reason)
            .text();
        let report = sandbox
            .run(&["psi", "check", "--json", "psi"])
            .exits(code)
            .json();
        for (key, answer) in ["permutation", "complete", "orthomorphism"]
            .into_iter()
            .zip(answers)
        {
            let collision = &report["reasons"][key]["collision"];
            assert_eq!(
                (&report[key], collision.is_null()),
                (&json!(answer), answer)
            );
            let Some(inputs) = collision["inputs"].as_array() else {
                continue;
            };
            assert_ne!(inputs[0], inputs[1]);
            for input in inputs.iter().map(argument) {
                let mut args = vec!["psi", "eval", "psi", &input];
                args.extend((collision["map"] == "psi+identity").then_some("--plus-identity"));
                args.extend((collision["map"] == "psi-identity").then_some("--minus-identity"));
                assert_eq!(
                    sandbox.run(&args).exits(0).text().trim(),
                    argument(&collision["image"])
                );
                assert!(text.contains(&format!("X = {input}")), "{text}");
            }
        }
    }
}

#[test]
fn eval_and_invert_answer_in_the_form_they_were_asked_in() {
    let (sandbox, file) = (Sandbox::new(), project_file("psi/default.toml"));
    let run = |action, point: &[&str]| sandbox.run(&[&["psi", action, &file], point].concat());
    for hex in [
        &["0011223344556677"][..],
        &["0x0011223344556677"],
        &["00:11:22:33:44:55:66:77"],
        &["--hex", "0011 2233", "44556677"],
    ] {
        assert_eq!(run("eval", hex).exits(0).text(), "44556677c6c6a514\n");
    }
    assert_eq!(
        run("invert", &["44556677C6C6A514"]).exits(0).text(),
        "0011223344556677\n"
    );
    let listed = run("eval", &["(0, 17, 0x22,", "51", "68,85,102,119)"]).exits(0);
    assert_eq!(listed.text(), "68,85,102,119,198,198,165,20\n");
    let report = run("invert", &["--json", listed.text().trim()])
        .exits(0)
        .json();
    assert_eq!(
        (&report["output"][1], &report["output_hex"]),
        (&json!(17), &json!("0011223344556677"))
    );

    run("eval", &["00 11 22 33 44 55 66 77"])
        .exits(2)
        .complains("use --hex");
    run("eval", &["0011"])
        .exits(2)
        .complains("8 bytes of hex, found 2");
    run("eval", &["1,2"])
        .exits(2)
        .complains("expected n = 8 elements, found 2");
    run("eval", &["1,256"])
        .exits(2)
        .complains("element 2: \"256\" is not an element of GF(256)");
}

#[test]
fn hex_packs_small_elements_from_the_low_bits_up() {
    let file = project_file("psi/linear.toml");
    let sandbox = Sandbox::new();
    sandbox.write("psi", fs::read_to_string(file).unwrap().replace("256", "4"));
    let report = sandbox
        .run(&["psi", "eval", "--json", "psi", "e401"])
        .exits(0)
        .json();
    assert_eq!(
        (&report["input"], &report["output_hex"]),
        (&json!([0, 1, 2, 3, 1, 0, 0, 0]), &json!("01e5"))
    );
}

#[test]
fn invert_needs_only_the_map_that_it_inverts_to_be_a_permutation() {
    let sandbox = with_map("[[1, 0], [0, 1]]", r#"["x1", 0]"#);
    assert_eq!(
        sandbox
            .run(&["psi", "invert", "psi", "-1", "1"])
            .exits(0)
            .text(),
        "1,1\n"
    );
    let refused = sandbox.run(&["psi", "invert", "--plus-identity", "psi", "1,1"]);
    refused
        .exits(1)
        .complains("psi: Ψ is not a complete permutation")
        .complains("at both");
    sandbox
        .run(&["psi", "eval", "--hex", "psi", "00"])
        .exits(2)
        .complains("not a whole number of bytes");
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let (sandbox, file) = (Sandbox::new(), project_file("psi/default.toml"));
    let expected = sandbox.run(&["psi", "check", &file]).exits(0).text();
    for (name, bytes) in as_people_save_it(&fs::read_to_string(file).unwrap()) {
        assert_eq!(
            sandbox
                .run_with_input(&["psi", "check", "-"], &bytes)
                .exits(0)
                .text(),
            expected,
            "{name}"
        );
    }
}

#[test]
fn an_invisible_mark_inside_a_number_is_refused() {
    with_map("[[0\u{200b}1, 0], [0, 1]]", "[0, 0]")
        .run(&["psi", "check", "psi"])
        .exits(2)
        .complains("psi: line 2: ")
        .complains("inside a number");
}

#[test]
fn bad_files_and_limits_exit_with_2() {
    let sandbox = with_map("[[1, 1], [1, 1]]", "[0, 0]");
    sandbox
        .run(&["psi", "check", "psi"])
        .exits(2)
        .complains("psi: line 2: M is singular");
    sandbox
        .run(&["psi", "check", "absent"])
        .exits(2)
        .complains("absent: cannot open");
    sandbox
        .run(&["psi", "check", "-"])
        .exits(2)
        .complains("standard input: the key `field` is missing");

    let default = fs::read_to_string(project_file("psi/default.toml")).unwrap();
    sandbox.write("tied", default.replace("+ S(x", "+ S(x1*x2*x3*x4*x"));
    (sandbox.run(&["psi", "check", "tied"]).exits(1)).prints("Collision: Ψ(X) =");
    sandbox.write("tied", map_with_no_verdict());
    sandbox
        .run(&["psi", "check", "tied"])
        .exits(2)
        .complains("tied: the variables")
        .complains("limit of 2^24");
}

#[test]
fn a_generated_file_is_complete_and_says_how_to_make_it_again() {
    let sandbox = Sandbox::new();
    let options: [&[&str]; 4] = [
        &[],
        &["-q", "5", "-n", "6", "-m", "2"],
        &["--field", "16", "--modulus", "0x19"],
        &["--field", "GF(3^2)", "--modulus", "conway"],
    ];
    for options in options {
        let generate = || {
            sandbox
                .run(&[&["psi", "generate"], options].concat())
                .exits(0)
                .text()
        };
        let file = generate();
        assert_ne!(file, generate());
        let command = Vec::from_iter(file.lines().next().unwrap().split(' ').skip(2));
        assert_eq!(sandbox.run(&command).exits(0).text(), file);
        sandbox
            .run_with_input(&["psi", "check", "-"], file.as_bytes())
            .exits(0);
    }
}

#[test]
fn generate_replaces_a_file_only_when_forced_and_writes_none_on_failure() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["psi", "generate", "-q", "2", "-n", "3", "-o", "out"])
        .exits(2)
        .complains("no nonlinear");
    sandbox
        .run(&["psi", "generate", "-q", "6", "-o", "out"])
        .exits(2)
        .complains("no field has order 6");
    assert!(sandbox.entries().is_empty());
    sandbox.write("out", "mine");
    sandbox
        .run(&["psi", "generate", "-o", "out"])
        .exits(2)
        .complains("--force");
    assert_eq!(sandbox.read("out"), b"mine");
    sandbox
        .run(&["psi", "generate", "-o", "out", "--force"])
        .exits(0);
    sandbox.run(&["psi", "check", "out"]).exits(0);
}

/// (x, y) ↦ (a³x⁸⁶, ay), which is complete modulo the Conway polynomial and not modulo the default.
const MONOMIAL: &str =
    "field = 256\nM = [[2, 0], [0, 2]]\nA = [[1, 0]]\npsi = ['4*x1^86 - x1', 0]\n";

#[test]
fn a_no_that_the_default_modulus_may_have_caused_gives_the_line_that_mends_it() {
    let check = |file: &str, json: &[&str]| {
        Sandbox::new().run_with_input(&[&["psi", "check", "-"], json].concat(), file.as_bytes())
    };
    let report = check(MONOMIAL, &[])
        .exits(1)
        .prints("The modulus is x^8 + x^4 + x^3 + x + 1.")
        .text();
    let json = check(MONOMIAL, &["--json"]).json();
    assert_eq!(json["modulus"], 0x11b);
    assert_eq!(json["modulus_polynomial"], "x^8 + x^4 + x^3 + x + 1");
    assert!(report.contains(json["modulus_note"].as_str().unwrap()));
    Sandbox::new()
        .run_with_input(
            &["psi", "invert", "--plus-identity", "-", "1,1"],
            MONOMIAL.as_bytes(),
        )
        .exits(1)
        .complains("modulus = \"conway\"");

    let mended = format!("{}\n{MONOMIAL}", report.lines().last().unwrap());
    check(&mended, &[])
        .exits(0)
        .prints("The modulus is x^8 + x^4 + x^3 + x^2 + 1.");

    // Neither a "yes" nor a stated modulus gets the note.
    let stated = format!("modulus = 0x11b\n{MONOMIAL}");
    for (file, code) in [(&MONOMIAL.replace("x1^86", "x1"), 0), (&stated, 1)] {
        assert!(!check(file, &[]).exits(code).text().contains("conway"));
        assert!(check(file, &["--json"]).json()["modulus_note"].is_null());
    }
}

#[test]
fn a_point_may_use_the_files_generator() {
    let sandbox = Sandbox::new();
    let file = "field = '3^2'\nmodulus = 'conway'\ngenerator = 'a'\nM = [['a', 0], [0, 1]]\nA = [[1, 0]]\npsi = [0, 0]";
    sandbox.write("psi", file);
    let eval = |point| sandbox.run(&["psi", "eval", "psi", point]);
    for point in ["a,1-a", "(a, 2*a + 1)", "(a^2 - 1), (2*a + 1)"] {
        assert_eq!(eval(point).exits(0).text(), "a + 1, 2*a + 1\n");
    }
    assert_eq!(eval("3,7").exits(0).text(), "4,7\n");
    eval("a,3")
        .exits(2)
        .complains("element 2: `3` has two readings");
    eval("a")
        .exits(2)
        .complains("expected n = 2 elements, found 1");
    sandbox.run(&["psi", "check", "psi"]).prints("so a is 3.");
}

#[test]
fn the_files_in_the_manual_are_complete() {
    let manual = fs::read_to_string(project_file("docs/psi-file.md")).unwrap();
    let blocks = manual.split("```toml").skip(1);
    let files = Vec::from_iter(blocks.filter_map(|block| block.split("```").next()));
    assert!(files.len() >= 3);
    for file in files {
        Sandbox::new()
            .run_with_input(&["psi", "check", "-"], file.as_bytes())
            .exits(0);
    }
}

/// (a, b) → (b, a + b + f(b)) is a permutation for any f. This f makes h a Feistel network.
fn map_with_no_verdict() -> String {
    let mut last = "x4".to_owned();
    let h = Vec::from_iter((1..=4).map(|i| {
        last = format!("(x{i} + {last}^3)");
        format!("{last} + x{i}")
    }));
    let row = |ones: &[usize]| Vec::from_iter((0..8).map(|i| u8::from(ones.contains(&i))));
    let outer = (0..4).map(|i| row(&[i + 4]));
    let outer = Vec::from_iter(outer.chain((0..4).map(|i| row(&[i, i + 4]))));
    let a = Vec::from_iter((0..4).map(|i| row(&[i + 4])));
    let psi = [h, vec!["0".into(); 4]].concat();
    format!("field = 256\nM = {outer:?}\nA = {a:?}\npsi = {psi:?}")
}

#[test]
fn a_map_with_no_verdict_is_reported_as_far_as_it_is_known() {
    let sandbox = Sandbox::new();
    sandbox.write("psi", map_with_no_verdict());

    (sandbox.run(&["psi", "check", "psi"]).exits(2))
        .prints("permutation: yes")
        .prints("complete: undecided\n  For Ψ + I, the variables x1 x2 x3 x4 do not split")
        .complains("no verdict on whether the map is complete; Ψ is a permutation");
    let run = sandbox.run(&["psi", "check", "--json", "psi"]);
    let report = run.exits(2).json();
    let answers = ["permutation", "complete", "orthomorphism"].map(|key| report[key].as_bool());
    assert_eq!(answers, [Some(true), None, None]);
    assert!(report["reasons"]["complete"]["undecided"].is_string());
}
