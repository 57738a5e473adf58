//! Many blocks at once. A group is four vectors, one for each word of a block.
//!
//! Four to six groups in flight keep the AES unit busy. A tail runs on as few groups as hold it.

use cipher::typenum::Unsigned;

use super::job::{Blocks, Job};
use crate::{
    backend::{Lanes, bytes::Bytes},
    standard::{
        kernel::{ROUNDS, RoundKeys},
        round::Flight,
    },
};

/// With fewer groups, filling and draining the pipeline costs more than it saves.
const PIPELINE_FROM: usize = 32;

/// Any length.
#[inline(always)]
pub(super) fn run<const ENCRYPT: bool, L: Lanes>(
    l: L,
    keys: &RoundKeys,
    job: impl Job<L>,
    mut data: Bytes<'_, '_>,
) {
    let mut runner = Runner::<L, _, ENCRYPT> { l, keys, job };
    let group_len = 4 * L::BYTES;
    if data.len() >= PIPELINE_FROM * group_len {
        data = if L::REGISTERS >= 32 {
            runner.pipeline::<3>(data)
        } else {
            runner.pipeline::<2>(data)
        };
    }
    while data.len() >= 4 * group_len {
        let (head, rest) = data.split_at(4 * group_len);
        runner.groups::<4, true>(head);
        data = rest;
    }
    match data.len().div_ceil(group_len) {
        0 => {}
        1 => runner.groups::<1, false>(data),
        2 => runner.groups::<2, false>(data),
        3 => runner.groups::<3, false>(data),
        _ => runner.groups::<4, false>(data),
    }
}

/// Exactly `L::Batch` blocks.
#[inline(always)]
pub(super) fn run_one_batch<const ENCRYPT: bool, L: Lanes>(
    l: L,
    keys: &RoundKeys,
    data: Bytes<'_, '_>,
) {
    let mut runner = Runner::<L, _, ENCRYPT> {
        l,
        keys,
        job: Blocks,
    };
    if const { 16 * L::Batch::USIZE == 2 * 4 * L::BYTES } {
        runner.groups::<2, true>(data);
    } else {
        runner.groups::<4, true>(data);
    }
}

struct Runner<'a, L, J, const ENCRYPT: bool> {
    l: L,
    keys: &'a RoundKeys,
    job: J,
}

impl<'a, L: Lanes, J: Job<L>, const ENCRYPT: bool> Runner<'a, L, J, ENCRYPT> {
    const GROUP_LEN: usize = 4 * L::BYTES;

    /// Runs `COUNT` groups. Unless `WHOLE`, the data may end anywhere in the last one.
    #[inline(always)]
    fn groups<const COUNT: usize, const WHOLE: bool>(&mut self, data: Bytes<'_, '_>) {
        let mut flight = self.read::<COUNT, WHOLE>(data.get_in());
        flight.steps(0..ROUNDS);
        self.write::<COUNT, WHOLE>(&flight, data);
    }

    /// Runs `STAGE` groups at a time, each lot eight rounds behind the one before, so that the shuffles
    /// of reading and writing one lot overlap the AES instructions of another.
    ///
    /// Returns the end of the data that it left alone.
    #[inline(always)]
    fn pipeline<'inp, 'out, const STAGE: usize>(
        &mut self,
        data: Bytes<'inp, 'out>,
    ) -> Bytes<'inp, 'out> {
        let groups = data.len() / Self::GROUP_LEN;
        // One group left over would take nearly as long as four, so it gets company.
        let left_over = match groups % STAGE {
            1 => 1 + STAGE,
            remainder => remainder,
        };
        let (mut data, left_over) = data.split_at((groups - left_over) * Self::GROUP_LEN);
        let mut older = self.read::<STAGE, true>(data.get_in());
        older.steps(0..ROUNDS / 2);
        while data.len() >= 2 * STAGE * Self::GROUP_LEN {
            let (head, rest) = data.split_at(STAGE * Self::GROUP_LEN);
            let mut newer = self.read::<STAGE, true>(rest.get_in());
            for step in 0..ROUNDS / 2 {
                older.step(ROUNDS / 2 + step);
                newer.step(step);
            }
            self.write::<STAGE, true>(&older, head);
            (older, data) = (newer, rest);
        }
        older.steps(ROUNDS / 2..ROUNDS);
        self.write::<STAGE, true>(&older, data);
        left_over
    }

    #[inline(always)]
    fn read<const COUNT: usize, const WHOLE: bool>(
        &mut self,
        input: &[u8],
    ) -> Flight<'a, L, COUNT, ENCRYPT> {
        let mut groups = [[self.l.splat(0); 4]; COUNT];
        for (group, words) in groups.iter_mut().enumerate() {
            let input = &input[group * Self::GROUP_LEN..];
            *words = if WHOLE || group + 1 < COUNT {
                self.job.read::<true>(self.l, input)
            } else {
                self.job.read::<false>(self.l, input)
            };
        }
        Flight::start(self.l, self.keys, groups)
    }

    #[inline(always)]
    fn write<const COUNT: usize, const WHOLE: bool>(
        &self,
        flight: &Flight<'a, L, COUNT, ENCRYPT>,
        mut data: Bytes<'_, '_>,
    ) {
        for group in 0..COUNT {
            let (_, data) = data.reborrow().split_at(group * Self::GROUP_LEN);
            if WHOLE || group + 1 < COUNT {
                J::write::<true>(self.l, flight.output(group), data);
            } else {
                J::write::<false>(self.l, flight.output(group), data);
            }
        }
    }
}
