//! The encrypted-file reader accepts only what the writer writes, and says rightly what else is wrong.
#![no_main]

use std::sync::LazyLock;

use lai_massey::file::{Decryptor, Encryptor, Error, Key, Pace};

/// One thread keeps runs repeatable.
const PACE: Pace = Pace {
    threads: 1,
    batch_len: 2,
};

/// The key of the seed files.
static SEED_KEY: LazyLock<Key> = LazyLock::new(|| std::array::from_fn(|i| i as u8));
/// Another key, or an edit could put a whole seed file in place of the good one.
const EDIT_KEY: Key = [9; 32];

/// Plaintexts around the chunk size, each with its file.
static FILES: LazyLock<[(Vec<u8>, Vec<u8>); 4]> = LazyLock::new(|| {
    [0, 100, 65_536, 65_636].map(|len| {
        let plaintext = Vec::from_iter((0..len).map(|i| (i % 251) as u8));
        let file = encrypt(&EDIT_KEY, &[7; 32], &plaintext);
        (plaintext, file)
    })
});

fn encrypt(key: &Key, salt: &[u8; 32], plaintext: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    Encryptor::new(key, salt)
        .run(plaintext, &mut file, PACE)
        .unwrap();
    file
}

fn decrypt(key: &Key, mut file: &[u8]) -> (Result<(), Error>, Vec<u8>) {
    let mut written = Vec::new();
    let outcome = Decryptor::new(key, &mut file).and_then(|d| d.run(file, &mut written, PACE));
    (outcome, written)
}

/// Random bytes stop at the checksum, so the input also serves as an edit of a good file.
fn edit(choice: u8, at: usize, bytes: &[u8]) {
    let (plaintext, good) = &FILES[usize::from(choice & 3)];
    let at = at % (good.len() + 1);
    let kept = match choice >> 2 & 3 {
        0 => good.len(),
        1 => at,
        2 => at + bytes.len(),
        _ => at + usize::from(choice >> 4),
    };
    let edited = [&good[..at], bytes, good.get(kept..).unwrap_or(&[])].concat();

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
    match decrypt(&SEED_KEY, data) {
        (Ok(()), plaintext) => {
            assert!(encrypt(&SEED_KEY, data[12..44].try_into().unwrap(), &plaintext) == data)
        }
        (Err(error), _) => assert!(!error.to_string().is_empty()),
    }
    if let [choice, a, b, c, bytes @ ..] = data {
        edit(*choice, u32::from_le_bytes([*a, *b, *c, 0]) as usize, bytes);
    }
});
