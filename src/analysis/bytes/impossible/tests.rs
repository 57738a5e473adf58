//! The lengths found for real ciphers. The tests of `bytes` check witnesses by brute force on small ones.

use super::{
    super::{MAX_WORK, WORD_LEN},
    Model, longest,
};
use crate::{
    algebra::{Element, Field, Matrix},
    analysis::assessment::linear_part,
    permutation::{
        CompletePermutation, Function, Map,
        families::{default_psi, generate},
    },
};

/// A find takes little of the work. Nearly all of it goes to the search that fails.
fn rounds(psi: &CompletePermutation) -> [usize; 2] {
    let models = Model::pair(psi.map(), WORD_LEN, &|| false).unwrap();
    models.map(|model| longest(&model, MAX_WORK / 50, &|| false).rounds)
}

/// Byte i of MX is the sum of the bytes `sums[i]`, and ψ reads the first word.
fn sparse_psi(sums: [&[usize]; 8], psi: [&str; 8]) -> CompletePermutation {
    let field = Field::new(256).unwrap();
    let outer = Matrix::from_fn(&field, 8, 8, |row, i| Element::from(sums[row].contains(&i)));
    let psi = Function::from_expressions(&field, 4, &psi, &[]).unwrap();
    let a = default_psi(8).unwrap().map().a().clone();
    CompletePermutation::new(Map::new(outer.unwrap(), a, psi).unwrap()).unwrap()
}

#[test]
fn moving_the_bytes_in_another_way_gains_no_round() {
    let exchanged = sparse_psi(
        [&[6], &[7], &[4], &[5], &[3, 4], &[1, 5], &[2, 6], &[0, 7]],
        [
            "x1 + x1^254",
            "x2 + x2^254",
            "x3 + x3^254",
            "x4 + x4^254",
            "0",
            "0",
            "0",
            "0",
        ],
    );
    assert_eq!(rounds(&exchanged), [5, 4]);
    let feistel = sparse_psi(
        [&[5], &[7], &[6], &[4], &[3], &[0], &[1], &[2]],
        ["0", "0", "0", "0", "x3^254", "x2^254", "x4^254", "x1^254"],
    );
    assert_eq!(rounds(&feistel), [5, 5]);
}

#[test]
fn a_dense_psi_has_ends_of_its_own() {
    for half_len in [8, 16] {
        let psi = generate(&Field::new(256).unwrap(), half_len, half_len / 2, 1).unwrap();
        assert_eq!(rounds(&psi), [4, 4]);
        assert_eq!(rounds(&linear_part(&psi).unwrap()), [5, 5]);
    }
}

#[test]
fn the_search_serves_the_other_block_sizes() {
    assert_eq!(rounds(&default_psi(4).unwrap()), [4, 4]);
    assert_eq!(rounds(&default_psi(16).unwrap()), [6, 6]);
}
