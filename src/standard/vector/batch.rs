//! Cuts data into batches, and takes each through the rounds.
//!
//! A *group* is four vectors, one for each word of a block. Its round has a latency of about 14 cycles,
//! but keeps the CPU busy for only 3. So five or six groups, a *batch*, go through each round together.
//! The last batch has only as many groups as its data needs.

use super::job::Job;
use crate::{
    backend::{Lanes, bytes::Bytes},
    standard::{
        kernel::{ROUNDS, RoundKeys},
        round::{InterleavedBlocks, VectorRound},
    },
};

/// The groups in each of the two stages of [`Runner::pipeline`].
const STAGE: usize = 3;
/// With fewer groups, filling and draining the pipeline costs more than it saves.
const PIPELINE_FROM: usize = 32;

/// The bytes in a group.
pub(super) const fn group_len<L: Lanes>() -> usize {
    4 * L::BYTES
}

/// The most bytes that go through the rounds together.
pub(super) const fn batch_len<L: Lanes>() -> usize {
    L::GROUPS * group_len::<L>()
}

/// Whether the rounds leave registers free for other work, such as hashing. If they do not, doing that
/// work between the rounds is no quicker than doing it afterwards.
pub(super) const fn has_room_to_overlap<L: Lanes>() -> bool {
    L::GROUPS == 2 * STAGE
}

/// The length up to which tests must go: longer data takes no new path through this code.
pub(super) const fn steady_from<L: Lanes>() -> usize {
    let longest_loop_from = if has_room_to_overlap::<L>() {
        PIPELINE_FROM * group_len::<L>()
    } else {
        batch_len::<L>()
    };
    longest_loop_from + 2 * batch_len::<L>()
}

pub(super) type Groups<'a, L, const COUNT: usize, const ENCRYPT: bool> =
    InterleavedBlocks<'a, VectorRound<L>, COUNT, ENCRYPT>;

/// Runs a [`Job`] under one key, in one direction.
pub(super) struct Runner<'a, L, J, const ENCRYPT: bool> {
    pub(super) l: L,
    pub(super) keys: &'a RoundKeys,
    pub(super) job: J,
}

impl<'a, L: Lanes, J: Job<L>, const ENCRYPT: bool> Runner<'a, L, J, ENCRYPT> {
    /// Runs the job on data of any length.
    #[inline(always)]
    pub(super) fn run(mut self, mut data: Bytes<'_, '_>) {
        if const { has_room_to_overlap::<L>() } && data.len() >= PIPELINE_FROM * group_len::<L>() {
            data = self.pipeline(data);
        }
        while data.len() > batch_len::<L>() {
            let (batch, rest) = data.split_at(batch_len::<L>());
            if const { L::GROUPS == 5 } {
                self.groups::<5, true>(batch);
            } else {
                self.groups::<6, true>(batch);
            }
            data = rest;
        }
        self.last_batch(data.len().div_ceil(group_len::<L>()), data);
    }

    /// Runs `count` groups, at most a batch. The data may end anywhere in the last one.
    #[inline(always)]
    pub(super) fn last_batch(&mut self, count: usize, data: Bytes<'_, '_>) {
        const { assert!(matches!(L::GROUPS, 5 | 6)) };
        debug_assert!(count <= L::GROUPS && data.len() <= count * group_len::<L>());
        match count {
            0 => {}
            1 => self.groups::<1, false>(data),
            2 => self.groups::<2, false>(data),
            3 => self.groups::<3, false>(data),
            4 => self.groups::<4, false>(data),
            6 if const { L::GROUPS == 6 } => self.groups::<6, false>(data),
            _ => self.groups::<5, false>(data),
        }
    }

    /// Runs `COUNT` groups. Unless `WHOLE`, the data may end anywhere in the last one.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn groups<const COUNT: usize, const WHOLE: bool>(&mut self, data: Bytes<'_, '_>) {
        let mut blocks = self.read::<COUNT, WHOLE>(data.get_in());
        blocks.steps(0..ROUNDS);
        self.write::<COUNT, WHOLE>(&blocks, data);
    }

    /// Runs two stages at a time, the second eight rounds behind the first, so that the shuffles of
    /// reading and writing one overlap the AES instructions of the other.
    ///
    /// Returns the rest of the data, which is less than a batch.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn pipeline<'inp, 'out>(&mut self, data: Bytes<'inp, 'out>) -> Bytes<'inp, 'out> {
        let (groups, stage_len) = (data.len() / group_len::<L>(), STAGE * group_len::<L>());
        // One group takes as long as four. So if one would be left over, leave a stage more with it.
        let left_over = match groups % STAGE {
            1 => 1 + STAGE,
            remainder => remainder,
        };
        let (mut data, left_over) = data.split_at((groups - left_over) * group_len::<L>());
        let mut older = self.read::<STAGE, true>(data.get_in());
        older.steps(0..ROUNDS / 2);
        while data.len() >= 2 * stage_len {
            let (head, rest) = data.split_at(stage_len);
            let mut newer = self.read::<STAGE, true>(rest.get_in());
            for step in 0..ROUNDS / 2 {
                older.step(ROUNDS / 2 + step, |_| ());
                newer.step(step, |_| ());
            }
            self.write::<STAGE, true>(&older, head);
            (older, data) = (newer, rest);
        }
        older.steps(ROUNDS / 2..ROUNDS);
        self.write::<STAGE, true>(&older, data);
        left_over
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn read<const COUNT: usize, const WHOLE: bool>(
        &mut self,
        input: &[u8],
    ) -> Groups<'a, L, COUNT, ENCRYPT> {
        let mut groups = [[self.l.splat(0); 4]; COUNT];
        for (group, words) in groups.iter_mut().enumerate() {
            let input = &input[input.len().min(group * group_len::<L>())..];
            *words = if WHOLE || group + 1 < COUNT {
                self.job.read::<true>(self.l, input)
            } else {
                self.job.read::<false>(self.l, input)
            };
        }
        InterleavedBlocks::start(VectorRound(self.l), self.keys, &groups)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn write<const COUNT: usize, const WHOLE: bool>(
        &mut self,
        blocks: &Groups<'a, L, COUNT, ENCRYPT>,
        mut data: Bytes<'_, '_>,
    ) {
        for group in 0..COUNT {
            let start = data.len().min(group * group_len::<L>());
            let (_, data) = data.reborrow().split_at(start);
            if WHOLE || group + J::SHORT_GROUPS < COUNT {
                self.job.write::<true>(self.l, blocks.output(group), data);
            } else {
                self.job.write::<false>(self.l, blocks.output(group), data);
            }
        }
    }
}
