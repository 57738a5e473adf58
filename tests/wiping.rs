//! No keyed type leaves anything that depends on its key, in itself or on the heap.
//!
//! Each value is made under two keys, and the memory is compared through `/proc/self/mem`. That
//! finds key material in any form, with no knowledge of a type's fields.
#![cfg(all(target_os = "linux", target_pointer_width = "64"))]

use std::{
    fs::File,
    hint::black_box,
    mem::ManuallyDrop,
    ops::Range,
    os::unix::fs::FileExt,
    sync::{Mutex, MutexGuard, PoisonError},
};

use lai_massey::{
    Backend, Ctr, LaiMassey128, LaiMassey192, LaiMassey256,
    cipher::{BlockCipherDecrypt, BlockCipherEncrypt, InnerIvInit, StreamCipher, array::Array},
};
use static_alloc::Bump;

/// It hands out rising addresses and never touches freed memory, so all that was allocated between
/// two moments is one range, which stays as its owners left it.
#[global_allocator]
static HEAP: Bump<[u8; 128 << 20]> = Bump::uninit();

type Key = [u8; 32];
type Word = [u8; 8];

const KEY: Key = *b"a key whose traces must all go. ";
const OTHER_KEY: Key = *b"one to tell which words are key.";

/// No form of sixteen round keys takes fewer words.
const ROUND_KEY_WORDS: usize = 32;
/// Lengths that reach the code for one block, for a few, and for long messages.
const LENGTHS: [usize; 4] = [32, 96, 1120, 20_000];

