//! What the running command holds in memory, seen through `/proc`.

use std::{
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

use crate::support::{CHUNK, Sandbox, sample};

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

/// Looks for either half, as the allocator overwrites the start of what is freed.
fn holds(memory: &[u8], secret: &[u8]) -> bool {
    let (first, second) = secret.split_at(secret.len() / 2);
    memory
        .windows(first.len())
        .any(|window| window == first || window == second)
}

/// A stream that blocks its next writer for as long as the other end is kept.
fn full_stream() -> (OwnedFd, UnixStream) {
    let (mut writer, reader) = UnixStream::pair().unwrap();
    writer.set_nonblocking(true).unwrap();
    while writer.write(&[0; 4096]).is_ok() {}
    writer.set_nonblocking(false).unwrap();
    (writer.into(), reader)
}

#[test]
fn keys_are_wiped() {
    let sandbox = Sandbox::with_key();
    let plaintext = b"Words that only the plaintext of this test holds".repeat(CHUNK);
    let file = sandbox.encrypt(&plaintext);
    let key_text = sandbox.read("key");
    let key = hex::decode(key_text.trim_ascii()).unwrap();
    let (extracted, hkdf) = Hkdf::<Sha256>::extract(Some(&file[12..44]), &key);
    let mut file_key = [0; 32];
    hkdf.expand(b"lai-massey v1 file key", &mut file_key)
        .unwrap();
    let mut hash_key = Default::default();
    let cipher = <lai_massey::LaiMassey256 as cipher::KeyInit>::new(&file_key.into());
    cipher::BlockCipherEncrypt::encrypt_block(&cipher, &mut hash_key);
    let keys = [
        key_text.trim_ascii(),
        &key,
        &extracted,
        &file_key,
        &hash_key,
    ];

    let (stderr, _reader) = full_stream();
    let mut command = sandbox.command(&["decrypt", "-k", "key", "-o", "/dev/null"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stderr(stderr)
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&file[..file.len() / 2]).unwrap();

    // At work. The key check stands for a secret of the same size that nothing wipes.
    let memory = writable_memory(&child);
    assert!(holds(&memory, &file[44..76]));
    assert_eq!(keys.map(|secret| holds(&memory, secret)), [false; 5]);

    // Stuck at its very end, printing that the input was truncated.
    drop(stdin);
    let memory = (0..600).find_map(|_| {
        std::thread::sleep(Duration::from_millis(50));
        let is_at_end =
            String::from_utf8_lossy(&writable_memory(&child)).contains("error: standard input");
        is_at_end.then(|| writable_memory(&child))
    });
    child.kill().unwrap();
    child.wait().unwrap();
    let memory = memory.expect("the command never reported the cut");
    assert_eq!(keys.map(|secret| holds(&memory, secret)), [false; 5]);
    // The header lay beside the round keys, in every copy of them.
    assert!(!holds(&memory, &file[44..76]));
    assert!(!holds(&memory, &plaintext[..48]));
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
