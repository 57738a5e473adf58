//! Encrypted files: round trips, version 1 for ever, and each way to spoil one.

use hkdf::Hkdf;
use lai_massey::{
    LaiMassey256Gcm,
    aead::{AeadInOut, KeyInit},
};
use sha2::{Digest, Sha256};

use crate::support::{CHUNK, Sandbox, as_people_save_it, project_file, sample};

const HEADER: usize = 80;
/// A full chunk with its length and its tag.
const FRAME: usize = 8 + CHUNK + 16;

/// Follows docs/file-format.md, without the command's code or `aead-stream`.
fn encrypt_as_documented(key: &[u8], salt: &[u8], plaintext: &[u8]) -> Vec<u8> {
    let derive = |info: &str| {
        let mut output = [0; 32];
        Hkdf::<Sha256>::new(Some(salt), key)
            .expand(info.as_bytes(), &mut output)
            .unwrap();
        output
    };
    let mut header = [
        b"\x89lai-massey\x01",
        salt,
        &derive("lai-massey v1 key check"),
    ]
    .concat();
    header.extend_from_slice(&Sha256::digest(&header)[..4]);

    let gcm = LaiMassey256Gcm::new(&derive("lai-massey v1 file key").into());
    let mut file = header.clone();
    for index in 0..=plaintext.len() / CHUNK {
        let mut chunk = plaintext[index * CHUNK..plaintext.len().min((index + 1) * CHUNK)].to_vec();
        let len = chunk.len() as u32;
        let mut nonce = [0; 12];
        nonce[7..11].copy_from_slice(&(index as u32).to_be_bytes());
        nonce[11] = u8::from(chunk.len() < CHUNK);
        gcm.encrypt_in_place(&nonce.into(), &header, &mut chunk)
            .unwrap();
        file.extend([&len.to_be_bytes(), &(!len).to_be_bytes(), &chunk[..]].concat());
    }
    file
}

#[test]
fn files_are_as_documented_and_come_back() {
    let sandbox = Sandbox::with_key();
    let key = hex::decode(sandbox.read("key").trim_ascii()).unwrap();
    for len in [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK, 5 * CHUNK + 17] {
        let plaintext = sample(len);
        let file = sandbox.encrypt(&plaintext);
        assert!(
            file == encrypt_as_documented(&key, &file[12..44], &plaintext),
            "{len}"
        );
        assert!(sandbox.decrypt(&file).exits(0).stdout == plaintext, "{len}");
    }
}

#[test]
fn each_file_has_its_own_salt() {
    let sandbox = Sandbox::with_key();
    assert_ne!(sandbox.encrypt(b"")[12..44], sandbox.encrypt(b"")[12..44]);
}

#[test]
fn version_1_files_decrypt_for_ever() {
    for (name, plaintext) in [
        ("v1-short.lm", b"Lai-Massey\n".to_vec()),
        ("v1-two-chunks.lm", sample(CHUNK + 100)),
    ] {
        let [key, file] =
            ["v1.key", name].map(|name| project_file(&format!("tests/fixtures/{name}")));
        assert!(
            Sandbox::new()
                .run(&["decrypt", "-k", &key, &file])
                .exits(0)
                .stdout
                == plaintext
        );
    }
}

/// A good file to spoil.
struct Spoiler {
    sandbox: Sandbox,
    plaintext: Vec<u8>,
    good: Vec<u8>,
}

impl Spoiler {
    fn new(len: usize) -> Self {
        let (sandbox, plaintext) = (Sandbox::with_key(), sample(len));
        let good = sandbox.encrypt(&plaintext);
        Self {
            sandbox,
            plaintext,
            good,
        }
    }

    fn flipped(&self, at: usize) -> Vec<u8> {
        let mut file = self.good.clone();
        file[at] ^= 1;
        file
    }

    /// A pipe gets the `intact` chunks before the fault and no more; a file does not appear.
    #[track_caller]
    fn refuses(&self, file: &[u8], code: i32, message: &str, intact: usize) {
        let run = self.sandbox.decrypt(file).exits(code).complains(message);
        assert!(run.stdout == self.plaintext[..intact * CHUNK]);

        self.sandbox.write("in", file);
        let run = self
            .sandbox
            .run(&["decrypt", "-k", "key", "-o", "out", "in"]);
        run.exits(code).complains(&format!("in: {message}"));
        assert_eq!(self.sandbox.entries(), ["in", "key"]);
    }
}

