//! The round for ARM, whose AES instructions add two values before they substitute.
//!
//! That makes p, q and the input of Ψ's S-boxes free. The state is la, R = (ra, rb) and
//! db = lb + rb, on which either direction takes five XORs.

use super::{Round, State, join};
use crate::{
    backend::Lanes,
    primitives::skew::{at, indices, mix_box, permute},
    standard::kernel::{RoundKey, RoundKeys},
};

/// `rot` on words that ShiftRows has lined up, leaving them skewed.
const ROT_AFTER_SHIFT: [u8; 16] = indices!(|row, column| at(row + 1, column + 4 - row));
/// `rot⁻¹` on words that InvShiftRows has skewed a second time, leaving them skewed once.
const INV_ROT_AFTER_INV_SHIFT: [u8; 16] = indices!(|row, column| at(row + 3, column + row + 2));

#[derive(Clone, Copy)]
pub(in crate::standard) struct KeyFirst<L>(pub(in crate::standard) L);

#[derive(Clone, Copy)]
pub(in crate::standard) struct Key<V> {
    p0: V,
    /// An AES instruction overwrites an input, and db is needed again. Each group gets a p1 to use
    /// up, straight from a general register: on Neoverse that takes no vector pipe, as a copy does.
    p1: u32,
    q0: V,
    q1: V,
}

impl<L: Lanes> KeyFirst<L> {
    /// The two words of T = F(da, db).
    #[inline(always)]
    fn f(self, da: L::Vector, db: L::Vector, key: Key<L::Vector>) -> [L::Vector; 2] {
        let (l, zero) = (self.0, self.0.splat(0));
        [
            mix_box(l, l.xor(l.splat_afresh(key.p1), db), key.q1, zero),
            mix_box(l, l.xor(da, key.p0), key.q0, zero),
        ]
    }
}

impl<L: Lanes> Round for KeyFirst<L> {
    type Word = L::Vector;
    type Key = Key<L::Vector>;
    const GROUPS_IN_REGISTERS: usize = L::GROUPS;
    const INVERSE_PERIOD: usize = 2;

    #[inline(always)]
    fn key<const ENCRYPT: bool>(self, stored: &RoundKey, p: &mut u64) -> Self::Key {
        let (&[p0_xor_next, p1_xor_next, q0, q1], before) = (stored, *p);
        *p ^= join(p0_xor_next, p1_xor_next);
        let own_p = if ENCRYPT { before } else { *p };
        Key {
            p0: self.0.splat(own_p as u32),
            p1: (own_p >> 32) as u32,
            q0: self.0.splat_afresh(u32::from_le_bytes(q0)),
            q1: self.0.splat_afresh(u32::from_le_bytes(q1)),
        }
    }

    #[inline(always)]
    fn start<const ENCRYPT: bool>(
        self,
        _: &RoundKeys,
        [la, lb, ra, rb]: [L::Vector; 4],
    ) -> State<L::Vector> {
        State {
            urgent: [la, self.0.xor(lb, rb)],
            patient: [ra, rb],
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn round(self, state: State<L::Vector>, key: Self::Key) -> State<L::Vector> {
        let (l, [la, db], [ra, rb]) = (self.0, state.urgent, state.patient);
        let [ta, tb] = self.f(l.xor(la, ra), db, key);
        let (ra, rb) = (l.xor(ra, ta), l.xor(rb, tb));
        // With U = L + T, Ψ(U) = (ub, rot(S(ua)) + ub), and ub = rb + db.
        let substituted = permute(l, l.sub_shift(l.xor(ta, la), l.splat(0)), &ROT_AFTER_SHIFT);
        State {
            urgent: [l.xor(rb, db), l.xor(db, substituted)],
            patient: [ra, rb],
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn inverse_round(self, state: State<L::Vector>, key: Self::Key) -> State<L::Vector> {
        let (l, [ub, later_db], [ra, rb]) = (self.0, state.urgent, state.patient);
        let db = l.xor(ub, rb);
        let ua = l.inv_sub_shift(l.xor(later_db, db), l.splat(0));
        let ua = permute(l, ua, &INV_ROT_AFTER_INV_SHIFT);
        let [ta, tb] = self.f(l.xor(ua, ra), db, key);
        State {
            urgent: [l.xor(ua, ta), db],
            // One group at a time, or the compiler runs out of registers.
            patient: l.fence([l.xor(ra, ta), l.xor(rb, tb)]),
        }
    }

    #[inline(always)]
    fn finish<const ENCRYPT: bool>(self, _: &RoundKeys, state: State<L::Vector>) -> [L::Vector; 4] {
        let ([la, db], [ra, rb]) = (state.urgent, state.patient);
        [la, self.0.xor(db, rb), ra, rb]
    }
}
