//! The paper's five examples. A map φ is given as its value at each element.

use alloc::{collections::BTreeSet, format, string::String, vec, vec::Vec};

use super::{require, selection, theorem_4_3};
use crate::{
    algebra::{Element, Field, Matrix},
    permutation::{
        Error, Function, Map,
        error::{require_dimension, require_vector},
    },
};

/// Example 3.6, complete by case 1: f = (φ(x₂), 0, …, 0).
///
/// # Errors
/// Unless the characteristic is 2, 3 ≤ n ≤ 256, and φ(x) + x is a permutation.
pub fn example_3_6(field: &Field, n: usize, phi: &[Element]) -> Result<Map, Error> {
    require(n >= 3, "n ≥ 3")?;
    let t = shift_with_feedback(field, n)?;
    require_map("φ", field, phi)?;
    let plus_identity = field
        .elements()
        .zip(phi)
        .map(|(x, &value)| field.add(x, value));
    require(are_distinct(plus_identity), "φ(x) + x to be a permutation")?;
    let f = padded(field, n, &["phi(x2)"], &[("phi", phi)])?;
    Map::extension(
        t,
        selection(field, n, 0..2),
        selection(field, n, 0..n - 2),
        f,
    )
}

/// Example 3.7, complete by case 2: f = (φ₁(x₂), φ₂(x₁), 0, …, 0).
///
/// # Errors
/// Unless 4 ≤ n ≤ 256 and both φ are permutations.
pub fn example_3_7(
    field: &Field,
    n: usize,
    phi1: &[Element],
    phi2: &[Element],
) -> Result<Map, Error> {
    require(n >= 4, "n ≥ 4")?;
    let t = negated_cycle(field, n)?;
    for (name, phi) in [("φ₁", phi1), ("φ₂", phi2)] {
        require_map(name, field, phi)?;
        require(
            are_distinct(phi.iter().copied()),
            "φ₁ and φ₂ to be permutations",
        )?;
    }
    let f = padded(
        field,
        n,
        &["phi1(x2)", "phi2(x1)"],
        &[("phi1", phi1), ("phi2", phi2)],
    )?;
    Map::extension(
        t,
        selection(field, n, [0, n - 1]),
        selection(field, n, 0..n - 2),
        f,
    )
}

/// Example 3.8, complete by case 3: f = (φ₁(x₂), …, φ_{n−4}(x₂), 0, αx₂), so n is 4 more than the
/// number of `phis`. B has the rows e₁, e₄, e₅, …, e_n, without the zero row that the paper prints.
///
/// # Errors
/// Unless 5 ≤ n ≤ 256, φ₁ is a permutation and α + 1 ≠ 0.
pub fn example_3_8<P: AsRef<[Element]>>(
    field: &Field,
    phis: &[P],
    alpha: Element,
) -> Result<Map, Error> {
    let n = phis.len() + 4;
    require(n >= 5, "at least one φ")?;
    require_dimension(n)?;
    let names: Vec<String> = (1..=phis.len()).map(|i| format!("phi{i}")).collect();
    let maps: Vec<_> = names
        .iter()
        .map(String::as_str)
        .zip(phis.iter().map(P::as_ref))
        .collect();
    maps.iter()
        .try_for_each(|(name, phi)| require_map(name, field, phi))?;
    require_vector("α", field, 1, &[alpha])?;
    require(
        are_distinct(maps[0].1.iter().copied()),
        "φ₁ to be a permutation",
    )?;
    require(field.add(alpha, 1) != 0, "α + 1 ≠ 0")?;

    let t = Matrix::build(field, n, n, |row, column| match row {
        0 if column == 0 => field.neg(1),
        0 => Element::from(column >= n - 2),
        _ if row == n - 1 => Element::from(column < 2),
        _ => Element::from(column == row + 1),
    });
    let calls = names.iter().map(|name| format!("{name}(x2)"));
    let components: Vec<_> = calls.chain(["0".into(), format!("{alpha}*x2")]).collect();
    let f = Function::from_expressions(field, 2, &components, &maps)?;
    let b = selection(field, n, [0].into_iter().chain(3..n));
    Map::extension(t, selection(field, n, n - 2..n), b, f)
}

/// Example 4.4, linear in case 1, with A = [I₃ 0] and the rows a, b, c of coefficients in `d`.
///
/// It is complete exactly when I + D and I + QD are invertible, where Q is the lower triangular matrix
/// of ones. The paper's second inequality is not that condition.
///
/// # Errors
/// Unless the characteristic is 2, 4 ≤ n ≤ 256 and the coefficients are in the field.
pub fn example_4_4(field: &Field, n: usize, d: [[Element; 3]; 3]) -> Result<Map, Error> {
    require(n >= 4, "n ≥ 4")?;
    let outer = shift_with_feedback(field, n)?;
    theorem_4_3(
        outer,
        selection(field, n, 0..3),
        &Matrix::from_rows(field, &d)?,
    )
}

/// Example 4.5, linear in case 2, with the rows a, b of coefficients in `d`.
///
/// It is complete exactly when a₁ + 1 ≠ 0 and a₁b₂ − a₂b₁ ≠ 0.
///
/// # Errors
/// Unless 3 ≤ n ≤ 256 and the coefficients are in the field.
pub fn example_4_5(field: &Field, n: usize, d: [[Element; 2]; 2]) -> Result<Map, Error> {
    require(n >= 3, "n ≥ 3")?;
    let outer = negated_cycle(field, n)?;
    theorem_4_3(
        outer,
        selection(field, n, [0, n - 1]),
        &Matrix::from_rows(field, &d)?,
    )
}

/// X ↦ (x₂, …, x_n, x₁ + x_n).
fn shift_with_feedback(field: &Field, n: usize) -> Result<Matrix, Error> {
    require(field.characteristic() == 2, "a field of characteristic 2")?;
    require_dimension(n)?;
    let is_one = |row, column| column == (row + 1) % n || (row, column) == (n - 1, n - 1);
    Ok(Matrix::build(field, n, n, |row, column| {
        Element::from(is_one(row, column))
    }))
}

/// X ↦ −(x₁, x₃, …, x_n, x₂).
fn negated_cycle(field: &Field, n: usize) -> Result<Matrix, Error> {
    require_dimension(n)?;
    let source = |row| if row == 0 { 0 } else { row % (n - 1) + 1 };
    Ok(Matrix::build(field, n, n, |row, column| {
        field.neg(Element::from(column == source(row)))
    }))
}

/// The f on two variables whose first components are these, and whose others are zero.
fn padded(
    field: &Field,
    n: usize,
    first: &[&str],
    maps: &[(&str, &[Element])],
) -> Result<Function, Error> {
    let mut components = vec!["0"; n - 2];
    components[..first.len()].copy_from_slice(first);
    Function::from_expressions(field, 2, &components, maps)
}

fn require_map(name: &str, field: &Field, values: &[Element]) -> Result<(), Error> {
    require_vector(name, field, field.order() as usize, values)
}

fn are_distinct(mut values: impl Iterator<Item = Element>) -> bool {
    let mut seen = BTreeSet::new();
    values.all(|value| seen.insert(value))
}