/// Keeps the other tests from allocating.
fn alone() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The next address of the heap, aligned so that equal allocations after it get equal offsets.
fn heap_mark() -> usize {
    #[repr(align(256))]
    struct Mark(#[expect(dead_code, reason = "it only takes room")] u8);
    black_box(Box::into_raw(Box::new(Mark(0)))).addr()
}

fn read(range: &Range<usize>) -> Vec<Word> {
    let mut words = vec![Word::default(); range.len() / size_of::<Word>()];
    File::open("/proc/self/mem")
        .and_then(|memory| memory.read_exact_at(words.as_flattened_mut(), range.start as u64))
        .unwrap();
    words
}

fn write(address: usize, word: &Word) {
    let memory = File::options().write(true).open("/proc/self/mem");
    memory.unwrap().write_all_at(word, address as u64).unwrap();
}

/// A value, and all that was allocated while it was made.
struct Snapshot {
    alive: Vec<Word>,
    dropped: Vec<Word>,
    /// The words that are the value itself.
    value: Range<usize>,
}

fn snapshot<T>(make: impl Fn(&Key) -> T, key: &Key) -> Snapshot {
    let start = heap_mark();
    let mut slot = vec![make(key)];
    let heap = start..black_box(Box::into_raw(Box::new(0u64))).addr();
    let offset = black_box(slot.as_ptr()).addr() - start;
    let alive = read(&heap);
    slot.clear();
    Snapshot {
        alive,
        dropped: read(&heap),
        value: offset / size_of::<Word>()..(offset + size_of::<T>()).div_ceil(size_of::<Word>()),
    }
}

/// How many words depend on the key.
#[derive(Debug, PartialEq)]
struct Secrets {
    alive: usize,
    dropped: usize,
}

/// `work` must use all that the value holds. A word of the value that has no effect on its output
/// is padding: it holds whatever the compiler's copies brought along, and is not counted.
fn secrets<T>(make: impl Fn(&Key) -> T, work: impl Fn(&mut T) -> Vec<u8>) -> Secrets {
    // The test harness allocates when a test starts or ends, which spoils a count now and then.
    (0..100)
        .filter_map(|_| Some([count_secrets(&make, &work)?, count_secrets(&make, &work)?]))
        .find_map(|[found, again]| (found == again).then_some(found))
        .expect("the heap was never quiet")
}

/// Gives `None` if it notices that another thread has allocated.
fn count_secrets<T>(make: impl Fn(&Key) -> T, work: impl Fn(&mut T) -> Vec<u8>) -> Option<Secrets> {
    let [first, other, second] = [KEY, OTHER_KEY, KEY].map(|key| snapshot(&make, &key));
    let shape = |snapshot: &Snapshot| (snapshot.alive.len(), snapshot.value.clone());
    if shape(&first) != shape(&other) || shape(&first) != shape(&second) {
        return None;
    }

    let is_padding = |&index: &usize| {
        first.value.contains(&index) && {
            let mut changed = Box::new(make(&KEY));
            let value = black_box(&raw mut *changed).expose_provenance();
            let offset = (index - first.value.start) * size_of::<Word>();
            write(value + offset, &other.alive[index]);
            work(&mut changed) == work(&mut make(&KEY))
        }
    };
    // A pointer differs between two values with one key.
    let depending_on_key = |words: fn(&Snapshot) -> &[Word]| {
        let [first, second, other] = [&first, &second, &other].map(words);
        (0..first.len()).filter(move |&i| first[i] == second[i] && first[i] != other[i])
    };
    Some(Secrets {
        alive: depending_on_key(|snapshot| &snapshot.alive).count(),
        dropped: depending_on_key(|snapshot| &snapshot.dropped)
            .filter(|index| !is_padding(index))
            .count(),
    })
}

#[track_caller]
fn assert_wiped<T>(
    backend: Backend,
    least_words: usize,
    make: impl Fn(&Key) -> T,
    work: impl Fn(&mut T) -> Vec<u8>,
) {
    let found = secrets(&make, &work);
    let wiped = found.alive >= least_words && found.dropped == 0;
    assert!(wiped, "on {backend}: {found:?}");
}

/// A standard type, with as much of the key as it takes.
macro_rules! keyed {
    ($cipher:ty, $key:expr, $backend:expr) => {
        <$cipher>::with_backend(&Array::from_fn(|i| $key[i]), $backend)
    };
}

fn both_ways<C: BlockCipherEncrypt + BlockCipherDecrypt>(cipher: &C) -> Vec<u8> {
    let run = |len| {
        let (mut encrypted, mut decrypted) = (vec![0; len], vec![0; len]);
        cipher.encrypt_blocks(Array::slice_as_chunks_mut(&mut encrypted).0);
        cipher.decrypt_blocks(Array::slice_as_chunks_mut(&mut decrypted).0);
        [encrypted, decrypted].concat()
    };
    let one_block = C::block_size();
    [one_block]
        .into_iter()
        .chain(LENGTHS)
        .flat_map(run)
        .collect()
}

#[test]
fn the_standard_types_leave_nothing() {
    let _alone = alone();
    for backend in Backend::available() {
        let make = |key: &Key| keyed!(LaiMassey128, key, backend);
        assert_wiped(backend, ROUND_KEY_WORDS, make, |cipher| both_ways(cipher));
        let make = |key: &Key| keyed!(LaiMassey192, key, backend);
        assert_wiped(backend, ROUND_KEY_WORDS, make, |cipher| both_ways(cipher));
        let make = |key: &Key| keyed!(LaiMassey256, key, backend).clone();
        assert_wiped(backend, ROUND_KEY_WORDS, make, |cipher| both_ways(cipher));
    }
}

#[test]
fn a_value_that_is_not_wiped_is_caught() {
    let _alone = alone();
    let make = |key: &Key| ManuallyDrop::new(keyed!(LaiMassey256, key, Backend::detect()));
    let found = secrets(make, |cipher| both_ways(&**cipher));
    assert!(found.dropped >= ROUND_KEY_WORDS, "{found:?}");
}

#[test]
fn a_freed_copy_is_caught_in_any_form() {
    let _alone = alone();
    let left_by = |copy: fn(&Key) -> Vec<u64>| {
        secrets(|key| black_box(copy(key)).len(), |_| Vec::new()).dropped
    };
    assert_eq!(left_by(|key| vec![key[0].into()]), 1);
    let as_masks =
        |key: &Key| Vec::from_iter((0..8).map(|i| u64::from(key[0] >> i & 1) * u64::MAX));
    assert_eq!(
        left_by(as_masks),
        (KEY[0] ^ OTHER_KEY[0]).count_ones() as usize
    );
}

#[test]
fn only_the_words_that_a_value_uses_count() {
    let _alone = alone();
    let make = |key: &Key| [key[0], key[2]].map(u64::from);
    let found = secrets(make, |[used, _padding]| used.to_le_bytes().into());
    assert_eq!((found.alive, found.dropped), (2, 1));
}

#[test]
fn ctr_leaves_neither_keys_nor_keystream() {
    let _alone = alone();
    for backend in Backend::available() {
        let make = |key: &Key| {
            let mut stream =
                Ctr::inner_iv_init(keyed!(LaiMassey256, key, backend), &[0; 16].into());
            stream.apply_keystream(&mut [0; 1]);
            stream
        };
        assert_wiped(backend, ROUND_KEY_WORDS + 2, make, |stream| {
            let mut data = vec![0; LENGTHS.iter().sum()];
            stream.apply_keystream(&mut data);
            data
        });
    }
}

#[cfg(feature = "aead")]
mod gcm {
    use lai_massey::{
        Gcm, LaiMassey128Gcm, LaiMassey192Gcm, LaiMassey256Gcm,
        aead::{AeadInOut, Nonce},
    };

    use super::*;

    fn tags<A: AeadInOut>(gcm: &mut A) -> Vec<u8> {
        let tag = |len| {
            let (aad, mut data) = (vec![1; len], vec![0; len]);
            gcm.encrypt_inout_detached(&Nonce::<A>::default(), &aad, (&mut *data).into())
                .unwrap()
        };
        [1].into_iter().chain(LENGTHS).flat_map(tag).collect()
    }

    fn assert_gcm_wiped<A: AeadInOut>(make: impl Fn(&Key, Backend) -> A) {
        let _alone = alone();
        for backend in Backend::available() {
            assert_wiped(backend, ROUND_KEY_WORDS + 2, |key| make(key, backend), tags);
        }
    }

    #[test]
    fn gcm_leaves_neither_keys_nor_powers_of_its_hash_key() {
        assert_gcm_wiped(|key, on| Gcm::from(keyed!(LaiMassey128, key, on)));
        assert_gcm_wiped(|key, on| Gcm::from(keyed!(LaiMassey192, key, on)));
        assert_gcm_wiped(|key, on| Gcm::from(keyed!(LaiMassey256, key, on)).clone());
    }

    #[test]
    fn a_hash_key_that_is_not_wiped_is_caught() {
        let _alone = alone();
        let cipher = |key: &Key| keyed!(LaiMassey256, key, Backend::detect());
        let round_keys = secrets(cipher, |cipher| both_ways(cipher)).alive;
        let make = |key: &Key| ManuallyDrop::new(Gcm::from(cipher(key)));
        let found = secrets(make, |gcm| tags(&mut **gcm));
        assert!(found.dropped > round_keys, "{found:?}");
    }

    #[test]
    fn the_aliases_leave_neither_keys_nor_their_hash_key() {
        assert_gcm_wiped(|key, on| LaiMassey128Gcm::from(keyed!(LaiMassey128, key, on)));
        assert_gcm_wiped(|key, on| LaiMassey192Gcm::from(keyed!(LaiMassey192, key, on)));
        assert_gcm_wiped(|key, on| LaiMassey256Gcm::from(keyed!(LaiMassey256, key, on)));
    }
}

#[cfg(feature = "alloc")]
mod on_the_heap {
    use lai_massey::{
        cipher::consts::{U8, U16, U32, U70},
        custom::{BlockLen, CustomCipher, RoundTrace, Tables},
        permutation::families::default_psi,
    };

    use super::*;

    /// Constant-time and `vartime` tables and, for 16-byte blocks, the standard kernel, on every back end.
    fn all_tables<B: BlockLen>() -> Vec<Tables> {
        let psi = default_psi(B::USIZE / 2).unwrap();
        let mut kinds = vec![Tables::new_without_kernel(&psi), Tables::new_vartime(&psi)];
        kinds.extend((B::USIZE == 16).then(|| Tables::new(&psi)));
        Backend::available()
            .flat_map(|backend| {
                kinds
                    .iter()
                    .map(move |tables| tables.as_ref().unwrap().with_backend(backend))
            })
            .collect()
    }

    fn cipher<B: BlockLen>(tables: &Tables, key: &Key) -> CustomCipher<B> {
        CustomCipher::new(tables, &key[..16], 16).unwrap()
    }

    fn assert_cipher_wiped<B: BlockLen>() {
        for tables in all_tables::<B>() {
            let make = |key: &Key| {
                let cipher = cipher::<B>(&tables, key).without_last_psi();
                // Running it may fill a cache or use scratch memory.
                cipher.encrypt_block(&mut Array::default());
                cipher.decrypt_block(&mut Array::default());
                cipher.encrypt_blocks(&mut Array::<_, U70>::default());
                cipher.decrypt_blocks(&mut Array::<_, U70>::default());
                cipher
            };
            let words = 16 * B::USIZE / size_of::<Word>();
            assert_wiped(tables.backend(), words, make, |cipher| both_ways(cipher));
        }
    }

    #[test]
    fn a_custom_cipher_leaves_no_round_key() {
        let _alone = alone();
        assert_cipher_wiped::<U8>();
        assert_cipher_wiped::<U16>();
        assert_cipher_wiped::<U32>();
    }

    fn contents(round: &RoundTrace) -> Vec<u8> {
        [round.round_key(), round.delta(), round.t(), round.state()].concat()
    }

    #[test]
    fn a_trace_leaves_nothing() {
        let _alone = alone();
        for tables in all_tables::<U16>() {
            for trace in [CustomCipher::trace_encrypt, CustomCipher::trace_decrypt] {
                let make = |key: &Key| trace(&cipher::<U16>(&tables, key), &Array::default());
                let work = |rounds: &mut Vec<_>| rounds.iter().flat_map(contents).collect();
                assert_wiped(tables.backend(), 2 * ROUND_KEY_WORDS, make, work);
                let one_round = |key: &Key| make(key)[8].clone();
                assert_wiped(tables.backend(), 6, one_round, |round| contents(round));
            }
        }
    }

    #[test]
    fn a_cipher_or_a_trace_that_is_not_wiped_is_caught() {
        let _alone = alone();
        let tables = Tables::new(&default_psi(8).unwrap()).unwrap();
        let make = |key: &Key| ManuallyDrop::new(cipher::<U16>(&tables, key));
        let found = secrets(make, |cipher| both_ways(&**cipher));
        assert!(found.dropped >= ROUND_KEY_WORDS, "{found:?}");

        let make = |key: &Key| {
            let rounds = cipher::<U16>(&tables, key).trace_encrypt(&Array::default());
            ManuallyDrop::new(rounds[8].clone())
        };
        let found = secrets(make, |round| contents(round));
        assert!(found.dropped >= 6, "{found:?}");
    }
}
