//! How large the tables of one direction may be.

use crate::custom::error::Error;

#[derive(Clone, Copy)]
pub(in crate::custom) struct Limits {
    /// The most entries in one table.
    pub(super) table_entries: u64,
    /// The most entries in all tables together.
    pub(super) total_entries: u64,
    /// Makes the error, from the number of entries and the limit that it exceeds.
    pub(super) refusal: fn(u64, u64) -> Error,
}

impl Limits {
    pub(in crate::custom) const CONSTANT_TIME: Self = Self {
        table_entries: 1 << 16,
        total_entries: 1 << 20,
        refusal: |entries, limit| Error::TooLargeForConstantTime { entries, limit },
    };
    pub(in crate::custom) const VARTIME: Self = Self {
        table_entries: 1 << 24,
        total_entries: (1 << 24) + (1 << 20),
        refusal: |entries, limit| Error::TooLargeToTabulate { entries, limit },
    };

    /// Checks some tables against the limits, given the bits in the index of each.
    pub(super) fn require(
        self,
        index_bits: impl Iterator<Item = u32> + Clone,
    ) -> Result<(), Error> {
        let sizes = index_bits.map(|bits| 2u64.saturating_pow(bits));
        let largest = sizes.clone().max().unwrap_or(0);
        let total = sizes.fold(0, u64::saturating_add);
        for (entries, limit) in [(largest, self.table_entries), (total, self.total_entries)] {
            if entries > limit {
                return Err((self.refusal)(entries, limit));
            }
        }
        Ok(())
    }
}
