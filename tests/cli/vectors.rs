//! `vectors generate` and `vectors check`.

mod not_run;
mod own_cipher;

use std::{collections::BTreeMap, fs, path::Path};

use lai_massey::Backend;
use serde_json::json;

use crate::support::{Sandbox, as_people_save_it, project_file};

/// The specification's answer in `minimal.rsp`.
const ANSWER: &str = "6d96f5774bcd20d82386918e2016d0de";
const WRONG: &str = "6d96f5774bcd20d82386918e2016d0df";

fn text_of(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

fn minimal() -> String {
    text_of("tests/fixtures/minimal.rsp")
}

/// The contents of all files below `folder`, by relative path.
fn tree(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        if path.is_dir() {
            files.extend(
                tree(&path)
                    .into_iter()
                    .map(|(rest, bytes)| (format!("{name}/{rest}"), bytes)),
            );
        } else {
            files.insert(name, fs::read(path).unwrap());
        }
    }
    files
}

#[test]
fn the_checked_in_files_are_what_generate_writes() {
    let sandbox = Sandbox::new();
    sandbox.run(&["vectors", "generate", "new/folder"]).exits(0);
    let generated = tree(&sandbox.path("new/folder"));
    let mut checked_in = tree(project_file("test-vectors").as_ref());
    checked_in.remove("README.md");
    assert_eq!(
        Vec::from_iter(generated.keys()),
        Vec::from_iter(checked_in.keys())
    );
    for (name, bytes) in generated {
        assert!(bytes == checked_in[&name], "{name} differs");
    }
}

#[test]
fn every_checked_in_vector_passes_on_every_back_end() {
    let folder = project_file("test-vectors");
    let run = Sandbox::new()
        .run(&["vectors", "check", "--json", &folder])
        .exits(0);
    let mut files = tree(folder.as_ref());
    files.remove("README.md");
    let text = String::from_utf8(files.into_values().flatten().collect()).unwrap();
    let report = run.json();
    assert_eq!(
        report["vectors"],
        ["COUNT = ", "Count = ", "\"tcId\""]
            .iter()
            .map(|start| text.matches(start).count())
            .sum::<usize>()
    );
    assert_eq!(
        report["backends"],
        json!(Vec::from_iter(Backend::available().map(|b| b.name())))
    );
    assert_eq!(
        (&report["ok"], &report["skipped"]),
        (&json!(true), &json!([]))
    );
}

#[test]
fn a_minimal_file_works_under_any_name_and_on_standard_input() {
    let sandbox = Sandbox::new();
    for name in ["mine.txt", "no-extension", "ECBMCT256.rsp", "misnamed.json"] {
        sandbox.write(name, minimal());
        sandbox
            .run(&["vectors", "check", name])
            .exits(0)
            .prints("passed: 1 vector in 1 file");
    }
    sandbox
        .run_with_input(&["vectors", "check", "-"], minimal().as_bytes())
        .exits(0);
}

#[test]
fn each_mismatch_shows_place_expected_and_actual() {
    let sandbox = Sandbox::new();
    let bad = minimal().replace(ANSWER, WRONG);
    sandbox.write("v.rsp", format!("{bad}{}{bad}", minimal()));
    let run = sandbox.run(&["vectors", "check", "v.rsp"]).exits(1);
    run.prints("v.rsp:5: COUNT 0, CIPHERTEXT, on")
        .prints("v.rsp:15:")
        .prints(&format!("expected {WRONG}\n    actual   {ANSWER}"))
        .prints("FAILED: 2 of 3 vectors");

    let report = sandbox
        .run(&["vectors", "check", "--json", "v.rsp"])
        .exits(1)
        .json();
    assert_eq!(
        (&report["ok"], &report["failed"]),
        (&json!(false), &json!(2))
    );
    let expected = json!({
        "line": 5, "vector": "COUNT 0", "field": "CIPHERTEXT",
        "expected": WRONG, "actual": ANSWER, "backends": report["backends"],
    });
    assert_eq!(report["files"][0]["mismatches"][0], expected);
}

