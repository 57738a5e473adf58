//! Ψ and its inverse, tabulated once for all keys.

use alloc::sync::Arc;
use core::fmt;

#[cfg(vector_backends)]
use super::engine::planes;
use super::{
    Error,
    compile::{CompileError, Limits, compile},
    engine::{rows, rows::Access},
    program::Program,
};
use crate::{
    backend::{Backend, bytes::Bytes},
    permutation::CompletePermutation,
};

const CONSTANT_TIME_LIMITS: Limits = Limits {
    index_bits: 16,
    total_entries: 1 << 20,
};
const VARTIME_LIMITS: Limits = Limits {
    index_bits: 24,
    total_entries: (1 << 24) + (1 << 20),
};

/// A complete permutation and its AGW inverse as look-up tables.
///
/// There is a table for each byte of the half block, and one for each group of variables that ψ
/// mixes nonlinearly. Clones, and every [`CustomCipher`](super::CustomCipher) made from them, share
/// the same memory. Ψ itself is not treated as a secret.
#[derive(Clone)]
pub struct Tables {
    /// For decryption, then for encryption.
    directions: Arc<[Direction; 2]>,
    access: Access,
    backend: Backend,
}

struct Direction {
    rows: rows::Psi,
    /// For constant-time tables only.
    #[cfg(vector_backends)]
    planes: Option<planes::Circuit>,
}

impl Tables {
    /// Tables that are read in constant time.
    ///
    /// Vector back ends hold a table in registers and look up many blocks at once by byte shuffles.
    /// The portable one scans the whole table for each look-up. Either way the time grows with the
    /// tables: those with 256 entries are fast, and those with 65,536 very slow.
    ///
    /// # Errors
    /// If the field or size of Ψ does not suit a cipher, or a table needs more than 2^16 entries,
    /// or one direction more than 2^20. It never falls back to variable time.
    pub fn new(psi: &CompletePermutation) -> Result<Self, Error> {
        Self::build(psi, Access::Scan)
    }

    /// Tables that are indexed directly, **which leaks the key and the data through the cache**.
    ///
    /// For study only. They are quicker for single blocks and for large tables.
    ///
    /// # Errors
    /// If the field or size of Ψ does not suit a cipher, or a table needs more than 2^24 entries,
    /// or one direction more than 2^24 + 2^20.
    pub fn new_vartime(psi: &CompletePermutation) -> Result<Self, Error> {
        Self::build(psi, Access::Vartime)
    }

    fn build(psi: &CompletePermutation, access: Access) -> Result<Self, Error> {
        let limits = match access {
            Access::Scan => CONSTANT_TIME_LIMITS,
            Access::Vartime => VARTIME_LIMITS,
        };
        let too_large = |entries, limit| match access {
            Access::Scan => Error::TooLargeForConstantTime { entries, limit },
            Access::Vartime => Error::TooLargeToTabulate { entries, limit },
        };
        let (forward, inverse) = compile(psi, limits).map_err(|error| match error {
            CompileError::Field { order } => Error::Field { order },
            CompileError::HalfSize { bits } => Error::HalfSize { bits },
            CompileError::IndexTooWide { index_bits } => {
                too_large(2u64.saturating_pow(index_bits), 1 << limits.index_bits)
            }
            CompileError::TooManyEntries { entries } => too_large(entries, limits.total_entries),
        })?;
        let direction = |program: Program| Direction {
            #[cfg(vector_backends)]
            planes: (access == Access::Scan).then(|| planes::Circuit::new(&program)),
            rows: rows::Psi::new(program, access),
        };
        Ok(Self {
            directions: Arc::new([inverse, forward].map(direction)),
            access,
            backend: Backend::detect(),
        })
    }

    /// The same tables, for ciphers on the back end of your choice rather than the fastest.
    #[must_use]
    pub fn with_backend(&self, backend: Backend) -> Self {
        Self {
            backend,
            ..self.clone()
        }
    }

    /// The back end that ciphers made from these tables run on.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The cipher's block size in bytes: twice the size of Ψ's input.
    pub fn block_len(&self) -> usize {
        2 * self.rows::<true>().half_len()
    }

    /// False for tables from [`Tables::new_vartime`].
    pub fn is_constant_time(&self) -> bool {
        self.access == Access::Scan
    }

    fn rows<const ENCRYPT: bool>(&self) -> &rows::Psi {
        &self.directions[usize::from(ENCRYPT)].rows
    }

    /// Runs a round for each of `round_keys`, or undoes them all, on whole blocks.
    pub(super) fn run<const ENCRYPT: bool>(&self, round_keys: &[u8], blocks: Bytes<'_, '_>) {
        #[cfg(vector_backends)]
        if let Some(circuit) = &self.directions[usize::from(ENCRYPT)].planes
            && self.backend != Backend::PORTABLE
        {
            return planes::run::<ENCRYPT>(self.backend, circuit, round_keys, blocks);
        }
        rows::run::<ENCRYPT>(self.backend, self.rows::<ENCRYPT>(), round_keys, blocks);
    }
}

impl fmt::Debug for Tables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tables")
            .field("block_len", &self.block_len())
            .field("constant_time", &self.is_constant_time())
            .field("backend", &self.backend)
            .finish_non_exhaustive()
    }
}
