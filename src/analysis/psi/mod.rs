//! Fixed points, differential uniformity, linearity and algebraic degree of a Ψ.
//!
//! The nonlinear terms of ψ fall into blocks that share no variable, and each figure follows from the
//! blocks alone. So the cost depends on the largest block, not on q^n. Nothing here is sampled: a figure
//! is exact, a proven bound, or not computed.

mod degree;
mod differences;
mod fixed_points;
mod walsh;

use super::{Stop, block};
use crate::permutation::Map;

pub use super::figure::{Count, Figure, Obstacle};

/// The measurements of one Ψ. Differences, masks and degrees are over the prime field.
///
/// ```
/// use lai_massey::analysis::psi::{Figure, measure};
/// use lai_massey::permutation::families::default_psi;
///
/// let figures = measure(default_psi(8)?.map());
/// assert_eq!(figures.degree, Figure::Exact(7));
/// assert_eq!(figures.nontrivial_differential_uniformity.to_string(), "2^58");
/// # Ok::<(), lai_massey::permutation::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measurements {
    /// q^n.
    pub points: Count,
    /// The number of X with Ψ(X) = X. An orthomorphism has exactly one.
    pub fixed_points: Figure<Count>,
    /// The largest entry of the difference table, for a nonzero input difference. It is q^n for every
    /// map of the paper's form, because a difference in the kernel of A does not change
    /// ψ's input.
    pub differential_uniformity: Count,
    /// The largest entry of the difference table that is below q^n; 0 if Ψ is affine.
    pub nontrivial_differential_uniformity: Figure<Count>,
    /// The largest absolute Walsh coefficient of a nonzero component. It is q^n if one is affine.
    pub linearity: Figure<Count>,
    /// The largest absolute Walsh coefficient that is below q^n; 0 if Ψ is affine.
    pub nontrivial_linearity: Figure<Count>,
    /// The algebraic degree.
    pub degree: Figure<u32>,
    /// Whether Ψ is affine, or `None` if that could be neither proved nor refuted.
    pub affine: Option<bool>,
}

/// Measures a map, which need not be a permutation. A figure that would take too long is
/// [`NotComputed`](Figure::NotComputed).
pub fn measure(map: &Map) -> Measurements {
    measure_until(map, &|| false)
}

pub(crate) fn measure_until(map: &Map, stop: Stop<'_>) -> Measurements {
    let blocks = block::blocks(map);
    let points = Count::scaled(1, map.field(), map.n());
    let (degree, affine) = degree::measure(&blocks, stop);
    let mut measurements = Measurements {
        points,
        fixed_points: fixed_points::count(map, stop),
        differential_uniformity: points,
        nontrivial_differential_uniformity: Figure::Exact(Count::scaled(0, map.field(), 0)),
        linearity: Figure::Exact(points),
        nontrivial_linearity: Figure::Exact(Count::scaled(0, map.field(), 0)),
        degree,
        affine,
    };
    if affine != Some(true) {
        measurements.nontrivial_differential_uniformity =
            differences::nontrivial(map, &blocks, stop);
        (measurements.linearity, measurements.nontrivial_linearity) =
            walsh::measure(map, &blocks, stop);
    }
    measurements
}
