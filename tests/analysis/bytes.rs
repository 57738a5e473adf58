//! The counts of active S-boxes, and the distinguishers from structure. The standard cipher's are
//! checked through the command, in `cli`.

use lai_massey::{
    algebra::{Element, Matrix},
    analysis::{
        assessment::linear_part,
        bytes::{ActiveSboxes, ByteModel, Kind, Unsupported},
    },
    custom::Error,
    permutation::{CompletePermutation, Function, Map, families},
};

use crate::{default_psi, dense_psi, gf, linear_psi};

pub fn aes_sbox() -> Vec<Element> {
    let psi = default_psi(2);
    Vec::from_iter((0..256).map(|a| psi.map().evaluate(&[a, 0]).unwrap()[1]))
}

pub fn mix_columns(row: usize, column: usize) -> Element {
    [2, 3, 1, 1][(4 + column - row) % 4]
}

/// (a, b) → (c, c + b), where c = a + MC(S(b)).
pub fn mixing_psi() -> CompletePermutation {
    let field = gf(256);
    let outer = Matrix::from_fn(&field, 8, 8, |row, column| match column {
        0..4 => Element::from(row % 4 == column),
        _ => mix_columns(row % 4, column - 4) ^ Element::from(row == column),
    });
    let a = Matrix::from_fn(&field, 4, 8, |row, column| Element::from(column == 4 + row));
    let term = |row, i| format!("{}*(x{1} + S(x{1}))", mix_columns(row, i), i + 1);
    let component = |row| match row {
        0..4 => [0, 1, 2, 3].map(|i| term(row, i)).join(" + "),
        _ => "0".into(),
    };
    let components = Vec::from_iter((0..8).map(component));
    let psi = Function::from_expressions(&field, 4, &components, &[("S", &aes_sbox())]);
    CompletePermutation::new(Map::new(outer.unwrap(), a.unwrap(), psi.unwrap()).unwrap()).unwrap()
}

/// The M and A of the default Ψ for 8-byte blocks, with another ψ.
fn with_terms(first: &str, second: &str) -> CompletePermutation {
    let default = default_psi(4);
    let (outer, a) = (default.map().outer().clone(), default.map().a().clone());
    let psi = Function::from_expressions(&gf(256), 2, &[first, second, "0", "0"], &[]).unwrap();
    CompletePermutation::new(Map::new(outer, a, psi).unwrap()).unwrap()
}

/// The counts as far as they are exact.
fn exact(active: &ActiveSboxes, kind: Kind) -> Vec<u32> {
    let bounds = active.bounds(kind).iter();
    bounds
        .map_while(|bound| bound.is_exact().then(|| bound.sboxes()))
        .collect()
}

#[test]
fn a_psi_with_mix_columns_has_its_known_figures() {
    let model = ByteModel::new(&mixing_psi()).unwrap();
    let active = model.active_sboxes();
    assert_eq!(
        exact(&active, Kind::Differential)[..8],
        [0, 5, 11, 17, 23, 28, 35, 41]
    );
    assert_eq!(
        exact(&active, Kind::KeyedDifferential)[..6],
        [0, 5, 11, 15, 22, 26]
    );
    assert_eq!(
        exact(&active, Kind::Linear)[..8],
        [0, 5, 11, 17, 22, 28, 34, 40]
    );
    assert_eq!(
        (
            active.rounds_needed(),
            active.rounds_needed_with_clustering()
        ),
        (5, 6)
    );
    assert_eq!(
        (
            model.impossible_differential().rounds,
            model.zero_correlation().rounds
        ),
        (5, 4)
    );

    assert!(active.is_rounds_needed_exact() && active.is_rounds_needed_with_clustering_exact());

    // Where the work runs out, the bounds go on rising, and keep their order.
    let [all, keyed] =
        [Kind::Differential, Kind::KeyedDifferential].map(|kind| active.bounds(kind));
    assert!(!all[15].is_exact() && all[15].sboxes() >= 2 * 41);
    assert!(all.is_sorted_by_key(|bound| bound.bits()));
    assert!(
        keyed
            .iter()
            .zip(all)
            .all(|(keyed, all)| keyed.bits() <= all.bits())
    );
    assert_eq!(model.trail(Kind::Differential, 1), None);
    assert_eq!(model.trail(Kind::Differential, 17), None);
}

#[test]
fn a_weak_sbox_earns_less() {
    // The lightest three rounds have one box B and two S-boxes of Ψ.
    let three_rounds = |exponent: u32| {
        let [first, second] = [1, 2].map(|i| format!("x{i} + x{i}^{exponent}"));
        let model = ByteModel::new(&with_terms(&first, &second)).unwrap();
        let active = model.active_sboxes();
        let bits = |kind| active.bounds(kind)[2].bits();
        [bits(Kind::Differential), bits(Kind::Linear)]
    };
    assert_eq!(three_rounds(254), [42.0, 42.0]);
    // x^7 has 6 in its difference table, which is 5.41 bits, and correlation 1/4, which is 4 bits.
    assert_eq!(three_rounds(7), [40.82, 38.0]);
    // x^2 is linear on bits.
    assert_eq!(three_rounds(2), [30.0, 30.0]);
}

#[test]
fn distinguishers_from_structure_are_as_long_as_each_psi_allows() {
    let mixing_part = linear_part(&mixing_psi()).unwrap();
    for (psi, rounds) in [(mixing_part, (5, 5)), (dense_psi(8), (3, 3))] {
        let model = ByteModel::new(&psi).unwrap();
        assert_eq!(
            (
                model.impossible_differential().rounds,
                model.zero_correlation().rounds
            ),
            rounds
        );
    }
}

#[test]
fn a_pattern_lists_its_bytes_as_it_prints_them() {
    let found = ByteModel::new(&linear_psi(8))
        .unwrap()
        .impossible_differential();
    assert_eq!(found.input.to_string(), "0000 abcd 0000 abcd");
    let word = [Some(0), Some(1), Some(2), Some(3)];
    assert_eq!(
        found.input.bytes(),
        [[None; 4], word, [None; 4], word].concat()
    );
}

#[test]
fn a_psi_outside_the_model_is_refused_with_the_reason() {
    let refusal = |psi| ByteModel::new(&psi).unwrap_err();
    let linear = |order, n| families::linear_orthomorphism(&gf(order), n).unwrap();
    assert_eq!(refusal(linear(16, 8)), Unsupported::Field { order: 16 });
    assert_eq!(
        refusal(linear(256, 6)),
        Unsupported::NoCipher(Error::HalfSize { bits: 48 })
    );
    assert_eq!(
        refusal(with_terms("(x1^2 + x1) * x2^255", "0")),
        Unsupported::WideTerm
    );
}
