//! The sizes past which work is refused before it starts.
//!
//! A g or h that is too large to decide is still sampled, as one collision settles the question.

use alloc::vec::Vec;
use core::fmt;

/// The largest n.
pub const MAX_DIMENSION: usize = 256;
/// The most points in one group of variables, or in one table or closure.
pub const MAX_GROUP_POINTS: u64 = 1 << 24;
/// The most points in all the groups of one g or h together.
pub const MAX_TOTAL_POINTS: u64 = 1 << 27;
/// The most field operations, by an estimate made beforehand, to decide one g or h.
pub const MAX_OPERATIONS: u64 = 1 << 33;
/// The most samples of one group, in a g or h that is past one of those three limits.
pub const MAX_SAMPLES: u64 = 1 << 20;
/// The most field operations, as estimated, to sample one g or h.
pub const MAX_SAMPLE_OPERATIONS: u64 = 1 << 27;
/// The most field elements in the tables and closures of one function.
pub const MAX_TABLE_ELEMENTS: u64 = 1 << 27;
/// The deepest nesting of brackets and calls in an expression.
pub const MAX_NESTING: usize = 64;
/// The most points of all the named maps that a Ψ file gives as formulas.
pub const MAX_FORMULA_POINTS: u64 = 1 << 19;
/// The most field operations to tabulate those maps.
pub const MAX_FORMULA_OPERATIONS: u64 = 1 << 30;
/// The longest Ψ file, in bytes of UTF-8. Reading one takes at most 512 MiB of memory.
pub const MAX_FILE_BYTES: usize = 8 << 20;

/// Which limit was exceeded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`MAX_DIMENSION`].
    Dimension {
        /// The dimension asked for.
        dimension: usize,
    },
    /// [`MAX_GROUP_POINTS`], by variables that do not split.
    Group {
        /// The variables, counted from 0.
        variables: Vec<usize>,
        /// The field's order.
        order: u32,
    },
    /// [`MAX_GROUP_POINTS`], by a table or a closure.
    Table {
        /// How many variables it has.
        variables: usize,
        /// The field's order.
        order: u32,
    },
    /// [`MAX_TOTAL_POINTS`].
    TotalPoints,
    /// [`MAX_OPERATIONS`].
    Operations,
    /// [`MAX_TABLE_ELEMENTS`].
    TableElements,
    /// [`MAX_FILE_BYTES`].
    FileBytes,
    /// [`MAX_FORMULA_POINTS`] or [`MAX_FORMULA_OPERATIONS`].
    Formulas,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let group_limit = MAX_GROUP_POINTS.ilog2();
        match self {
            Self::Dimension { dimension } => {
                write!(
                    f,
                    "the dimension {dimension} is past the limit of {MAX_DIMENSION}"
                )
            }
            Self::Group { variables, order } => {
                f.write_str("the variables ")?;
                for variable in variables.iter().take(8) {
                    write!(f, "x{} ", variable + 1)?;
                }
                let (more, count) = (if variables.len() > 8 { "… " } else { "" }, variables.len());
                write!(
                    f,
                    "{more}do not split: their group has {order}^{count} points, \
                     past the limit of 2^{group_limit}"
                )
            }
            Self::Table { variables, order } => write!(
                f,
                "a table or closure has {order}^{variables} points, past the limit of \
                 2^{group_limit}: give it as a sum of terms on fewer variables each"
            ),
            Self::TotalPoints => write!(
                f,
                "the groups of variables are together past the limit of 2^{} points",
                MAX_TOTAL_POINTS.ilog2()
            ),
            Self::Operations => write!(
                f,
                "evaluating the function at every point is past the limit of 2^{} field operations",
                MAX_OPERATIONS.ilog2()
            ),
            Self::TableElements => write!(
                f,
                "the function's tables are past the limit of 2^{} elements",
                MAX_TABLE_ELEMENTS.ilog2()
            ),
            Self::Formulas => write!(
                f,
                "the maps given as formulas are together past the limit of 2^{} points or 2^{} field \
                 operations",
                MAX_FORMULA_POINTS.ilog2(),
                MAX_FORMULA_OPERATIONS.ilog2()
            ),
            Self::FileBytes => {
                write!(
                    f,
                    "the Ψ file is past the limit of {} MiB",
                    MAX_FILE_BYTES >> 20
                )
            }
        }
    }
}

impl core::error::Error for Limit {}
