//! Figures that may be huge, or unknown.

use core::fmt;

use crate::algebra::Field;

/// A measurement, and how well it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Figure<T> {
    /// The true value.
    Exact(T),
    /// A proven upper bound.
    AtMost(T),
    /// Nothing is known, for this reason.
    NotComputed(Obstacle),
}

/// Why a figure was not computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The nonlinear part of ψ does not fall into small enough blocks.
    TooLarge,
    /// In odd characteristic the Walsh coefficients are not integers.
    OddCharacteristic,
}

impl<T> From<Result<T, Obstacle>> for Figure<T> {
    fn from(result: Result<T, Obstacle>) -> Self {
        result.map_or_else(Self::NotComputed, Self::Exact)
    }
}

impl<T: fmt::Display> fmt::Display for Figure<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(value) => value.fmt(f),
            Self::AtMost(bound) => write!(f, "at most {bound}"),
            Self::NotComputed(obstacle) => write!(f, "not computed: {obstacle}"),
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooLarge => "the nonlinear part of ψ is too large to search",
            Self::OddCharacteristic => {
                "in odd characteristic the Walsh coefficients are not integers"
            }
        })
    }
}

/// A number of points, held as factor · p^exponent because q^n may fit no integer type. p is the
/// field's characteristic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    factor: u64,
    base: u32,
    exponent: u32,
}

impl Count {
    /// factor · q^dimension.
    pub(super) fn scaled(mut factor: u64, field: &Field, dimension: usize) -> Self {
        let base = field.characteristic();
        let mut exponent = if factor == 0 {
            0
        } else {
            field.degree() * dimension as u32
        };
        while factor != 0 && factor.is_multiple_of(base.into()) {
            factor /= u64::from(base);
            exponent += 1;
        }
        Self {
            factor,
            base,
            exponent,
        }
    }

    /// The factor, which p does not divide unless it is 0.
    pub fn factor(self) -> u64 {
        self.factor
    }

    /// The characteristic p.
    pub fn base(self) -> u32 {
        self.base
    }

    /// The exponent.
    pub fn exponent(self) -> u32 {
        self.exponent
    }

    /// The number, if it fits.
    pub fn to_u128(self) -> Option<u128> {
        u128::from(self.base)
            .checked_pow(self.exponent)?
            .checked_mul(self.factor.into())
    }

    /// The larger of two counts with one base.
    pub(super) fn max(self, other: Self) -> Self {
        let common = self.exponent.min(other.exponent);
        let size = |count: Self| {
            Self {
                exponent: count.exponent - common,
                ..count
            }
            .to_u128()
            .unwrap_or(u128::MAX)
        };
        if size(self) < size(other) {
            other
        } else {
            self
        }
    }
}

/// In decimal up to 65536, and from there as `2^58` or `5·2^57`.
impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            factor,
            base,
            exponent,
        } = self;
        match self.to_u128() {
            Some(number) if number <= 1 << 16 || *exponent == 0 => number.fmt(f),
            _ if *factor == 1 => write!(f, "{base}^{exponent}"),
            _ => write!(f, "{factor}·{base}^{exponent}"),
        }
    }
}
