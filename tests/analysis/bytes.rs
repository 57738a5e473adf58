//! The counts of active S-boxes. The standard cipher's are checked through the command, in `cli`.

use lai_massey::{
    algebra::{Element, Matrix},
    analysis::bytes::{ByteModel, Kind, Unsupported},
    custom::Error,
    permutation::{CompletePermutation, Function, Map, families},
};

use crate::{default_psi, gf};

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

#[test]
fn a_trail_has_2_to_16_rounds() {
    let model = ByteModel::new(&default_psi(4)).unwrap();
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
