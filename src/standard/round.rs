//! The round, written once for every way of holding many blocks.

use core::ops::Range;

use super::kernel::{ROUNDS, RoundKeys};

/// The cipher's operations on one word of each of several blocks.
pub(super) trait Words: Copy {
    type Word: Copy;

    /// The same word in every block.
    fn key_word(self, word: [u8; 4]) -> Self::Word;
    fn sum(self, a: Self::Word, b: Self::Word) -> Self::Word;
    #[inline(always)]
    fn sum3(self, a: Self::Word, b: Self::Word, c: Self::Word) -> Self::Word {
        self.sum(self.sum(a, b), c)
    }
    /// `S⁻¹(MC(S(x)) + q) + addend`.
    fn mix_box(self, x: Self::Word, q: Self::Word, addend: Self::Word) -> Self::Word;
    /// `rot(S(x)) + addend`.
    fn sub_rot(self, x: Self::Word, addend: Self::Word) -> Self::Word;
    /// `S⁻¹(rot⁻¹(x)) + addend`.
    fn inv_sub_rot(self, x: Self::Word, addend: Self::Word) -> Self::Word;
}

/// Blocks between two rounds, as L = (la, lb) and D = L + R + p = (da, db).
///
/// p belongs to the round that follows in encryption, and is zero after the last. With it folded
/// in, a round needs four XORs of up to three inputs, and an inverse round three. While
/// decrypting, `la` has p0 added too, and `lb` holds L's a + b, the input of Ψ's inverse S-boxes.
#[derive(Clone, Copy)]
struct State<Word> {
    la: Word,
    lb: Word,
    da: Word,
    db: Word,
}

impl<Word: Copy> State<Word> {
    #[inline(always)]
    fn round<W: Words<Word = Word>>(self, w: W, [change0, change1, q0, q1]: [Word; 4]) -> Self {
        let Self { la, lb, da, db } = self;
        // U = L + T, and Ψ(U) = (ub, rot(S(ua)) + ub).
        let (ua, ub) = (w.mix_box(db, q1, la), w.mix_box(da, q0, lb));
        let (da, addend) = (w.sum(da, change0), w.sum(db, change1));
        let db = w.sub_rot(ua, addend);
        Self {
            la: ub,
            lb: w.sum3(addend, ub, db),
            da: w.sum3(da, ua, ub),
            db,
        }
    }

    #[inline(always)]
    fn inverse_round<W: Words<Word = Word>>(
        self,
        w: W,
        [change0, change1, q0, q1]: [Word; 4],
        p0: Word,
    ) -> Self {
        // `ua` and `ub` carry this round's p0 and the next one's, which is how `da` changes key.
        let Self {
            la: ub,
            lb: substituted,
            da,
            db,
        } = self;
        let ua = w.inv_sub_rot(substituted, p0);
        let (db, da) = (w.sum3(db, substituted, change1), w.sum3(da, ua, ub));
        let (la, lb) = (w.mix_box(db, q1, ua), w.mix_box(da, q0, ub));
        Self {
            la,
            lb: w.sum3(lb, la, change0),
            da,
            db,
        }
    }
}

/// `COUNT` sets of blocks that go through the rounds together, each hiding the others' latency.
#[derive(Clone, Copy)]
pub(super) struct Flight<'a, W: Words, const COUNT: usize, const ENCRYPT: bool> {
    w: W,
    keys: &'a RoundKeys,
    states: [State<W::Word>; COUNT],
    /// While decrypting, the p0 that the states carry.
    p0: W::Word,
}

impl<'a, W: Words, const COUNT: usize, const ENCRYPT: bool> Flight<'a, W, COUNT, ENCRYPT> {
    /// Takes the four words of each set in memory order.
    #[inline(always)]
    pub(super) fn start(w: W, keys: &'a RoundKeys, input: [[W::Word; 4]; COUNT]) -> Self {
        let zero = w.key_word([0; 4]);
        let (p0, p1) = (w.key_word(keys.first_p[0]), w.key_word(keys.first_p[1]));
        let mut states = [State {
            la: zero,
            lb: zero,
            da: zero,
            db: zero,
        }; COUNT];
        for (state, &[la, lb, ra, rb]) in states.iter_mut().zip(&input) {
            *state = if ENCRYPT {
                State {
                    la,
                    lb,
                    da: w.sum3(ra, la, p0),
                    db: w.sum3(rb, lb, p1),
                }
            } else {
                State {
                    la,
                    lb: w.sum(la, lb),
                    da: w.sum(la, ra),
                    db: w.sum(lb, rb),
                }
            };
        }
        Self {
            w,
            keys,
            states,
            p0: zero,
        }
    }

    /// Step `step` of 16: that round, or when decrypting the inverse of that many from the end.
    #[inline(always)]
    pub(super) fn step(&mut self, step: usize) {
        let w = self.w;
        let [a, b, c, d] = self.keys.rounds[if ENCRYPT { step } else { ROUNDS - 1 - step }];
        let key = [w.key_word(a), w.key_word(b), w.key_word(c), w.key_word(d)];
        if !ENCRYPT {
            self.p0 = w.sum(self.p0, key[0]);
        }
        for state in &mut self.states {
            *state = if ENCRYPT {
                state.round(w, key)
            } else {
                state.inverse_round(w, key, self.p0)
            };
        }
    }

    #[inline(always)]
    pub(super) fn steps(&mut self, steps: Range<usize>) {
        for step in steps {
            self.step(step);
        }
    }

    /// The four words of set `index` in memory order, after all the steps.
    #[inline(always)]
    pub(super) fn output(&self, index: usize) -> [W::Word; 4] {
        let (w, State { la, lb, da, db }) = (self.w, self.states[index]);
        if ENCRYPT {
            [la, lb, w.sum(la, da), w.sum(lb, db)]
        } else {
            let (a, b) = (w.sum(la, self.p0), w.sum3(lb, la, self.p0));
            [
                a,
                b,
                w.sum(la, da),
                w.sum3(db, b, w.key_word(self.keys.first_p[1])),
            ]
        }
    }
}

/// Encrypts or decrypts one set of blocks.
#[inline(always)]
pub(super) fn all_rounds<const ENCRYPT: bool, W: Words>(
    w: W,
    keys: &RoundKeys,
    input: [W::Word; 4],
) -> [W::Word; 4] {
    let mut flight = Flight::<W, 1, ENCRYPT>::start(w, keys, [input]);
    flight.steps(0..ROUNDS);
    flight.output(0)
}
