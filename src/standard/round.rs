//! The round, written once for every way of holding many blocks.

use super::kernel::{ROUNDS, RoundKey, RoundKeys};

/// The cipher's operations on one word of each of several blocks.
pub(super) trait Words: Copy {
    type Word: Copy;

    /// The same word in every block.
    fn key_word(self, word: [u8; 4]) -> Self::Word;
    fn sum(self, a: Self::Word, b: Self::Word) -> Self::Word;
    /// `S⁻¹(MC(S(x)) + q) + addend`.
    fn mix_box(self, x: Self::Word, q: Self::Word, addend: Self::Word) -> Self::Word;
    /// `rot(S(x)) + addend`.
    fn sub_rot(self, x: Self::Word, addend: Self::Word) -> Self::Word;
    /// `S⁻¹(rot⁻¹(x)) + addend`.
    fn inv_sub_rot(self, x: Self::Word, addend: Self::Word) -> Self::Word;
}

/// Blocks as R = (ra, rb) and Δ = L + R = (da, db).
///
/// In this form every B and S of a round adds its result to a state word, which the AES
/// instructions do for free. Five XORs remain, or four where one can take three inputs.
#[derive(Clone, Copy)]
pub(super) struct State<Word> {
    ra: Word,
    rb: Word,
    da: Word,
    db: Word,
}

impl<Word: Copy> State<Word> {
    #[inline(always)]
    pub(super) fn new<W: Words<Word = Word>>(w: W, [la, lb, ra, rb]: [Word; 4]) -> Self {
        let (da, db) = (w.sum(la, ra), w.sum(lb, rb));
        Self { ra, rb, da, db }
    }

    /// The block's four words in memory order.
    #[inline(always)]
    pub(super) fn words<W: Words<Word = Word>>(self, w: W) -> [Word; 4] {
        let Self { ra, rb, da, db } = self;
        [w.sum(da, ra), w.sum(db, rb), ra, rb]
    }

    /// Adds T = F(Δ) to both halves, which leaves Δ alone. It is its own inverse.
    #[inline(always)]
    fn add_f<W: Words<Word = Word>>(&mut self, w: W, [p0, p1, q0, q1]: [Word; 4]) {
        self.ra = w.mix_box(w.sum(self.db, p1), q1, self.ra);
        self.rb = w.mix_box(w.sum(self.da, p0), q0, self.rb);
    }

    /// Replaces L = (a, b) with (b, rot(S(a)) + b).
    #[inline(always)]
    fn psi<W: Words<Word = Word>>(&mut self, w: W) {
        let Self { ra, rb, da, db } = *self;
        self.db = w.sub_rot(w.sum(da, ra), db);
        self.da = w.sum(w.sum(db, rb), ra);
    }

    #[inline(always)]
    fn inverse_psi<W: Words<Word = Word>>(&mut self, w: W) {
        let Self { ra, rb, da, db } = *self;
        self.db = w.sum(w.sum(da, ra), rb);
        self.da = w.inv_sub_rot(w.sum(self.db, db), ra);
    }
}

/// Runs one round, or its inverse, on each of `states`.
#[inline(always)]
pub(super) fn round<const ENCRYPT: bool, W: Words>(
    w: W,
    &[p0, p1, q0, q1]: &RoundKey,
    states: &mut [State<W::Word>],
) {
    let key = [
        w.key_word(p0),
        w.key_word(p1),
        w.key_word(q0),
        w.key_word(q1),
    ];
    for state in states {
        if ENCRYPT {
            state.add_f(w, key);
            state.psi(w);
        } else {
            state.inverse_psi(w);
            state.add_f(w, key);
        }
    }
}

/// Encrypts or decrypts `states`, interleaved so that each hides the latency of the others.
#[inline(always)]
pub(super) fn all_rounds<const ENCRYPT: bool, W: Words>(
    w: W,
    keys: &RoundKeys,
    states: &mut [State<W::Word>],
) {
    for i in 0..ROUNDS {
        round::<ENCRYPT, W>(w, &keys[if ENCRYPT { i } else { ROUNDS - 1 - i }], states);
    }
}
