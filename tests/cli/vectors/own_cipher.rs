//! `vectors generate --psi`.

use lai_massey::permutation::families::default_psi;

use super::{text_of, tree};
use crate::support::{Sandbox, project_file};

#[test]
fn check_passes_what_generate_writes_for_each_block_size() {
    let sandbox = Sandbox::new();
    // All in one folder, widest first, so that files of the earlier sets stay beside the later ones.
    for (psi, rounds) in [
        ("default-block32", "2"),
        ("linear-block16", "3"),
        ("random-gf4-block8", "5"),
    ] {
        let psi = project_file(&format!("test-vectors/family/{psi}.toml"));
        sandbox
            .run(&[
                "vectors", "generate", "--psi", &psi, "--rounds", rounds, "d",
            ])
            .exits(0);
        let run = sandbox.run(&["vectors", "check", "d"]).exits(0);
        run.prints(" in 27 files");
        let trace = String::from_utf8(sandbox.read("d/traces/Custom128.trace")).unwrap();
        let last_state = trace
            .rsplit_once("\nCIPHERTEXT")
            .unwrap()
            .1
            .lines()
            .nth(4)
            .unwrap();
        assert!(
            last_state.starts_with(&format!("STATE_{rounds} = ")),
            "{last_state}"
        );
    }
}

#[test]
fn the_vectors_hold_the_known_answers_and_leave_the_psi_file_alone() {
    let sandbox = Sandbox::new();
    let psi = format!(
        "# Mine.\n{}",
        default_psi(4).unwrap().map().to_toml().unwrap()
    );
    sandbox.write("d/psi.toml", &psi);
    for (options, answer) in [
        (["--psi", "d/psi.toml"], "3097ef74c663918d"),
        (["--rounds", "4"], "4091c371acff1cf9d3bee907f84a339f"),
    ] {
        sandbox
            .run(&["vectors", "generate", options[0], options[1], "d"])
            .exits(0);
        let trace = String::from_utf8(sandbox.read("d/traces/Custom128.trace")).unwrap();
        assert!(trace.contains(&format!("\nCIPHERTEXT = {answer}\n")));
    }
    assert_eq!(sandbox.read("d/psi.toml"), psi.as_bytes());
}

#[test]
fn nothing_is_written_for_what_is_no_cipher() {
    let sandbox = Sandbox::new();
    let identity = "field = 65536\nM = [[1, 0], [0, 1]]\nA = [[1, 0]]\npsi = [\"0\", \"0\"]";
    sandbox.write("identity.toml", identity);
    sandbox.write("small.toml", text_of("psi/example-4.4.toml"));
    let before = tree(&sandbox.path(""));
    for (options, code, message) in [
        (["--psi", "identity.toml"], 1, "not a complete permutation"),
        (["--psi", "small.toml"], 2, "small.toml: a cipher needs Ψ"),
        (["--psi", "absent.toml"], 2, "absent.toml: cannot open"),
        (["--rounds", "65"], 2, "not from 1 to 64"),
    ] {
        let run = sandbox.run(&["vectors", "generate", options[0], options[1], "d"]);
        run.exits(code).complains(message);
    }
    assert_eq!(tree(&sandbox.path("")), before);
}
