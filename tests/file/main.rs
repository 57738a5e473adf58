//! `lai_massey::file` as a caller uses it. tests/cli/file_format.rs compares the bytes with
//! docs/file-format.md, and damages files in every way.
#![cfg(feature = "file")]

mod awkward;
mod failures;
mod seeking;

use std::io::{self, BufRead, Read, Write};

use awkward::Awkward;
use lai_massey::file::{self, Decryptor, Encoding, Encryptor, Error, Key};

const KEY: Key = [7; 32];
const HEADER: usize = 80;
const CHUNK: usize = 65_536;
const FRAME: usize = 8 + CHUNK + 16;
const LENGTHS: [usize; 7] = [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 8 * CHUNK, 17 * CHUNK + 5];

fn sample(len: usize) -> Vec<u8> {
    (0..len).map(|i| (i % 251) as u8).collect()
}

fn encrypt(plaintext: &[u8]) -> Vec<u8> {
    let mut encryptor = Encryptor::new(&KEY, Vec::new()).unwrap();
    encryptor.write_all(plaintext).unwrap();
    encryptor.finish().unwrap()
}

fn decrypt(file: &[u8]) -> io::Result<Vec<u8>> {
    let mut plaintext = Vec::new();
    Decryptor::new(&KEY, file)?.read_to_end(&mut plaintext)?;
    Ok(plaintext)
}

#[test]
fn released_files_open() {
    let key = std::array::from_fn(|i| i as u8);
    let short = Decryptor::new(&key, &include_bytes!("../fixtures/v1-short.lm")[..]).unwrap();
    assert_eq!(
        Vec::from_iter(short.lines().map(Result::unwrap)),
        ["Lai-Massey"]
    );
    let mut plaintext = Vec::new();
    let long = Decryptor::new(&key, &include_bytes!("../fixtures/v1-two-chunks.lm")[..]).unwrap();
    long.copy_to(&mut plaintext, 2).unwrap();
    assert!(plaintext == sample(CHUNK + 100));
}

#[test]
fn writing_reading_and_copying_mix_at_any_point() {
    for len in LENGTHS {
        let plaintext = sample(len);
        for (split, threads) in [
            (0, 0),
            (1, 3),
            (CHUNK, 1),
            (CHUNK + 7, 2),
            (len, usize::MAX),
        ] {
            let (head, tail) = plaintext.split_at(split.min(len));
            let mut encryptor = Encryptor::new(&KEY, Awkward::new(Vec::new())).unwrap();
            encryptor.write_all(head).unwrap();
            let file = encryptor
                .copy_from(Awkward::new(tail), threads)
                .unwrap()
                .stream;
            assert_eq!(file.len(), len + 104 + 24 * (len / CHUNK));
            assert!(decrypt(&file).unwrap() == plaintext, "{len} {split}");

            let file = encrypt(&plaintext);
            let mut decryptor = Decryptor::new(&KEY, Awkward::new(&file[..])).unwrap();
            let mut output = Awkward::new(vec![0; head.len()]);
            decryptor.read_exact(&mut output.stream).unwrap();
            decryptor.copy_to(&mut output, threads).unwrap();
            assert!(output.stream == plaintext, "{len} {split}");
        }
    }
}

#[test]
fn keys_and_salts_are_fresh() {
    assert_ne!(file::generate_key().unwrap(), file::generate_key().unwrap());
    assert_ne!(encrypt(b"")[12..44], encrypt(b"")[12..44]);
    let file = encrypt(b"");
    assert!(matches!(
        Decryptor::new(&[8; 32], &file[..]),
        Err(Error::WrongKey)
    ));
}

#[test]
fn an_unfinished_file_is_truncated() {
    for len in LENGTHS {
        let mut file = Vec::new();
        let mut encryptor = Encryptor::new(&KEY, &mut file).unwrap();
        encryptor.write_all(&sample(len)).unwrap();
        encryptor.flush().unwrap();
        drop(encryptor);
        assert_eq!(file.len(), HEADER + len / CHUNK * FRAME);
        let error = decrypt(&file).unwrap_err();
        assert!(matches!(error.downcast(), Ok(Error::Truncated { .. })));
    }
}

#[test]
fn finishing_flushes_the_output() {
    for copy in [false, true] {
        let encryptor = Encryptor::new(&KEY, io::BufWriter::new(Vec::new())).unwrap();
        let output = if copy {
            encryptor.copy_from(io::empty(), 1)
        } else {
            encryptor.finish()
        };
        assert_eq!(output.unwrap().get_ref().len(), 104);
    }
}

#[test]
fn a_file_turned_into_text_is_told_from_a_foreign_one() {
    let file = encrypt(b"hello");
    let lossy = String::from_utf8_lossy(&file).into_owned();
    let latin1 = String::from_iter(file.iter().copied().map(char::from));
    let utf16 = |text: &str| {
        Vec::from_iter(
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes),
        )
    };
    let base64 = "-----BEGIN CERTIFICATE-----\r\niWxhaS1tYXNzZXkBya+c";
    for (text, expected) in [
        (lossy.clone().into_bytes(), Encoding::Characters),
        (format!("\u{feff}{lossy}").into(), Encoding::Characters),
        (lossy.replace('\u{fffd}', "?").into(), Encoding::Characters),
        (utf16(&latin1), Encoding::Characters),
        (base64.into(), Encoding::Base64),
        (utf16(&base64[29..]), Encoding::Base64),
        (hex::encode_upper(&file).into(), Encoding::Hex),
    ] {
        let error = Decryptor::new(&KEY, &text[..]).unwrap_err();
        assert!(
            matches!(error, Error::Reencoded(found) if found == expected),
            "{error}"
        );
    }
    for text in ["lai-massey is a cipher", "aGVsbG8=", "0123"] {
        assert!(matches!(
            Decryptor::new(&KEY, text.as_bytes()),
            Err(Error::Foreign)
        ));
    }
}
