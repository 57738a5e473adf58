//! The speed targets, each as a ratio to its peer in one run: `checks/run ratios`.
//!
//! The peers are at their best under other compiler flags than ours, so this builds itself three
//! times and has the builds take turns on one core. It prints a table, and draws a chart in the file
//! that `CHART` names, if any.

mod chart;
mod work;
mod worker;

use std::{collections::HashMap, env, fs};

use lai_massey::Backend;

use Build::{Native, Plain, Soft};
use worker::Worker;

const TURNS: usize = 150;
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
    /// The least ratio of our speed to theirs.
    target: Option<f64>,
}

#[rustfmt::skip]
fn comparisons() -> Vec<Comparison> {
    let row = |work, peer, len, ours, theirs, target| Comparison { work, peer, len, ours, theirs, target };
    vec![
        row("encrypt_blocks, 16 KiB", "aes, native", KIB_16, "ours/encrypt", (Native, "aes/encrypt"), Some(0.5)),
        row("decrypt_blocks, 16 KiB", "aes, native", KIB_16, "ours/decrypt", (Native, "aes/decrypt"), Some(0.5)),
        row("encrypt_blocks, 16 KiB", "aes, default flags", KIB_16, "ours/encrypt", (Plain, "aes/encrypt"), Some(1.0)),
        row("decrypt_blocks, 16 KiB", "aes, default flags", KIB_16, "ours/decrypt", (Plain, "aes/decrypt"), Some(1.0)),
        row("Ctr, 16 KiB", "ctr + aes, native", KIB_16, "ours/Ctr", (Native, "aes/ctr"), Some(1.15)),
        row("Ctr, 1,500 bytes", "ctr + aes, native", 1500, "ours/Ctr", (Native, "aes/ctr"), Some(1.0)),
        row("Ctr, 16 KiB", "chacha20, native", KIB_16, "ours/Ctr", (Native, "chacha20/stream"), Some(2.5)),
        row("ctr crate, 16 KiB", "ctr + aes, native", KIB_16, "ours/ctr", (Native, "aes/ctr"), None),
        row("GCM, 16 KiB", "aes-gcm, native", KIB_16, "ours/gcm", (Native, "aes/gcm"), Some(0.85)),
        row("GCM, 16 KiB", "aes-gcm, default flags", KIB_16, "ours/gcm", (Plain, "aes/gcm"), None),
        row("GCM, 1,500 bytes", "aes-gcm, native", 1500, "ours/gcm", (Native, "aes/gcm"), None),
        row("GCM's hash alone, 16 KiB", "aes-gcm, native", KIB_16, "ours/gmac", (Native, "aes/gmac"), None),
        row("CBC encryption, 16 KiB", "cbc + aes, native", KIB_16, "ours/cbc", (Native, "aes/cbc"), Some(0.28)),
        row("CBC encryption, 16 KiB", "cbc + aes, default flags", KIB_16, "ours/cbc", (Plain, "aes/cbc"), None),
        row("key set-up", "aes, default flags", 32, "ours/new", (Plain, "aes/new"), Some(0.25)),
        row("key set-up", "aes, native", 32, "ours/new", (Native, "aes/new"), None),
        row("portable, encrypt 16 KiB", "aes, soft", KIB_16, "portable/encrypt", (Soft, "aes/encrypt"), Some(0.8)),
        row("portable, decrypt 16 KiB", "aes, soft", KIB_16, "portable/decrypt", (Soft, "aes/decrypt"), Some(0.8)),
        row("own Ψ, encrypt 16 KiB", "camellia, native", KIB_16, "tables/encrypt", (Native, "camellia/encrypt"), Some(3.0)),
        row("own Ψ, decrypt 16 KiB", "camellia, native", KIB_16, "tables/decrypt", (Native, "camellia/decrypt"), Some(3.0)),
        row("own Ψ on vaes256, 16 KiB", "camellia, native", KIB_16, "tables/encrypt/vaes256", (Native, "camellia/encrypt"), None),
        row("own Ψ on aesni, 16 KiB", "camellia, native", KIB_16, "tables/encrypt/aesni", (Native, "camellia/encrypt"), None),
        row("own Ψ, one block", "camellia, native", 16, "tables/encrypt", (Native, "camellia/encrypt"), None),
        row("own Ψ on portable, one block", "camellia, native", 16, "tables/encrypt/portable", (Native, "camellia/encrypt"), None),
        row("own Ψ, vartime, encrypt 16 KiB", "camellia, native", KIB_16, "vartime/encrypt", (Native, "camellia/encrypt"), Some(1.0)),
        row("own Ψ, vartime, decrypt 16 KiB", "camellia, native", KIB_16, "vartime/decrypt", (Native, "camellia/decrypt"), Some(1.0)),
    ]
}

fn main() {
    if env::args().any(|arg| arg == "--worker") {
        return worker::serve();
    }
    let mut workers = HashMap::from([
        (Plain, Worker::start("plain", "")),
        (Native, Worker::start("native", "-C target-cpu=native")),
        (Soft, Worker::start("soft", r#"--cfg aes_backend="soft""#)),
    ]);
    let mut comparisons = comparisons();
    comparisons.retain(|row| {
        let backend = row.ours.split('/').nth(2);
        backend.is_none_or(|name| name.parse::<Backend>().is_ok())
    });
    let mut best = HashMap::new();
    for _ in 0..TURNS {
        for row in &comparisons {
            for (build, name) in [(Plain, row.ours), row.theirs] {
                let time = workers.get_mut(&build).unwrap().nanoseconds(name, row.len);
                let best = best.entry(((build, name), row.len)).or_insert(time);
                *best = time.min(*best);
            }
        }
    }

    println!("Back end: {}\n", Backend::detect());
    println!("| work | ours | peer | theirs | ratio | target |\n|---|--:|---|--:|--:|--:|");
    let mut bars = Vec::new();
    for row in &comparisons {
        let [ours, theirs] = [(Plain, row.ours), row.theirs].map(|side| best[&(side, row.len)]);
        let speed = |nanoseconds: f64| match row.len {
            ..=32 => format!("{nanoseconds:.0} ns"),
            _ => format!("{:.2} GB/s", row.len as f64 / nanoseconds),
        };
        let ratio = theirs / ours;
        let target = match row.target {
            Some(target) if ratio < target => format!("{target}×, **missed**"),
            Some(target) => format!("{target}×"),
            None => String::new(),
        };
        println!(
            "| {} | {} | {} | {} | {ratio:.3}× | {target} |",
            row.work,
            speed(ours),
            row.peer,
            speed(theirs)
        );
        bars.push((row, ratio));
    }
    if let Some(path) = env::var_os("CHART") {
        fs::write(path, chart::draw(&bars)).unwrap();
    }
}
