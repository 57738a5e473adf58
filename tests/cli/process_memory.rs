//! What the running command holds in memory, seen through `/proc`.

use std::{
    collections::HashSet,
    fs::{self, File},
    io::Write,
    os::{
        fd::OwnedFd,
        unix::{fs::FileExt, net::UnixStream},
    },
    process::{Child, Stdio},
    time::Duration,
};

use hkdf::Hkdf;
use sha2::Sha256;

use crate::support::{CHUNK, EXAMPLE_KEY, EXAMPLE_KEY_IN_BASE64, Sandbox, sample};

fn proc_file(child: &Child, name: &str) -> String {
    fs::read_to_string(format!("/proc/{}/{name}", child.id())).unwrap()
}

/// Everything that the process can write to: its stack, heap and data.
fn writable_memory(child: &Child) -> Vec<u8> {
    let memory = File::open(format!("/proc/{}/mem", child.id())).unwrap();
    let mut all = Vec::new();
    for line in proc_file(child, "maps")
        .lines()
        .filter(|line| line.contains(" rw"))
    {
        let mut range = line
            .split(['-', ' '])
            .map(|n| u64::from_str_radix(n, 16).unwrap());
        let (start, end) = (range.next().unwrap(), range.next().unwrap());
        let mut region = vec![0; (end - start) as usize];
        memory.read_exact_at(&mut region, start).unwrap();
        all.extend(region);
    }
    all
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    // Comparing one byte first saves a call at nearly every offset.
    bytes
        .windows(part.len())
        .any(|window| window[0] == part[0] && window == part)
}

/// Looks for either half, as the allocator overwrites the start of what is freed.
fn holds(memory: &[u8], secret: &[u8]) -> bool {
    let (first, second) = secret.split_at(secret.len() / 2);
    contains(memory, first) || contains(memory, second)
}

/// The aligned words of `memory` that look random, and so are neither addresses nor counts.
fn random_words(memory: &[u8]) -> HashSet<[u8; 8]> {
    let looks_random =
        |word: &[u8; 8]| !word.contains(&0) && (1..8).all(|i| !word[..i].contains(&word[i]));
    memory
        .as_chunks()
        .0
        .iter()
        .copied()
        .filter(looks_random)
        .collect()
}

/// Those of `pieces` that `bytes` holds at any offset.
fn found_in(bytes: &[u8], pieces: impl Iterator<Item = [u8; 4]>) -> HashSet<[u8; 4]> {
    let mut pieces = Vec::from_iter(pieces.map(u32::from_le_bytes));
    pieces.sort_unstable();
    let windows = bytes.windows(4).map(|window| window.try_into().unwrap());
    windows
        .filter(|&it| pieces.binary_search(&u32::from_le_bytes(it)).is_ok())
        .collect()
}

/// A stream that blocks its next writer for as long as the other end is kept.
fn full_stream() -> (OwnedFd, UnixStream) {
    let (mut writer, reader) = UnixStream::pair().unwrap();
    writer.set_nonblocking(true).unwrap();
    while writer.write(&[0; 4096]).is_ok() {}
    writer.set_nonblocking(false).unwrap();
    (writer.into(), reader)
}

/// The memory of one run of `decrypt` on the first part of a file.
struct Snapshots {
    at_work: Vec<u8>,
    /// Stuck at its very end, printing that the input was truncated.
    at_end: Vec<u8>,
}

