//! The cipher with your own Ψ, against the reference running that same Ψ.

mod parts;
mod standard_psi;

use std::collections::BTreeSet;

use lai_massey::{
    Backend, LaiMassey256,
    algebra::{Element, Field, Matrix},
    cipher::{
        Array, BlockCipherEncrypt,
        consts::{U8, U16, U32},
    },
    custom::{CustomCipher, Error, Tables},
    permutation::{CompletePermutation, Function, Map, families},
};

use crate::{
    backends::assert_blocks,
    known_answers::{answers, assert_answer},
    random_bytes, reference,
};

#[path = "../../src/custom/engine/thresholds.rs"]
mod thresholds;

/// The blocks in one vector of each width.
const VECTORS: [usize; 3] = [16, 32, 64];

/// One block, a few, and on every back end both widths of plane and a lone last block.
const EVERY_PATH: [usize; 3] = [1, 3, (thresholds::WIDE_PLANE + 1) * VECTORS[2] + 1];

/// Constant-time and vartime tables, and the standard kernel if it has this Ψ, on every back end.
fn all_tables(psi: &CompletePermutation) -> Vec<Tables> {
    let mut kinds = vec![Tables::new(psi).unwrap(), Tables::new_vartime(psi).unwrap()];
    assert!(kinds[0].is_constant_time() && !kinds[1].is_constant_time());
    if kinds[0].is_standard() {
        kinds.push(Tables::new_without_kernel(psi).unwrap());
    }
    Backend::available()
        .flat_map(|backend| kinds.iter().map(move |tables| tables.with_backend(backend)))
        .collect()
}

/// Runs `$body` with `$cipher` of the tables' block size.
macro_rules! with_cipher {
    ($tables:expr, $key:expr, $rounds:expr, |$cipher:ident| $body:expr) => {
        match $tables.block_len() {
            8 => with_cipher!(U8, $tables, $key, $rounds, |$cipher| $body),
            16 => with_cipher!(U16, $tables, $key, $rounds, |$cipher| $body),
            _ => with_cipher!(U32, $tables, $key, $rounds, |$cipher| $body),
        }
    };
    ($size:ty, $tables:expr, $key:expr, $rounds:expr, |$cipher:ident| $body:expr) => {{
        let $cipher = CustomCipher::<$size>::new($tables, $key, $rounds).unwrap();
        $body
    }};
}

/// Ψ on a half block, straight from its definition.
fn evaluate(psi: &CompletePermutation, half: &[u8]) -> Vec<u8> {
    let bits = psi.field().degree() as usize;
    let x = half
        .iter()
        .rfold(0u128, |x, &byte| x << 8 | u128::from(byte));
    let x: Vec<_> = (0..psi.n())
        .map(|i| (x >> (bits * i) & ((1 << bits) - 1)) as Element)
        .collect();
    let y = psi
        .evaluate(&x)
        .unwrap()
        .iter()
        .rfold(0u128, |y, &element| y << bits | u128::from(element));
    y.to_le_bytes()[..half.len()].to_vec()
}

/// More blocks than this take no new path. Only planes have thresholds beyond one batch.
fn most_blocks(tables: &Tables) -> usize {
    if tables.is_constant_time() && tables.backend() != Backend::PORTABLE {
        return usize::MAX;
    }
    (thresholds::BATCH_LEN + 2 * thresholds::FEW_HALF_BYTES) / tables.block_len() + 2
}

/// Checks each of `counts` blocks.
fn assert_matches_reference(psi: &CompletePermutation, rounds: usize, counts: &[usize]) {
    let all_tables = all_tables(psi);
    let block_len = all_tables[0].block_len();
    let key = random_bytes(rounds as u64, [16, 24, 32][rounds % 3].min(2 * block_len));
    // The reference is slow, so the blocks repeat, with a period that no vector's width shares.
    let most = *counts.iter().max().unwrap();
    let plaintext = random_bytes(7, block_len * most.min(37));
    let psi = |half: &[u8]| evaluate(psi, half);
    let keys = reference::round_keys(&psi, &key, rounds, block_len);
    let ciphertext: Vec<u8> = plaintext
        .chunks(block_len)
        .flat_map(|block| reference::encrypt(&psi, &keys, block))
        .collect();
    let [plaintext, ciphertext] =
        [plaintext, ciphertext].map(|text| text.repeat(most.div_ceil(37)));
    for tables in &all_tables {
        let counts =
            BTreeSet::from_iter(counts.iter().map(|&count| count.min(most_blocks(tables))));
        with_cipher!(tables, &key, rounds, |cipher| {
            for &count in &counts {
                let (plaintext, ciphertext) = (
                    &plaintext[..block_len * count],
                    &ciphertext[..block_len * count],
                );
                assert_blocks(&cipher, plaintext, ciphertext, count % 5);
                #[cfg(feature = "cipher04")]
                crate::backends::assert_blocks04(&cipher, plaintext, ciphertext);
            }
        });
    }
}

