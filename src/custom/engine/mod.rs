//! Runs the rounds on a compiled Ψ. Nothing here allocates.
//!
//! | Ψ as | back end | blocks | module |
//! |---|---|---|---|
//! | a [`Network`] | vector | many | [`planes`] |
//! | a [`Network`] | vector | one | [`one_block`] |
//! | a [`Network`] | portable | any | [`portable`] |
//! | a [`Program`] | any | any | [`vartime`] |
//! | the standard cipher's | any | any | [`standard`](crate::standard) |

mod cost;
mod halves;
mod job;
#[cfg(vector_backends)]
mod one_block;
#[cfg(vector_backends)]
mod pages;
#[cfg(vector_backends)]
mod planes;
mod portable;
mod round_function;
mod sliced;
#[cfg(all(test, vector_backends))]
mod tests;
mod thresholds;
#[cfg(vector_backends)]
mod transpose;
mod vartime;

pub(super) use cost::faster_networks;
pub(super) use halves::apply_f;
pub(super) use job::{Job, Span};

use super::compile::{Network, Program};
#[cfg(vector_backends)]
use crate::backend::look_up::LookUps;
use crate::{
    backend::{Backend, Portable, bytes::Bytes, dispatch, with_data_independent_timing},
    standard::run_rounds,
};

/// Runs `job` on whole blocks, in constant time. For decryption, `network` is Ψ⁻¹.
pub(super) fn run(backend: Backend, network: &Network, job: Job<'_>, blocks: Bytes<'_, '_>) {
    dispatch!(backend, token => token.run(network, job, blocks));
}

/// The same in variable time: its memory addresses depend on the key and the data.
pub(super) fn run_vartime(
    backend: Backend,
    program: &Program,
    job: Job<'_>,
    blocks: Bytes<'_, '_>,
) {
    with_data_independent_timing(|| vartime::run(backend, program, job, blocks));
}

/// The same in constant time, for the standard cipher's Ψ.
pub(super) fn run_standard(backend: Backend, job: Job<'_>, blocks: Bytes<'_, '_>) {
    let (undo_psi, encrypt) = match job.span {
        Span::Rounds => (false, job.encrypt),
        Span::WithoutLastPsi => (true, job.encrypt),
        // With no round before it, undoing Ψ is Ψ⁻¹.
        Span::PsiAlone => (true, !job.encrypt),
    };
    run_rounds(
        backend,
        job.round_keys.as_chunks().0,
        undo_psi,
        encrypt,
        blocks,
    );
}

trait Engine {
    fn run(self, network: &Network, job: Job<'_>, blocks: Bytes<'_, '_>);
}

impl Engine for Portable {
    fn run(self, network: &Network, job: Job<'_>, blocks: Bytes<'_, '_>) {
        portable::run(network, job, blocks);
    }
}

#[cfg(vector_backends)]
impl<L: LookUps> Engine for L {
    #[cfg_attr(not(unoptimized), inline(always))]
    fn run(self, network: &Network, job: Job<'_>, blocks: Bytes<'_, '_>) {
        let block_len = 2 * network.half_len;
        // If one block is left over after whole vectors, it is faster by itself than as planes.
        let is_last_alone = blocks.len() & (L::BYTES * block_len - 1) == block_len;
        let len = blocks.len() - if is_last_alone { block_len } else { 0 };
        let (many, last) = blocks.split_at(len);
        if !many.is_empty() {
            match self.upgrade() {
                Some(maps) => planes::run(self, maps, network, job, many),
                None => planes::run(self, self, network, job, many),
            }
        }
        if is_last_alone {
            one_block::run(self, network, job, last);
        }
    }
}
