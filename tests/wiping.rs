//! Reads the memory of each keyed type before and after it is dropped, through `/proc/self/mem`.
#![cfg(all(target_os = "linux", target_pointer_width = "64"))]

use std::{fs::File, hint::black_box, mem::ManuallyDrop, os::unix::fs::FileExt};

use lai_massey::{
    Ctr, LaiMassey128, LaiMassey192, LaiMassey256,
    cipher::{KeyInit, KeyIvInit, StreamCipher},
};

type Word = [u8; 8];

/// Empty where the address is not mapped.
fn read(address: usize, len: usize) -> Vec<Word> {
    let mut bytes = vec![0; len];
    let len = File::open("/proc/self/mem")
        .unwrap()
        .read_at(&mut bytes, address as u64)
        .unwrap_or(0);
    bytes[..len].as_chunks().0.to_vec()
}

/// The words of `value` before and after it is dropped where it stands.
fn before_and_after<T>(value: T) -> [Vec<Word>; 2] {
    let mut slot = vec![value];
    let address = black_box(slot.as_ptr()).addr();
    let before = read(address, size_of::<T>());
    slot.clear();
    [before, read(address, size_of::<T>())]
}

/// How many words of a `T` depend on its key, and how many of those outlive it.
fn secret_words<T>(make: impl Fn(&[u8; 32]) -> T) -> (usize, usize) {
    let [before, after] = before_and_after(make(b"a key whose traces must all go. "));
    let [other, _] = before_and_after(make(b"one to tell which words are key."));
    // Two random words share most bytes almost never; two pointers or lengths always do.
    let differs = |i: &usize| {
        before[*i]
            .iter()
            .zip(other[*i])
            .filter(|(a, b)| *a != b)
            .count()
            > 5
    };
    let secret: Vec<usize> = (0..before.len()).filter(differs).collect();
    (
        secret.len(),
        secret.iter().filter(|&&i| after[i] == before[i]).count(),
    )
}

fn keyed<T: KeyInit>(key: &[u8; 32]) -> T {
    T::new_from_slice(&key[..T::key_size()]).unwrap()
}

/// Sixteen round keys, and the first one's p apart.
const ROUND_KEY_WORDS: usize = 33;

#[test]
fn the_standard_types_leave_nothing() {
    assert_eq!(secret_words(keyed::<LaiMassey128>), (ROUND_KEY_WORDS, 0));
    assert_eq!(secret_words(keyed::<LaiMassey192>), (ROUND_KEY_WORDS, 0));
    assert_eq!(
        secret_words(|key| keyed::<LaiMassey256>(key).clone()),
        (ROUND_KEY_WORDS, 0)
    );
}

#[test]
fn a_value_that_is_not_wiped_is_caught() {
    let never_dropped = |key: &_| ManuallyDrop::new(keyed::<LaiMassey256>(key));
    assert_eq!(
        secret_words(never_dropped),
        (ROUND_KEY_WORDS, ROUND_KEY_WORDS)
    );
}

#[test]
fn ctr_leaves_neither_keys_nor_keystream() {
    let (secret, left) = secret_words(|key| {
        let mut stream = Ctr::<LaiMassey256>::new(key.into(), &[0; 16].into());
        stream.apply_keystream(&mut [0; 3]);
        stream
    });
    assert!(secret >= ROUND_KEY_WORDS + 2);
    assert_eq!(left, 0);
}

#[cfg(feature = "aead")]
#[test]
fn gcm_leaves_neither_keys_nor_its_hash_key() {
    let (secret, left) = secret_words(keyed::<lai_massey::LaiMassey256Gcm>);
    assert!(secret >= ROUND_KEY_WORDS + 2);
    assert_eq!(left, 0);
}

#[cfg(feature = "alloc")]
mod on_the_heap {
    use lai_massey::{
        cipher::consts::U16,
        custom::{CustomCipher, Tables},
        permutation::families::default_psi,
    };

    use super::*;

    fn cipher() -> CustomCipher<U16> {
        CustomCipher::new(
            &Tables::new(&default_psi(8).unwrap()).unwrap(),
            &[9; 32],
            16,
        )
        .unwrap()
    }

    /// Whether `secret` is in the memory that `value` points to, before and after it is dropped.
    fn holds<T>(value: T, secret: &[u8]) -> [bool; 2] {
        let memory = File::open("/proc/self/mem").unwrap();
        let mut slot = vec![value];
        let pointers = read(black_box(slot.as_ptr()).addr(), size_of::<T>());
        // It must not allocate, or it would overwrite the freed memory itself.
        let search = || {
            pointers.iter().any(|&pointer| {
                let mut bytes = [0; 256];
                let mapped = memory
                    .read_at(&mut bytes, u64::from_ne_bytes(pointer))
                    .is_ok();
                mapped && bytes.windows(secret.len()).any(|window| window == secret)
            })
        };
        let before = search();
        slot.clear();
        [before, search()]
    }

    #[test]
    fn a_custom_cipher_leaves_no_round_key() {
        let secret: [u8; 16] = cipher().trace_encrypt(&[0; 16].into())[8]
            .round_key()
            .try_into()
            .unwrap();
        assert_eq!(holds(cipher(), &secret), [true, false]);
        // The control: the allocator alone does not erase the same place in a plain vector.
        let mut plain = vec![0; 256];
        plain[128..144].copy_from_slice(&secret);
        assert_eq!(holds(plain, &secret), [true, true]);
    }
}
