//! Errors in making tables from a Ψ, or a cipher from tables, and in using tables directly.

use core::fmt;

/// The most rounds that a cipher of the family has.
pub(crate) const MAX_ROUNDS: usize = 64;

/// Why tables or a cipher could not be made, or tables could not be applied.
///
/// ```
/// use lai_massey::custom::{Error, Tables};
/// use lai_massey::{algebra::Field, permutation::families};
///
/// let psi = families::linear_orthomorphism(&Field::new(256)?, 6)?;
/// assert_eq!(Tables::new(&psi).unwrap_err(), Error::HalfSize { bits: 48 });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Ψ's field is not GF(2^u) with u = 1, 2, 4, 8 or 16.
    Field {
        /// The order of the field.
        order: u32,
    },
    /// Ψ does not act on 4, 8 or 16 bytes.
    HalfSize {
        /// The bits that it acts on.
        bits: usize,
    },
    /// Reading the tables whole for each look-up would take too long.
    /// [`Tables::new_vartime`](super::Tables::new_vartime) has higher limits.
    TooLargeForConstantTime {
        /// The entries of the largest table or, if that one fits, of all tables of one direction.
        entries: u64,
        /// The limit that they exceed.
        limit: u64,
    },
    /// The tables would take too much memory.
    TooLargeToTabulate {
        /// The entries of the largest table or, if that one fits, of all tables of one direction.
        entries: u64,
        /// The limit that they exceed.
        limit: u64,
    },
    /// The cipher's type has another block size than the tables.
    BlockLen {
        /// The bytes in a block of the type.
        requested: usize,
        /// The bytes in a block of the tables.
        tables: usize,
    },
    /// The key is not 16, 24 or 32 bytes, or is longer than two blocks.
    KeyLen {
        /// The bytes in the key.
        len: usize,
        /// The bytes in a block.
        block_len: usize,
    },
    /// The number of rounds is not from 1 to 64.
    Rounds {
        /// The number asked for.
        rounds: usize,
    },
    /// A round key is not as long as a block.
    RoundKeyLen {
        /// The bytes in the round key.
        len: usize,
        /// The bytes in a block.
        block_len: usize,
    },
    /// The data is not a whole number of half blocks.
    PartialHalf {
        /// The bytes in the data.
        len: usize,
        /// The bytes in a half block.
        half_len: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Field { order } => write!(
                f,
                "a cipher needs Ψ over a field of order 2, 4, 16, 256 or 65536, not {order}"
            ),
            Self::HalfSize { bits } => write!(
                f,
                "a cipher needs Ψ on a half block of 32, 64 or 128 bits, not {bits}"
            ),
            Self::TooLargeForConstantTime { entries, limit } => write!(
                f,
                "the tables of this Ψ are too large to read in constant time: at least {entries} \
                 entries where the limit is {limit}; vartime tables may be larger"
            ),
            Self::TooLargeToTabulate { entries, limit } => write!(
                f,
                "the tables of this Ψ are too large to hold: at least {entries} entries where the \
                 limit is {limit}"
            ),
            Self::BlockLen { requested, tables } => write!(
                f,
                "this Ψ makes a cipher with {tables}-byte blocks, not {requested}-byte blocks"
            ),
            Self::KeyLen { len, block_len: 8 } => {
                write!(
                    f,
                    "the key is {len} bytes, but 8-byte blocks take a key of 16"
                )
            }
            Self::KeyLen { len, .. } => write!(f, "the key is {len} bytes, not 16, 24 or 32"),
            Self::Rounds { rounds } => {
                write!(
                    f,
                    "the number of rounds is {rounds}, not from 1 to {MAX_ROUNDS}"
                )
            }
            Self::RoundKeyLen { len, block_len } => {
                write!(f, "the round key is {len} bytes, not {block_len}")
            }
            Self::PartialHalf { len, half_len } => write!(
                f,
                "the data is {len} bytes, not a whole number of {half_len}-byte half blocks"
            ),
        }
    }
}

impl core::error::Error for Error {}
