//! What a vector back end supplies for a custom Ψ, beyond [`Lanes`].

use super::{ByteTable, LinearMap};
use crate::backend::{Lanes, Token};

/// Constant-time operations on the bytes of a vector.
pub(crate) trait LookUps: Lanes + LinearMaps<<Self as Lanes>::Vector> {
    /// A quicker way to apply linear maps that only some of this back end's CPUs have, or `Self`.
    type Upgrade: LinearMaps<Self::Vector>;

    #[inline(always)]
    fn upgrade(self) -> Option<Self::Upgrade> {
        None
    }

    fn splat_byte(self, byte: u8) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// 0xff in each byte where the two agree, and 0 elsewhere.
    fn equal_bytes(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// In each lane, `[a0 b0 … a7 b7]` and `[a8 b8 … a15 b15]` of the bytes.
    fn zip_bytes(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// Of the lanes of `a` followed by `b`, the even ones and the odd ones. It is its own inverse.
    fn zip_lanes(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// The XOR of all lanes, in every lane.
    fn sum_lanes(self, x: Self::Vector) -> Self::Vector;
    /// Replaces each byte with its entry. The whole table is read, whatever the indices.
    fn look_up<const N: usize>(
        self,
        table: &ByteTable,
        indices: [Self::Vector; N],
    ) -> [Self::Vector; N];
}

/// Applies a [`LinearMap`] to each byte of a vector `V`, in constant time.
pub(crate) trait LinearMaps<V>: Token {
    /// A vector after the work that all maps of it share.
    type Operand: Copy;

    fn operand(self, x: V) -> Self::Operand;
    fn apply(self, map: &LinearMap, x: Self::Operand) -> V;

    /// Multiplies each byte by 2 in the field of AES.
    #[inline(always)]
    fn double(self, x: V) -> V {
        const DOUBLE: LinearMap = LinearMap::new([2, 4, 8, 16, 32, 64, 128, 0x1b]);
        self.apply(&DOUBLE, self.operand(x))
    }
}

/// A back end that applies a linear map by a shuffle for each nibble.
pub(crate) trait Nibbles: Lanes {
    /// The low and the high nibble of each byte.
    fn nibbles(self, x: Self::Vector) -> [Self::Vector; 2];
    /// [`LinearMaps::double`], for which a shift and a mask are quicker than shuffles.
    fn shift_and_reduce(self, x: Self::Vector) -> Self::Vector;
}

impl<L: Nibbles> LinearMaps<L::Vector> for L {
    type Operand = [L::Vector; 2];

    #[inline(always)]
    fn operand(self, x: L::Vector) -> Self::Operand {
        self.nibbles(x)
    }

    #[inline(always)]
    fn double(self, x: L::Vector) -> L::Vector {
        self.shift_and_reduce(x)
    }

    #[inline(always)]
    fn apply(self, map: &LinearMap, [low, high]: Self::Operand) -> L::Vector {
        self.xor(
            self.shuffle(self.repeat(&map.of_nibbles[0]), low),
            self.shuffle(self.repeat(&map.of_nibbles[1]), high),
        )
    }
}
