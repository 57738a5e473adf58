//! No name brings its control codes to the terminal.

use crate::support::{Run, Sandbox, project_file};

const NAME: &str = "a\nok    b\u{1b}[2K\u{9b}\u{202e}Ψ, longer than a raw key";
const SHOWN: &str = r"a\nok    b\u{1b}[2K\u{9b}\u{202e}Ψ, longer than a raw key";

#[track_caller]
fn printed(run: &Run) -> String {
    let all = run.text() + &run.stderr;
    assert!(!all.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{all:?}");
    assert!(!all.contains("\nok    b"), "{all:?}");
    all
}

#[test]
fn in_a_checked_folder() {
    let sandbox = Sandbox::new();
    let good = std::fs::read_to_string(project_file("tests/fixtures/minimal.rsp")).unwrap();
    for (ending, text) in [
        ("1.rsp", good.clone()),
        ("2.rsp", good.replace("6d96", "0000")),
        ("3.rsp", "?".into()),
        ("4.txt", good),
    ] {
        sandbox.write(&format!("d/{NAME}{ending}"), text);
    }
    let all = printed(&sandbox.run(&["vectors", "check", "d"]));
    for rest in [
        "1.rsp: 1 vector",
        "2.rsp:5: COUNT",
        "3.rsp: line 1",
        "4.txt: skipped",
    ] {
        assert!(all.contains(&format!("d/{SHOWN}{rest}")), "{all}");
    }
    // JSON has escapes of its own, so a program gets the real name.
    let run = sandbox.run(&["vectors", "check", "--json", "d"]);
    printed(&run);
    assert_eq!(run.json()["files"][0]["path"], format!("d/{NAME}1.rsp"));
}

#[test]
fn as_an_argument() {
    let sandbox = Sandbox::with_key();
    for line in [
        "@",
        "encrypt -k @",
        "encrypt -k key key @",
        "encrypt -k key --key-name @",
        "encrypt -k key -o @/out",
        "psi check @",
        "vectors generate --rounds 1 @",
    ] {
        let args = line.split(' ').map(|word| word.replace('@', NAME));
        let run = sandbox.command(&[]).args(args).output().unwrap().into();
        assert!(printed(&run).contains(SHOWN), "{line}");
    }
}
