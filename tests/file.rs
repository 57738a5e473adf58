//! `lai_massey::file` as a caller uses it. tests/cli/file_format.rs holds the bytes to their
//! definition, and spoils files in every way.
#![cfg(feature = "file")]

use std::{
    io::{self, BufRead, ErrorKind, Read, Write},
    panic::{AssertUnwindSafe, catch_unwind},
};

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

/// Moves at most 1,000 bytes a call, is interrupted at every other call, and has one `mishap`.
struct Awkward<S> {
    stream: S,
    calls: usize,
    mishap_at: usize,
    mishap: fn() -> io::Error,
}

impl<S> Awkward<S> {
    fn new(stream: S) -> Self {
        Self::failing(stream, usize::MAX, || unreachable!())
    }

    fn failing(stream: S, mishap_at: usize, mishap: fn() -> io::Error) -> Self {
        Self {
            stream,
            calls: 0,
            mishap_at,
            mishap,
        }
    }

    fn allowance(&mut self, len: usize) -> io::Result<usize> {
        self.calls += 1;
        match self.calls {
            calls if calls == self.mishap_at => Err((self.mishap)()),
            calls if calls % 2 == 1 => Err(ErrorKind::Interrupted.into()),
            _ => Ok(len.min(1000)),
        }
    }
}

impl<S: Read> Read for Awkward<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.allowance(buffer.len())?;
        self.stream.read(&mut buffer[..len])
    }
}

impl<S: Write> Write for Awkward<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.allowance(bytes.len())?;
        self.stream.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

#[test]
fn released_files_open() {
    let key = std::array::from_fn(|i| i as u8);
    let short = Decryptor::new(&key, &include_bytes!("fixtures/v1-short.lm")[..]).unwrap();
    assert_eq!(
        Vec::from_iter(short.lines().map(Result::unwrap)),
        ["Lai-Massey"]
    );
    let mut plaintext = Vec::new();
    let long = Decryptor::new(&key, &include_bytes!("fixtures/v1-two-chunks.lm")[..]).unwrap();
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
fn a_fault_is_reported_by_every_later_call() {
    let plaintext = sample(2 * CHUNK + 5);
    let good = encrypt(&plaintext);
    let mut flipped = good.clone();
    flipped[HEADER + FRAME + 20] ^= 1;
    for (file, fault, intact) in [
        (&good[..HEADER], "Truncated { len: 80 }", 0),
        (&good[..HEADER + FRAME], "Truncated { len: 65640 }", 1),
        (&good[..good.len() - 1], "Truncated { len: 131228 }", 2),
        (&flipped, "DamagedChunk { offset: 65640 }", 1),
        (&[&good[..], b"\n"].concat(), "Extended { end: 131229 }", 2),
    ] {
        let mut decryptor = Decryptor::new(&KEY, file).unwrap();
        let mut read = Vec::new();
        for _ in 0..3 {
            let error = decryptor.read_to_end(&mut read).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidData);
            assert_eq!(format!("{:?}", error.downcast::<Error>().unwrap()), fault);
            decryptor.consume(usize::MAX);
        }
        let error = decryptor.copy_to(&mut read, 1).unwrap_err();
        assert_eq!(format!("{error:?}"), fault);
        assert!(read == plaintext[..intact * CHUNK]);
    }
}

const MISHAPS: [fn() -> io::Error; 2] = [|| ErrorKind::WouldBlock.into(), || panic!("planned")];

/// `call` meets the error as it is, or the panic.
#[track_caller]
fn meets_the_mishap<T>(call: impl FnOnce() -> io::Result<T>) {
    if let Ok(outcome) = catch_unwind(AssertUnwindSafe(call)) {
        assert_eq!(outcome.err().unwrap().kind(), ErrorKind::WouldBlock);
    }
}

#[test]
fn a_stream_that_failed_once_is_not_used_again() {
    let plaintext = sample(3 * CHUNK);
    let file = encrypt(&plaintext);
    for mishap in MISHAPS {
        let mut decryptor = Decryptor::new(&KEY, Awkward::failing(&file[..], 20, mishap)).unwrap();
        meets_the_mishap(|| decryptor.read(&mut [0]));
        assert_eq!(
            decryptor.read(&mut [0]).unwrap_err().kind(),
            ErrorKind::Other
        );

        let mut encryptor = Encryptor::new(&KEY, Awkward::failing(io::sink(), 20, mishap)).unwrap();
        meets_the_mishap(|| encryptor.write_all(&plaintext));
        assert_eq!(
            encryptor.write(b"more").unwrap_err().kind(),
            ErrorKind::Other
        );
        assert!(matches!(encryptor.finish(), Err(Error::Write(_))));
    }
}

#[test]
fn a_failing_stream_stops_every_thread() {
    let plaintext = sample(40 * CHUNK);
    for mishap in MISHAPS {
        let encryptor = Encryptor::new(&KEY, Awkward::failing(io::sink(), 1500, mishap)).unwrap();
        meets_the_mishap(|| Ok(encryptor.copy_from(&plaintext[..], 4)?));
        let encryptor = Encryptor::new(&KEY, io::sink()).unwrap();
        let input = Awkward::failing(&plaintext[..], 1500, mishap);
        meets_the_mishap(|| Ok(encryptor.copy_from(input, 4)?));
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
