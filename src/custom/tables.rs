//! Ψ and its inverse, tabulated once for all keys.

use core::fmt;

use super::{
    compile::{Limits, Network, Program, compile, is_standard},
    engine::{self, Job},
    error::Error,
};
use crate::{
    backend::{Backend, bytes::Bytes},
    permutation::CompletePermutation,
    shared::Shared,
    standard,
};

/// A complete permutation and its AGW inverse as look-up tables.
///
/// There is a table for each byte of the half block, and one for each group of variables that ψ
/// mixes nonlinearly. Clones, and every [`CustomCipher`](super::CustomCipher) made from them, share
/// the same memory. Ψ itself is not treated as a secret. The standard cipher's Ψ needs no table: see
/// [`Tables::is_standard`].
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
    /// The standard cipher's Ψ, which is part of its kernel.
    Standard,
    ConstantTime([Network; 2]),
    Vartime([Program; 2]),
}

impl Tables {
    /// Tables that are read in constant time.
    ///
    /// Each table is factored into linear maps and tables of single bytes, which are read whole for
    /// each look-up. So the time grows with those: 256 entries are fast, and 65,536 very slow.
    ///
    /// # Errors
    /// If the field or size of Ψ does not suit a cipher, or a table needs more than 2^16 entries,
    /// or one direction more than 2^20. It never falls back to variable time.
    pub fn new(psi: &CompletePermutation) -> Result<Self, Error> {
        let programs = compile(psi, Limits::CONSTANT_TIME)?;
        if is_standard(&programs[0]) {
            return Ok(Self::holding(Compiled::Standard));
        }
        Ok(Self::scanning(&programs))
    }

    /// For this project's tests, and no part of the API: like [`Tables::new`], but the standard Ψ too
    /// runs as tables.
    #[doc(hidden)]
    pub fn new_without_kernel(psi: &CompletePermutation) -> Result<Self, Error> {
        Ok(Self::scanning(&compile(psi, Limits::CONSTANT_TIME)?))
    }

    /// Tables that are indexed directly, **which leaks the key and the data through the cache**.
    ///
    /// For study only. They are quicker for large tables and on the portable back end. Even the
    /// standard Ψ is indexed; [`Tables::fastest_vartime`] is quicker for that one.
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
        if is_standard(&programs[0]) {
            return Ok(Self::holding(Compiled::Standard));
        }
        let networks = engine::faster_networks(Backend::detect(), &programs);
        Ok(Self::holding(networks.map_or(
            Compiled::Vartime(programs),
            Compiled::ConstantTime,
        )))
    }

    fn scanning(programs: &[Program; 2]) -> Self {
        Self::holding(Compiled::ConstantTime(
            programs.each_ref().map(Network::new),
        ))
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
            Compiled::Standard => size_of::<standard::Block>(),
            Compiled::ConstantTime([network, _]) => 2 * network.half_len,
            Compiled::Vartime([program, _]) => 2 * program.input.len(),
        }
    }

    /// False for tables that are indexed directly, as those from [`Tables::new_vartime`] are.
    pub fn is_constant_time(&self) -> bool {
        !matches!(*self.compiled, Compiled::Vartime(_))
    }

    /// Whether ciphers made from these run on the code of the standard types, in constant time.
    ///
    /// [`Tables::new`] and [`Tables::fastest_vartime`] choose that code when Ψ equals the default on
    /// every half block of 8 bytes, whatever field, matrices and formulas it was written with.
    pub fn is_standard(&self) -> bool {
        matches!(*self.compiled, Compiled::Standard)
    }

    /// Runs `job` on whole blocks.
    pub(super) fn run(&self, job: Job<'_>, blocks: Bytes<'_, '_>) {
        let way = usize::from(!job.encrypt);
        match &*self.compiled {
            Compiled::Standard => engine::run_standard(self.backend, job, blocks),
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
            .field("standard", &self.is_standard())
            .field("backend", &self.backend)
            .finish_non_exhaustive()
    }
}
