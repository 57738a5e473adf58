//! Counter mode in the pieces that an authenticated mode builds on.

use super::{
    batch::{Runner, batch_len, group_len, has_room_to_overlap},
    job::{Counters, CountersAndMask},
};
use crate::{
    backend::{Lanes, bytes::Bytes},
    standard::{
        kernel::{Block, ROUNDS},
        keyed::Keyed,
    },
};

/// The keystream from one counter on. Its low 32 bits must not wrap.
pub(crate) struct Keystream<'a, L: Lanes>(Runner<'a, L, Counters<L>, true>);

/// Work on [`Keystream::CHUNK_LEN`] bytes that the CPU can do between the rounds.
pub(crate) trait Alongside {
    /// The vectors that make a run.
    const RUN: usize = ROUNDS / 2;

    /// Step n works on one vector of `run`, in four quarters: one after each group's round.
    fn quarter(&mut self, quarter: usize, step: usize, run: &[u8]);
    fn end_run(&mut self);
}

impl<'a, L: Lanes> Keystream<'a, L> {
    /// Whether [`Keystream::xor_chunk`] is quicker than doing its two jobs in turn.
    pub(crate) const OVERLAPS: bool = has_room_to_overlap::<L>();
    /// Four groups, which is a vector for each round.
    pub(crate) const CHUNK_LEN: usize = ROUNDS * L::BYTES;
    /// The most that [`Keystream::xor_after_mask`] takes: a batch, less the mask.
    pub(crate) const MAX_LEN_WITH_MASK: usize = batch_len::<L>() - size_of::<Block>();

    #[inline(always)]
    pub(crate) fn new(l: L, keyed: &'a Keyed, counter: u128) -> Self {
        Self(Runner {
            l,
            keys: &keyed.keys,
            job: Counters::new(l, counter),
        })
    }

    /// Returns the encryption of `counter`, and in the same batch XORs `data` with the keystream
    /// that follows it.
    #[inline(always)]
    pub(crate) fn xor_after_mask(l: L, keyed: &Keyed, counter: u128, data: Bytes<'_, '_>) -> Block {
        debug_assert!(data.len() <= Self::MAX_LEN_WITH_MASK);
        let count = (data.len() + size_of::<Block>()).div_ceil(group_len::<L>());
        let mut runner = Runner::<L, _, true> {
            l,
            keys: &keyed.keys,
            job: CountersAndMask::new(l, counter),
        };
        runner.last_batch(count, data);
        runner.job.mask(l)
    }

    /// XORs a chunk with the keystream. Meanwhile `work` gets the chunk `other` or, if there is
    /// none, this chunk's input.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(crate) fn xor_chunk<A: Alongside>(
        &mut self,
        chunk: Bytes<'_, '_>,
        other: Option<&[u8]>,
        work: &mut A,
    ) {
        let mut blocks = self.0.read::<4, true>(chunk.get_in());
        let runs = other.unwrap_or(chunk.get_in());
        for first in [0, A::RUN] {
            let run = &runs[first * L::BYTES..][..A::RUN * L::BYTES];
            // The last step has more to do, so it stands outside the loop.
            let last = A::RUN - 1;
            for step in 0..last {
                blocks.step(
                    first + step,
                    #[inline(always)]
                    |quarter| work.quarter(quarter, step, run),
                );
            }
            blocks.step(
                first + last,
                #[inline(always)]
                |quarter| work.quarter(quarter, last, run),
            );
            work.end_run();
        }
        self.0.write::<4, true>(&blocks, chunk);
    }
}
