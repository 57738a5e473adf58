//! One block at the least latency, and the key schedule, on one lane.
//!
//! Each word is copied to all four columns, so ShiftRows does nothing. The longest path through a
//! round of encryption is B, then Ψ's S: three AES instructions. Nothing else may lie on it, so Δ
//! carries the next round's p already, and `rot` is applied, inverted, to every *other* value.
//! B commutes with `rot`, so this only moves the whole state into a frame that turns by one byte
//! each round and is upright again after four.

use super::layout::{at, indices, permute};
use crate::standard::{
    backend::Lanes,
    kernel::{Block, Constants, ROUNDS, RoundKey, RoundKeys},
    round::{State, Words, all_rounds},
};

/// `SPREAD[frame][word]` copies that word of a block to every column, in that frame.
const SPREAD: [[[u8; 16]; 4]; 4] = {
    let mut spread = [[[0; 16]; 4]; 4];
    let mut n = 0;
    while n < 16 {
        let (frame, word) = (n / 4, n % 4);
        spread[frame][word] = indices!(|row, _column| at(row + 4 - frame, word));
        n += 1;
    }
    spread
};
const NEXT_FRAME: [u8; 16] = indices!(|row, column| at(row + 3, column));
const HALF_TURN: [u8; 16] = indices!(|row, column| at(row + 2, column));

#[inline(always)]
fn spread<L: Lanes>(l: L, block: L::Vector, frame: usize) -> [L::Vector; 4] {
    let [a, b, c, d] = &SPREAD[frame % 4];
    [
        permute(l, block, a),
        permute(l, block, b),
        permute(l, block, c),
        permute(l, block, d),
    ]
}

#[inline(always)]
fn gather<L: Lanes>(l: L, [a, b, c, d]: [L::Vector; 4]) -> L::Vector {
    l.zip_halves(l.zip_words(a, b)[0], l.zip_words(c, d)[0])[0]
}

#[inline(always)]
fn load_key<L: Lanes>(l: L, key: &RoundKey) -> L::Vector {
    l.load(key.as_flattened())
}

/// A block as L and Δ + p, in the frame of the coming round.
#[derive(Clone, Copy)]
struct Turning<L: Lanes> {
    la: L::Vector,
    lb: L::Vector,
    da: L::Vector,
    db: L::Vector,
}

impl<L: Lanes> Turning<L> {
    #[inline(always)]
    fn new(l: L, block: L::Vector, key: L::Vector, frame: usize) -> Self {
        let [la, lb, ra, rb] = spread(l, block, frame);
        let [p0, p1, ..] = spread(l, key, frame);
        let (da, db) = (l.xor(l.xor(la, p0), ra), l.xor(l.xor(lb, p1), rb));
        Self { la, lb, da, db }
    }

    /// One round under `key`. `change` is added to the new Δ + p, in the new frame.
    #[inline(always)]
    fn round(self, l: L, key: L::Vector, change: [L::Vector; 2], frame: usize) -> Self {
        let [.., q0, q1] = spread(l, key, frame);
        let ua = l.mix_box(self.db, q1, self.la);
        let ub = l.mix_box(self.da, q0, self.lb);
        let la = permute(l, ub, &NEXT_FRAME);
        let addend = l.xor(permute(l, self.db, &NEXT_FRAME), change[1]);
        let db = l.sub_shift(ua, addend);
        let da = permute(l, l.xor(l.xor(self.da, ub), ua), &NEXT_FRAME);
        let (lb, da) = (l.xor(l.xor(addend, la), db), l.xor(da, change[0]));
        Self { la, lb, da, db }
    }

    /// The block, still in its frame, given the p that Δ carries.
    #[inline(always)]
    fn block(self, l: L, [p0, p1]: [L::Vector; 2]) -> L::Vector {
        let Self { la, lb, da, db } = self;
        gather(
            l,
            [la, lb, l.xor(l.xor(la, p0), da), l.xor(l.xor(lb, p1), db)],
        )
    }
}

/// The words p0 and p1 of `key`.
#[inline(always)]
fn p_words<L: Lanes>(l: L, key: L::Vector, frame: usize) -> [L::Vector; 2] {
    let [p0, p1, ..] = spread(l, key, frame);
    [p0, p1]
}

#[inline(always)]
pub(super) fn encrypt<L: Lanes>(l: L, keys: &RoundKeys, mut block: Block) -> Block {
    let zero = l.splat(0);
    let mut key = load_key(l, &keys[0]);
    let mut state = Turning::new(l, l.load(&block), key, 0);
    for turn in 0..ROUNDS / 4 {
        for frame in 0..4 {
            let next = match keys.get(4 * turn + frame + 1) {
                Some(next) => load_key(l, next),
                None => zero,
            };
            state = state.round(l, key, p_words(l, l.xor(key, next), frame + 1), frame);
            key = next;
        }
    }
    l.store(state.block(l, [zero; 2]), &mut block);
    block
}

/// No mode chains decryptions, so the batch's round, a little slower, serves.
#[inline(always)]
pub(super) fn decrypt<L: Lanes>(l: L, keys: &RoundKeys, mut block: Block) -> Block {
    let mut states = [State::new(l, spread(l, l.load(&block), 0))];
    all_rounds::<false, L>(l, keys, &mut states);
    l.store(gather(l, states[0].words(l)), &mut block);
    block
}

#[inline(always)]
pub(super) fn expand_key<L: Lanes>(l: L, key: &[u8], constants: &Constants, keys: &mut RoundKeys) {
    let zero = l.splat(0);
    let second_block = match key.len() {
        16 => zero,
        24 => l.zip_halves(l.load(&key[8..]), zero)[1],
        _ => l.load(&key[16..]),
    };
    // W_i is made in frame 2i + 2, which is also the frame of the W_i−2 that is added to it.
    let mut older = Turning::new(l, l.load(key), zero, 2);
    let mut newer = Turning::new(l, second_block, zero, 0);
    let mut state = Turning::new(l, second_block, load_key(l, &constants[0][0]), 0);
    for turn in 0..constants.len() / 2 {
        for frame in [0, 2] {
            let i = 2 * turn + frame / 2;
            let (first, second) = (load_key(l, &constants[i][0]), load_key(l, &constants[i][1]));
            let next = load_key(l, &constants[(i + 1) % constants.len()][0]);

            state = state.round(l, first, p_words(l, l.xor(first, second), frame + 1), frame);
            let [p0, p1] = p_words(l, l.xor(second, next), frame + 2);
            state = state.round(
                l,
                second,
                [l.xor(p0, older.da), l.xor(p1, older.db)],
                frame + 1,
            );
            (state.la, state.lb) = (l.xor(state.la, older.la), l.xor(state.lb, older.lb));

            let p = p_words(l, next, frame + 2);
            older = newer;
            newer = Turning {
                da: l.xor(state.da, p[0]),
                db: l.xor(state.db, p[1]),
                ..state
            };
            if i >= 2 {
                let block = state.block(l, p);
                let upright = if frame == 0 {
                    permute(l, block, &HALF_TURN)
                } else {
                    block
                };
                l.store(upright, keys[i - 2].as_flattened_mut());
            }
        }
    }
}
