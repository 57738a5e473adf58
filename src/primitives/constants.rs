//! The constants of the key schedule.

use crate::primitives::sbox::SBOX;

/// Byte `j` of C_t, for a key of `key_len` bytes and a cipher of `rounds` rounds.
pub(crate) const fn schedule_constant(key_len: usize, rounds: usize, t: usize, j: usize) -> u8 {
    SBOX[SBOX[SBOX[2 * key_len + j] as usize ^ rounds] as usize ^ t]
}
