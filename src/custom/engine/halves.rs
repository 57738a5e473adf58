//! The round loop of the portable and vartime engines. It keeps a batch as an array of left halves and
//! one of right halves, and the caller supplies Ψ.

use zeroize::optimization_barrier;

use super::{
    job::{HalfRound, Job},
    round_function::{Lane, add_f},
    thresholds::BATCH_LEN,
};
use crate::backend::{Backend, bytes::Bytes};

/// `psi` replaces each half block that it is given with its image.
#[inline(always)]
pub(super) fn run<const HALF: usize>(
    backend: Backend,
    job: Job<'_>,
    mut blocks: Bytes<'_, '_>,
    mut psi: impl FnMut(&mut [[u8; HALF]]),
) {
    let mut halves = [[[0; 16]; BATCH_LEN / 32]; 2];
    let [left, right] = &mut halves;
    // F works on four lanes of each half at a time.
    let used = 4 * blocks.len().min(BATCH_LEN).div_ceil(2 * 64);
    while !blocks.is_empty() {
        let len = blocks.len().min(BATCH_LEN);
        let (mut batch, rest) = blocks.split_at(len);
        for (i, &[l, r]) in batch
            .get_in()
            .as_chunks()
            .0
            .as_chunks()
            .0
            .iter()
            .enumerate()
        {
            (split::<HALF>(left)[i], split::<HALF>(right)[i]) = (l, r);
        }
        for half_round in job.half_rounds(HALF) {
            match half_round {
                HalfRound::F { p, q } => add_f::<HALF>(backend, [p, q], [left, right], len / 2),
                HalfRound::Psi => psi(&mut split(left)[..len / (2 * HALF)]),
            }
        }
        let output = batch.get_out().as_chunks_mut().0.as_chunks_mut().0;
        for (i, block) in output.iter_mut().enumerate() {
            *block = [split::<HALF>(left)[i], split::<HALF>(right)[i]];
        }
        blocks = rest;
    }
    // In the key schedule they hold key material.
    left[..used].fill([0; 16]);
    right[..used].fill([0; 16]);
    optimization_barrier(&halves);
}

/// Replaces each half block Δ with F(Δ).
pub(in crate::custom) fn apply_f<const HALF: usize>(
    backend: Backend,
    round_key: &[u8],
    deltas: &mut [u8],
) {
    let (p, q) = round_key.split_at(HALF);
    let mut halves = [[[0; 16]; BATCH_LEN / 32]; 2];
    for batch in deltas.chunks_mut(BATCH_LEN / 2) {
        // F takes (Δ, 0) to (Δ + T, T).
        let [left, right] = &mut halves;
        left.as_flattened_mut()[..batch.len()].copy_from_slice(batch);
        add_f::<HALF>(backend, [p, q], [left, right], batch.len());
        batch.copy_from_slice(&right.as_flattened()[..batch.len()]);
        halves.as_flattened_mut().fill([0; 16]);
        optimization_barrier(&halves);
    }
}

#[inline(always)]
fn split<const HALF: usize>(lanes: &mut [Lane]) -> &mut [[u8; HALF]] {
    lanes.as_flattened_mut().as_chunks_mut().0
}
