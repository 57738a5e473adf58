//! Our speed on each back end, and as a ratio to each peer's, in one run: `checks/run ratios`.
//!
//! The peers are at their best under other compiler flags than ours, so this builds itself three
//! times and has the builds take turns on one core. It prints tables, and draws a chart in the file
//! that `CHART` names, if any.

#[cfg(feature = "assembly-peers")]
mod assembly;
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

/// Our work: its title, its name in `work.rs`, and its length.
#[derive(Clone, Copy)]
struct Ours(&'static str, &'static str, usize);

const GCM: Ours = Ours("Gcm, encrypt 16 KiB", "Gcm", KIB_16);
const GCM_OPEN: Ours = Ours("Gcm, decrypt 16 KiB", "Gcm-open", KIB_16);
const GCM_PACKET: Ours = Ours("Gcm, encrypt 1,500 bytes", "Gcm", 1500);
const GCM_SHORT: Ours = Ours("Gcm, encrypt 64 bytes", "Gcm", 64);
const GCM_NEW: Ours = Ours("Gcm, key set-up and 64 bytes", "Gcm-new", 64);
const CTR: Ours = Ours("Ctr, 16 KiB", "Ctr", KIB_16);
const CTR_PACKET: Ours = Ours("Ctr, 1,500 bytes", "Ctr", 1500);
const ENCRYPT: Ours = Ours("encrypt_blocks, 16 KiB", "encrypt", KIB_16);
const DECRYPT: Ours = Ours("decrypt_blocks, 16 KiB", "decrypt", KIB_16);
const NEW: Ours = Ours("key set-up", "new", 32);

#[rustfmt::skip]
const ON_EACH_BACKEND: [Ours; 10] =
    [GCM, GCM_OPEN, GCM_PACKET, GCM_SHORT, GCM_NEW, CTR, CTR_PACKET, ENCRYPT, DECRYPT, NEW];

/// A title, a build, and the name of the work in `work.rs`.
type Peer = (String, Build, String);

/// Our work on a back end, and the peers of which the fastest counts.
#[rustfmt::skip]
fn comparisons() -> Vec<(Backend, Ours, Vec<Peer>)> {
    let one = |title: &str, build, name: &str| vec![(title.to_owned(), build, name.to_owned())];
    let both = |title: &str, mode: &str| {
        ["ring", "aws-lc-rs"].map(|peer| (format!("{peer} {title}"), Plain, format!("{peer}/{mode}"))).to_vec()
    };
    let best = Backend::detect();
    vec![
        (best, GCM, both("AES-GCM", "gcm")),
        (best, GCM_OPEN, both("AES-GCM", "gcm-open")),
        (best, GCM_PACKET, both("AES-GCM", "gcm")),
        (best, GCM_SHORT, both("AES-GCM", "gcm")),
        (best, GCM_NEW, both("AES-GCM", "gcm-new")),
        (best, GCM, one("aes-gcm, native", Native, "aes/gcm")),
        (best, GCM, both("ChaCha20-Poly1305", "chacha")),
        (best, CTR, one("aws-lc-rs AES-CTR", Plain, "aws-lc-rs/ctr")),
        (best, CTR, one("ctr + aes, native", Native, "aes/ctr")),
        (best, CTR_PACKET, one("ctr + aes, native", Native, "aes/ctr")),
        (best, CTR, one("chacha20, native", Native, "chacha20/stream")),
        (best, ENCRYPT, one("aes, native", Native, "aes/encrypt")),
        (best, DECRYPT, one("aes, native", Native, "aes/decrypt")),
        (best, ENCRYPT, one("aes, default flags", Plain, "aes/encrypt")),
        (best, NEW, one("aes, native", Native, "aes/new")),
        (Backend::PORTABLE, ENCRYPT, one("aes, soft", Soft, "aes/encrypt")),
        (Backend::PORTABLE, DECRYPT, one("aes, soft", Soft, "aes/decrypt")),
    ]
}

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
        (Plain, Worker::start("plain", "peers,assembly-peers", "")),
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

fn speed(len: usize, nanoseconds: f64) -> String {
    match len {
        ..=64 => format!("{nanoseconds:.0} ns"),
        _ => format!("{:.2} GB/s", len as f64 / nanoseconds),
    }
}

/// Three tables and the chart. `time` gives the nanoseconds of a job.
fn report(mut time: impl FnMut(Build, &str, usize) -> f64) -> (String, String) {
    let best = Backend::detect();
    let mut text = heading("work", Backend::available().map(|name| format!("`{name}`")));
    for Ours(title, mode, len) in ON_EACH_BACKEND {
        text += &format!("| {title} |");
        for backend in Backend::available() {
            let ours = time(Plain, &format!("{backend}/{mode}"), len);
            text += &format!(" {} |", speed(len, ours));
        }
        text += "\n";
    }

    text += "\n| work | peer | its speed | ratio | the slower peer |\n|---|---|--:|--:|--:|\n";
    let mut bars = Vec::new();
    for (backend, Ours(title, mode, len), peers) in comparisons() {
        let mut peers: Vec<_> = peers
            .into_iter()
            .map(|(peer, build, name)| (time(build, &name, len), peer))
            .collect();
        peers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let slower = peers
            .get(1)
            .map_or(String::new(), |(time, _)| speed(len, *time));
        let (theirs, peer) = peers.swap_remove(0);
        let ratio = theirs / time(Plain, &format!("{backend}/{mode}"), len);
        let work = if backend == best {
            title.to_owned()
        } else {
            format!("{backend}: {title}")
        };
        text += &format!(
            "| {work} | {peer} | {} | {ratio:.2}× | {slower} |\n",
            speed(len, theirs)
        );
        bars.push(chart::Bar { work, peer, ratio });
    }

    let lens = MESSAGE_LENS.iter().map(|len| format!("{len} B"));
    text += &heading("GB/s, and the ratio to `aes`", lens);
    for (title, mode) in OTHER_CRATES {
        text += &format!("| {title} |");
        for len in MESSAGE_LENS {
            let ours = time(Plain, &format!("{best}/{mode}"), len);
            let aes = time(Native, &format!("aes/{mode}"), len);
            text += &format!(" {:.2} ({:.2}×) |", len as f64 / ours, aes / ours);
        }
        text += "\n";
    }
    (text, chart::draw(best.name(), &bars))
}

fn heading(corner: &str, columns: impl Iterator<Item = String>) -> String {
    let columns: Vec<_> = columns.collect();
    let rule = "--:|".repeat(columns.len());
    format!("\n| {corner} | {} |\n|---|{rule}\n", columns.join(" | "))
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
    print!("Back end: {}\n{tables}", Backend::detect());
    if let Some(path) = env::var_os("CHART") {
        fs::write(path, chart).unwrap();
    }
}
