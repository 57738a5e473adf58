//! Our speed as a ratio to each peer's, in one run: `checks/run ratios`.
//!
//! The peers are at their best under other compiler flags than ours, so this builds itself three
//! times and has the builds take turns on one core. It prints tables, and draws a chart in the file
//! that `CHART` names, if any.

#[cfg(feature = "aws-lc")]
mod aws_lc;
mod chart;
mod work;
mod worker;

use std::{
    collections::{HashMap, HashSet},
    env, fs,
};

use lai_massey::Backend;

use Build::{Native, Plain, Soft};
use worker::Worker;

const TURNS: usize = 60;
const KIB_16: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Build {
    Plain,
    Native,
    Soft,
}

struct Comparison {
    work: &'static str,
    peer: &'static str,
    len: usize,
    ours: &'static str,
    theirs: (Build, &'static str),
}

#[rustfmt::skip]
fn comparisons() -> Vec<Comparison> {
    let row = |work, peer, len, ours, theirs| Comparison { work, peer, len, ours, theirs };
    let (aws_gcm, aws_chacha) = ("aws-lc-rs AES-GCM", "aws-lc-rs ChaCha20-Poly1305");
    vec![
        row("Gcm, encrypt 16 KiB", aws_gcm, KIB_16, "ours/Gcm", (Plain, "aws-lc/gcm")),
        row("Gcm, decrypt 16 KiB", aws_gcm, KIB_16, "ours/Gcm-open", (Plain, "aws-lc/gcm-open")),
        row("Gcm, encrypt 1,500 bytes", aws_gcm, 1500, "ours/Gcm", (Plain, "aws-lc/gcm")),
        row("Gcm, encrypt 64 bytes", aws_gcm, 64, "ours/Gcm", (Plain, "aws-lc/gcm")),
        row("Gcm, key set-up and 64 bytes", aws_gcm, 64, "ours/Gcm-new", (Plain, "aws-lc/gcm-new")),
        row("Gcm, encrypt 16 KiB", "aes-gcm, native", KIB_16, "ours/Gcm", (Native, "aes/gcm")),
        row("Gcm, encrypt 16 KiB", aws_chacha, KIB_16, "ours/Gcm", (Plain, "aws-lc/chacha")),
        row("Gcm on vaes256, 16 KiB", aws_chacha, KIB_16, "vaes256/Gcm", (Plain, "aws-lc/chacha")),
        row("Gcm on aesni, 16 KiB", aws_chacha, KIB_16, "aesni/Gcm", (Plain, "aws-lc/chacha")),
        row("Ctr, 16 KiB", "aws-lc-rs AES-CTR", KIB_16, "ours/Ctr", (Plain, "aws-lc/ctr")),
        row("Ctr, 16 KiB", "ctr + aes, native", KIB_16, "ours/Ctr", (Native, "aes/ctr")),
        row("Ctr, 1,500 bytes", "ctr + aes, native", 1500, "ours/Ctr", (Native, "aes/ctr")),
        row("Ctr, 16 KiB", "chacha20, native", KIB_16, "ours/Ctr", (Native, "chacha20/stream")),
        row("encrypt_blocks, 16 KiB", "aes, native", KIB_16, "ours/encrypt", (Native, "aes/encrypt")),
        row("decrypt_blocks, 16 KiB", "aes, native", KIB_16, "ours/decrypt", (Native, "aes/decrypt")),
        row("encrypt_blocks, 16 KiB", "aes, default flags", KIB_16, "ours/encrypt", (Plain, "aes/encrypt")),
        row("key set-up", "aes, native", 32, "ours/new", (Native, "aes/new")),
        row("portable, encrypt 16 KiB", "aes, soft", KIB_16, "portable/encrypt", (Soft, "aes/encrypt")),
        row("portable, decrypt 16 KiB", "aes, soft", KIB_16, "portable/decrypt", (Soft, "aes/decrypt")),
    ]
}

/// The work that is timed on each back end.
const ON_EACH_BACKEND: [(&str, &str); 5] = [
    ("encrypt_blocks", "encrypt"),
    ("decrypt_blocks", "decrypt"),
    ("Ctr", "Ctr"),
    ("Gcm", "Gcm"),
    ("CBC encryption", "cbc"),
];
/// The modes of other crates that are timed over our cipher and over `aes`.
const OTHER_CRATES: [(&str, &str); 6] = [
    ("ctr", "ctr"),
    ("aes-gcm", "gcm"),
    ("cbc, decrypting", "cbc-decrypt"),
    ("cbc, encrypting", "cbc"),
    ("xts-mode", "xts"),
    ("ocb3", "ocb3"),
];
const MESSAGE_LENS: [usize; 5] = [64, 256, 1500, 4096, KIB_16];

/// A build, the name of some work, and its length.
type Job = (Build, String, usize);

/// The least time of each job, in nanoseconds.
fn measure(jobs: &HashSet<Job>) -> HashMap<&Job, f64> {
    let mut workers = HashMap::from([
        (Plain, Worker::start("plain", "peers,aws-lc", "")),
        (
            Native,
            Worker::start("native", "peers", "-C target-cpu=native"),
        ),
        (
            Soft,
            Worker::start("soft", "peers", r#"--cfg aes_backend="soft""#),
        ),
    ]);
    let mut best = HashMap::new();
    for _ in 0..TURNS {
        for job @ (build, name, len) in jobs {
            let time = workers.get_mut(build).unwrap().nanoseconds(name, *len);
            let best = best.entry(job).or_insert(time);
            *best = time.min(*best);
        }
    }
    best
}

/// Three tables and the chart. `time` gives the nanoseconds of a job.
fn report(mut time: impl FnMut(Build, &str, usize) -> f64) -> (String, String) {
    let mut text = "| work | ours | peer | theirs | ratio |\n|---|--:|---|--:|--:|\n".to_owned();
    let mut bars = Vec::new();
    for row in comparisons() {
        let (cipher, _) = row.ours.split_once('/').unwrap();
        if cipher != "ours" && cipher.parse::<Backend>().is_err() {
            continue;
        }
        let [ours, theirs] =
            [(Plain, row.ours), row.theirs].map(|(build, name)| time(build, name, row.len));
        let speed = |nanoseconds: f64| match row.len {
            ..=64 => format!("{nanoseconds:.0} ns"),
            _ => format!("{:.2} GB/s", row.len as f64 / nanoseconds),
        };
        let ratio = theirs / ours;
        text += &format!(
            "| {} | {} | {} | {} | {ratio:.2}× |\n",
            row.work,
            speed(ours),
            row.peer,
            speed(theirs)
        );
        bars.push((row, ratio));
    }

    text += &heading(
        "GB/s on 16 KiB",
        ON_EACH_BACKEND.map(|(title, _)| title.to_owned()),
    );
    for backend in Backend::available() {
        text += &format!("| `{backend}` |");
        for (_, mode) in ON_EACH_BACKEND {
            let [this, best] = [backend, Backend::detect()]
                .map(|backend| time(Plain, &format!("{backend}/{mode}"), KIB_16));
            text += &format!(" {:.2} ({:.2}×) |", KIB_16 as f64 / this, best / this);
        }
        text += "\n";
    }

    text += &heading(
        "GB/s, ours / `aes`",
        MESSAGE_LENS.map(|len| format!("{len} B")),
    );
    for (title, mode) in OTHER_CRATES {
        text += &format!("| {title} |");
        for len in MESSAGE_LENS {
            let [ours, aes] = [(Plain, "ours"), (Native, "aes")]
                .map(|(build, cipher)| len as f64 / time(build, &format!("{cipher}/{mode}"), len));
            text += &format!(" {ours:.2} / {aes:.2} |");
        }
        text += "\n";
    }
    (text, chart::draw(&bars))
}

fn heading<const N: usize>(corner: &str, columns: [String; N]) -> String {
    format!(
        "\n| {corner} | {} |\n|---|{}\n",
        columns.join(" | "),
        "--:|".repeat(N)
    )
}

fn main() {
    if env::args().any(|arg| arg == "--worker") {
        return worker::serve();
    }
    // A first report, which is thrown away, tells what there is to measure.
    let mut jobs = HashSet::new();
    report(|build, name, len| {
        jobs.insert((build, name.to_owned(), len));
        1.0
    });
    let times = measure(&jobs);
    let (tables, chart) = report(|build, name, len| times[&(build, name.to_owned(), len)]);
    print!("Back end: {}\n\n{tables}", Backend::detect());
    if let Some(path) = env::var_os("CHART") {
        fs::write(path, chart).unwrap();
    }
}
