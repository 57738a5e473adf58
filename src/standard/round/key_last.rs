//! The round for x86, whose AES instructions add a value to their output for free.
//!
//! The state is L = (la, lb) and D = L + R + p = (da, db), where p belongs to the round that follows
//! in encryption and is zero after the last. Decryption holds la + lb, the input of Ψ's inverse
//! S-boxes, in place of lb. A round then takes at most six XORs, and an inverse round five.

use super::{Round, State};
use crate::{
    backend::{Lanes, Repeated},
    primitives::skew::{self, mix_box},
    standard::kernel::{RoundKey, RoundKeys},
};

static ROT_BEFORE_SHIFT: Repeated = Repeated([skew::ROT_BEFORE_SHIFT; _]);
static INV_ROT_BEFORE_INV_SHIFT: Repeated = Repeated([skew::INV_ROT_BEFORE_INV_SHIFT; _]);

#[derive(Clone, Copy)]
pub(in crate::standard) struct KeyLast<L>(pub(in crate::standard) L);

impl<L: Lanes> KeyLast<L> {
    /// `rot(S(x))` plus each of the addends. The first sum is the more urgent.
    #[inline(always)]
    fn sub_rot(self, x: L::Vector, [a, b]: [L::Vector; 2]) -> [L::Vector; 2] {
        let l = self.0;
        let x = l.shuffle(x, l.constant(&ROT_BEFORE_SHIFT));
        let (first, second) = (l.sub_shift(x, a), l.sub_shift(x, b));
        match L::BYTES {
            // `vaes512` has an XOR of three inputs.
            64 => [first, l.xor3(a, b, first)],
            // `vaes256` has two AES units.
            32 => [first, second],
            // Older CPUs may have one. This order needs one register less than the first.
            _ => [l.xor3(a, b, second), second],
        }
    }
}

impl<L: Lanes> Round for KeyLast<L> {
    type Word = L::Vector;
    type Key = [L::Vector; 4];
    // A group has four words, and the round needs four more registers.
    const GROUPS_IN_REGISTERS: usize = L::REGISTERS / 4 - 1;

    #[inline(always)]
    fn key<const ENCRYPT: bool>(self, &[a, b, c, d]: &RoundKey, _: &mut u64) -> Self::Key {
        let l = self.0;
        [
            l.splat_bytes(a),
            l.splat_bytes(b),
            l.splat_bytes(c),
            l.splat_bytes(d),
        ]
    }

    #[inline(always)]
    fn start<const ENCRYPT: bool>(
        self,
        keys: &RoundKeys,
        [la, lb, ra, rb]: [L::Vector; 4],
    ) -> State<L::Vector> {
        let l = self.0;
        if ENCRYPT {
            let (p0, p1) = (
                l.splat_bytes(keys.first_p[0]),
                l.splat_bytes(keys.first_p[1]),
            );
            State {
                urgent: [l.xor3(ra, la, p0), l.xor3(rb, lb, p1)],
                patient: [la, lb],
            }
        } else {
            State {
                urgent: [la, l.xor(la, lb)],
                patient: [l.xor(la, ra), l.xor(lb, rb)],
            }
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn round(self, state: State<L::Vector>, key: Self::Key) -> State<L::Vector> {
        let (l, [da, db], [la, lb]) = (self.0, state.urgent, state.patient);
        let [p0_xor_next, p1_xor_next, q0, q1] = key;
        // U = L + T, and Ψ(U) = (ub, rot(S(ua)) + ub).
        let (ua, ub) = (mix_box(l, db, q1, la), mix_box(l, da, q0, lb));
        let (da, addend) = (l.xor(da, p0_xor_next), l.xor(db, p1_xor_next));
        let (da, [db, lb]) = if const { Self::GROUPS_IN_REGISTERS < 4 } {
            // Finishing da first saves the register that would otherwise spill.
            let [da, ua] = l.fence([l.xor3(da, ua, ub), ua]);
            (da, self.sub_rot(ua, [addend, ub]))
        } else {
            let urgent = self.sub_rot(ua, [addend, ub]);
            (l.xor3(da, ua, ub), urgent)
        };
        State {
            urgent: [da, db],
            patient: [ub, lb],
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn inverse_round(self, state: State<L::Vector>, key: Self::Key) -> State<L::Vector> {
        let (l, [ub, substituted], [da, db]) = (self.0, state.urgent, state.patient);
        let [p0_xor_next, p1_xor_next, q0, q1] = key;
        // Finishing db first saves the register that would otherwise spill.
        let [db, substituted] = l.fence([l.xor3(db, p1_xor_next, substituted), substituted]);
        let unrotated = l.shuffle(substituted, l.constant(&INV_ROT_BEFORE_INV_SHIFT));
        let ua_xor_ub = l.inv_sub_shift(unrotated, ub);
        let da = l.xor3(da, p0_xor_next, ua_xor_ub);
        let la_xor_ub = mix_box(l, db, q1, ua_xor_ub);
        State {
            urgent: [l.xor(la_xor_ub, ub), mix_box(l, da, q0, la_xor_ub)],
            patient: [da, db],
        }
    }

    #[inline(always)]
    fn fence(self, words: [L::Vector; 2]) -> [L::Vector; 2] {
        self.0.fence(words)
    }

    #[inline(always)]
    fn finish<const ENCRYPT: bool>(
        self,
        keys: &RoundKeys,
        state: State<L::Vector>,
    ) -> [L::Vector; 4] {
        let l = self.0;
        if ENCRYPT {
            let ([da, db], [la, lb]) = (state.urgent, state.patient);
            [la, lb, l.xor(la, da), l.xor(lb, db)]
        } else {
            let ([la, la_xor_lb], [da, db]) = (state.urgent, state.patient);
            let (p0, p1) = (
                l.splat_bytes(keys.first_p[0]),
                l.splat_bytes(keys.first_p[1]),
            );
            let lb = l.xor(la, la_xor_lb);
            [la, lb, l.xor3(la, da, p0), l.xor3(lb, db, p1)]
        }
    }
}
