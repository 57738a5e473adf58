//! The formula for a SAT solver, without one: real trails must satisfy it, and false ones must not.
//! `checks/run solver` has CaDiCaL decide it.

use std::collections::HashMap;

use lai_massey::{
    algebra::{Element, Field, Matrix},
    analysis::cnf::{self, Error},
    permutation::{CompletePermutation, Function, Map, families},
};

struct Formula {
    names: HashMap<String, Vec<i32>>,
    clauses: Vec<Vec<i32>>,
    variables: usize,
}

impl Formula {
    fn parse(dimacs: &str) -> Self {
        let numbers =
            |text: &str| Vec::from_iter(text.split_whitespace().map(|n| n.parse().unwrap()));
        let (comments, rest) = dimacs.split_once("p cnf ").unwrap();
        assert!(comments.is_ascii() && comments.lines().all(|line| line.starts_with('c')));
        let named =
            (comments.lines()).filter_map(|line| line.strip_prefix("c round ")?.split_once(':'));
        let mut clauses: Vec<Vec<i32>> = rest.lines().map(numbers).collect();
        let head = clauses.remove(0);
        assert_eq!(clauses.len(), head[1] as usize);
        assert!(clauses.iter_mut().all(|clause| clause.pop() == Some(0)));
        Self {
            names: named
                .map(|(name, list)| (name.into(), numbers(list)))
                .collect(),
            clauses,
            variables: head[0] as usize,
        }
    }

    /// Whether a solution has these values. They leave so little open that plain backtracking will do.
    fn allows(&self, values: &[(String, u128)]) -> bool {
        let mut literals = Vec::new();
        for (name, value) in values {
            let bits = (0..).zip(&self.names[name]);
            literals.extend(bits.map(|(i, &bit)| if value >> i & 1 == 1 { bit } else { -bit }));
        }
        let units = Vec::from_iter(literals.into_iter().map(|literal| vec![literal]));
        let clauses = Vec::from_iter(units.iter().chain(&self.clauses).map(Vec::as_slice));
        solve(clauses, vec![0; self.variables + 1])
    }
}

/// `values` has 1, −1 or 0 for each variable.
fn solve(mut clauses: Vec<&[i32]>, mut values: Vec<i32>) -> bool {
    let variable = |literal: i32| literal.unsigned_abs() as usize;
    let (mut before, mut is_refuted) = (usize::MAX, false);
    while clauses.len() < before && !is_refuted {
        before = clauses.len();
        clauses.retain(|clause| {
            if clause.iter().any(|&l| values[variable(l)] == l.signum()) {
                return false;
            }
            let mut open = clause.iter().filter(|&&l| values[variable(l)] == 0);
            match (open.next(), open.next()) {
                (None, _) => is_refuted = true,
                (Some(&only), None) => values[variable(only)] = only.signum(),
                _ => return true,
            }
            false
        });
    }
    let open = clauses.iter().copied().flatten().map(|&l| variable(l));
    match open.filter(|&open| values[open] == 0).min() {
        _ if is_refuted => false,
        None => true,
        Some(open) => [-1, 1].into_iter().any(|value| {
            values[open] = value;
            solve(clauses.clone(), values.clone())
        }),
    }
}

/// Ψ on a half block, as a little-endian integer.
fn image(psi: &CompletePermutation, x: u128) -> u128 {
    let bits = psi.field().degree() as usize;
    let point =
        (0..psi.n()).map(|i| (x >> (bits * i)) as Element & (psi.field().order() - 1) as Element);
    let image = psi.evaluate(&Vec::from_iter(point)).unwrap();
    (image.into_iter()).rfold(0, |y, element| y << bits | u128::from(element))
}

