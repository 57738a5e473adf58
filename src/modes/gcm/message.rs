//! The public parts of a message.

use aes_gcm::aead::{Error, Result};

use crate::standard::Block;

/// The limits of NIST SP 800-38D. Within the first, the counter's low 32 bits never wrap.
const MAX_DATA_LEN: u64 = (1 << 36) - 32;
const MAX_ASSOCIATED_DATA_LEN: u64 = (1 << 61) - 1;

pub(super) struct Message<'a> {
    /// The nonce and then 1: the block whose encryption masks the tag.
    pub(super) mask_counter: u128,
    pub(super) associated_data: &'a [u8],
    /// The last block that is hashed.
    pub(super) lengths: Block,
}

impl<'a> Message<'a> {
    #[inline]
    pub(super) fn new(
        nonce: &[u8; 12],
        associated_data: &'a [u8],
        data_len: usize,
    ) -> Result<Self> {
        let mut counter = [0; 16];
        counter[..12].copy_from_slice(nonce);
        Ok(Self {
            mask_counter: u128::from_be_bytes(counter) | 1,
            associated_data,
            lengths: lengths(associated_data.len() as u64, data_len as u64)?,
        })
    }

    /// The counter of the block that starts at byte `offset` of the data.
    #[inline]
    pub(super) fn counter_at(&self, offset: usize) -> u128 {
        debug_assert!(offset.is_multiple_of(16));
        self.mask_counter + 1 + (offset / 16) as u128
    }
}

#[inline]
fn lengths(associated_data: u64, data: u64) -> Result<Block> {
    if associated_data > MAX_ASSOCIATED_DATA_LEN || data > MAX_DATA_LEN {
        return Err(Error);
    }
    Ok((u128::from(8 * associated_data) << 64 | u128::from(8 * data)).to_be_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_past_the_limits_are_errors() {
        let longest = lengths(aes_gcm::A_MAX, aes_gcm::P_MAX).unwrap();
        assert_eq!(
            u128::from_be_bytes(longest),
            0xffff_ffff_ffff_fff8_0000_007f_ffff_ff00
        );
        assert_eq!(lengths(aes_gcm::A_MAX + 1, 0), Err(Error));
        assert_eq!(lengths(0, aes_gcm::P_MAX + 1), Err(Error));
    }
}