#[test]
fn the_family_gives_the_known_answers() {
    for answer in answers() {
        for tables in all_tables(&families::default_psi(answer.plaintext.len() / 2).unwrap()) {
            with_cipher!(&tables, &answer.key, answer.rounds, |cipher| assert_answer(
                cipher, &answer
            ));
        }
    }
}

#[test]
fn the_default_psi_as_tables_is_the_standard_cipher() {
    for tables in all_tables(&families::default_psi(8).unwrap()) {
        for key_len in [16, 24, 32] {
            let (key, plaintext) = (random_bytes(1, key_len), random_bytes(2, 16 * 5));
            let mut ciphertext = plaintext.clone();
            let standard = LaiMassey256::with_any_key(&key, Backend::detect()).unwrap();
            standard.encrypt_blocks(Array::slice_as_chunks_mut(&mut ciphertext).0);
            let custom = CustomCipher::<U16>::new(&tables, &key, 16).unwrap();
            assert_blocks(&custom, &plaintext, &ciphertext, 0);
        }
    }
}

#[test]
fn random_psi_over_each_small_field_and_block_size() {
    for (seed, bits) in (0..).zip([1, 2, 4, 8]) {
        for half_bits in [32, 64, 128] {
            let n = half_bits / bits;
            for (m, rounds) in [(2, 1), (n / 2, 2), (n - 1, 3)] {
                let psi = families::generate(&Field::new(1 << bits).unwrap(), n, m, seed);
                assert_matches_reference(&psi.unwrap(), rounds, &EVERY_PATH);
            }
        }
    }
}

#[test]
fn large_tables_of_65536_entries() {
    for n in [2, 4, 8] {
        let psi = families::generate(&Field::new(1 << 16).unwrap(), n, 1, 5).unwrap();
        assert_matches_reference(&psi, 1, &[1, 2, 17]);
    }
}

#[test]
fn a_linear_psi_and_the_most_rounds() {
    let psi = families::linear_orthomorphism(&Field::new(1 << 16).unwrap(), 4).unwrap();
    assert_matches_reference(&psi, 64, &[1, 2]);
}

#[test]
fn every_tail_length_and_both_sides_of_each_threshold() {
    use thresholds::{BATCH_LEN, FEW_HALF_BYTES, WIDE_PLANE};
    for half_len in [4, 8, 16] {
        let vectors = (1..=WIDE_PLANE + 1).chain([2 * WIDE_PLANE]);
        let edges = vectors.flat_map(|count| VECTORS.map(|blocks| count * blocks));
        let (batch, few) = (BATCH_LEN / (2 * half_len), FEW_HALF_BYTES / half_len);
        let edges = edges.chain([few, batch, batch + few]);
        let near_edges = edges.flat_map(|edge| edge - 1..=edge + 2);
        let counts = BTreeSet::from_iter(near_edges.chain(0..=VECTORS[2]));
        let psi = families::generate(&Field::new(256).unwrap(), half_len, 2, 9).unwrap();
        assert_matches_reference(&psi, 2, &Vec::from_iter(counts));
    }
}

#[test]
fn the_sparse_default_on_every_path() {
    for half_len in [4, 8, 16] {
        assert_matches_reference(&families::default_psi(half_len).unwrap(), 3, &EVERY_PATH);
    }
}

/// A random Ψ whose inverse is a chain: each variable needs some that were solved before it.
///
/// These have what generated ones lack: many layers, constants, indices that straddle bytes, and more
/// values than there are planes for.
fn random_chain(field: &Field, n: usize, seed: u64) -> CompletePermutation {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (bits, inverse) = (field.degree() as usize, (field.order() - 2).max(1));
    let mut solved: Vec<usize> = (1..=n / 2).collect();
    rng.shuffle(&mut solved);
    let mut psi = vec![String::from("1"); n];
    for (done, &i) in solved.iter().enumerate().skip(1) {
        let mut earlier = || format!("x{}", solved[rng.usize(..done)]);
        let factors = (0..(12 / bits).min(5)).map(|_| format!("({} + 1)", earlier()));
        let (product, context, linear) = (Vec::from_iter(factors).join("*"), earlier(), earlier());
        // Two bytes would make a table of 65,536 entries.
        psi[i - 1] = match rng.u8(..if bits < 8 { 3 } else { 2 }) {
            0 => format!("{product} + {linear}^3"),
            1 => format!("x{i} + x{i}^{inverse} + {product}"),
            _ => format!("x{i} + (x{i} + {context})^{inverse} + {linear}"),
        };
    }
    let linear = families::linear_orthomorphism(field, n).unwrap();
    let (outer, a) = (linear.map().outer().clone(), linear.map().a().clone());
    let psi = Function::from_expressions(field, n / 2, &psi, &[]).unwrap();
    CompletePermutation::new(Map::new(outer, a, psi).unwrap()).unwrap()
}

#[test]
fn random_psi_in_chains_of_many_layers() {
    for bits in [1, 2, 4, 8] {
        let field = Field::new(1 << bits).unwrap();
        for (seed, half_bits) in (0..6).zip([32, 64, 128].into_iter().cycle()) {
            let psi = random_chain(&field, half_bits / bits, seed);
            assert_matches_reference(&psi, 1 + seed as usize % 2, &EVERY_PATH);
        }
    }
}

