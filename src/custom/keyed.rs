//! The key schedule for any block size, and a cipher as its tables and round keys.

use alloc::{vec, vec::Vec};

use zeroize::{Zeroizing, optimization_barrier};

use super::{
    compile::MAX_HALF_LEN,
    engine::{Job, Span},
    error::{Error, MAX_ROUNDS},
    tables::Tables,
};
use crate::{
    backend::{bytes::Bytes, with_data_independent_timing},
    primitives::constants::schedule_constant,
};

#[derive(Clone)]
pub(super) struct Keyed {
    pub(super) tables: Tables,
    /// K_1 to K_r, a block each.
    pub(super) round_keys: Zeroizing<Vec<u8>>,
    pub(super) span: Span,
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
        let mut keyed = Self::with_zero_keys(tables, rounds)?;
        with_data_independent_timing(|| expand_key(tables, key, &mut keyed.round_keys));
        Ok(keyed)
    }

    pub(super) fn with_zero_keys(tables: &Tables, rounds: usize) -> Result<Self, Error> {
        if !(1..=MAX_ROUNDS).contains(&rounds) {
            return Err(Error::Rounds { rounds });
        }
        Ok(Self {
            tables: tables.clone(),
            round_keys: Zeroizing::new(vec![0; rounds * tables.block_len()]),
            span: Span::Rounds,
        })
    }

    pub(super) fn rounds(&self) -> usize {
        self.round_keys.len() / self.tables.block_len()
    }

    /// The job of one round alone, counted from 0.
    pub(super) fn round(&self, index: usize, encrypt: bool) -> Job<'_> {
        let (block_len, is_last) = (self.tables.block_len(), index + 1 == self.rounds());
        Job {
            round_keys: &self.round_keys[index * block_len..][..block_len],
            span: if is_last { self.span } else { Span::Rounds },
            encrypt,
        }
    }

    fn all_rounds(&self, encrypt: bool) -> Job<'_> {
        Job {
            round_keys: &self.round_keys,
            span: self.span,
            encrypt,
        }
    }

    pub(super) fn encrypt_blocks(&self, blocks: Bytes<'_, '_>) {
        self.tables.run(self.all_rounds(true), blocks);
    }

    pub(super) fn decrypt_blocks(&self, blocks: Bytes<'_, '_>) {
        self.tables.run(self.all_rounds(false), blocks);
    }
}

#[inline(never)]
fn expand_key(tables: &Tables, key: &[u8], round_keys: &mut [u8]) {
    let block_len = tables.block_len();
    let rounds = round_keys.len() / block_len;
    // Three blocks: W_i−2 and W_i−1, which swap roles at each step, and a working copy of W_i−1.
    let mut register = [0; 3 * 2 * MAX_HALF_LEN];
    register[..key.len()].copy_from_slice(key);
    let (mut older, rest) = register.split_at_mut(block_len);
    let (mut newer, rest) = rest.split_at_mut(block_len);
    let mixed = &mut rest[..block_len];
    let mut constants = [0; 2 * 2 * MAX_HALF_LEN];
    let constants = &mut constants[..2 * block_len];
    for i in 0..rounds + 2 {
        for (t, constant) in (2 * i..).zip(constants.chunks_exact_mut(block_len)) {
            for (j, byte) in constant.iter_mut().enumerate() {
                *byte = schedule_constant(key.len(), rounds, t, j);
            }
        }
        mixed.copy_from_slice(newer);
        let job = Job {
            round_keys: constants,
            span: Span::Rounds,
            encrypt: true,
        };
        tables.run(job, (&mut *mixed).into());
        Bytes::from(&mut *older).xor_in2out(mixed);
        (older, newer) = (newer, older);
        if let Some(round) = i.checked_sub(2) {
            round_keys[round * block_len..][..block_len].copy_from_slice(newer);
        }
    }
    register.fill(0);
    optimization_barrier(&register);
}
