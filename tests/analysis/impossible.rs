//! Impossible differentials and zero correlations. Those of the standard cipher and its baselines are
//! checked through the command, in `cli`.

use lai_massey::analysis::{assessment::linear_part, bytes::ByteModel};

use crate::{bytes::mixing_psi, dense_psi, linear_psi};

#[test]
fn a_psi_with_mix_columns_gains_no_round_on_its_linear_part() {
    for psi in [linear_part(&mixing_psi()).unwrap(), mixing_psi()] {
        let model = ByteModel::new(&psi).unwrap();
        let found = [model.impossible_differential(), model.zero_correlation()];
        assert_eq!(found.map(|found| found.rounds), [5, 5]);
    }
}

#[test]
fn a_pattern_lists_its_bytes_as_it_prints_them() {
    let longest = |psi| ByteModel::new(&psi).unwrap().impossible_differential();
    let family = longest(linear_psi(8)).input;
    assert!(!family.is_single());
    assert_eq!(family.to_string(), "0000 abcd 0000 abcd");
    let word = [Some(0), Some(1), Some(2), Some(3)];
    assert_eq!(family.bytes(), [[None; 4], word, [None; 4], word].concat());

    let single = longest(dense_psi(4)).input;
    assert!(single.is_single());
    let words = Vec::from_iter(single.witness().chunks(4).map(hex::encode));
    assert_eq!(single.to_string(), words.join(" "));
}
