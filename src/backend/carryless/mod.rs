//! Carry-less multiplication, for GHASH. A CPU can have the AES instructions without it.

#[cfg(arm_backend)]
mod armv8;
#[cfg(x86_backends)]
mod x86;

#[cfg(arm_backend)]
pub(super) use armv8::TOKENS;
#[cfg(x86_backends)]
pub(super) use x86::TOKENS;

use super::{Lanes, Token};

/// A vector of the back end that `C` extends.
pub(crate) type Vector<C> = <<C as Carryless>::Lanes as Lanes>::Vector;
/// One lane of such a vector.
pub(crate) type Lane<C> = <<<C as Carryless>::Lanes as Lanes>::Narrow as Lanes>::Vector;

/// Proof of a back end's instructions, and of carry-less multiplication at its width.
pub(crate) trait Carryless: Token {
    type Lanes: Lanes;
    /// Whether a shuffle and an XOR cost less than a multiplication, so that GHASH should take
    /// three of those for a block and not four.
    const KARATSUBA: bool;

    fn lanes(self) -> Self::Lanes;
    /// In each lane, half `A` of `a` times half `B` of `b`. Half 0 is the low 64 bits.
    fn multiply<const A: usize, const B: usize>(
        self,
        a: Vector<Self>,
        b: Vector<Self>,
    ) -> Vector<Self>;
    /// Exchanges the halves of each lane.
    fn swap_halves(self, x: Vector<Self>) -> Vector<Self>;
    /// `lane` first, and zeros after it.
    fn widen(self, lane: Lane<Self>) -> Vector<Self>;
    /// The XOR of all lanes.
    fn sum_lanes(self, x: Vector<Self>) -> Lane<Self>;
}

/// A back end that may have carry-less multiplication.
pub(crate) trait MayMultiply: Lanes {
    type Carryless: Carryless<Lanes = Self>;

    fn carryless(self) -> Option<Self::Carryless>;
}
