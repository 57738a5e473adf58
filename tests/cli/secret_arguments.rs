//! No error repeats an argument that looks like a key.

use crate::support::{EXAMPLE_KEY, Run, Sandbox, example_key_as_text, project_file};

/// `@` stands for the key.
const MISTAKES: &[&str] = &[
    "@",
    "help @",
    "keygen @",
    "encrypt -k @",
    "encrypt -k@",
    "encrypt --key=@",
    "encrypt --kye=@",
    "encrypt -k key --force=@",
    "encrypt -k key -- @",
    "decrypt -k key in @",
    "block @",
    "block encrypt --key 00 --rounds=@ 00",
    "block encrypt --key 00 --backend=@ 00",
    "block encrypt --key 00 --psi=@ 00",
    "vectors check -- @",
    "vectors check --json -- @",
    "psi check -- @",
    "psi eval PSI -- @",
    "analyze -- @",
    "bench --size=@",
    "completions @",
];

#[track_caller]
fn assert_hidden(run: Run, key: &str, mistake: &str) {
    assert_eq!(run.code, Some(2), "{mistake}: {}", run.stderr);
    let shown = run.text() + &run.stderr;
    let characters = Vec::from_iter(key.chars());
    for part in characters.windows(8).map(String::from_iter) {
        assert!(!shown.contains(&part), "{mistake}: {shown}");
    }
}

#[test]
fn in_any_form_and_any_place() {
    let sandbox = Sandbox::with_hello();
    let psi = project_file("psi/default.toml");
    let mut keys = example_key_as_text();
    keys.extend([
        EXAMPLE_KEY[..32].into(),
        EXAMPLE_KEY.replacen('f', "O", 1),
        EXAMPLE_KEY[1..].into(),
    ]);
    for key in keys {
        for mistake in MISTAKES {
            let args = Vec::from_iter(
                mistake
                    .split(' ')
                    .map(|a| a.replace("PSI", &psi).replace('@', &key)),
            );
            let run = sandbox.run(&Vec::from_iter(args.iter().map(String::as_str)));
            assert_hidden(run, &key, mistake);
        }
    }
}

#[test]
fn split_by_the_shell() {
    let groups = Vec::from_iter((0..64).step_by(16).map(|at| &EXAMPLE_KEY[at..at + 16]));
    for start in [&["encrypt", "-k"][..], &["vectors", "check"]] {
        assert_hidden(
            Sandbox::new().run(&[start, &groups].concat()),
            EXAMPLE_KEY,
            start[0],
        );
    }
}

#[cfg(unix)]
#[test]
fn as_raw_bytes() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

    let sandbox = Sandbox::with_key();
    let key =
        b"\x9b\x01\xfe\x10\xc1printable-part\x02\xff\x80\x81\x82\x03\xf8\xf9\x04\x05\x06\xfa\xfb";
    for start in [&[][..], &["encrypt", "-k"], &["encrypt", "-k", "key"]] {
        let output = sandbox.command(start).arg(OsStr::from_bytes(key)).output();
        assert_hidden(output.unwrap().into(), "printable-part", "raw");
    }
}

#[test]
fn the_rest_of_the_message_stays() {
    let sandbox = Sandbox::with_key();
    sandbox
        .run(&["encrypt", "-k", "key", EXAMPLE_KEY])
        .complains("error: <hidden: looks like a key>: cannot open");
    sandbox
        .run(&[
            "block",
            "encrypt",
            "--key",
            EXAMPLE_KEY,
            "--rounds=many",
            "00",
        ])
        .complains("invalid value 'many' for '--rounds <R>'");
    // A file may be named after its hash.
    sandbox.write(EXAMPLE_KEY, "plain");
    sandbox
        .run(&["decrypt", "-k", "key", EXAMPLE_KEY])
        .complains(&format!("{EXAMPLE_KEY}: not a file that"));
}
