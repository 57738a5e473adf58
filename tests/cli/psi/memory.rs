//! Reading a Ψ file takes at most 512 MiB.
//!
//! The command runs under a cap on its data, which counts what it reserves and not only what it touches.
//! It hands the whole text to the library, so the library is under the cap too.
//!
//! The worst known file runs at full size. For the other shapes memory grows in step with the text, so a
//! shorter file runs under its share of the cap.

use std::process::Command;

use lai_massey::permutation::limits::MAX_FILE_BYTES;

use crate::support::{Run, Sandbox};

const CAP: usize = 512 << 20;

/// Large enough that the memory which does not grow with the file is a small part.
const LEN: usize = MAX_FILE_BYTES / 16;

fn share_of_cap(file: &[u8]) -> usize {
    CAP / MAX_FILE_BYTES * file.len()
}

/// The error that shows that the file was read: `EVAL`'s point, which is read next, is in no field.
const READ: &str = "POINT: element 1";

/// `before`, then `piece(0)`, `piece(1)`, … and `after`, in just under `len` bytes.
fn fill(len: usize, before: &str, piece: impl Fn(usize) -> String, after: &str) -> String {
    let mut text = String::from(before);
    for piece in (0..).map(piece) {
        if text.len() + piece.len() + after.len() > len {
            break;
        }
        text += &piece;
    }
    text + after
}

fn repeat(before: &str, piece: &str, after: &str) -> String {
    fill(LEN, before, |_| piece.into(), after)
}

/// The shortest names, none of them a variable's.
fn name(number: usize) -> String {
    let letters = b"abcdefghijklmnopqrstuvwyzABCDEFGHIJKLMNOPQRSTUVWYZ";
    let last = char::from(letters[number % letters.len()]);
    match number / letters.len() {
        0 => last.into(),
        rest => format!("{}{last}", name(rest - 1)),
    }
}

fn selection(rows: usize, columns: usize) -> String {
    let row = |i| Vec::from_iter((0..columns).map(|j| u8::from(i == j)));
    format!("{:?}", Vec::from_iter((0..rows).map(row))).replace(' ', "")
}

/// A file up to its key `psi`.
fn head(order: u32, n: usize, m: usize) -> String {
    format!(
        "field={order}\nM={}\nA={}\n",
        selection(n, n),
        selection(m, n)
    )
}

/// A file up to the inside of its last expression.
fn open_expression(order: u32, n: usize, m: usize) -> String {
    format!("{}psi=[{}'", head(order, n, m), "0,".repeat(n - 1))
}

const EVAL: &str = "eval psi 99999,0";

fn run_under_cap(file: &[u8], args: &str, cap: usize) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("psi", file);
    let script = format!("ulimit -d {} && exec \"$0\" psi {args}", cap >> 10);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_lai-massey")]);
    shell.current_dir(sandbox.path("")).output().unwrap().into()
}

#[track_caller]
fn fits(file: impl AsRef<[u8]>, outcome: &str) {
    let file = file.as_ref();
    let run = run_under_cap(file, EVAL, share_of_cap(file))
        .exits(2)
        .complains(outcome);
    assert!(run.stderr.len() < 1000, "{:.1000}", run.stderr);
}

/// Checking makes copies of ψ's terms.
#[track_caller]
fn fits_when_checked(file: String) {
    let file = file.as_bytes();
    run_under_cap(file, "check psi", share_of_cap(file)).prints("orthomorphism: no");
}

/// The two files differ only in their field, whose tables the second has no room for.
#[test]
fn the_cap_can_stop_the_command() {
    let run = |order| {
        let powers = String::from_iter((1..=64).map(|i| format!("x{i}^3+")));
        let file = open_expression(order, 65, 64) + &powers + "0']";
        run_under_cap(file.as_bytes(), EVAL, 8 << 20)
    };
    run(4).exits(2).complains(READ);
    run(65536).complains("memory allocation of");
}

#[test]
fn junk() {
    fits(repeat("", ",", ""), "expected a key");
    fits(repeat("", "\n", ""), "`field` is missing");
    fits(repeat("M=", "[", ""), "nesting");
    fits(repeat("M=", "{a=", ""), "nesting");
    fits(repeat("field=", "1.", ""), "not valid TOML");
    fits(repeat("field='", "9", "'"), "a field order");
    fits(repeat("field=4\nmodulus='", "x+", "1'"), "highest term");
    fits(vec![0xff; LEN], "not valid TOML");
}

