//! `block`, held to the specification's known answers.

use lai_massey::Backend;

use crate::support::{Run, Sandbox, project_file};

const KEY: &str = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";
const P: &str = "00112233445566778899aabbccddeeff";
const C: &str = "6d96f5774bcd20d82386918e2016d0de";

/// With the first `key_len` bytes of `KEY`.
fn block(direction: &str, key_len: usize, rest: &[&str]) -> Run {
    Sandbox::new().run(&[&["block", direction, "--key", &KEY[..2 * key_len]], rest].concat())
}

fn family(name: &str) -> String {
    format!(
        "--psi={}",
        project_file(&format!("test-vectors/family/{name}.toml"))
    )
}

#[test]
fn known_answers_on_every_back_end() {
    let default = format!("--psi={}", project_file("psi/default.toml"));
    let wide = format!("{P}ffeeddccbbaa99887766554433221100");
    let wide_answer = "a50e5983b168f5ce16d4005b1b3f17eaf32cfb94a5c3c16b7170c50e303437f6";
    for (key_len, option, plaintext, ciphertext) in [
        (16, "--rounds=16", P, C),
        (24, "--rounds=16", P, "b527650bb05fd27a2b9f3b5bb40a23b3"),
        (32, "--rounds=16", P, "796abed9c3703992ebd74eb1ad2abfca"),
        (16, "--rounds=4", P, "4091c371acff1cf9d3bee907f84a339f"),
        (16, &default, P, C),
        (16, &family("default-block8"), &P[..16], "3097ef74c663918d"),
        (32, &family("default-block32"), &wide, wide_answer),
    ] {
        for backend in Backend::available() {
            let run = |direction, text| {
                block(
                    direction,
                    key_len,
                    &[option, "--backend", backend.name(), text],
                )
                .exits(0)
                .text()
            };
            assert_eq!(run("encrypt", plaintext), format!("{ciphertext}\n"));
            assert_eq!(run("decrypt", ciphertext), format!("{plaintext}\n"));
        }
    }
}

#[test]
fn hex_may_be_spelt_in_many_ways() {
    let key = "00:01:02:03:04:05:06:07:08:09:0A:0B:0C:0D:0E:0F";
    let args = [
        "block",
        "encrypt",
        "--key",
        key,
        "0x0011223344556677",
        "8899AABB CCDDEEFF",
    ];
    Sandbox::new().run(&args).exits(0).prints(C);
}

#[test]
fn a_trace_shows_each_round_and_no_round_key() {
    let text = block("encrypt", 16, &["--trace", P]).exits(0).text();
    let lines = Vec::from_iter(text.lines());
    assert_eq!((lines.len(), lines[17]), (18, C));
    assert!(lines[1].starts_with("    1  8888888888888888") && lines[16].ends_with(C));

    let run = block(
        "decrypt",
        16,
        &["--trace", "--json", "--backend=portable", C],
    )
    .exits(0);
    let report = run.json();
    assert_eq!([&report["result"], &report["trace"][15]["state"]], [P, P]);
    assert_eq!([&report["rounds"], &report["trace"][0]["round"]], [16, 16]);
    assert_eq!(report["backend"], "portable");
    for output in [text, run.text()] {
        assert!(!output.contains("5691c17b2f551e2c") && !output.contains(&KEY[..32]));
    }
}

#[test]
fn bad_arguments_are_explained_without_the_key() {
    let odd_field = format!("--psi={}", project_file("psi/example-4.5.toml"));
    for (key_len, rest, message) in [
        (15, &[P][..], "the key is 15 bytes, not 16, 24 or 32"),
        (16, &[&P[2..]], "the block is 15 bytes, not 16"),
        (
            16,
            &[P, P],
            "the block is 32 bytes, not 16; other sizes need --psi",
        ),
        (16, &["00x1"], "the block: column 3: not a hex digit"),
        (16, &["--rounds=0", P], "not from 1 to 64"),
        (16, &["--rounds=65", P], "not from 1 to 64"),
        (16, &["--backend=abacus", P], "portable"),
        (16, &["--psi=absent", P], "absent: cannot open"),
        (16, &[&odd_field, P], "example-4.5.toml: a cipher needs Ψ"),
        (16, &[&family("default-block8"), P], "not 8 as this Ψ needs"),
        (
            32,
            &[&family("default-block8"), &P[..16]],
            "take a key of 16",
        ),
    ] {
        let run = block("encrypt", key_len, rest).exits(2).complains(message);
        assert!(run.stdout.is_empty() && !run.stderr.contains(&KEY[..16]));
    }
}

fn with_psi(toml: &str, rest: &[&str]) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("psi", toml);
    sandbox.run(&[&["block", "--key", &KEY[..32], "--psi=psi"], rest].concat())
}

#[test]
fn only_a_complete_permutation_makes_a_cipher() {
    let identity = "field = 65536\nM = [[1, 0], [0, 1]]\nA = [[1, 0]]\npsi = ['0', '0']";
    with_psi(identity, &["encrypt", &P[..16]])
        .exits(1)
        .complains("psi: Ψ is not a complete permutation");
}

#[test]
fn large_tables_need_vartime_to_be_asked_for() {
    // (a, b) → (b, g(a) + b), where g multiplies nine variables of two bits: 2^18 table entries.
    let row = |ones: &[usize]| Vec::from_iter((0..32).map(|i| u8::from(ones.contains(&i))));
    let m = Vec::from_iter(
        (0..16)
            .map(|i| row(&[i + 16]))
            .chain((0..16).map(|i| row(&[i, i + 16]))),
    );
    let a = Vec::from_iter((0..16).map(|i| row(&[i])));
    let mut psi = ["0"; 32];
    psi[0] = "x2*x3*x4*x5*x6*x7*x8*x9*x10";
    let toml = format!("field = 4\nM = {m:?}\nA = {a:?}\npsi = {psi:?}");

    with_psi(&toml, &["encrypt", P])
        .exits(2)
        .complains("use --vartime");
    let ciphertext = with_psi(&toml, &["encrypt", "--vartime", P])
        .exits(0)
        .text();
    assert_ne!(ciphertext.trim(), P);
    with_psi(&toml, &["decrypt", "--vartime", &ciphertext])
        .exits(0)
        .prints(P);
}
