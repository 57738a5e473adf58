//! Any number of rounds up to sixteen.
//!
//! It has two sizes of batch where [`Runner::run`] has six or more, as each size costs build time.

use zeroize::optimization_barrier;

use super::{
    batch::{Runner, group_len},
    job::{Blocks, Job},
};
use crate::{
    backend::{Lanes, MAX_VECTOR_BYTES, bytes::Bytes},
    primitives::skew::{INV_ROT_BEFORE_INV_SHIFT, ROT_BEFORE_SHIFT, permute},
    standard::kernel::{RoundKeys, Shortened},
};

/// The groups in a batch. Four divide the 64 blocks that modes hand over, on every back end.
const GROUPS: usize = 4;

#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn run<const ENCRYPT: bool, L: Lanes>(
    l: L,
    keys: &RoundKeys,
    Shortened { rounds, undo_psi }: Shortened,
    mut data: Bytes<'_, '_>,
) {
    let job = ShortenedBlocks::<ENCRYPT> { undo_psi };
    let mut runner = Runner::<L, _, ENCRYPT> { l, keys, job };
    while data.len() >= GROUPS * group_len::<L>() {
        let (batch, rest) = data.split_at(GROUPS * group_len::<L>());
        groups::<GROUPS, _, _, ENCRYPT>(&mut runner, rounds, batch);
        data = rest;
    }
    while !data.is_empty() {
        let len = data.len().min(group_len::<L>());
        let (mut group, rest) = data.split_at(len);
        let padded = &mut [0; 4 * MAX_VECTOR_BYTES][..group_len::<L>()];
        padded[..len].copy_from_slice(group.get_in());
        groups::<1, _, _, ENCRYPT>(&mut runner, rounds, (&mut *padded).into());
        group.get_out().copy_from_slice(&padded[..len]);
        // In the key schedule it holds key material.
        padded.fill(0);
        optimization_barrier(padded);
        data = rest;
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn groups<const COUNT: usize, L: Lanes, J: Job<L>, const ENCRYPT: bool>(
    runner: &mut Runner<'_, L, J, ENCRYPT>,
    rounds: usize,
    data: Bytes<'_, '_>,
) {
    let mut blocks = runner.read::<COUNT, true>(data.get_in());
    blocks.first_rounds(rounds);
    runner.write::<COUNT, true>(&blocks, data);
}

/// [`Blocks`], with Ψ⁻¹ after encryption and Ψ before decryption if `undo_psi`.
struct ShortenedBlocks<const ENCRYPT: bool> {
    undo_psi: bool,
}

impl<L: Lanes, const ENCRYPT: bool> Job<L> for ShortenedBlocks<ENCRYPT> {
    #[inline(always)]
    fn read<const WHOLE: bool>(&mut self, l: L, input: &[u8]) -> [L::Vector; 4] {
        let [mut a, mut b, ra, rb] = Blocks.read::<WHOLE>(l, input);
        if !ENCRYPT && self.undo_psi {
            (a, b) = (b, l.sub_shift(permute(l, a, &ROT_BEFORE_SHIFT), b));
        }
        [a, b, ra, rb]
    }

    #[inline(always)]
    fn write<const WHOLE: bool>(&mut self, l: L, words: [L::Vector; 4], data: Bytes<'_, '_>) {
        let [mut a, mut b, ra, rb] = words;
        if ENCRYPT && self.undo_psi {
            let substituted = permute(l, l.xor(a, b), &INV_ROT_BEFORE_INV_SHIFT);
            (a, b) = (l.inv_sub_shift(substituted, l.splat(0)), a);
        }
        Blocks.write::<WHOLE>(l, [a, b, ra, rb], data);
    }
}
