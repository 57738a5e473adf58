//! The families that the paper's lemmas and theorems describe.

use alloc::{format, vec, vec::Vec};

use super::require;
use crate::{
    algebra::{Element, Matrix},
    permutation::{
        Error, Function, Map, Sum,
        error::{require_count, require_vector},
        function::{NamedMaps, Notation},
        limits::MAX_GROUP_POINTS,
        solver::Plan,
    },
};

/// Lemma 2.3: F(X) = T(X + Bᵗf(AX)) with ABᵗ = 0, a permutation for every f.
///
/// # Errors
/// If ABᵗ is not zero, or as [`Map::extension`].
pub fn gravel_panario(t: Matrix, a: Matrix, b: Matrix, f: Function) -> Result<Map, Error> {
    let b_transposed = b.transpose();
    let map = Map::extension(t, a, b, f)?;
    require(map.a().times(&b_transposed).is_zero(), "ABᵗ = 0")?;
    Ok(map)
}

/// Lemma 2.4: Ψ(X) = M(X + ψ(aᵗX)), with ψ in one variable. [`Map::check`] decides it.
///
/// # Errors
/// As [`Map::new`] with the single row `a` for A.
pub fn sun_li_guo_qu(m: Matrix, a: &[Element], psi: Function) -> Result<Map, Error> {
    require_vector("a", m.field(), m.width(), a)?;
    let a = Matrix::stack(m.field(), a.len(), [a]);
    Map::new(m, a, psi)
}

/// Theorem 3.2: an F in which every difference of f lies in the kernel of ABᵗ. It is a permutation.
///
/// # Errors
/// If ABᵗf is not constant, or as [`Map::extension`]. Past 2^24 points it must cancel term by term.
pub fn theorem_3_2(t: Matrix, a: Matrix, b: Matrix, f: Function) -> Result<Map, Error> {
    let map = Map::extension(t, a, b, f)?;
    require(
        is_constant(&map.psi().then(map.a())),
        "f(X + a) − f(X) in the kernel of ABᵗ",
    )?;
    Ok(map)
}

fn is_constant(sum: &Sum) -> bool {
    let (field, variables): (_, Vec<_>) = (sum.field(), (0..sum.inputs()).collect());
    if sum.terms.is_empty() {
        return sum.linear.is_zero();
    }
    let mut point = vec![0; sum.inputs()];
    let at_zero = sum.evaluate(&point);
    let mut values = core::iter::from_fn(|| {
        field
            .advance(&mut point, &variables)
            .map(|_| sum.evaluate(&point))
    });
    field.points(sum.inputs()) <= MAX_GROUP_POINTS && values.all(|value| value == at_zero)
}

/// Theorem 3.3: the F with f = (g₁ − x₁, …, g_k − x_k, h₁, …, h_{n−m−k}). It is a permutation.
///
/// `g` must permute F_q^k, which is to say that its components form an orthogonal system. `h` is any
/// function from F_q^m to F_q^(n−m−k).
///
/// # Errors
/// Unless k < m, k < n − m, `g` is a permutation, and ABᵗ is I_k padded with zeros; or as
/// [`Map::extension`].
pub fn theorem_3_3(
    t: Matrix,
    a: Matrix,
    b: Matrix,
    g: &Function,
    h: &Function,
) -> Result<Map, Error> {
    let (field, k, m) = (g.field(), g.inputs(), a.height());
    if h.field() != field {
        return Err(Error::DifferentField { place: "h" });
    }
    require(k < m && k < b.height(), "k < m and k < n − m")?;
    require_count("g", "components", k, g.outputs())?;
    require_count("h", "variables", m, h.inputs())?;
    require_count("h", "components", b.height() - k, h.outputs())?;
    require(
        Plan::new(g.sum()).decide()?.is_ok(),
        "g to be an orthogonal system",
    )?;

    let (g, h) = (g.source().with_prefix("g_"), h.source().with_prefix("h_"));
    let less_identity = (1..)
        .zip(&g.expressions)
        .map(|(i, text)| format!("{text} - x{i}"));
    let components: Vec<_> = less_identity.chain(h.expressions.iter().cloned()).collect();
    let maps: Vec<_> = g.named_maps().chain(h.named_maps()).collect();
    let b_transposed = b.transpose();
    let map = Map::extension(
        t,
        a,
        b,
        Function::from_text(
            &Notation::new(field, None),
            m,
            &Vec::from_iter(components.iter().map(|text| &**text)),
            NamedMaps::new(field, &maps)?,
        )?,
    )?;

    let padded_identity = |row, column| Element::from(row == column && row < k);
    let expected = Matrix::build(field, m, map.n() - m, padded_identity);
    require(
        map.a().times(&b_transposed) == expected,
        "ABᵗ to be I_k padded with zeros",
    )?;
    Ok(map)
}

/// Theorem 4.3: the linear Ψ with ψ(y) = (Dy, 0, …, 0). [`Map::check`] decides it at any size.
///
/// # Errors
/// If D is not m × m, or as [`Map::new`].
pub fn theorem_4_3(m: Matrix, a: Matrix, d: &Matrix) -> Result<Map, Error> {
    if d.field() != m.field() {
        return Err(Error::DifferentField { place: "D" });
    }
    require_count("D", "rows", a.height(), d.height())?;
    require_count("D", "columns", a.height(), d.width())?;
    let entry = |row, column| d.row(row).map_or(0, |row| row[column]);
    let psi = Function::linear(&Matrix::build(d.field(), m.height(), d.width(), entry))?;
    Map::new(m, a, psi)
}
