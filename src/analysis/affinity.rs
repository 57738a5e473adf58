//! How close a Ψ is to an affine map.

use super::random::Random;
use crate::permutation::Map;

/// The triples that [`affine_triples`] tries.
pub const TRIPLES: u32 = 4096;

/// For how many of [`TRIPLES`] sampled triples Ψ(x + y − z) = Ψ(x) + Ψ(y) − Ψ(z).
///
/// An affine map passes them all. One that differs from an affine map on a share ε of its inputs
/// fails a share of at most 4ε, and a strongly nonlinear one passes next to none.
///
/// ```
/// use lai_massey::algebra::Field;
/// use lai_massey::analysis::affinity::{TRIPLES, affine_triples};
/// use lai_massey::permutation::families::{default_psi, linear_orthomorphism};
///
/// assert_eq!(affine_triples(linear_orthomorphism(&Field::new(256)?, 8)?.map()), TRIPLES);
/// assert_eq!(affine_triples(default_psi(8)?.map()), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn affine_triples(map: &Map) -> u32 {
    // A is onto and M is invertible, so ψ passes as often as Ψ does.
    let (field, psi) = (map.field(), map.psi());
    let mut random = Random::new(0);
    let passed = (0..TRIPLES).filter(|_| {
        let [mut x, y, z] = [(); 3].map(|()| random.point(field, map.m()));
        let mut expected = psi.evaluate(&x);
        field.add_multiple(&mut expected, 1, &psi.evaluate(&y));
        field.subtract(&mut expected, &psi.evaluate(&z));
        field.add_multiple(&mut x, 1, &y);
        field.subtract(&mut x, &z);
        psi.evaluate(&x) == expected
    });
    passed.count() as u32
}