#[test]
fn huge_lists() {
    for item in ["0,", "[],", "[0],", "{},", "'',", "[[[[[[]]]]]],"] {
        fits(repeat("field=2\nM=[", item, "]"), "limit of 256");
    }
    fits(
        repeat("field=2\nM=[[1],[", "0,", "]]"),
        "wrong number of elements",
    );
    fits(
        repeat(&(head(2, 2, 1) + "psi=["), "0,", "]"),
        "number of expressions",
    );
    fits(
        repeat(&(head(2, 2, 1) + "psi=["), "[0,0],", "]"),
        "number of rows",
    );
}

#[test]
fn many_keys() {
    fits(repeat("", "a.", "a=1"), "unexpected key");
    fits(repeat("", "a=1\n", ""), "duplicate key");
    fits(repeat("", "[[a]]\n", ""), "unexpected key");
    fits(repeat("maps={", "a=1,", "}"), "duplicate key");
    fits(
        fill(LEN, "", |i| format!("[{}]\n", name(i)), ""),
        "unexpected key",
    );
    let maps = head(2, 2, 1) + "psi=[0,0]\n[maps]\n";
    fits(
        fill(LEN, &maps, |i| format!("{}=1\n", name(i)), ""),
        "a list of elements",
    );
    fits(
        fill(LEN, &maps, |i| format!("{}=[0,1]\n", name(i)), ""),
        READ,
    );
    fits(fill(LEN, &maps, |i| format!("{}='x'\n", name(i)), ""), READ);
    let maps = head(65536, 2, 1) + "psi=[0,0]\n[maps]\n";
    fits(
        fill(LEN, &maps, |i| format!("{}='x'\n", name(i)), ""),
        "given as formulas",
    );
}

#[test]
fn large_tables() {
    let bit = |i: usize| i.wrapping_mul(0x9e37_79b9) >> 13 & 1;
    let rows = String::from_iter((0..1 << 19).map(|i| format!("[{}],", bit(i))));
    let (t, a) = (selection(20, 20), selection(19, 20));
    let b = selection(1, 20);
    fits(format!("field=2\nT={t}\nA={a}\nB={b}\nf=[{rows}]"), READ);

    let values = String::from_iter((0..1 << 20).map(|i| format!("{},", bit(i))));
    let call = open_expression(1024, 3, 2) + "t(x1,x2)']";
    fits(format!("{call}\n[maps]\nt=[{values}]"), READ);
}

#[test]
fn long_expressions() {
    let start = open_expression(256, 10, 9);
    for piece in [
        "x1+",
        "x1*",
        "x1/",
        "-",
        "(x1+x2+x3+x4+x5+x6+x7+x8+x9)^2*",
        "Tr(x1+x2+x3+x4+x5)^2*",
    ] {
        fits(repeat(&start, piece, "x1']"), READ);
    }
    let maps = "']\n[maps]\nf='x^3'";
    let nested = format!("{}x1{}*", "f(".repeat(60), ")".repeat(60));
    fits(repeat(&start, &nested, &format!("x1{maps}")), READ);
    fits(
        repeat(&format!("{start}f("), "1,", &format!("1){maps}")),
        "number of arguments",
    );
    let formula = head(4, 2, 1) + "psi=[0,0]\n[maps]\nf='";
    fits(repeat(&formula, "x/", "x'"), READ);
}

#[test]
fn many_distinct_terms() {
    let variable = |i: usize, place: u32| format!("x{}", i / 255usize.pow(place) % 255 + 1);
    let product = |i, count| Vec::from_iter((0..count).map(|place| variable(i, place))).join("*");
    for order in [2, 256] {
        let start = open_expression(order, 256, 255);
        fits_when_checked(fill(LEN, &start, |i| product(i * 7919, 3) + "+", "0']"));
    }
    // Each of these is broken into up to fifteen terms.
    let sum = |i: usize| {
        format!(
            "({})^2+",
            product(i.wrapping_mul(2_654_435_761), 4).replace('*', "+")
        )
    };
    fits_when_checked(fill(LEN, &open_expression(3, 256, 255), sum, "0']"));
}

/// The powers use up the budget for tables. Each trace is then 99 summands, of under four bytes of text
/// each, and the product ties their variables together, so that they all go into one formula.
#[test]
#[ignore = "takes ten seconds, so `checks/run memory` runs it"]
fn the_worst_known_file_of_the_largest_size() {
    let powers = (0..510).map(|i| format!("x{}^{}+", i % 255 + 1, 3 + i / 255 * 2));
    let start = open_expression(65536, 256, 255) + &String::from_iter(powers);
    let variables = Vec::from_iter((1..100).map(|i| format!("x{i}")));
    let (sum, product) = (variables.join("+"), variables.join("*"));
    let trace = |i| format!("Tr({}*({sum})^2)+", i + 2);
    fits(
        fill(MAX_FILE_BYTES, &start, trace, &format!("{product}']")),
        READ,
    );
}
