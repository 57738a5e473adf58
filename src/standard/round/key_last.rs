//! The round for x86, whose AES instructions add a value to their output for free, and for
//! bitsliced words.
//!
//! The state is L = (la, lb) and D = L + R + p = (da, db), where p belongs to the round that follows
//! in encryption and is zero after the last. Decryption holds la + lb, the input of Ψ's inverse
//! S-boxes, in place of lb. A round then takes at most six XORs, and an inverse round five.

use super::{Round, State};
use crate::standard::kernel::{RoundKey, RoundKeys};

/// The cipher's operations on one word of each of several blocks.
pub(in crate::standard) trait Words: Copy {
    type Word: Copy;
    /// See [`Round::GROUPS_IN_REGISTERS`].
    const GROUPS_IN_REGISTERS: usize;

    /// The same word in every block.
    fn key_word(self, word: [u8; 4]) -> Self::Word;
    fn sum(self, a: Self::Word, b: Self::Word) -> Self::Word;
    fn sum3(self, a: Self::Word, b: Self::Word, c: Self::Word) -> Self::Word;
    /// `S⁻¹(MC(S(x)) + q) + addend`.
    fn mix_box(self, x: Self::Word, q: Self::Word, addend: Self::Word) -> Self::Word;
    /// `rot(S(x))` plus each of the addends. The first sum is the more urgent.
    fn sub_rot(self, x: Self::Word, addends: [Self::Word; 2]) -> [Self::Word; 2];
    /// `S⁻¹(rot⁻¹(x)) + addend`.
    fn inv_sub_rot(self, x: Self::Word, addend: Self::Word) -> Self::Word;
    /// See [`Round::fence`].
    #[inline(always)]
    fn fence(self, words: [Self::Word; 2]) -> [Self::Word; 2] {
        words
    }
}

#[derive(Clone, Copy)]
pub(in crate::standard) struct KeyLast<W>(pub(in crate::standard) W);

impl<W: Words> Round for KeyLast<W> {
    type Word = W::Word;
    type Key = [W::Word; 4];
    const GROUPS_IN_REGISTERS: usize = W::GROUPS_IN_REGISTERS;

    #[inline(always)]
    fn key<const ENCRYPT: bool>(self, &[a, b, c, d]: &RoundKey, _: &mut u64) -> Self::Key {
        let w = self.0;
        [w.key_word(a), w.key_word(b), w.key_word(c), w.key_word(d)]
    }

    #[inline(always)]
    fn start<const ENCRYPT: bool>(
        self,
        keys: &RoundKeys,
        [la, lb, ra, rb]: [W::Word; 4],
    ) -> State<W::Word> {
        let w = self.0;
        if ENCRYPT {
            let (p0, p1) = (w.key_word(keys.first_p[0]), w.key_word(keys.first_p[1]));
            State {
                urgent: [w.sum3(ra, la, p0), w.sum3(rb, lb, p1)],
                patient: [la, lb],
            }
        } else {
            State {
                urgent: [la, w.sum(la, lb)],
                patient: [w.sum(la, ra), w.sum(lb, rb)],
            }
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn round(self, state: State<W::Word>, key: Self::Key) -> State<W::Word> {
        let (w, [da, db], [la, lb]) = (self.0, state.urgent, state.patient);
        let [p0_xor_next, p1_xor_next, q0, q1] = key;
        // U = L + T, and Ψ(U) = (ub, rot(S(ua)) + ub).
        let (ua, ub) = (w.mix_box(db, q1, la), w.mix_box(da, q0, lb));
        let (da, addend) = (w.sum(da, p0_xor_next), w.sum(db, p1_xor_next));
        let (da, [db, lb]) = if const { W::GROUPS_IN_REGISTERS < 4 } {
            // Finishing da first saves the register that would otherwise spill.
            let [da, ua] = w.fence([w.sum3(da, ua, ub), ua]);
            (da, w.sub_rot(ua, [addend, ub]))
        } else {
            let urgent = w.sub_rot(ua, [addend, ub]);
            (w.sum3(da, ua, ub), urgent)
        };
        State {
            urgent: [da, db],
            patient: [ub, lb],
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn inverse_round(self, state: State<W::Word>, key: Self::Key) -> State<W::Word> {
        let (w, [ub, substituted], [da, db]) = (self.0, state.urgent, state.patient);
        let [p0_xor_next, p1_xor_next, q0, q1] = key;
        // Finishing db first saves the register that would otherwise spill.
        let [db, substituted] = w.fence([w.sum3(db, p1_xor_next, substituted), substituted]);
        let ua_xor_ub = w.inv_sub_rot(substituted, ub);
        let da = w.sum3(da, p0_xor_next, ua_xor_ub);
        let la_xor_ub = w.mix_box(db, q1, ua_xor_ub);
        State {
            urgent: [w.sum(la_xor_ub, ub), w.mix_box(da, q0, la_xor_ub)],
            patient: [da, db],
        }
    }

    #[inline(always)]
    fn fence(self, words: [W::Word; 2]) -> [W::Word; 2] {
        self.0.fence(words)
    }

    #[inline(always)]
    fn finish<const ENCRYPT: bool>(self, keys: &RoundKeys, state: State<W::Word>) -> [W::Word; 4] {
        let w = self.0;
        if ENCRYPT {
            let ([da, db], [la, lb]) = (state.urgent, state.patient);
            [la, lb, w.sum(la, da), w.sum(lb, db)]
        } else {
            let ([la, la_xor_lb], [da, db]) = (state.urgent, state.patient);
            let (p0, p1) = (w.key_word(keys.first_p[0]), w.key_word(keys.first_p[1]));
            let lb = w.sum(la, la_xor_lb);
            [la, lb, w.sum3(la, da, p0), w.sum3(lb, db, p1)]
        }
    }
}
