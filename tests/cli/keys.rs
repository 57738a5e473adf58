//! `keygen` and key files.

use crate::support::{Sandbox, as_people_save_it};

#[test]
fn keygen_writes_a_fresh_private_line_of_hex() {
    let sandbox = Sandbox::with_key();
    let key = sandbox.read("key");
    assert_eq!(
        hex::decode(key.strip_suffix(b"\n").unwrap()).unwrap().len(),
        32
    );
    assert_ne!(key, Sandbox::with_key().read("key"));
    assert_eq!(sandbox.entries(), ["key"]);
    #[cfg(unix)]
    assert_eq!(sandbox.mode("key"), 0o600);
}

#[test]
fn keygen_never_overwrites_or_prints() {
    let sandbox = Sandbox::with_key();
    let key = sandbox.read("key");
    sandbox
        .run(&["keygen", "-o", "key"])
        .exits(2)
        .complains("key: already exists");
    sandbox.run(&["keygen", "-o", "key", "--force"]).exits(2);
    assert_eq!(sandbox.read("key"), key);
    sandbox
        .run(&["keygen", "-o", "-"])
        .exits(2)
        .complains("never printed");
    sandbox
        .run(&["keygen", "-o", "no/key"])
        .exits(2)
        .complains("no/key: cannot create");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("elsewhere", sandbox.path("link")).unwrap();
        sandbox
            .run(&["keygen", "-o", "link"])
            .exits(2)
            .complains("already exists");
        assert_eq!(sandbox.entries(), ["key", "link"]);
    }
}

#[test]
fn a_key_reads_the_same_however_it_was_saved() {
    let sandbox = Sandbox::with_key();
    let file = sandbox.encrypt(b"hello");
    let key = String::from_utf8(sandbox.read("key")).unwrap();
    let mut saved = as_people_save_it(&key);
    saved.push(("upper case", key.to_uppercase().into()));
    saved.push((
        "0x, wrapped",
        format!("0x{}\n{}", &key[..32], &key[32..]).into(),
    ));
    for (how, bytes) in saved {
        sandbox.write("key", bytes);
        assert_eq!(sandbox.decrypt(&file).stdout, b"hello", "{how}");
    }
}

#[test]
fn a_bad_key_is_explained_and_never_shown() {
    let sandbox = Sandbox::new();
    let digits = "c0ffee11".repeat(8);
    for (contents, message) in [
        ("".into(), "key: found 0 hex digits"),
        (digits[..32].into(), "key: found 32 hex digits"),
        (digits[1..].into(), "key: an odd number of hex digits (63)"),
        (
            format!("\n{digits}z"),
            "key: line 2, column 65: not a hex digit",
        ),
        (format!("{digits}\0"), "key: line 1: binary data"),
        (
            digits.repeat(65),
            "key: too large: the limit for this kind of file is 4 KiB",
        ),
    ] {
        sandbox.write("key", contents);
        let run = sandbox
            .run(&["encrypt", "-k", "key", "-o", "out"])
            .exits(2)
            .complains(message);
        assert!(!run.stderr.contains("c0ffee"));
        assert_eq!(sandbox.entries(), ["key"]);
    }
    let run = sandbox
        .run(&["encrypt", "-k", &digits])
        .exits(2)
        .complains("name of a key file");
    assert!(!run.stderr.contains("c0ffee"));
    sandbox
        .run(&["encrypt", "-k", "absent"])
        .exits(2)
        .complains("absent: cannot open");
}

#[test]
fn standard_input_gives_the_key_or_the_data_but_not_both() {
    let sandbox = Sandbox::with_key();
    let key = sandbox.read("key");
    sandbox.write("in", sandbox.encrypt(b"hello"));
    assert_eq!(
        sandbox
            .run_with_input(&["decrypt", "-k", "-", "in"], &key)
            .exits(0)
            .stdout,
        b"hello"
    );
    sandbox
        .run_with_input(&["encrypt", "-k", "-"], &key)
        .exits(2)
        .complains("both");
    #[cfg(target_os = "linux")]
    sandbox
        .run_with_input(&["encrypt", "-k", "/dev/stdin"], &key)
        .exits(2)
        .complains("both");
}
