//! One block with the least latency, and the key schedule. Both use one lane.
//!
//! Each word of the block fills a register, copied to all four columns, so ShiftRows changes nothing.
//! The state is L = (la, lb) and D = L + R + p = (da, db), as in `round/key_last.rs`.
//!
//! A round cannot be shorter than three AES instructions in a row: two for B, then one for
//! Ψ's S-boxes. Two tricks keep all else off that path:
//!
//! - D already holds the next round's p, so B's input needs no XOR.
//! - The output of Ψ's S-boxes should go through `rot`. Instead, all other words go through `rot⁻¹`.
//!   B commutes with `rot`, so the only effect is that each round leaves the whole state rotated by one
//!   more byte. `rotation` counts those bytes, key words are rotated to match, and four rounds cancel.

use core::hint::black_box;

use crate::{
    backend::Lanes,
    primitives::skew::{at, indices, mix_box, permute},
    standard::{
        kernel::{Block, Constants, ROUNDS, RoundKey, RoundKeys},
        round::{VectorRound, all_rounds},
    },
};

/// `[rotation][word]` copies that word of a block to every column, rotated.
type Spreads = [[[u8; 16]; 4]; 4];

static SPREADS: Spreads = {
    let mut spreads = [[[0; 16]; 4]; 4];
    let mut n = 0;
    while n < 16 {
        let (rotation, word) = (n / 4, n % 4);
        spreads[rotation][word] = indices!(|row, _column| at(row + 4 - rotation, word));
        n += 1;
    }
    spreads
};
const ONE_BYTE_MORE: [u8; 16] = indices!(|row, column| at(row + 3, column));
const ONE_BYTE_LESS: [u8; 16] = indices!(|row, column| at(row + 1, column));
const TWO_BYTES: [u8; 16] = indices!(|row, column| at(row + 2, column));

/// L and D, with each word rotated as the coming round expects.
#[derive(Clone, Copy)]
struct Rotated<V> {
    la: V,
    lb: V,
    da: V,
    db: V,
}

#[derive(Clone, Copy)]
struct Single<L> {
    l: L,
    spreads: &'static Spreads,
}

impl<L: Lanes> Single<L> {
    #[inline(always)]
    fn new(l: L) -> Self {
        // The compiler splits some shuffles in two if it can see their indices.
        Self {
            l,
            spreads: black_box(&SPREADS),
        }
    }

    #[inline(always)]
    fn word(self, block: L::Vector, word: usize, rotation: usize) -> L::Vector {
        // An unrotated word needs only a column shuffle, which is quicker, so there the compiler
        // may see the indices.
        let spreads = if rotation.is_multiple_of(4) {
            &SPREADS
        } else {
            self.spreads
        };
        permute(self.l, block, &spreads[rotation % 4][word])
    }

    #[inline(always)]
    fn words(self, block: L::Vector, rotation: usize) -> [L::Vector; 4] {
        let mut words = [block; 4];
        for (i, word) in words.iter_mut().enumerate() {
            *word = self.word(block, i, rotation);
        }
        words
    }

    #[inline(always)]
    fn start(
        self,
        block: L::Vector,
        [p0, p1]: [L::Vector; 2],
        rotation: usize,
    ) -> Rotated<L::Vector> {
        let l = self.l;
        let [la, lb, ra, rb] = self.words(block, rotation);
        Rotated {
            la,
            lb,
            da: l.xor3(la, ra, p0),
            db: l.xor3(lb, rb, p1),
        }
    }

    /// One round under `key`. `p0_xor_next` and `p1_xor_next` replace this round's p in D with the next
    /// round's. The first must be rotated for this round, and the second for the next.
    #[inline(always)]
    fn round(
        self,
        Rotated { la, lb, da, db }: Rotated<L::Vector>,
        key: L::Vector,
        [p0_xor_next, p1_xor_next]: [L::Vector; 2],
        rotation: usize,
    ) -> Rotated<L::Vector> {
        let l = self.l;
        let ua = mix_box(l, db, self.word(key, 3, rotation), la);
        let ub = mix_box(l, da, self.word(key, 2, rotation), lb);
        let addend = l.xor(permute(l, db, &ONE_BYTE_MORE), p1_xor_next);
        let db = l.sub_shift(ua, addend);
        let da = permute(
            l,
            l.xor3(l.opaque(l.xor(da, p0_xor_next)), ua, ub),
            &ONE_BYTE_MORE,
        );
        let la = permute(l, ub, &ONE_BYTE_MORE);
        Rotated {
            la,
            lb: l.xor3(addend, la, db),
            da,
            db,
        }
    }

    /// The key differences that [`Single::round`] takes, from the XOR of two round keys.
    #[inline(always)]
    fn differences(self, difference: L::Vector, rotation: usize) -> [L::Vector; 2] {
        [
            self.word(difference, 0, rotation),
            self.word(difference, 1, rotation + 1),
        ]
    }

