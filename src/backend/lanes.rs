//! The operations that a vector back end supplies.
//!
//! A *lane* is 128 bits of a vector. The AES instructions and the shuffles work on each lane alone.
//! As in AES, a lane is four *columns* of 32 bits. In formulas, + is XOR.

use super::Token;

/// The widest vector of any back end, in bytes.
pub(crate) const MAX_VECTOR_BYTES: usize = 64;

/// A constant lane, repeated and aligned so that a vector of any width can load it.
#[cfg(x86_backends)]
#[repr(C, align(64))]
pub(crate) struct Repeated(pub(crate) [[u8; 16]; MAX_VECTOR_BYTES / 16]);

/// Constant-time operations on vectors of one or more 128-bit lanes.
pub(crate) trait Lanes: Token {
    type Vector: Copy;
    /// The token for the same operations on a single lane.
    type Narrow: Lanes;
    /// The groups in a batch of the standard cipher: 5, or 6 if their state fits in the registers.
    const GROUPS: usize;
    /// How many vector registers the CPU has.
    #[allow(dead_code, reason = "on ARM, only `Gcm` and custom ciphers ask")]
    const REGISTERS: usize;
    const BYTES: usize = size_of::<Self::Vector>();

    fn narrow(self) -> Self::Narrow;

    /// Reads the first `BYTES` bytes.
    fn load(self, bytes: &[u8]) -> Self::Vector;
    /// Writes the first `BYTES` bytes.
    fn store(self, vector: Self::Vector, bytes: &mut [u8]);
    /// Copies `lane` to every lane.
    fn repeat(self, lane: &[u8; 16]) -> Self::Vector;
    /// Copies `word` to every column, little-endian.
    fn splat(self, word: u32) -> Self::Vector;

    /// Copies four bytes to every column.
    #[inline(always)]
    fn splat_bytes(self, word: [u8; 4]) -> Self::Vector {
        self.splat(u32::from_le_bytes(word))
    }

    /// Like `splat`, but each call makes its own copy from a general register: the compiler cannot
    /// share one result between calls.
    #[cfg(arm_backend)]
    fn splat_afresh(self, word: u32) -> Self::Vector;

    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Wrapping sums of 32-bit columns.
    fn add_words(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// In each lane, byte i becomes `table[indices[i]]`, or 0 if that index has its top bit set.
    /// For an index from 16 to 127, the result differs between CPUs.
    fn shuffle(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector;
    /// In each lane, `[a0 b0 a1 b1]` and `[a2 b2 a3 b3]` of the 32-bit columns.
    fn zip_words(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// In each lane, `[a0 b0]` and `[a1 b1]` of the 64-bit halves.
    fn zip_halves(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    /// `MixColumns(ShiftRows(S(x))) + addend`.
    fn sub_shift_mix(self, x: Self::Vector, addend: Self::Vector) -> Self::Vector;
    /// `ShiftRows(S(x)) + addend`.
    fn sub_shift(self, x: Self::Vector, addend: Self::Vector) -> Self::Vector;
    /// `InvShiftRows(S⁻¹(x)) + addend`.
    fn inv_sub_shift(self, x: Self::Vector, addend: Self::Vector) -> Self::Vector;

    /// Returns `x`, hidden from the optimiser, which would otherwise reorder XORs onto the critical path.
    #[inline(always)]
    fn opaque(self, x: Self::Vector) -> Self::Vector {
        x
    }

    /// Loads a constant. With only 16 registers, it is read from memory at each use, so that the
    /// compiler does not set a register aside for it.
    #[cfg(x86_backends)]
    #[inline(always)]
    fn constant(self, constant: &'static Repeated) -> Self::Vector {
        if Self::REGISTERS >= 32 {
            return self.repeat(&constant.0[0]);
        }
        // SAFETY: it is as long and as aligned as any vector, and any bytes are a valid vector.
        unsafe {
            core::ptr::from_ref(constant)
                .cast::<Self::Vector>()
                .read_volatile()
        }
    }

    /// Returns `pair` unchanged, and fixes the order of work around it: the compiler must have both
    /// vectors in registers here, and cannot move a load or a store past this point.
    #[inline(always)]
    fn fence(self, pair: [Self::Vector; 2]) -> [Self::Vector; 2] {
        pair
    }

    /// `a + b + c`, which is one instruction with AVX-512.
    #[inline(always)]
    fn xor3(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector {
        self.xor(self.xor(a, b), c)
    }

    /// Returns `moves(pair)`. `moves` may only permute the pair's bytes: `vaes512` works out that
    /// permutation, and applies it in two instructions.
    #[inline(always)]
    fn rearrange(
        self,
        pair: [Self::Vector; 2],
        moves: impl Fn([Self::Vector; 2]) -> [Self::Vector; 2],
    ) -> [Self::Vector; 2] {
        moves(pair)
    }

    /// Reads up to `BYTES` bytes and pads them with zeros.
    #[inline(always)]
    fn load_partial(self, bytes: &[u8]) -> Self::Vector {
        if bytes.len() >= Self::BYTES {
            return self.load(bytes);
        }
        let mut padded = [0; MAX_VECTOR_BYTES];
        if !bytes.is_empty() {
            padded[..bytes.len()].copy_from_slice(bytes);
        }
        self.load(&padded)
    }

    /// Writes up to `BYTES` bytes.
    #[inline(always)]
    fn store_partial(self, vector: Self::Vector, bytes: &mut [u8]) {
        if bytes.len() >= Self::BYTES {
            self.store(vector, bytes);
        } else if !bytes.is_empty() {
            let mut padded = [0; MAX_VECTOR_BYTES];
            self.store(vector, &mut padded);
            bytes.copy_from_slice(&padded[..bytes.len()]);
        }
    }
}

/// Implements the methods of [`Lanes`] that every back end writes alike.
macro_rules! common_methods {
    () => {
        #[inline(always)]
        fn load(self, bytes: &[u8]) -> Self::Vector {
            let source = bytes[..Self::BYTES].as_ptr().cast::<Self::Vector>();
            // SAFETY: the slice is one vector long, and any bytes are a valid vector.
            unsafe { source.read_unaligned() }
        }

        #[inline(always)]
        fn store(self, vector: Self::Vector, bytes: &mut [u8]) {
            let target = bytes[..Self::BYTES].as_mut_ptr().cast::<Self::Vector>();
            // SAFETY: the slice is one vector long and borrowed exclusively.
            unsafe { target.write_unaligned(vector) }
        }
    };
}

/// Implements methods of [`Lanes`] by intrinsics that take no pointers.
macro_rules! intrinsic_methods {
    ($(fn $name:ident($($arg:ident: $type:ty),*) -> $output:ty = $body:expr;)+) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "at one lane, some methods need no instruction")]
        fn $name(self, $($arg: $type),*) -> $output {
            // SAFETY: the intrinsics work on registers alone, and `self` proves the CPU has them.
            unsafe { $body }
        }
    )+};
}