#[test]
fn a_closed_pipe_does_not_change_the_verdict() {
    let sandbox = Sandbox::new();
    sandbox.write("v.rsp", minimal().replace(ANSWER, WRONG));
    let (_, writer) = std::io::pipe().unwrap();
    let status = sandbox
        .command(&["vectors", "check", "v.rsp"])
        .stdout(writer)
        .status();
    assert_eq!(status.unwrap().code(), Some(1));
}

#[test]
fn a_change_to_any_kind_of_file_is_found() {
    let sandbox = Sandbox::new();
    for (name, from, to, found) in [
        ("ECBMCT192.rsp", "MCT test", "MMT test", "200 of 200"),
        ("ECBMMT256.rsp", "TEXT = a", "TEXT = b", "TEXT, on"),
        (
            "traces/LaiMassey128.trace",
            "K_1 = 5691",
            "K_1 = 5690",
            "COUNT 0, K_1, on",
        ),
        ("CBCMCT128.rsp", "\nIV = a", "\nIV = b", "next IV, on"),
        ("CBCMMT192.rsp", "for CBC", "for CTR", "34 of 34"),
        (
            "CTRCarry256.rsp",
            "ff\nPLAINTEXT",
            "fe\nPLAINTEXT",
            "5 of 20",
        ),
        ("gcmEncryptExtIV192.rsp", "CT = a", "CT = b", ", CT, on"),
        ("gcmDecrypt128.rsp", "Key = b", "Key = c", ", Tag, on"),
        (
            "CMACGen256.rsp",
            "Msg = 00\n",
            "Msg = 00\nResult = F\n",
            "3 of 18",
        ),
        ("CMACVer128.rsp", "Result = F", "Result = P", "18 of 36"),
        ("gcm.json", "\"invalid\"", "\"valid\"", "tcId 10, tag"),
        ("cmac.json", "\"valid\"", "\"invalid\"", "tcId 1, result"),
    ] {
        sandbox.write(
            "v",
            text_of(&format!("test-vectors/{name}")).replace(from, to),
        );
        sandbox
            .run(&["vectors", "check", "v"])
            .exits(1)
            .prints(found);
    }
}

