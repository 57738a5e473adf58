//! A limit on the work for one figure.

use super::figure::Obstacle;

/// The elementary operations that one figure may still take.
pub(super) struct Budget(u64);

impl Budget {
    pub(super) fn new() -> Self {
        Self(1 << 28)
    }

    /// Spends the product of the factors, if there is that much left.
    pub(super) fn spend(&mut self, factors: &[u64]) -> Result<(), Obstacle> {
        let cost = factors
            .iter()
            .fold(1u64, |cost, &factor| cost.saturating_mul(factor));
        self.0 = self.0.checked_sub(cost).ok_or(Obstacle::TooLarge)?;
        Ok(())
    }
}
