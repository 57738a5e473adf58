//! A limit on the work for one figure.

use super::{Stop, figure::Obstacle};

pub(super) struct Budget<'a> {
    /// The elementary operations that the figure may still take.
    left: u64,
    stop: Stop<'a>,
}

impl<'a> Budget<'a> {
    pub(super) fn new(stop: Stop<'a>) -> Self {
        let left = 1 << 28;
        Self { left, stop }
    }

    /// Spends the product of the factors, if there is that much left.
    pub(super) fn spend(&mut self, factors: &[u64]) -> Result<(), Obstacle> {
        let cost = factors
            .iter()
            .fold(1u64, |cost, &factor| cost.saturating_mul(factor));
        self.left = self.left.checked_sub(cost).ok_or(Obstacle::TooLarge)?;
        self.poll()
    }

    /// Fails once the caller asks to stop. Long loops call it, as their work is paid for in advance.
    pub(super) fn poll(&self) -> Result<(), Obstacle> {
        if (self.stop)() {
            return Err(Obstacle::TooLarge);
        }
        Ok(())
    }
}