/// The linear (a, b) → (b, a + b), after the product of the first few variables is added to the
/// last element of a.
fn with_wide_term(order: u32, n: usize, variables: usize) -> CompletePermutation {
    let field = Field::new(order).unwrap();
    let half = n / 2;
    let m = Matrix::from_fn(&field, n, n, |row, column| {
        Element::from(column == (row + half) % n || (row >= half && column == row))
    });
    let a = Matrix::from_fn(&field, variables, n, |row, column| {
        Element::from(row == column)
    });
    let product: Vec<_> = (1..=variables).map(|i| format!("x{i}")).collect();
    let mut psi = vec!["0".to_owned(); n];
    psi[half - 1] = product.join("*");
    let psi = Function::from_expressions(&field, variables, &psi, &[]).unwrap();
    CompletePermutation::new(Map::new(m.unwrap(), a.unwrap(), psi).unwrap()).unwrap()
}

#[test]
fn a_term_on_several_variables() {
    assert_matches_reference(&with_wide_term(16, 16, 3), 2, &EVERY_PATH);
}

#[test]
fn large_tables_are_refused_and_never_fall_back() {
    let psi = with_wide_term(4, 32, 9);
    let error = Tables::new(&psi).unwrap_err();
    assert_eq!(
        error,
        Error::TooLargeForConstantTime {
            entries: 1 << 18,
            limit: 1 << 16
        }
    );
    assert!(error.to_string().contains("constant time"));

    let cipher =
        CustomCipher::<U16>::new(&Tables::new_vartime(&psi).unwrap(), &[1; 16], 2).unwrap();
    let psi = |half: &[u8]| evaluate(&psi, half);
    let expected = reference::encrypt(
        &psi,
        &reference::round_keys(&psi, &[1; 16], 2, 16),
        &[2; 16],
    );
    assert_blocks(&cipher, &[2; 16], &expected, 0);

    let error = Tables::new_vartime(&with_wide_term(16, 16, 7)).unwrap_err();
    assert_eq!(
        error,
        Error::TooLargeToTabulate {
            entries: 1 << 28,
            limit: 1 << 24
        }
    );
}

#[test]
fn unsuitable_parameters_are_named() {
    let tables = |order, n| {
        Tables::new(&families::linear_orthomorphism(&Field::new(order).unwrap(), n).unwrap())
    };
    assert_eq!(tables(8, 32).unwrap_err(), Error::Field { order: 8 });
    assert_eq!(tables(256, 6).unwrap_err(), Error::HalfSize { bits: 48 });

    let tables = tables(256, 4).unwrap();
    let error = |key: &[u8], rounds| CustomCipher::<U8>::new(&tables, key, rounds).unwrap_err();
    assert_eq!(
        error(&[0; 24], 16),
        Error::KeyLen {
            len: 24,
            block_len: 8
        }
    );
    assert_eq!(
        error(&[], 16),
        Error::KeyLen {
            len: 0,
            block_len: 8
        }
    );
    assert_eq!(error(&[0; 16], 0), Error::Rounds { rounds: 0 });
    assert_eq!(error(&[0; 16], 65), Error::Rounds { rounds: 65 });
    let error = CustomCipher::<U16>::new(&tables, &[0; 16], 16).unwrap_err();
    assert_eq!(
        error,
        Error::BlockLen {
            requested: 16,
            tables: 8
        }
    );
}

#[test]
fn traces_follow_the_reference_both_ways() {
    (all_tables(&families::default_psi(8).unwrap()).iter()).for_each(assert_traces);
}

fn assert_traces(tables: &Tables) {
    let cipher = CustomCipher::<U16>::new(tables, &[0xab; 24], 5).unwrap();
    let keys = reference::round_keys(&reference::psi, &[0xab; 24], 5, 16);
    let plaintext: [u8; 16] = random_bytes(3, 16).try_into().unwrap();
    let forward = cipher.trace_encrypt(&plaintext.into());
    let backward = cipher.trace_decrypt(forward[4].state().try_into().unwrap());
    assert_eq!((forward.len(), backward.len()), (5, 5));

    let mut state = plaintext.to_vec();
    for (i, key) in keys.iter().enumerate() {
        let delta: Vec<u8> = (0..8).map(|j| state[j] ^ state[8 + j]).collect();
        for record in [&forward[i], &backward[4 - i]] {
            assert_eq!(
                (record.round(), record.round_key(), record.delta()),
                (i + 1, &key[..], &delta[..])
            );
            assert_eq!(record.t(), reference::f(&delta, key));
        }
        assert_eq!(backward[4 - i].state(), state);
        state = reference::round(&reference::psi, &state, key);
        assert_eq!(forward[i].state(), state);
    }
    assert_eq!(format!("{:?}", forward[0]), "RoundTrace { round: 1, .. }");
    assert!(format!("{cipher:?}").ends_with("rounds: 5, .. }"));
}
