//! `keygen` and key files.

use crate::support::{
    EXAMPLE_KEY, EXAMPLE_KEY_IN_BASE64, Run, Sandbox, as_people_save_it, example_key_as_text,
};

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
fn keygen_never_overwrites() {
    let sandbox = Sandbox::with_key();
    let key = sandbox.read("key");
    sandbox
        .run(&["keygen", "-o", "key"])
        .exits(2)
        .complains("key: already exists");
    sandbox.run(&["keygen", "-o", "key", "--force"]).exits(2);
    assert_eq!(sandbox.read("key"), key);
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
fn keygen_writes_to_a_pipe() {
    let sandbox = Sandbox::new();
    let run = sandbox.run(&["keygen", "-o", "-"]).exits(0);
    assert_eq!((run.stdout.len(), &*run.stderr), (65, ""));
    assert!(sandbox.entries().is_empty());
    sandbox.write("key", run.stdout);
    assert_eq!(sandbox.decrypt(&sandbox.encrypt(b"hello")).stdout, b"hello");

    let (_, writer) = std::io::pipe().unwrap();
    let unread = sandbox
        .command(&["keygen", "-o", "-"])
        .stdout(writer)
        .output();
    Run::from(unread.unwrap())
        .exits(2)
        .complains("cannot write");
    #[cfg(unix)]
    sandbox
        .shell(r#"umask 022; "$lm" keygen -o - >open"#)
        .exits(0)
        .complains("others can read");
}

#[test]
fn a_key_reads_the_same_in_every_form_however_it_was_saved() {
    let sandbox = Sandbox::new();
    sandbox.write("key", EXAMPLE_KEY);
    let file = sandbox.encrypt(b"hello");
    let raw = ("raw", hex::decode(EXAMPLE_KEY).unwrap());
    let forms = example_key_as_text();
    for (how, bytes) in forms
        .iter()
        .flat_map(|form| as_people_save_it(&format!("{form}\n")))
        .chain([raw])
    {
        sandbox.write("key", &bytes);
        let run = sandbox.decrypt(&file);
        assert_eq!(
            run.stdout,
            b"hello",
            "{how} {}: {}",
            bytes.escape_ascii(),
            run.stderr
        );
    }
}

#[test]
fn a_key_may_be_a_variable_of_a_env_file() {
    let sandbox = Sandbox::new();
    sandbox.write("key", EXAMPLE_KEY);
    let file = sandbox.encrypt(b"hello");
    let (hex, base64) = (EXAMPLE_KEY, EXAMPLE_KEY_IN_BASE64);
    // In UTF-16, one byte of each of these spaces is a digit of base64.
    let odd_spaces = format!("export\u{3000}K\u{202f}=\u{205f}{base64}");
    let among_others = format!(
        "# App\nURL=\"https://a/b?c=d#e\"\nEMPTY=\n# OLD={0}\nexport FILE_KEY={base64}\nID={1}\n",
        "00".repeat(32),
        "00".repeat(20)
    );
    let texts = [
        format!("cafe={hex}"),
        format!("SCHLÜSSEL=\"{base64}\n\""),
        format!("export=\"{base64}\""),
        format!("\texport\tapp.backup-key_2 = '{hex}' # new"),
        format!("{}={hex}", "A".repeat(43)),
        format!("key=\n{base64}"),
        format!("KEY=\"{}\n{}\"", &hex[..32], &hex[32..]),
    ];
    let saved = [odd_spaces, among_others].map(|text| as_people_save_it(&text));
    let saved = saved.into_iter().flatten().map(|(_, bytes)| bytes);
    for bytes in saved.chain(texts.map(String::into_bytes)) {
        sandbox.write("key", &bytes);
        let run = sandbox.decrypt(&file);
        assert_eq!(
            run.stdout,
            b"hello",
            "{}: {}",
            bytes.escape_ascii(),
            run.stderr
        );
    }
}

#[test]
fn raw_keys_may_start_like_text() {
    let sandbox = Sandbox::new();
    for start in [
        &b"\xff\xfe"[..],
        b"\xef\xbb\xbf",
        b"#",
        b"key=",
        b"a\0",
        b"\n",
        &[b'a'; 31],
        &[0; 32],
    ] {
        let mut key = [0x9b; 32];
        key[..start.len()].copy_from_slice(start);
        sandbox.write("key", key);
        let file = sandbox.encrypt(b"hello");
        sandbox.write("key", hex::encode(key));
        assert_eq!(sandbox.decrypt(&file).stdout, b"hello", "{key:?}");
    }
}

#[test]
fn a_bad_key_is_explained_and_never_shown() {
    let sandbox = Sandbox::new();
    let digits = "c0ffee11".repeat(8);
    let base64 = "c0ffeeZ".repeat(6) + "A=";
    for (contents, message) in [
        ("".into(), "key: found 0 hex digits"),
        (
            digits[..32].into(),
            "key: found 32 hex digits, which could be half a key",
        ),
        (format!("{}\n", &digits[..32]), "key: found 32 hex digits"),
        (
            format!("{}0", &digits[..42]),
            "key: an odd number of hex digits (43)",
        ),
        (digits.repeat(2), "key: found 128 hex digits"),
        (
            format!("{digits}\n{digits}"),
            "key: lines 1 and 2 each hold a key",
        ),
        (
            format!("{base64}\n{base64}"),
            "key: lines 1 and 2 each hold a key",
        ),
        (format!("{base64} {base64}"), "not a hex digit"),
        (
            format!("export A=\"{digits}\"\nPORT=80\nB={base64}\n\n{digits}"),
            "key: lines 1, 3 and 5 each hold a key",
        ),
        (
            format!("PORT=80\nKEY={digits}0"),
            "key: none of its variables holds a key",
        ),
        (
            format!("PORT=80\nPEM=\"\n{base64}\n\""),
            "key: none of its variables holds a key",
        ),
        ("export MY_KEY=\n".into(), "key: found 0 hex digits"),
        (format!("KEY={digits}\n00"), "key: found 66 hex digits"),
        (format!("# {digits}"), "key: found 0 hex digits"),
        (format!("my key={digits}"), "key: column 1: not a hex digit"),
        (
            format!("# Ψ\nkey = {digits}?"),
            "key: line 2, column 71: not a hex digit",
        ),
        (
            "c0ffee horse battery staple 123\n".into(),
            "key: found 32 bytes of text",
        ),
        (
            "c0ffee für Straße 7, 2€😀!".into(),
            "key: found 32 bytes of text",
        ),
        (
            "c\x000\0f\0f\0e\0e\0!\0!\0".repeat(2),
            "key: found 32 bytes of text",
        ),
        (
            "\x01\x02\x03".repeat(11),
            "key: found 33 bytes of binary data",
        ),
        (
            "c0ffeeZZ".repeat(4)[..22].to_owned() + "==",
            "would be 16 bytes in base64",
        ),
        (
            "c0ffeeZZ".repeat(6)[..43].into(),
            "do not end as base64 does",
        ),
        (digits[1..].into(), "key: an odd number of hex digits (63)"),
        (
            format!("\n{digits}z"),
            "key: line 2, column 65: not a hex digit",
        ),
        (format!("{digits}\0"), "key: line 1: binary data"),
        (
            digits.repeat((1 << 14) + 1),
            "key: too large: the limit for this kind of file is 1 MiB",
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
