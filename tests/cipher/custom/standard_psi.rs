//! The standard Ψ is recognised in any notation, and then runs on the standard kernel.

use lai_massey::{
    Backend,
    algebra::{Element, Field, Matrix},
    cipher::{Array, consts::U16},
    custom::{CustomCipher, Tables},
    permutation::{CompletePermutation, Function, Map, families::default_psi},
};

use super::evaluate;
use crate::{backends::assert_blocks, random_bytes, reference};

fn s(x: Element) -> Element {
    reference::psi(&[x as u8, 0])[1].into()
}

fn assert_recognised(psi: &CompletePermutation, expected: bool) {
    assert_eq!(Tables::new(psi).unwrap().is_standard(), expected);
    // The cases are either the standard Ψ or so near it that a sample cannot tell.
    let sample = [0, 0x57, 0x13, 0xc8, 1, 2, 3, 4];
    assert_eq!(evaluate(psi, &sample), reference::psi(&sample));
}

/// The default's M over the field of `bits` bits, and an A that picks the first half.
fn matrices(bits: usize) -> (Field, Matrix, Matrix) {
    let (field, half) = (Field::new(1 << bits).unwrap(), 32 / bits);
    let m = Matrix::from_fn(&field, 2 * half, 2 * half, |row, column| {
        Element::from(match row.checked_sub(half) {
            None => column == row + half,
            Some(i) => column == row || column == (i + 8 / bits) % half,
        })
    });
    let a = Matrix::from_fn(&field, half, 2 * half, |i, j| Element::from(i == j));
    (field, m.unwrap(), a.unwrap())
}

/// Over GF(256), with `first` as ψ's first component. If `mixed`, A puts x1 + x2 in the place of x1.
fn with_first_component(first: &str, mixed: bool) -> CompletePermutation {
    let (field, m, _) = matrices(8);
    let is_set = |i, j| i == j || mixed && (i, j) == (0, 1);
    let a = Matrix::from_fn(&field, 4, 8, |i, j| is_set(i, j).into()).unwrap();
    let mut psi = vec![first, "x2 + S(x2)", "x3 + S(x3)", "x4 + S(x4)"];
    psi.resize(8, "0");
    let sbox = Vec::from_iter((0..256).map(s));
    let psi = Function::from_expressions(&field, 4, &psi, &[("S", &sbox)]).unwrap();
    CompletePermutation::new(Map::new(m, a, psi).unwrap()).unwrap()
}

#[test]
fn it_is_recognised_over_each_smaller_field() {
    for bits in [1, 2, 4] {
        let ((field, m, a), per_byte) = (matrices(bits), 8 / bits);
        let mut psi = Function::builder(&field, a.height(), a.width()).unwrap();
        for first in (0..4).map(|byte| byte * per_byte) {
            let term = |digits: &[Element]| {
                let x = digits.iter().rfold(0, |x, digit| x << bits | digit);
                let mut value = vec![0; a.width()];
                for (i, digit) in value[first..][..per_byte].iter_mut().enumerate() {
                    *digit = (x ^ s(x)) >> (bits * i) & ((1 << bits) - 1);
                }
                value
            };
            let variables = Vec::from_iter(first..first + per_byte);
            psi = psi.term(&variables, term).unwrap();
        }
        let map = Map::new(m, a, psi.build()).unwrap();
        assert_recognised(&CompletePermutation::new(map).unwrap(), true);
    }
}

#[test]
fn large_tables_are_compared_on_every_input() {
    assert_recognised(&with_first_component("x1 + x2 + S(x1 + x2)", true), true);
    // This differs only where x2 and x3 both have one value.
    let rare = "x1 + S(x1) + (1 + (x2 + 0x9d)^255)*(1 + (x3 + 0x6b)^255)";
    assert_recognised(&with_first_component(rare, false), false);
}

#[test]
fn a_psi_that_is_nearly_the_same_is_not_taken_for_it() {
    // Two entries of one S-box change places.
    let swapped = "x1 + S(x1 + (1 + (x1 + 0xfe)^255) + (1 + (x1 + 0xff)^255))";
    assert_recognised(&with_first_component(swapped, false), false);
    // Each table agrees with the standard Ψ while the others' indices are zero.
    let apart = with_first_component("x1 + x2 + S(x1) + S(x2) + 0x63", true);
    let shifted = with_first_component("x1 + S(x1) + 1", false);
    for psi in [
        apart,
        shifted,
        default_psi(4).unwrap(),
        default_psi(16).unwrap(),
    ] {
        assert!(!Tables::new(&psi).unwrap().is_standard());
    }
}

#[test]
fn only_tables_that_were_asked_to_index_do_so() {
    let psi = default_psi(8).unwrap();
    for tables in [Tables::new(&psi), Tables::fastest_vartime(&psi)].map(Result::unwrap) {
        assert!(tables.is_standard() && tables.is_constant_time());
    }
    assert!(!Tables::new_vartime(&psi).unwrap().is_standard());
    assert!(!Tables::new_without_kernel(&psi).unwrap().is_standard());
}

#[test]
fn the_kernel_runs_every_number_of_rounds() {
    let tables = Tables::new(&default_psi(8).unwrap()).unwrap();
    // The reference is slow, so the blocks repeat, with a period that no vector's width shares.
    const PERIOD: usize = 7;
    let plaintext = random_bytes(1, 16 * PERIOD);
    for rounds in (1..=17).chain([32, 35]) {
        let key = random_bytes(rounds as u64, [16, 24, 32][rounds % 3]);
        let keys = reference::round_keys(&reference::psi, &key, rounds, 16);
        let blocks = || plaintext.chunks(16);
        let whole = blocks().flat_map(|block| reference::encrypt(&reference::psi, &keys, block));
        let short =
            blocks().flat_map(|block| reference::without_last_psi(&reference::psi, &keys, block));
        // One block, and on every back end whole batches, a whole group and part of one.
        let counts = [1, 128 + 16 + rounds];
        let [plaintext, whole, short] = [plaintext.clone(), whole.collect(), short.collect()]
            .map(|text| text.repeat(counts[1].div_ceil(PERIOD)));
        for backend in Backend::available() {
            let cipher =
                CustomCipher::<U16>::new(&tables.with_backend(backend), &key, rounds).unwrap();
            assert_eq!(
                Array::slice_as_flattened(cipher.round_keys()),
                keys.concat()
            );
            for len in counts.map(|count| 16 * count) {
                let plaintext = &plaintext[..len];
                assert_blocks(&cipher, plaintext, &whole[..len], rounds % 5);
                assert_blocks(&cipher.without_last_psi(), plaintext, &short[..len], 0);
            }
        }
    }
}