    /// Turns the state back into a block, still rotated. D must hold no p.
    #[inline(always)]
    fn finish(self, Rotated { la, lb, da, db }: Rotated<L::Vector>) -> L::Vector {
        gather(self.l, [la, lb, self.l.xor(la, da), self.l.xor(lb, db)])
    }
}

/// Puts four spread words together as one block.
#[inline(always)]
fn gather<L: Lanes>(l: L, [a, b, c, d]: [L::Vector; 4]) -> L::Vector {
    l.zip_halves(l.zip_words(a, b)[0], l.zip_words(c, d)[0])[0]
}

#[inline(always)]
fn load_key<L: Lanes>(l: L, key: &RoundKey) -> L::Vector {
    l.load(key.as_flattened())
}

#[inline(always)]
pub(super) fn encrypt<L: Lanes>(l: L, keys: &RoundKeys, mut block: Block) -> Block {
    let single = Single::new(l);
    let [p0, p1] = keys.first_p;
    let mut state = single.start(
        l.opaque(l.load(&block)),
        [l.splat_bytes(p0), l.splat_bytes(p1)],
        0,
    );
    for four_rounds in keys.rounds.as_chunks::<4>().0 {
        for (rotation, key) in four_rounds.iter().enumerate() {
            let key = load_key(l, key);
            state = single.round(state, key, single.differences(key, rotation), rotation);
        }
    }
    l.store(l.opaque(single.finish(state)), &mut block);
    block
}

/// No mode waits for one decryption to start the next, so this reuses the slightly slower round of batches.
#[inline(always)]
pub(super) fn decrypt<L: Lanes>(l: L, keys: &RoundKeys, mut block: Block) -> Block {
    let words = all_rounds::<false, _>(
        VectorRound(l),
        keys,
        Single::new(l).words(l.load(&block), 0),
    );
    l.store(gather(l, words), &mut block);
    block
}

/// The key schedule of docs/specification.md. Its step i runs two rounds on W_i−1 and adds W_i−2.
///
/// `state` goes through those rounds without a break. `older` and `newer` are the last two W, kept as
/// L and L + R, so that adding one takes no conversion.
#[inline(always)]
pub(super) fn expand_key<L: Lanes>(l: L, key: &[u8], constants: &Constants, keys: &mut RoundKeys) {
    let (single, zero) = (Single::new(l), l.splat(0));
    let second_block = match key.len() {
        16 => zero,
        24 => l.zip_halves(l.load(&key[8..]), l.opaque(zero))[1],
        _ => l.load(&key[16..]),
    };
    // W_i comes out rotated by 2i + 2 bytes, and so is the W_i−2 that is added to it.
    let mut older = single.start(l.load(key), [zero; 2], 2);
    let mut newer = single.start(second_block, [zero; 2], 0);
    let [p0, p1, ..] = constants[0][0];
    let mut state = single.start(second_block, [l.splat_bytes(p0), l.splat_bytes(p1)], 0);
    let mut previous_key = zero;
    for pair in 0..constants.len() / 2 {
        for rotation in [0, 2] {
            let i = 2 * pair + rotation / 2;
            let (first, second) = (load_key(l, &constants[i][0]), load_key(l, &constants[i][1]));
            let next = load_key(l, &constants[(i + 1) % constants.len()][0]);

            state = single.round(
                state,
                first,
                single.differences(l.xor(first, second), rotation),
                rotation,
            );
            let [p0_xor_next, p1_xor_next] = single.differences(l.xor(second, next), rotation + 1);
            let older_da = permute(l, older.da, &ONE_BYTE_LESS);
            let differences = [l.xor(p0_xor_next, older_da), l.xor(p1_xor_next, older.db)];
            state = single.round(state, second, differences, rotation + 1);
            state.la = l.xor(state.la, older.la);
            state.lb = l.xor(state.lb, older.lb);

            older = newer;
            let [p0, p1, ..] = single.words(next, rotation + 2);
            newer = Rotated {
                da: l.xor(state.da, p0),
                db: l.xor(state.db, p1),
                ..state
            };
            if i >= 2 {
                let block = single.finish(newer);
                let unrotated = if rotation == 0 {
                    permute(l, block, &TWO_BYTES)
                } else {
                    block
                };
                // If the compiler sees this zero, it emits a form of `vmovq` that Valgrind 3.19 rejects.
                let [p, _] = l.zip_halves(unrotated, l.opaque(zero));
                if i == 2 {
                    let mut bytes = [0; 16];
                    l.store(p, &mut bytes);
                    keys.first_p.as_flattened_mut().copy_from_slice(&bytes[..8]);
                } else {
                    l.store(
                        l.xor(previous_key, p),
                        keys.rounds[i - 3].as_flattened_mut(),
                    );
                }
                previous_key = unrotated;
            }
        }
    }
    l.store(previous_key, keys.rounds[ROUNDS - 1].as_flattened_mut());
}
