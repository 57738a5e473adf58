//! The linear map to compare a Ψ with.

use crate::permutation::{CompletePermutation, Function, Map};

/// X ↦ MX, for Ψ(X) = M(X + ψ(AX)). `None` if that is not complete.
///
/// It differs from Ψ only by ψ, so it shows what the nonlinearity buys. A comparison with any other
/// linear map also measures the choice of M.
///
/// ```
/// use lai_massey::analysis::assessment::linear_part;
/// use lai_massey::permutation::families::default_psi;
///
/// // (a, b) → (b, rot(a) + b)
/// let baseline = linear_part(&default_psi(4)?).unwrap();
/// assert_eq!(baseline.map().evaluate(&[1, 2, 0, 0])?, [0, 0, 2, 1]);
/// # Ok::<(), lai_massey::permutation::Error>(())
/// ```
pub fn linear_part(psi: &CompletePermutation) -> Option<CompletePermutation> {
    let map = psi.map();
    let zero = Function::builder(map.field(), map.m(), map.n()).ok()?;
    let linear = Map::new(map.outer().clone(), map.a().clone(), zero.build()).ok()?;
    CompletePermutation::new(linear).ok()
}