#[test]
fn finding_no_vectors_is_a_failure_even_beside_good_ones() {
    let sandbox = Sandbox::new();
    sandbox.write("good.rsp", minimal());
    sandbox.write("empty.rsp", "");
    sandbox.write("comments.rsp", "# nothing\n[ENCRYPT]\n");
    sandbox.write("empty.json", r#"{"algorithm": "GCM", "testGroups": []}"#);
    let case = json!({"tcId": 1, "key": "00", "msg": "", "tag": "", "result": "invalid"});
    let bad_keys = json!({"algorithm": "CMAC", "testGroups": [{"tests": [case]}]});
    sandbox.write("bad-keys.json", bad_keys.to_string());
    sandbox.write("folder/README.md", "Words.");
    for name in [
        "empty.rsp",
        "comments.rsp",
        "empty.json",
        "bad-keys.json",
        "folder",
    ] {
        let run = sandbox
            .run(&["vectors", "check", name, "good.rsp"])
            .exits(1);
        run.complains(&format!("{name}: no test vectors found"))
            .prints("ok    good.rsp")
            .prints("FAILED");
    }
}

#[test]
fn a_file_that_any_cipher_would_pass_is_a_failure() {
    let sandbox = Sandbox::new();
    let zeros = "00".repeat(16);
    let case = |result| json!({"tcId": 1, "key": zeros, "msg": "", "tag": zeros, "result": result});
    let cases = [case("invalid"), case("acceptable")];
    for text in [
        format!("Count = 0\nKey = {zeros}\nMsg = 00\nMac = {zeros}\nResult = F"),
        format!("Count = 0\nKey = {zeros}\nIV = 00\nCT =\nAAD =\nTag = {zeros}\nFAIL"),
        json!({"algorithm": "CMAC", "testGroups": [{"tests": cases}]}).to_string(),
    ] {
        sandbox.write("v", text);
        let run = sandbox.run(&["vectors", "check", "v"]).exits(1);
        assert!(
            !run.complains("v: no valid record ran")
                .text()
                .contains("ok ")
        );
    }
}

#[test]
fn a_file_for_another_cipher_gets_a_short_report() {
    let sandbox = Sandbox::new();
    let hint = "may be for another cipher";
    let check = |text: String| {
        sandbox.write("v", text);
        sandbox.run(&["vectors", "check", "v"]).exits(1)
    };
    let bad = minimal().replace(ANSWER, WRONG);
    let run = check(bad.repeat(100)).prints("and 95 more").prints(hint);
    assert_eq!(run.text().matches("expected").count(), 5);
    let report = sandbox.run(&["vectors", "check", "--json", "v"]).json();
    assert_eq!(
        report["files"][0]["mismatches"].as_array().unwrap().len(),
        100
    );

    let text = check(bad.repeat(5) + &minimal()).text();
    assert!(!text.contains(hint) && !text.contains("more"), "{text}");
    // Half of these records must be rejected, which they are under any key.
    let other_keys = text_of("test-vectors/CMACVer128.rsp")
        .replace("Klen = 16", "Klen = 24")
        .replace("Key = ", "Key = 0123456789abcdef");
    check(other_keys).prints("18 of 36").prints(hint);
}

#[test]
fn unreadable_files_exit_with_2_and_name_the_line() {
    let sandbox = Sandbox::new();
    let key = "000102030405060708090a0b0c0d0e0f";
    for (text, message) in [
        (
            minimal() + "COUNT = 1\n",
            "v: line 6: this vector has no KEY",
        ),
        (
            minimal().replace(key, &key[2..]),
            "v: line 2: the key is 15 bytes",
        ),
        (
            format!("{key}{key}\n"),
            "v: line 1: expected `NAME = value`",
        ),
        (
            "{\n\"algorithm\": }".into(),
            "v: line 2: not Wycheproof JSON",
        ),
        (
            r#"[{"acvVersion": "1.0"}, {"algorithm": "ACVP-AES-ECB"}]"#.into(),
            "v: line 1: NIST's ACVP format is not supported",
        ),
        (
            "Count = 0\nKey = 00\nMsg = 00\nMac = 00\nResult = F".into(),
            "v: line 1: the key is 1 byte",
        ),
        (
            " ".repeat((16 << 20) + 1),
            "v: too large: the limit for this kind of file is 16 MiB",
        ),
    ] {
        sandbox.write("v", text);
        let run = sandbox
            .run(&["vectors", "check", "--json", "v"])
            .exits(2)
            .complains(message);
        assert!(
            run.json()["files"][0]["error"]
                .as_str()
                .unwrap()
                .starts_with(message)
        );
        assert!(!run.stderr.contains(&key[8..]));
    }
    sandbox
        .run(&["vectors", "check", "absent"])
        .exits(2)
        .complains("absent: cannot open");
    sandbox
        .run(&["vectors", "generate", "v"])
        .exits(2)
        .complains("v: cannot create");
}

#[test]
fn folders_are_searched_and_what_is_skipped_is_named() {
    let sandbox = Sandbox::new();
    for name in ["d/a.rsp", "d/below/B.RSP", "d/c.txt", "d/.hidden/d.rsp"] {
        sandbox.write(name, minimal());
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", sandbox.path("d/below/circle")).unwrap();
    let run = sandbox.run(&["vectors", "check", "d"]).exits(0);
    run.prints("2 vectors in 2 files")
        .complains("c.txt: skipped");
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let sandbox = Sandbox::new();
    let gcm = text_of("test-vectors/gcmDecrypt128.rsp");
    let monte_carlo = text_of("test-vectors/ECBMCT128.rsp");
    let monte_carlo = &monte_carlo[..monte_carlo.find("COUNT = 1").unwrap()];
    for text in [
        &minimal(),
        monte_carlo,
        &gcm[..gcm.find("FAIL").unwrap() + 5],
        &text_of("tests/fixtures/minimal-gcm.json"),
    ] {
        let mut saved = as_people_save_it(text);
        if !text.starts_with('{') {
            saved.push(("lower case", text.to_lowercase().into()));
            saved.push(("upper case", text.to_uppercase().into()));
        }
        for (how, bytes) in saved {
            sandbox.write(how, bytes);
            sandbox.run(&["vectors", "check", how]).exits(0);
        }
    }
}

#[test]
fn traces_hold_the_known_round_keys_and_every_field_is_checked() {
    let trace = text_of("test-vectors/traces/LaiMassey128.trace");
    assert!(trace.contains("K_1 = 5691c17b2f551e2cbb43f937a368b944"));
    assert!(trace.contains("K_16 = f247421c8e5944211c92bac68af3d6ac"));
    let sandbox = Sandbox::new();
    for field in ["K_9", "DELTA_9", "T_9", "STATE_9"] {
        sandbox.write(
            "v",
            trace.replace(&format!("\n{field} = "), &format!("\n{field} = 00")),
        );
        let run = sandbox.run(&["vectors", "check", "v"]).exits(1);
        run.prints(&format!(", {field}, on"))
            .prints("FAILED: 4 of 4");
    }
    sandbox.write("v", format!("[ROUNDS = 4]\n{trace}"));
    sandbox
        .run(&["vectors", "check", "v"])
        .exits(2)
        .complains("K_5 is past the last round, 4");
}

#[test]
fn family_vectors_use_their_psi_and_their_rounds() {
    let sandbox = Sandbox::new();
    let check = || sandbox.run(&["vectors", "check", "d/v.rsp"]);
    sandbox.write("d/v.rsp", format!("[PSI = my.toml]\n{}", minimal()));
    check()
        .exits(2)
        .complains("d/v.rsp: line 3: there is no Ψ file");
    sandbox.write("d/my.toml", "field = ");
    check().exits(2).complains("my.toml: line 1");
    sandbox.write("d/my.toml", text_of("psi/linear.toml"));
    check().exits(1);
    sandbox.write("d/my.toml", text_of("psi/default.toml"));
    check().exits(0);

    let four_rounds = minimal().replace(ANSWER, "4091c371acff1cf9d3bee907f84a339f");
    sandbox.write(
        "d/v.rsp",
        format!("{0}[ROUNDS = 4]\n{four_rounds}{0}", minimal()),
    );
    check()
        .exits(1)
        .prints("v.rsp:16:")
        .prints("FAILED: 1 of 3");
}

#[test]
fn the_mode_comes_from_the_header_or_from_the_option() {
    let sandbox = Sandbox::new();
    // Run as CBC, the partial blocks of CTR cannot run at all.
    for (file, mode, other, code_as_other) in [
        ("CBCMMT128.rsp", "cbc", "ctr", 1),
        ("CTRMMT128.rsp", "CTR", "cbc", 2),
    ] {
        let marked = text_of(&format!("test-vectors/{file}"));
        sandbox.write("bare", marked.split_once('\n').unwrap().1);
        sandbox.write("marked", marked);
        let check = |mode, name| sandbox.run(&["vectors", "check", "--mode", mode, name]);
        check(mode, "bare").exits(0).prints("passed: 34 vectors");
        check(mode, "marked").exits(0);
        check("ecb", "bare").exits(2).complains("`IV` in ECB");
        check(other, "marked")
            .exits(2)
            .complains("line 1: this file is marked as C");
        check(other, "bare").exits(code_as_other);
        let run = sandbox.run(&["vectors", "check", "bare"]).exits(2);
        run.complains(
            "bare: line 9: the field `IV` is not supported without a mode; use --mode cbc",
        );
    }
}
