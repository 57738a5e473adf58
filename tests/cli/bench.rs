//! `bench`: the shape of its report. The figures themselves are not judged.

use lai_massey::Backend;

use crate::support::{Run, Sandbox, project_file};

#[test]
fn every_back_end_mode_and_size_has_a_figure() {
    let run = Sandbox::new()
        .run(&["bench", "--time", "1", "--size", "16,64", "--json"])
        .exits(0);
    let report = run.json();
    let results = report["results"].as_array().unwrap();
    for backend in Backend::available() {
        let figures = results
            .iter()
            .filter(|figure| figure["backend"] == backend.name());
        assert_eq!(figures.count(), 6 * 2);
    }
    assert!(
        results
            .iter()
            .all(|figure| figure["bytes_per_second"].as_u64().unwrap() > 0)
    );
    assert!(report.get("custom").is_none());
    let faulty = Vec::from_iter(Backend::faulty());
    assert_eq!(report["faulty"], serde_json::json!(faulty));
    assert_eq!(report["debug_build"], cfg!(debug_assertions));
    assert_eq!(
        run.stderr.contains("warning: this is a debug build"),
        cfg!(debug_assertions)
    );
}

#[test]
fn the_table_shows_what_was_asked_for() {
    let args = [
        "bench",
        "--time=1",
        "--backend=portable",
        "--mode=gcm",
        "--size=48",
    ];
    let table = Sandbox::new().run(&args).exits(0).prints("MB/s").text();
    let rows = table.lines().skip(1 + Backend::faulty().count());
    let words = Vec::from_iter(rows.flat_map(str::split_whitespace));
    assert!(matches!(words[..], ["portable", "48", "gcm", _]), "{table}");
}

#[test]
fn bad_choices_are_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&[
            "bench",
            "--size",
            "1500",
            "--mode",
            "ecb-encrypt,cbc-decrypt",
        ])
        .exits(2)
        .complains("multiple of 16");
    sandbox
        .run(&["bench", "--size", "0"])
        .exits(2)
        .complains("from 1 to");
    sandbox
        .run(&["bench", "--size", "99999999984"])
        .exits(2)
        .complains("67108864");
    sandbox
        .run(&["bench", "--backend", "abacus"])
        .exits(2)
        .complains("portable");
}

/// `bench` on the portable back end, with the default Ψ for blocks of this size.
fn with_psi(block_len: usize, more: &[&str]) -> Run {
    let psi = project_file(&format!(
        "test-vectors/family/default-block{block_len}.toml"
    ));
    let args = ["bench", "--time=1", "--backend=portable", "--size=16,32"];
    Sandbox::new().run(&[&args, &["--psi", &psi][..], more].concat())
}

#[test]
fn a_psi_is_timed_beside_the_standard_cipher_wherever_its_blocks_fit() {
    // GCM needs 16-byte blocks, and only CTR can take half a block.
    for (block_len, count) in [(8, 5 * 2), (16, 6 * 2), (32, 5 + 1)] {
        let report = with_psi(block_len, &["--json"]).exits(0).json();
        assert_eq!(report["results"].as_array().unwrap().len(), 6 * 2);
        let custom = &report["custom"];
        assert_eq!(custom["block_len"], block_len);
        assert_eq!(custom["rounds"], 16);
        assert_eq!(custom["constant_time"], true);
        let results = custom["results"].as_array().unwrap();
        assert_eq!(results.len(), count, "{custom}");
        for figure in results {
            assert!(figure["bytes_per_second"].as_u64().unwrap() > 0);
        }
    }
}

#[test]
fn the_table_says_how_a_psi_was_run_and_what_could_not_be() {
    let run = with_psi(32, &["--mode=cbc-encrypt", "--rounds=3", "--vartime"]).exits(0);
    let table = run.prints("32-byte blocks, rounds: 3, vartime").text();
    let last = Vec::from_iter(table.lines().last().unwrap().split_whitespace());
    assert!(
        matches!(last[..], ["your", "Ψ", "-", speed] if speed.parse::<f64>().is_ok()),
        "{table}"
    );
}

#[test]
fn a_bad_psi_or_bad_rounds_are_refused_before_any_timing() {
    let run = with_psi(16, &["--rounds=65"]).exits(2);
    assert_eq!(run.complains("not from 1 to 64").text(), "");
    let sandbox = Sandbox::new();
    for option in ["--vartime", "--rounds=8"] {
        sandbox.run(&["bench", option]).exits(2).complains("--psi");
    }
    let run = sandbox.run(&["bench", "--psi", "missing.toml"]).exits(2);
    assert_eq!(run.complains("missing.toml").text(), "");
}

#[test]
fn ctr_and_gcm_take_any_size() {
    let options = [
        "--mode=gcm,gcm-decrypt,ctr,ecb-encrypt",
        "--size=1500",
        "--json",
    ];
    let report = with_psi(16, &options).exits(0).json();
    for results in [&report["results"], &report["custom"]["results"]] {
        let figures = results.as_array().unwrap().iter();
        let modes = figures
            .filter(|it| it["size"] == 1500)
            .map(|it| &it["mode"]);
        assert_eq!(Vec::from_iter(modes), ["gcm", "gcm-decrypt", "ctr"]);
    }
}
