//! The encrypted-file reader accepts only what the writer writes, and names the right fault otherwise.
#![no_main]

use std::{
    io::{self, Cursor, Read, Seek, SeekFrom},
    sync::LazyLock,
};

use lai_massey::file::{Decryptor, Encryptor, Error, Key};

/// The files that the run starts from, and their key. No other file under that key is valid.
const SEEDS: [&[u8]; 2] = [
    include_bytes!("../../tests/fixtures/v1-short.lm"),
    include_bytes!("../../tests/fixtures/v1-two-chunks.lm"),
];
static SEED_KEY: LazyLock<Key> = LazyLock::new(|| std::array::from_fn(|i| i as u8));
/// Another key, or an edit could put a whole seed file in place of the good one.
const EDIT_KEY: Key = [9; 32];

/// Plaintexts around the chunk size, each with its file. The salts differ from run to run.
static FILES: LazyLock<[(Vec<u8>, Vec<u8>); 4]> = LazyLock::new(|| {
    [0, 100, 65_536, 65_636].map(|len| {
        let plaintext = Vec::from_iter((0..len).map(|i| (i % 251) as u8));
        let encryptor = Encryptor::new(&EDIT_KEY, Vec::new()).unwrap();
        let file = encryptor.copy_from(&plaintext[..], 1).unwrap();
        (plaintext, file)
    })
});

/// By copying and by reading, which must agree.
fn decrypt(key: &Key, file: &[u8]) -> (Result<(), Error>, Vec<u8>) {
    let mut copied = Vec::new();
    let outcome = Decryptor::new(key, file).and_then(|d| d.copy_to(&mut copied, 1));
    if let Ok(mut decryptor) = Decryptor::new(key, file) {
        let mut read = Vec::new();
        let expected = outcome.as_ref().err().map(Error::to_string);
        for _ in 0..2 {
            let error = decryptor.read_to_end(&mut read).err();
            assert_eq!(error.map(|error| error.to_string()), expected);
        }
        assert!(read == copied);
    }
    (outcome, copied)
}

/// The new position, and up to 50 bytes from there.
fn read_at(mut input: impl Read + Seek, target: SeekFrom) -> io::Result<(u64, Vec<u8>)> {
    let (position, mut bytes) = (input.seek(target)?, Vec::new());
    input.take(50).read_to_end(&mut bytes)?;
    Ok((position, bytes))
}

/// After a seek, a read gives what the plaintext gives, or fails. In a `good` file it does not fail.
fn seek(file: &[u8], is_good: bool, plaintext: &[u8], step: usize) {
    let back = -(step.min(plaintext.len()) as i64);
    for target in [SeekFrom::Start(step as u64), SeekFrom::End(back)] {
        let decryptor = Decryptor::new(&EDIT_KEY, Cursor::new(file));
        match decryptor
            .map_err(io::Error::from)
            .and_then(|it| read_at(it, target))
        {
            Ok(found) => assert_eq!(found, read_at(Cursor::new(plaintext), target).unwrap()),
            Err(error) => assert!(!is_good && error.kind() == io::ErrorKind::InvalidData),
        }
    }
}

/// Random bytes never pass the header's checksum, so the input is also used to edit a good file.
fn edit(choice: u8, at: usize, seek_by: usize, bytes: &[u8]) {
    let (plaintext, good) = &FILES[usize::from(choice & 3)];
    let at = at % (good.len() + 1);
    let kept = match choice >> 2 & 3 {
        0 => good.len(),
        1 => at,
        2 => at + bytes.len(),
        _ => at + usize::from(choice >> 4),
    };
    // Given as a difference from what they replace, the bytes mean the same under any salt.
    let old = good[at..].iter().chain(std::iter::repeat(&0));
    let bytes = Vec::from_iter(bytes.iter().zip(old).map(|(new, old)| new ^ old));
    let edited = [&good[..at], &bytes, good.get(kept..).unwrap_or(&[])].concat();

    seek(&edited, edited == *good, plaintext, seek_by);
    let (outcome, written) = decrypt(&EDIT_KEY, &edited);
    assert!(plaintext.starts_with(&written));
    if edited == *good {
        assert!(outcome.is_ok() && written == *plaintext);
    } else if good.starts_with(&edited) {
        assert!(matches!(outcome, Err(Error::Truncated { .. })));
    } else if edited.starts_with(good) {
        assert!(matches!(outcome, Err(Error::Extended { .. })));
    } else {
        assert!(!matches!(outcome, Ok(()) | Err(Error::Extended { .. })));
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    assert_eq!(decrypt(&SEED_KEY, data).0.is_ok(), SEEDS.contains(&data));
    if let [choice, a, b, c, d, e, f, bytes @ ..] = data {
        let number = |[a, b, c]: [&u8; 3]| u32::from_le_bytes([*a, *b, *c, 0]) as usize;
        edit(*choice, number([a, b, c]), number([d, e, f]), bytes);
    }
});
