//! `bench`: the shape of its report. The figures themselves are not judged.

use lai_massey::Backend;

use crate::support::Sandbox;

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
    let words = Vec::from_iter(table.lines().skip(1).flat_map(str::split_whitespace));
    assert!(matches!(words[..], ["portable", "48", "gcm", _]), "{table}");
}

#[test]
fn bad_choices_are_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["bench", "--size", "1500"])
        .exits(2)
        .complains("multiple of 16");
    sandbox
        .run(&["bench", "--size", "99999999984"])
        .exits(2)
        .complains("67108864");
    sandbox
        .run(&["bench", "--backend", "abacus"])
        .exits(2)
        .complains("portable");
}
