//! The key of GHASH.

use zeroize::optimization_barrier;

use crate::standard::Block;

/// The blocks that the widest back end hashes between two reductions.
pub(super) const POWERS: usize = 32;

/// With carry-less multiplication: the powers of H that the back end uses, falling to H itself at
/// index `POWERS - 1`. Three blocks follow, so that a whole vector can be read from there. Back ends
/// that multiply by Karatsuba's method use at most half of the powers, and keep the XOR of each one's
/// halves in the first half.
///
/// Without carry-less multiplication: H at index 0.
#[derive(Clone)]
#[repr(C)]
pub(super) struct HashKey(pub(super) [Block; POWERS + 3]);

impl HashKey {
    pub(super) const ZERO: Self = Self([[0; 16]; POWERS + 3]);
}

impl Drop for HashKey {
    #[inline]
    fn drop(&mut self) {
        // `Zeroize` would write one byte at a time.
        self.0.fill([0; 16]);
        optimization_barrier(self);
    }
}