fn decrypt_a_cut(sandbox: &Sandbox, file: &[u8]) -> Snapshots {
    // An early error would block the command, and this test with it.
    sandbox.decrypt(file).exits(0);
    let (stderr, _reader) = full_stream();
    let mut command = sandbox.command(&["decrypt", "-k", "key", "-o", "/dev/null"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stderr(stderr)
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than the pipe holds, so the work has begun.
    stdin.write_all(&file[..file.len() - 100]).unwrap();
    let at_work = writable_memory(&child);

    drop(stdin);
    let at_end = (0..3000).find_map(|_| {
        std::thread::sleep(Duration::from_millis(10));
        let is_at_end = contains(&writable_memory(&child), b"error: standard input");
        is_at_end.then(|| writable_memory(&child))
    });
    child.kill().unwrap();
    child.wait().unwrap();
    let at_end = at_end.expect("the command never reported the cut");
    Snapshots { at_work, at_end }
}

const WORDS: &[u8; 48] = b"Words that only the plaintext of this test holds";

#[test]
fn the_key_is_wiped_before_the_work_and_the_plaintext_after() {
    let sandbox = Sandbox::new();
    sandbox.write("key", EXAMPLE_KEY);
    let file = sandbox.encrypt(&WORDS.repeat(CHUNK / 2));
    let key = hex::decode(EXAMPLE_KEY).unwrap();
    let (extracted, hkdf) = Hkdf::<Sha256>::extract(Some(&file[12..44]), &key);
    let mut file_key = [0; 32];
    hkdf.expand(b"lai-massey v1 file key", &mut file_key)
        .unwrap();

    // It is longer than the first buffer, and its other key is tried first.
    let env = format!(
        "A_KEY={}\nB_KEY={EXAMPLE_KEY}\n{}",
        "0f".repeat(32),
        "A=1\n".repeat(5000)
    );
    for (contents, saved) in [
        (EXAMPLE_KEY.as_bytes(), None),
        (EXAMPLE_KEY_IN_BASE64.as_bytes(), None),
        (&key, None),
        (env.as_bytes(), Some(EXAMPLE_KEY.as_bytes())),
    ] {
        sandbox.write("key", contents);
        let saved = saved.unwrap_or(contents);
        let Snapshots { at_work, at_end } = decrypt_a_cut(&sandbox, &file);
        // Every chunk needs the header, so the search must find that.
        assert!(holds(&at_work, &file[44..76]));
        for secret in [saved, &key, &extracted] {
            assert!(!holds(&at_work, secret) && !holds(&at_end, secret));
        }
        assert!(!holds(&at_end, &file_key) && !holds(&at_end, WORDS));
    }
}

/// Round keys and hash keys have whatever form a back end gives them. So they are found as the words
/// that two runs on one file share, that a run on another lacks, and that the file does not hold.
#[test]
fn nothing_derived_from_the_key_is_left() {
    let sandbox = Sandbox::with_key();
    let [file, other_file] = [(); 2].map(|()| sandbox.encrypt(&WORDS.repeat(CHUNK / 2)));
    let [first, second, other] = [&file, &file, &other_file].map(|f| decrypt_a_cut(&sandbox, f));

    let shared = &random_words(&first.at_work) & &random_words(&second.at_work);
    let mut derived = &shared - &random_words(&other.at_work);
    let halves = derived.iter().flat_map(|word| word.as_chunks().0).copied();
    let in_file = found_in(&file, halves);
    derived.retain(|word| {
        word.as_chunks()
            .0
            .iter()
            .all(|half| !in_file.contains(half))
    });
    // Sixteen round keys must have been there.
    assert!(derived.len() >= 8, "{}", derived.len());

    // Constants of the program linger in freed memory, and not the same ones in every run.
    let program = fs::read(env!("CARGO_BIN_EXE_lai-massey")).unwrap();
    let mut left = &derived & &random_words(&first.at_end);
    left.retain(|word| !contains(&program, word));
    assert_eq!(left, HashSet::new());
}

#[test]
fn memory_stays_under_16_mib_for_a_larger_stream() {
    let sandbox = Sandbox::with_key();
    let mut command = sandbox.command(&["encrypt", "-k", "key"]);
    let mut encrypt = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut command = sandbox.command(&["decrypt", "-k", "key", "-o", "out"]);
    let mut decrypt = command
        .stdin(encrypt.stdout.take().unwrap())
        .spawn()
        .unwrap();
    let mebibyte = sample(1 << 20);
    for _ in 0..40 {
        encrypt
            .stdin
            .as_mut()
            .unwrap()
            .write_all(&mebibyte)
            .unwrap();
    }
    for child in [&encrypt, &decrypt] {
        let status = proc_file(child, "status");
        let peak = status
            .split_whitespace()
            .skip_while(|word| *word != "VmHWM:")
            .nth(1);
        assert!(
            peak.unwrap().parse::<u32>().unwrap() < 16 << 10,
            "{peak:?} KiB"
        );
    }
    assert!(encrypt.wait().unwrap().success() && decrypt.wait().unwrap().success());
    assert_eq!(fs::metadata(sandbox.path("out")).unwrap().len(), 40 << 20);
}