/// The default Ψ, with each of its S-boxes spread over several elements or sharing one.
pub fn default_over(order: u32, half_len: usize) -> CompletePermutation {
    let (field, default) = (
        Field::new(order).unwrap(),
        families::default_psi(half_len).unwrap(),
    );
    let bits = field.degree() as usize;
    let (m, group) = (4 * half_len / bits, 8_usize.div_ceil(bits));
    let linear = families::linear_orthomorphism(&field, 2 * m).unwrap();
    let mut psi = Function::builder(&field, m, 2 * m).unwrap();
    for first in (0..m).step_by(group) {
        // M takes (a, 0) to (0, a), so ψ is a plus the second word of Ψ(a, 0).
        let term = |y: &[Element]| {
            let a = (y.iter()).rfold(0, |a, &y| a << bits | u128::from(y)) << (bits * first);
            let constant = if first == 0 { 0 } else { image(&default, 0) };
            let value = a ^ (image(&default, a) ^ constant) >> (4 * half_len);
            Vec::from_iter(
                (0..2 * m).map(|i| (value >> (bits * i)) as Element & (order - 1) as Element),
            )
        };
        psi = (psi.term(&Vec::from_iter(first..first + group), term)).unwrap();
    }
    let a = Matrix::from_fn(&field, m, 2 * m, |i, j| Element::from(i == j)).unwrap();
    CompletePermutation::new(Map::new(linear.map().outer().clone(), a, psi.build()).unwrap())
        .unwrap()
}

fn values(round: u32, values: &[(&str, u128)]) -> Vec<(String, u128)> {
    Vec::from_iter(
        values
            .iter()
            .map(|(name, value)| (format!("{round} {name}"), *value)),
    )
}

/// Two rounds. The first F is inactive, Ψ takes `x` to `y`, and the second F puts out `t`.
fn differences(x: u128, y: u128, t: u128) -> Vec<(String, u128)> {
    let first = values(1, &[("L", x), ("R", x), ("T", 0)]);
    [first, values(2, &[("L", y), ("T", t)])].concat()
}

/// The same for masks, with the second F inactive. `d` is the mask that the first F reads.
fn masks(x: u128, y: u128, d: u128) -> Vec<(String, u128)> {
    let second = values(2, &[("X", y), ("Y", y), ("D", 0)]);
    [second, values(1, &[("X", x), ("D", d)])].concat()
}

const BOTH_WORDS: u128 = 0x0101_0101_0101_0101;
const SECOND_WORD: u128 = BOTH_WORDS >> 32 << 32;

#[test]
fn a_trail_of_the_default_is_allowed_from_its_weight_on() {
    // A difference in the second word passes Ψ for certain, and makes one B active.
    let (x, y) = (1 << 32, 1 << 32 | 1);
    let default = families::default_psi(8).unwrap();
    assert_eq!(image(&default, x) ^ image(&default, 0), y);
    let formula = |bits| Formula::parse(&cnf::differential(&default, 2, bits).unwrap());
    assert!(formula(30.0).allows(&differences(x, y, SECOND_WORD)));
    assert!(!formula(29.99).allows(&differences(x, y, SECOND_WORD)));
    let loose = formula(1000.0);
    for (x, y, t, is_allowed, case) in [
        (0, 0, 0, false, "no difference"),
        (x, y | 2, SECOND_WORD, false, "not Ψ's output"),
        (x, y, SECOND_WORD << 8, false, "four S-boxes in B"),
        (x, y, SECOND_WORD >> 32, false, "the wrong word of T"),
        (1, 5 << 56, BOTH_WORDS, true, "an active S-box of Ψ"),
        (1, 0, SECOND_WORD, false, "a collision of that S-box"),
    ] {
        assert_eq!(loose.allows(&differences(x, y, t)), is_allowed, "{case}");
    }

    // This mask passes one S-box of Ψ, and leaves one byte on T, in the first word.
    let (x, y) = (1 << 56 | 3, 1 << 56);
    let formula = |bits| Formula::parse(&cnf::linear(&default, 2, bits).unwrap());
    assert!(formula(36.0).allows(&masks(x, y, SECOND_WORD)));
    assert!(!formula(35.99).allows(&masks(x, y, SECOND_WORD)));
    assert!(!formula(1000.0).allows(&masks(x, y, SECOND_WORD >> 32)));
}

