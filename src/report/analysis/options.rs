//! What a caller may choose, and why an analysis can fail.

use core::{fmt, ops::RangeInclusive};

use crate::{
    analysis::{bytes::Unsupported, distinguishers::MAX_EFFORT, trails::ROUNDS},
    custom::MAX_ROUNDS,
};

/// The settings of an [`Analysis`](super::Analysis).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// From 0, the default, to 12. Each step doubles the texts of the search for distinguishers, and
    /// the limit on work of the searches on bytes.
    pub effort: u32,
    /// Avalanche is measured for 1 to this many rounds: at most 64, and 8 by default.
    pub rounds: u32,
    /// The plaintexts for each avalanche: from 256 to 2^24, and 4096 by default.
    pub samples: u32,
    /// The same seed always gives the same figures. The default is 0.
    pub seed: u64,
    /// Find a differential and a linear trail over this many rounds, from 2 to 16, that meet the
    /// bounds on active S-boxes. The default is `None`.
    pub trail: Option<u32>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            effort: 0,
            rounds: 8,
            samples: 4096,
            seed: 0,
            trail: None,
        }
    }
}

impl Options {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let limits = [
            ("effort", self.effort, 0..=MAX_EFFORT),
            ("rounds", self.rounds, 1..=MAX_ROUNDS as u32),
            ("samples", self.samples, 256..=1 << 24),
            ("trail", self.trail.unwrap_or(2), 2..=ROUNDS as u32),
        ];
        (limits.into_iter())
            .try_for_each(|(option, value, range)| Error::unless_within(option, value, range))
    }
}

/// Why there is no [`Analysis`](super::Analysis), or no [`Bounds`](crate::report::Bounds).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// One of the [`Options`] is outside its range.
    OutOfRange {
        /// The option's name.
        option: &'static str,
        /// Its value.
        value: u32,
        /// The values that it may have.
        range: RangeInclusive<u32>,
    },
    /// The [`Monitor`](crate::report::Monitor) asked to stop.
    Stopped,
    /// The search on bytes does not serve this Ψ. Only [`Bounds`](crate::report::Bounds) fails so.
    Unsupported(Unsupported),
}

impl Error {
    pub(in crate::report) fn unless_within(
        option: &'static str,
        value: u32,
        range: RangeInclusive<u32>,
    ) -> Result<(), Self> {
        if range.contains(&value) {
            return Ok(());
        }
        Err(Self::OutOfRange {
            option,
            value,
            range,
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange {
                option,
                value,
                range,
            } => {
                let (least, most) = (range.start(), range.end());
                write!(f, "{option} is {value}, not from {least} to {most}")
            }
            Self::Stopped => f.write_str("the analysis was stopped"),
            Self::Unsupported(cause) => cause.fmt(f),
        }
    }
}

impl core::error::Error for Error {}
