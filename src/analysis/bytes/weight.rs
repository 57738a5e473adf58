//! Weights: −log₂ of a probability or a squared correlation, in hundredths of a bit and rounded down.

/// The least weight of an active AES S-box.
pub(super) const AES_SBOX: u32 = 600;

/// The least weight of all trails through a box B that share both of its ends: for differences, and
/// for masks. docs/analysis-methods.md has the proof, and a test computes them from the S-box.
pub(in crate::analysis) const CLUSTER: [u32; 2] = [2769, 2647];

pub(super) fn weight_of(probability: f64) -> u32 {
    (-100.0 * libm::log2(probability)) as u32
}

/// A proven lower bound on the weight of every trail over some number of rounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    pub(super) weight: u32,
    is_exact: bool,
}

impl Bound {
    pub(super) fn exact(weight: u32) -> Self {
        let is_exact = true;
        Self { weight, is_exact }
    }

    pub(super) fn at_least(weight: u32) -> Self {
        let is_exact = false;
        Self { weight, is_exact }
    }

    #[cfg(feature = "json")]
    pub(crate) fn weight(self) -> u32 {
        self.weight
    }

    /// The bound on the trails of both together.
    pub(crate) fn lesser(self, other: Self) -> Self {
        core::cmp::min_by_key(self, other, |bound| (bound.weight, !bound.is_exact))
    }

    /// No trail has a probability or a squared correlation above 2^−bits.
    pub fn bits(self) -> f64 {
        f64::from(self.weight) / 100.0
    }

    /// The same in AES S-boxes of 6 bits each, rounded down. It is the number of active S-boxes if
    /// those of Ψ are as good as that of AES.
    pub fn sboxes(self) -> u32 {
        self.weight / AES_SBOX
    }

    /// Whether the model has a trail of this weight, so that more work could not raise the bound. The
    /// S-boxes' tables may still rule that trail out: [`ByteModel::trail`](super::ByteModel::trail) tries them.
    pub fn is_exact(self) -> bool {
        self.is_exact
    }
}
