//! `analyze`.

use std::fs;

use crate::support::{Sandbox, project_file};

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
    assert_eq!(report["warnings"], serde_json::json!([]));
    assert!(sandbox.read("map.svg") == fs::read(project_file("docs/avalanche.svg")).unwrap());
}

#[test]
fn a_linear_psi_is_warned_of() {
    let file = project_file("psi/linear.toml");
    let run = Sandbox::new()
        .run(&["analyze", "--psi", &file, "--samples", "256"])
        .exits(0);
    let run = run
        .prints("warning: Ψ is affine")
        .prints("warning: Ψ diffuses badly")
        .prints("looks random");
    assert!(
        !run.text().contains("active"),
        "that search holds for the default Ψ only"
    );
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
    let psi = fs::read(project_file("psi/default.toml")).unwrap();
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
