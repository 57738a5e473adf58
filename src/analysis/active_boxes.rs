//! The fewest boxes B that a trail through the standard cipher can activate.
//!
//! This is the search of [`bytes`](super::bytes), run on whole words. XORs are exact. B, and Ψ's `rot`
//! after S, are taken to be arbitrary bijections: a nonzero difference or mask may become any nonzero
//! one. Ψ's S-boxes are not counted. Real trails are among those searched, so the counts are lower
//! bounds. [`trails`](super::trails) gives bounds for any Ψ.
//!
//! ```
//! use lai_massey::analysis::active_boxes::{Trail, fewest};
//!
//! assert_eq!(fewest(Trail::Differential).nth(7), Some(5)); // after 8 rounds
//! ```

use super::{Carried, bytes::boxes_in_standard_cipher};

/// The kind of trail to search for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trail {
    /// Differences.
    Differential,
    /// Masks.
    Linear,
    /// Differences in a variant whose F does not swap its words, to show what the swap buys.
    DifferentialWithoutSwap,
}

/// The fewest active B's after 1, 2, 3, … rounds. It never ends.
///
/// Past 128 rounds, a count is the best sum of two shorter ones, which is still a lower bound.
pub fn fewest(trail: Trail) -> impl Iterator<Item = u32> {
    let carried = match trail {
        Trail::Differential | Trail::DifferentialWithoutSwap => Carried::Differences,
        Trail::Linear => Carried::Masks,
    };
    boxes_in_standard_cipher(carried, trail != Trail::DifferentialWithoutSwap)
}
