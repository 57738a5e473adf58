//! The Lai–Massey scheme over any orthomorphism and any round function.
//!
//! One round with the key K is
//!
//! ```text
//! T = F_K(L − R)        (L, R) → (Ψ(L + T), R + T)
//! ```
//!
//! The paper's formulas have L + R, which is the same in characteristic 2. In any other only L − R
//! survives the addition of T to both halves, so only that round can be inverted.
//!
//! The scheme itself has no branch on the data. It is as constant-time as the Ψ and the F it is given.
//!
//! ```
//! use core::convert::Infallible;
//! use lai_massey::scheme::{LaiMassey, Orthomorphism};
//!
//! /// (a, b) → (b, a + b) on two 16-bit words, as in FOX.
//! struct Or;
//!
//! impl Orthomorphism for Or {
//!     type Half = u32;
//!     type Error = Infallible;
//!     fn add(&self, a: &u32, b: &u32) -> u32 { a ^ b }
//!     fn sub(&self, a: &u32, b: &u32) -> u32 { a ^ b }
//!     fn apply(&self, x: &u32) -> u32 { x.rotate_left(16) ^ (x & 0xffff) }
//!     fn invert(&self, y: &u32) -> u32 { y.rotate_left(16) ^ (y & 0xffff_0000) }
//! }
//!
//! let toy = LaiMassey::new(Or, |key: &u32, delta: &u32| (delta ^ key).wrapping_mul(0x9e37_79b9));
//! let keys = [1, 2, 3, 4];
//! let Ok(ciphertext) = toy.encrypt((5, 6), &keys);
//! assert_eq!(toy.decrypt(ciphertext, &keys), Ok((5, 6)));
//! ```

use core::fmt;

/// A permutation Ψ of an abelian group such that X ↦ Ψ(X) − X is a permutation too.
///
/// Decryption only needs Ψ to be a permutation. The second condition, which is the implementer's
/// promise, keeps a difference (δ, δ) from passing through every round.
pub trait Orthomorphism {
    /// Half a block: an element of the group.
    type Half;
    /// Why a value of [`Self::Half`] is not in the group; `Infallible` if every value is.
    type Error;

    /// a + b.
    fn add(&self, a: &Self::Half, b: &Self::Half) -> Self::Half;
    /// a − b.
    fn sub(&self, a: &Self::Half, b: &Self::Half) -> Self::Half;
    /// Ψ(x).
    fn apply(&self, x: &Self::Half) -> Self::Half;
    /// Ψ⁻¹(y).
    fn invert(&self, y: &Self::Half) -> Self::Half;

    /// Checks a value from outside. [`LaiMassey`] gives the other methods only values that pass.
    ///
    /// # Errors
    /// If the value is not in the group. By default every value is.
    fn validate(&self, _half: &Self::Half) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// The halves (L, R).
pub type Block<P> = (<P as Orthomorphism>::Half, <P as Orthomorphism>::Half);

/// The scheme for one Ψ and one round function, which is called as `f(round_key, delta)`.
///
/// It holds no key: the number of rounds is the number of round keys passed in. Each method fails only
/// if [`Orthomorphism::validate`] refuses a half of the block or a value of the round function.
#[derive(Clone)]
pub struct LaiMassey<P, F> {
    psi: P,
    round_function: F,
    last_psi: bool,
}

impl<P: Orthomorphism, F> LaiMassey<P, F> {
    /// The scheme with every round alike, as in the paper.
    pub fn new<K>(psi: P, round_function: F) -> Self
    where
        F: Fn(&K, &P::Half) -> P::Half,
    {
        Self {
            psi,
            round_function,
            last_psi: true,
        }
    }

    /// Leaves Ψ out of the last round of [`Self::encrypt`] and [`Self::decrypt`], as FOX does.
    #[must_use]
    pub fn without_last_psi(self) -> Self {
        Self {
            last_psi: false,
            ..self
        }
    }

    /// Runs a round for each key, first to last.
    ///
    /// # Errors
    /// If a value is not in the group.
    pub fn encrypt<K>(&self, mut block: Block<P>, round_keys: &[K]) -> Result<Block<P>, P::Error>
    where
        F: Fn(&K, &P::Half) -> P::Half,
    {
        self.validate(&block)?;
        let (with_psi, without) = self.split(round_keys);
        for key in with_psi {
            block = self.round(block, key)?;
        }
        without
            .iter()
            .try_fold(block, |block, key| self.mix(block, key, P::add))
    }

    /// Undoes [`Self::encrypt`], given the same keys in the same order.
    ///
    /// # Errors
    /// If a value is not in the group.
    pub fn decrypt<K>(&self, mut block: Block<P>, round_keys: &[K]) -> Result<Block<P>, P::Error>
    where
        F: Fn(&K, &P::Half) -> P::Half,
    {
        self.validate(&block)?;
        let (with_psi, without) = self.split(round_keys);
        for key in without {
            block = self.mix(block, key, P::sub)?;
        }
        with_psi
            .iter()
            .try_rfold(block, |block, key| self.inverse_round(block, key))
    }

    /// One whole round, Ψ included.
    ///
    /// # Errors
    /// If a value is not in the group.
    pub fn round<K>(&self, block: Block<P>, round_key: &K) -> Result<Block<P>, P::Error>
    where
        F: Fn(&K, &P::Half) -> P::Half,
    {
        self.validate(&block)?;
        let (left, right) = self.mix(block, round_key, P::add)?;
        Ok((self.psi.apply(&left), right))
    }

    /// Undoes [`Self::round`].
    ///
    /// # Errors
    /// If a value is not in the group.
    pub fn inverse_round<K>(&self, block: Block<P>, round_key: &K) -> Result<Block<P>, P::Error>
    where
        F: Fn(&K, &P::Half) -> P::Half,
    {
        self.validate(&block)?;
        self.mix((self.psi.invert(&block.0), block.1), round_key, P::sub)
    }

    /// Adds T to both halves, or subtracts it.
    fn mix<K>(
        &self,
        (left, right): Block<P>,
        round_key: &K,
        combine: impl Fn(&P, &P::Half, &P::Half) -> P::Half,
    ) -> Result<Block<P>, P::Error>
    where
        F: Fn(&K, &P::Half) -> P::Half,
    {
        let t = (self.round_function)(round_key, &self.psi.sub(&left, &right));
        self.psi.validate(&t)?;
        Ok((
            combine(&self.psi, &left, &t),
            combine(&self.psi, &right, &t),
        ))
    }

    /// The keys of the rounds that end in Ψ, and the key, if any, of the round that does not.
    fn split<'k, K>(&self, round_keys: &'k [K]) -> (&'k [K], &'k [K]) {
        round_keys.split_at(round_keys.len().saturating_sub(usize::from(!self.last_psi)))
    }

    fn validate(&self, (left, right): &Block<P>) -> Result<(), P::Error> {
        self.psi.validate(left)?;
        self.psi.validate(right)
    }
}

impl<P, F> fmt::Debug for LaiMassey<P, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LaiMassey")
            .field("last_psi", &self.last_psi)
            .finish_non_exhaustive()
    }
}