#[test]
fn a_wrong_key() {
    Spoiler::new(5).refuses(&Spoiler::new(5).good, 1, "wrong key", 0);
}

#[test]
fn a_foreign_file() {
    for file in [&b"x"[..], b"lai-massey is a cipher\n", &sample(1000)] {
        Spoiler::new(0).refuses(file, 2, "not a file that `lai-massey encrypt` wrote", 0);
    }
}

#[test]
fn a_file_turned_into_text_gets_its_remedy() {
    let spoiler = Spoiler::new(5);
    let redirected = String::from_utf8_lossy(&spoiler.good).into_owned();
    let base64 = <base64ct::Base64 as base64ct::Encoding>::encode(&spoiler.good, &mut [0; 200])
        .unwrap()
        .to_owned();
    for (text, cause, remedy) in [
        (
            redirected,
            "that was re-encoded as text, as PowerShell's",
            "-o OUT",
        ),
        (base64, "wrapped in base64", "base64 -d"),
        (
            hex::encode(&spoiler.good),
            "written out in hex",
            "xxd -r -p",
        ),
    ] {
        for (_, file) in as_people_save_it(&text) {
            spoiler
                .sandbox
                .decrypt(&file)
                .exits(2)
                .complains(cause)
                .complains(remedy);
        }
    }
}

#[test]
fn a_folder_suggests_tar() {
    let sandbox = Sandbox::with_key();
    sandbox.write("photos/1", "");
    for verb in ["encrypt", "decrypt"] {
        let run = sandbox.run(&[verb, "-k", "key", "photos"]).exits(2);
        run.complains("photos: cannot open: it is a folder")
            .complains("tar c");
    }
}

#[test]
fn a_newer_version() {
    let spoiler = Spoiler::new(5);
    let message = "format version 2 needs a newer lai-massey";
    spoiler.refuses(b"\x89lai-massey\x02", 2, message, 0);
    let mut file = spoiler.good.clone();
    file[11] = 2;
    spoiler.refuses(&file, 2, message, 0);
    spoiler
        .sandbox
        .decrypt(&file)
        .exits(2)
        .complains("byte 11 may have been changed");
}

#[test]
fn a_flipped_bit_at_every_byte_is_damage() {
    let spoiler = Spoiler::new(5);
    for at in 0..spoiler.good.len() {
        let message = if at < HEADER {
            "damaged: the header"
        } else {
            "damaged: the chunk at byte 80"
        };
        spoiler.refuses(&spoiler.flipped(at), 1, message, 0);
    }
}

#[test]
fn damage_stops_the_output_at_its_chunk() {
    let spoiler = Spoiler::new(2 * CHUNK + 5);
    for chunk in 0..3 {
        let start = HEADER + chunk * FRAME;
        let message = format!("damaged: the chunk at byte {start}");
        spoiler.refuses(&spoiler.flipped(start + 10), 1, &message, chunk);
    }
}

#[test]
fn chunks_cannot_be_moved_dropped_repeated_or_borrowed() {
    let spoiler = Spoiler::new(2 * CHUNK);
    let (header, body) = spoiler.good.split_at(HEADER);
    let [first, second, last] = [0, 1, 2].map(|i| body.chunks(FRAME).nth(i).unwrap());
    let other_file = spoiler.sandbox.encrypt(&spoiler.plaintext);
    for (chunks, intact) in [
        (vec![second, first, last], 0),
        (vec![first, last], 1),
        (vec![first, first, second, last], 1),
        (vec![first, &other_file[HEADER + FRAME..]], 1),
    ] {
        spoiler.refuses(&[header, &chunks.concat()].concat(), 1, "damaged", intact);
    }
}

#[test]
fn a_huge_length_is_damage_and_not_an_allocation() {
    let spoiler = Spoiler::new(0);
    let file = [&spoiler.good[..HEADER], &[0xff; 4], &[0; 4]].concat();
    spoiler.refuses(&file, 1, "damaged", 0);
}

