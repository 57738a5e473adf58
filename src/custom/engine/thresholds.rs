//! The lengths at which the engine changes course.
//!
//! The tests and the constant-time checks include this file to derive their lengths, so it imports
//! nothing.

/// Vectors in a plane for long inputs. What is left of those goes in planes of one vector, and a lone
/// last block goes by itself.
#[allow(dead_code, reason = "some builds have no vector back end")]
pub const WIDE_PLANE: usize = 4;

/// Up to this many bytes of L, the portable F is quicker two words at a time than sixteen.
pub const FEW_HALF_BYTES: usize = 16;

/// The bytes that the portable back end and vartime tables take through the rounds together: enough
/// that F's loads do not wait for Ψ's narrower stores.
pub const BATCH_LEN: usize = 1024;
