//! Ψ and its inverse, tabulated once for all keys.

use core::fmt;

use super::{
    compile::{Limits, Network, Program, compile},
    engine::{self, Job},
    error::Error,
};
use crate::{
    backend::{Backend, bytes::Bytes},
    permutation::CompletePermutation,
    shared::Shared,
};

/// A complete permutation and its AGW inverse as look-up tables.
///
/// There is a table for each byte of the half block, and one for each group of variables that ψ
/// mixes nonlinearly. Clones, and every [`CustomCipher`](super::CustomCipher) made from them, share
/// the same memory. Ψ itself is not treated as a secret.
///
/// ```
/// use lai_massey::{Backend, custom::Tables, permutation::families};
///
/// let tables = Tables::new(&families::default_psi(16)?)?;
/// assert_eq!(tables.block_len(), 32);
/// assert!(tables.with_backend(Backend::PORTABLE).is_constant_time());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tables {
    compiled: Shared<Compiled>,
    backend: Backend,
}

/// Ψ, then Ψ⁻¹.
enum Compiled {
    ConstantTime([Network; 2]),
    Vartime([Program; 2]),
}

impl Tables {
    /// Tables that are read in constant time.
    ///
    /// Each table is factored into linear maps and boxes that give one byte, and a box is read whole
    /// for each look-up. So the time grows with the boxes: those with 256 entries are fast, and those
    /// with 65,536 very slow.
    ///
    /// # Errors
    /// If the field or size of Ψ does not suit a cipher, or a table needs more than 2^16 entries,
    /// or one direction more than 2^20. It never falls back to variable time.
    pub fn new(psi: &CompletePermutation) -> Result<Self, Error> {
        let networks = compile(psi, Limits::CONSTANT_TIME)?.map(|program| Network::new(&program));
        Ok(Self::holding(Compiled::ConstantTime(networks)))
    }

    /// Tables that are indexed directly, **which leaks the key and the data through the cache**.
    ///
    /// For study only. They are quicker for large tables and on the portable back end.
    ///
    /// # Errors
    /// If the field or size of Ψ does not suit a cipher, or a table needs more than 2^24 entries,
    /// or one direction more than 2^24 + 2^20.
    pub fn new_vartime(psi: &CompletePermutation) -> Result<Self, Error> {
        let programs = compile(psi, Limits::VARTIME)?;
        Ok(Self::holding(Compiled::Vartime(programs)))
    }

    /// Whichever kind of tables this CPU runs faster on many blocks, by an estimate of their costs.
    ///
    /// For study only, as they **may leak the key and the data through the cache**.
    ///
    /// # Errors
    /// As [`Tables::new_vartime`].
    pub fn fastest_vartime(psi: &CompletePermutation) -> Result<Self, Error> {
        let programs = compile(psi, Limits::VARTIME)?;
        let networks = engine::faster_networks(Backend::detect(), &programs);
        Ok(Self::holding(networks.map_or(
            Compiled::Vartime(programs),
            Compiled::ConstantTime,
        )))
    }

    fn holding(compiled: Compiled) -> Self {
        Self {
            compiled: Shared::new(compiled),
            backend: Backend::detect(),
        }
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
        match &*self.compiled {
            Compiled::ConstantTime([network, _]) => 2 * network.half_len,
            Compiled::Vartime([program, _]) => 2 * program.input.len(),
        }
    }

    /// False for tables that are indexed directly, as those from [`Tables::new_vartime`] are.
    pub fn is_constant_time(&self) -> bool {
        matches!(*self.compiled, Compiled::ConstantTime(_))
    }

    /// Runs a round for each of `round_keys`, or undoes them all, on whole blocks.
    pub(super) fn run(&self, encrypt: bool, round_keys: &[u8], blocks: Bytes<'_, '_>) {
        let job = Job {
            round_keys,
            encrypt,
        };
        let way = usize::from(!encrypt);
        match &*self.compiled {
            Compiled::ConstantTime(networks) => {
                engine::run(self.backend, &networks[way], job, blocks)
            }
            Compiled::Vartime(programs) => {
                engine::run_vartime(self.backend, &programs[way], job, blocks)
            }
        }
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
