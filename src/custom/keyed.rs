//! The family's key schedule, and round keys beside their tables.

use alloc::{vec, vec::Vec};

use zeroize::Zeroizing;

use super::{Error, MAX_BLOCK_LEN, MAX_ROUNDS, Tables};
use crate::{backend::bytes::Bytes, primitives::constants::schedule_constant};

#[derive(Clone)]
pub(super) struct Keyed {
    pub(super) tables: Tables,
    /// K_1 to K_r, a block each.
    pub(super) round_keys: Zeroizing<Vec<u8>>,
}

impl Keyed {
    pub(super) fn new(tables: &Tables, key: &[u8], rounds: usize) -> Result<Self, Error> {
        let block_len = tables.block_len();
        if !matches!(key.len(), 16 | 24 | 32) || key.len() > 2 * block_len {
            return Err(Error::KeyLen {
                len: key.len(),
                block_len,
            });
        }
        if !(1..=MAX_ROUNDS).contains(&rounds) {
            return Err(Error::Rounds { rounds });
        }
        // W_−2 to W_r+1.
        let mut register = Zeroizing::new(vec![0; (rounds + 4) * block_len]);
        register[..key.len()].copy_from_slice(key);
        for i in 0..rounds + 2 {
            let mut constants = [0; 2 * MAX_BLOCK_LEN];
            let constants = &mut constants[..2 * block_len];
            for (n, byte) in constants.iter_mut().enumerate() {
                *byte = schedule_constant(key.len(), rounds, 2 * i + n / block_len, n % block_len);
            }
            let (older, rest) = register[i * block_len..].split_at_mut(block_len);
            let (newer, rest) = rest.split_at_mut(block_len);
            let next = &mut rest[..block_len];
            next.copy_from_slice(newer);
            tables.run::<true>(constants, (&mut *next).into());
            Bytes::from(next).xor_in2out(older);
        }
        let round_keys = Zeroizing::new(register[4 * block_len..].to_vec());
        Ok(Self {
            tables: tables.clone(),
            round_keys,
        })
    }

    pub(super) fn encrypt_blocks(&self, blocks: Bytes<'_, '_>) {
        self.tables.run::<true>(&self.round_keys, blocks);
    }

    pub(super) fn decrypt_blocks(&self, blocks: Bytes<'_, '_>) {
        self.tables.run::<false>(&self.round_keys, blocks);
    }
}