#[test]
fn the_default_has_one_formula_in_every_field() {
    for (order, half_len) in [(2, 8), (4, 8), (16, 8), (16, 16), (65536, 4)] {
        let default = families::default_psi(half_len).unwrap();
        let psi = default_over(order, half_len);
        for formula in [cnf::differential, cnf::linear] {
            assert!(formula(&psi, 3, 70.0).unwrap() == formula(&default, 3, 70.0).unwrap());
        }
    }
}

#[test]
fn real_differences_of_seeded_maps_are_allowed() {
    let mut rng = fastrand::Rng::with_seed(1);
    // Four bits in, so that a table's pairs are listed; and eight, with one and two bytes out.
    for (order, n, m) in [(2, 32, 4), (16, 8, 1), (16, 8, 7), (256, 4, 3), (256, 4, 1)] {
        let psi = families::generate(&Field::new(order).unwrap(), n, m, 1).unwrap();
        let formula = Formula::parse(&cnf::differential(&psi, 2, 1000.0).unwrap());
        for _ in 0..8 {
            let [at, x] = [(); 2].map(|()| u128::from(rng.u32(1..)));
            let y = image(&psi, at) ^ image(&psi, at ^ x);
            assert!(formula.allows(&differences(x, y, 0x0101_0101)));
        }
    }
}

/// Ψ(a, b) = (b, a + b) on 32 bits, but with `sbox` on the first four.
fn with_one_sbox(sbox: &[Element]) -> CompletePermutation {
    let field = Field::new(16).unwrap();
    let linear = families::linear_orthomorphism(&field, 8).unwrap();
    let a = Matrix::from_fn(&field, 1, 8, |_, j| Element::from(j == 0)).unwrap();
    let term = |y: &[Element]| [y[0] ^ sbox[usize::from(y[0])], 0, 0, 0, 0, 0, 0, 0];
    let psi = Function::from_fn(&field, 1, 8, term).unwrap();
    CompletePermutation::new(Map::new(linear.map().outer().clone(), a, psi).unwrap()).unwrap()
}

#[test]
fn a_small_sbox_passes_exactly_what_its_table_allows() {
    let present = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];
    let psi = with_one_sbox(&present);
    let sbox = |y: u128| u128::from(present[y as usize]);
    let differential = Formula::parse(&cnf::differential(&psi, 2, 38.0).unwrap());
    let linear = Formula::parse(&cnf::linear(&psi, 2, 32.0).unwrap());
    for (a, b) in (1..16).flat_map(|a| (1..16).map(move |b| (a, b))) {
        let occurs = (0..16).any(|y| sbox(y) ^ sbox(y ^ a) == b);
        assert_eq!(
            differential.allows(&differences(a, b << 16, 0x0101_0101)),
            occurs
        );
        let odd = (0..16).filter(|&y| (a & y ^ b & sbox(y)).count_ones() % 2 == 1);
        let trail = masks(b << 16 | a, b << 16, 0x0101_0101);
        assert_eq!(linear.allows(&trail), odd.count() != 8);
    }
}

#[test]
fn many_distinct_weights_are_rounded_down_further_to_keep_the_file_small() {
    let psi = families::generate(&Field::new(16).unwrap(), 16, 8, 1).unwrap();
    for (rounds, bits, unit) in [(4, 100.0, "0.01"), (16, 600.0, "1")] {
        let dimacs = cnf::linear(&psi, rounds, bits).unwrap();
        assert!(dimacs.contains(&format!("rounded down to {unit} bits")));
        assert!(dimacs.len() < 10 << 20);
    }
}

#[test]
fn what_has_no_formula_is_refused_with_its_cause() {
    let psi = families::default_psi(4).unwrap();
    for rounds in [0, 17] {
        assert_eq!(cnf::linear(&psi, rounds, 1.0), Err(Error::Rounds));
    }
    for bits in [-1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(cnf::differential(&psi, 2, bits), Err(Error::Bits));
    }
    let generated = |order, n| {
        let psi = families::generate(&Field::new(order).unwrap(), n, 1, 1).unwrap();
        cnf::differential(&psi, 2, 1.0).unwrap_err()
    };
    assert_eq!(generated(65536, 2), Error::WideSbox { bits: 16 });
    assert!(matches!(generated(5, 4), Error::NoCipher(_)));
}
