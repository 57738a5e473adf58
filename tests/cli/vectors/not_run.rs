//! A vector that cannot run is counted, fails the check, and leaves the others to run.

use serde_json::{Value, json};

use super::{ANSWER, WRONG, minimal, text_of};
use crate::support::Sandbox;

#[test]
fn records_after_one_that_cannot_run_are_checked() {
    let sandbox = Sandbox::new();
    let good = minimal();
    let records = [
        good.replace("KEY = 00", "KEY = "),
        good.replace("KEY = 00", "KEY = 0g"),
        good.replace("KEY = 00", "KEY = "),
        good.replace(ANSWER, WRONG),
        good.clone(),
        format!("[PSI = absent.toml]\n{good}"),
    ];
    sandbox.write("v", records.concat());
    let run = sandbox.run(&["vectors", "check", "v"]).exits(2);
    run.prints("FAIL  v: 4 vectors could not run, and 1 of 2 vectors failed")
        .prints("v:20: COUNT 0, CIPHERTEXT")
        .prints("FAILED: 4 vectors could not run, and 1 of 2 vectors failed")
        .complains("v: line 2: the key is 15 bytes, not 16, 24 or 32 (also for 1 more vector)\n")
        .complains("v: line 8: KEY is not hex at digit 2\n")
        .complains("v: line 28: there is no Ψ file");
}

#[test]
fn a_case_that_cannot_run_is_no_pass() {
    let mut file: Value =
        serde_json::from_str(&text_of("tests/fixtures/minimal-gcm.json")).unwrap();
    let good = file["testGroups"][0].clone();
    let (mut short, mut incomplete) = (good.clone(), good.clone());
    short["tagSize"] = 64.into();
    incomplete["tests"][0]["ct"] = Value::Null;
    file["testGroups"] = json!([short, incomplete, good]);
    file["numberOfTests"] = 6.into();
    let sandbox = Sandbox::new();
    sandbox.write("v", format!("{file:#}"));

    let report = sandbox
        .run(&["vectors", "check", "--json", "v"])
        .exits(2)
        .json();
    assert_eq!(report["ok"], false);
    let file = &report["files"][0];
    for counts in [&report, file] {
        assert_eq!(
            ["vectors", "failed", "not_run"].map(|key| &counts[key]),
            [3, 0, 3]
        );
    }
    let obstacles = json!([
        {"cause": "a tagSize of 64 is not supported", "lines": [16, 26]},
        {"cause": "this vector has no ct", "lines": [41]},
    ]);
    assert_eq!(file["obstacles"], obstacles);
    assert!(
        file["error"]
            .as_str()
            .unwrap()
            .starts_with("v: line 16: a tagSize of 64")
    );
}
