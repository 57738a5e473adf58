//! The lengths at which the engine switches from one method to another.
//!
//! The tests and the constant-time checks include this file to derive their lengths, so it imports
//! nothing.

/// The vectors in a plane, for long inputs. The remaining blocks run in planes of one vector, and a lone
/// last block runs by itself.
#[allow(dead_code, reason = "some builds have no vector back end")]
pub const WIDE_PLANE: usize = 4;

/// If the left halves have at most this many bytes, the portable F takes two words at a time, not sixteen.
pub const FEW_HALF_BYTES: usize = 16;

/// The bytes in a batch of the portable and vartime engines. It is long enough that Ψ's narrow stores
/// have finished before F loads them as vectors.
pub const BATCH_LEN: usize = 1024;
