//! The sixteen rounds on vectors of blocks, in the form that suits the CPU's AES instructions.

#[cfg(arm_backend)]
mod key_first;
#[cfg(x86_backends)]
mod key_last;

use core::{hint::black_box, ops::Range};

#[cfg(arm_backend)]
pub(super) use key_first::KeyFirst as VectorRound;
#[cfg(x86_backends)]
pub(super) use key_last::KeyLast as VectorRound;

use super::kernel::{ROUNDS, RoundKey, RoundKeys};

/// One form of the round, on a group: as many blocks as a [`Round::Word`] holds a word of.
pub(super) trait Round: Copy {
    type Word: Copy;
    /// A round key as the round takes it.
    type Key: Copy;
    /// The most groups whose state fits in the registers.
    const GROUPS_IN_REGISTERS: usize;
    /// How many inverse rounds one pass of the loop runs. After that many, each word is back in the
    /// register that it started in, so the loop needs no copies.
    const INVERSE_PERIOD: usize = 1;

    /// `stored` is an entry of [`RoundKeys::rounds`]. A form that needs each round's own p keeps it
    /// up to date in `p`.
    fn key<const ENCRYPT: bool>(self, stored: &RoundKey, p: &mut u64) -> Self::Key;
    /// Takes the four words of the blocks in memory order.
    fn start<const ENCRYPT: bool>(
        self,
        keys: &RoundKeys,
        words: [Self::Word; 4],
    ) -> State<Self::Word>;
    fn round(self, state: State<Self::Word>, key: Self::Key) -> State<Self::Word>;
    fn inverse_round(self, state: State<Self::Word>, key: Self::Key) -> State<Self::Word>;
    /// Keeps the compiler from moving work across this point.
    #[inline(always)]
    fn fence(self, words: [Self::Word; 2]) -> [Self::Word; 2] {
        words
    }
    /// Gives the four words of the blocks in memory order.
    fn finish<const ENCRYPT: bool>(
        self,
        keys: &RoundKeys,
        state: State<Self::Word>,
    ) -> [Self::Word; 4];
}

/// A group between two rounds. Each form of the round says what the words are.
#[derive(Clone, Copy)]
pub(super) struct State<Word> {
    /// The words that the next round needs at once.
    urgent: [Word; 2],
    /// The words that it only adds to something, so that they can wait in memory.
    patient: [Word; 2],
}

/// `COUNT` groups that go through the rounds together, each hiding the others' latency.
#[derive(Clone, Copy)]
pub(super) struct InterleavedBlocks<'a, R: Round, const COUNT: usize, const ENCRYPT: bool> {
    form: R,
    keys: &'a RoundKeys,
    urgent: [[R::Word; 2]; COUNT],
    patient: [[R::Word; 2]; COUNT],
    /// The p of the round that follows in encryption. It is one integer, so that it stays in a
    /// scalar register.
    p: u64,
}

impl<'a, R: Round, const COUNT: usize, const ENCRYPT: bool>
    InterleavedBlocks<'a, R, COUNT, ENCRYPT>
{
    /// Takes the four words of each group in memory order.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn start(form: R, keys: &'a RoundKeys, input: &[[R::Word; 4]; COUNT]) -> Self {
        let mut urgent = [[input[0][0]; 2]; COUNT];
        let mut patient = urgent;
        for group in 0..COUNT {
            let state = form.start::<ENCRYPT>(keys, input[group]);
            (urgent[group], patient[group]) = (state.urgent, state.patient);
        }
        Self {
            form,
            keys,
            urgent,
            patient,
            p: if ENCRYPT {
                join(keys.first_p[0], keys.first_p[1])
            } else {
                0
            },
        }
    }

    /// Step n runs round n; decryption counts backwards.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn steps(&mut self, steps: Range<usize>) {
        // If the state does not fit in the registers, its patient words are sent to memory. They are
        // copied out of `self` first, or the urgent words would go with them.
        let mut patient = self.patient;
        if COUNT > R::GROUPS_IN_REGISTERS {
            black_box(&mut patient);
        }
        let period = if ENCRYPT { 1 } else { R::INVERSE_PERIOD };
        debug_assert!(steps.len().is_multiple_of(period));
        for pass in steps.start / period..steps.end / period {
            self.step_in_turn(period * pass, &mut patient);
            if period == 2 {
                self.step_in_turn(period * pass + 1, &mut patient);
            }
        }
        self.patient = patient;
    }

    /// Runs the first `rounds` rounds, or undoes them. The last one's key must have no next p.
    #[cfg(feature = "alloc")]
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn first_rounds(&mut self, rounds: usize) {
        if ENCRYPT {
            return self.steps(0..rounds);
        }
        let mut first = ROUNDS - rounds;
        if R::INVERSE_PERIOD == 2 && first % 2 == 1 {
            self.step(first, |_| ());
            first += 1;
        }
        self.steps(first..ROUNDS);
    }

    #[inline(always)]
    fn step_in_turn(&mut self, step: usize, patient: &mut [[R::Word; 2]; COUNT]) {
        let key = self.next_key(step);
        for (urgent, patient) in self.urgent.iter_mut().zip(patient) {
            Self::advance(self.form, key, urgent, patient);
            if COUNT > R::GROUPS_IN_REGISTERS {
                // One group at a time. Left to itself, the compiler begins them all at once, and
                // then spills urgent words and keys.
                *urgent = self.form.fence(*urgent);
            }
        }
    }

    /// One step, for groups that fit in the registers. `alongside` is called after each group with
    /// its number, for other work that the CPU can do meanwhile.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn step(&mut self, step: usize, mut alongside: impl FnMut(usize)) {
        let key = self.next_key(step);
        for group in 0..COUNT {
            Self::advance(
                self.form,
                key,
                &mut self.urgent[group],
                &mut self.patient[group],
            );
            alongside(group);
        }
    }

    #[inline(always)]
    fn advance(form: R, key: R::Key, urgent: &mut [R::Word; 2], patient: &mut [R::Word; 2]) {
        let before = State {
            urgent: *urgent,
            patient: *patient,
        };
        let after = if ENCRYPT {
            form.round(before, key)
        } else {
            form.inverse_round(before, key)
        };
        (*urgent, *patient) = (after.urgent, after.patient);
    }

    #[inline(always)]
    fn next_key(&mut self, step: usize) -> R::Key {
        let stored = &self.keys.rounds[if ENCRYPT { step } else { ROUNDS - 1 - step }];
        self.form.key::<ENCRYPT>(stored, &mut self.p)
    }

    /// The four words of a group in memory order, after all the steps.
    #[inline(always)]
    pub(super) fn output(&self, group: usize) -> [R::Word; 4] {
        let state = State {
            urgent: self.urgent[group],
            patient: self.patient[group],
        };
        self.form.finish::<ENCRYPT>(self.keys, state)
    }
}

#[inline(always)]
fn join(low: [u8; 4], high: [u8; 4]) -> u64 {
    u64::from(u32::from_le_bytes(low)) | u64::from(u32::from_le_bytes(high)) << 32
}

/// Encrypts or decrypts one group.
#[inline(always)]
pub(super) fn all_rounds<const ENCRYPT: bool, R: Round>(
    form: R,
    keys: &RoundKeys,
    input: [R::Word; 4],
) -> [R::Word; 4] {
    let mut blocks = InterleavedBlocks::<R, 1, ENCRYPT>::start(form, keys, &[input]);
    blocks.steps(0..ROUNDS);
    blocks.output(0)
}