#[test]
fn a_cut_anywhere_is_truncation() {
    let short = Spoiler::new(5);
    for len in 0..short.good.len() {
        short.refuses(&short.good[..len], 1, "truncated", 0);
    }
    let long = Spoiler::new(2 * CHUNK);
    for cut in [
        1000,
        FRAME - 1,
        FRAME,
        FRAME + 3,
        FRAME + 1000,
        2 * FRAME,
        2 * FRAME + 23,
    ] {
        long.refuses(&long.good[..HEADER + cut], 1, "truncated", cut / FRAME);
    }
}

#[test]
fn anything_appended_is_an_extension() {
    for len in [0, 5, CHUNK - 1, CHUNK, CHUNK + 5] {
        let spoiler = Spoiler::new(len);
        for extra in [b"\n", &sample(2 * CHUNK)[..], &spoiler.good] {
            spoiler.refuses(&[&spoiler.good, extra].concat(), 1, "extended", len / CHUNK);
        }
    }
}

/// A file of more than 1 MiB, unlike a stream, is shared out among threads.
#[test]
fn a_large_file_behaves_like_a_stream() {
    let spoiler = Spoiler::new(40 * CHUNK + 5);
    let Spoiler {
        sandbox,
        plaintext,
        good,
    } = &spoiler;
    let from_file = |verb, contents: &[u8]| {
        sandbox.write("in", contents);
        sandbox.run(&[verb, "-k", "key", "in"])
    };
    assert!(
        sandbox
            .decrypt(&from_file("encrypt", plaintext).stdout)
            .exits(0)
            .stdout
            == *plaintext
    );
    assert!(from_file("decrypt", good).exits(0).stdout == *plaintext);
    for (file, intact) in [
        (spoiler.flipped(HEADER + 11 * FRAME + 99), 11),
        (good[..HEADER + 24 * FRAME].to_vec(), 24),
        ([good, &b"\n"[..]].concat(), 40),
    ] {
        assert!(from_file("decrypt", &file).exits(1).stdout == plaintext[..intact * CHUNK]);
    }
}

#[test]
fn a_range_comes_from_a_file_or_a_pipe() {
    let Spoiler {
        sandbox,
        plaintext,
        good,
    } = Spoiler::new(20 * CHUNK + 5);
    sandbox.write("in", &good);
    let end = plaintext.len();
    for (options, range) in [
        ("--offset 65535 --length 2", CHUNK - 1..CHUNK + 1),
        ("--offset 1M --length 1kib", 1 << 20..(1 << 20) + 1024),
        ("--offset 7", 7..end),
        ("--length 128K", 0..2 * CHUNK),
        ("--length 0", 0..0),
        ("--offset 1280K --length 1T", end - 5..end),
        ("--offset 18446744073709551615", end..end),
    ] {
        let args = Vec::from_iter(
            ["decrypt", "-k", "key"]
                .into_iter()
                .chain(options.split(' ')),
        );
        let from_file = sandbox.run(&[&args[..], &["in"]].concat());
        for run in [from_file, sandbox.run_with_input(&args, &good)] {
            assert!(run.exits(0).stdout == plaintext[range.clone()], "{options}");
        }
    }
    for (bad, message) in [
        ("-1", "from 0 up"),
        ("1.5G", "whole number"),
        ("1KB", "64K"),
        ("", "whole number"),
        ("16777216T", "below 2^64"),
    ] {
        for option in ["--offset", "--length"] {
            let run = sandbox.run(&["decrypt", "-k", "key", "in", option, bad]);
            run.exits(2).complains(option).complains(message);
        }
    }
}

#[test]
fn a_range_fails_only_if_its_own_chunks_are_spoiled() {
    let spoiler = Spoiler::new(3 * CHUNK + 5);
    let sandbox = &spoiler.sandbox;
    let kibibyte_at = |offset| {
        let range = ["--offset", offset, "--length", "1K"];
        sandbox.run(&[&["decrypt", "-k", "key", "in"][..], &range].concat())
    };
    sandbox.write("in", &spoiler.flipped(HEADER + 99)[..HEADER + 2 * FRAME]);
    assert_eq!(
        kibibyte_at("64K").exits(0).stdout,
        spoiler.plaintext[CHUNK..][..1024]
    );
    for (offset, message) in [
        ("9K", "in: damaged"),
        ("128K", "in: truncated"),
        ("1G", "in: truncated"),
    ] {
        assert_eq!(kibibyte_at(offset).exits(1).complains(message).stdout, b"");
    }
}
