//! The rounds on many blocks, bitsliced, for any type of [`Plane`].
//!
//! A word of the state is eight planes, one for each bit of a byte. A plane's four quarters are the
//! word's four bytes, and a quarter has one bit for each block. So `rot` and MixColumns are rotations
//! of a plane. A *group* is the blocks that fill the planes: 8 for a `u32`, 16 for a `u64` and 32 for
//! a vector.
//!
//! ```text
//!                 byte 0       byte 1       byte 2       byte 3
//!              ┌────────────┬────────────┬────────────┬────────────┐
//!     plane b  │ bit b of   │            │            │            │
//!              │ each block │    ...     │    ...     │    ...     │
//!              └────────────┴────────────┴────────────┴────────────┘
//! ```
//!
//! The first half of a group's blocks lie in the low nibble of each byte. If a group has no more than
//! those, one pass of the circuits does both B of F, with the second in the high nibbles.

use crate::{
    backend::{bytes::Bytes, plane::Plane},
    primitives::{
        circuit,
        sliced::{self, Sliced, transpose, zip},
    },
    standard::kernel::{Block, ROUNDS, RoundKeys},
};

/// The groups in a batch. They share the work of turning each round key into planes.
const GROUPS: usize = 4;

/// The bytes in a group.
pub(super) const fn group_len<P: Plane>() -> usize {
    8 * P::WORDS * size_of::<Block>()
}

/// The most bytes that [`run`] takes.
pub(super) const fn batch_len<P: Plane>() -> usize {
    GROUPS * group_len::<P>()
}

/// The words la, lb, da and db, where L = (la, lb), and (da, db) is L + R plus the p of the round that
/// follows in encryption.
type Group<P> = [Sliced<P>; 4];

/// The four words of an entry of [`RoundKeys::rounds`], in every block.
type RoundKey<P> = [Sliced<P>; 4];

/// Encrypts or decrypts at most a batch of whole blocks.
#[inline(never)]
pub(super) fn run<const ENCRYPT: bool, P: Plane>(keys: &RoundKeys, blocks: Bytes<'_, '_>) {
    first_rounds::<ENCRYPT, P>(keys, ROUNDS, false, blocks);
}

/// The same with only the first `rounds` rounds and then, if `undo_psi`, Ψ⁻¹.
#[inline(always)]
pub(super) fn first_rounds<const ENCRYPT: bool, P: Plane>(
    keys: &RoundKeys,
    rounds: usize,
    undo_psi: bool,
    mut blocks: Bytes<'_, '_>,
) {
    let (len, zero) = (blocks.len(), [P::splat(0); 8]);
    let mut groups = [[zero; 4]; GROUPS];
    let groups = &mut groups[..len.div_ceil(group_len::<P>())];
    let [p_before, p_after] = if ENCRYPT {
        [keys.first_p, [[0; 4]; 2]]
    } else {
        [[[0; 4]; 2], keys.first_p]
    };

    for (group, blocks) in groups
        .iter_mut()
        .zip(blocks.get_in().chunks(group_len::<P>()))
    {
        read(group, blocks.as_chunks().0, p_before);
        if undo_psi && !ENCRYPT {
            psi(group, &[zero; 4]);
        }
    }
    let mut key = [zero; 4];
    for step in 0..rounds {
        let stored = &keys.rounds[if ENCRYPT { step } else { rounds - 1 - step }];
        for (planes, word) in key.iter_mut().zip(stored) {
            *planes = P::from_words([u32::from_le_bytes(*word); 4]).masks();
        }
        for (n, group) in groups.iter_mut().enumerate() {
            let is_half_full = len - n * group_len::<P>() <= group_len::<P>() / 2;
            if ENCRYPT {
                add_f(group, &key, is_half_full);
                psi(group, &key);
            } else {
                inverse_psi(group, &key);
                add_f(group, &key, is_half_full);
            }
        }
    }
    for (group, blocks) in groups
        .iter_mut()
        .zip(blocks.get_out().chunks_mut(group_len::<P>()))
    {
        if undo_psi && ENCRYPT {
            inverse_psi(group, &[zero; 4]);
        }
        write(group, blocks.as_chunks_mut().0, p_after);
    }
}

/// Adds T = F(L + R) to L. R gains the same, so L + R stays as it is.
#[inline(always)]
fn add_f<P: Plane>(
    [la, lb, da, db]: &mut Group<P>,
    [_, _, q0, q1]: &RoundKey<P>,
    is_half_full: bool,
) {
    if is_half_full {
        let low = P::splat(0x0f);
        let merge = |a: P, b: P| b ^ (a ^ b) & low;
        let x = zip(*db, da, |db, da| merge(db, da.shift_up::<4>()));
        let mut t = [P::splat(0); 8];
        add_box(&mut t, &x, &zip(*q1, q0, merge));
        *la = zip(*la, &t, P::bitxor);
        *lb = zip(*lb, &t, |lb, t| lb ^ t.shift_down::<4>());
    } else {
        add_box(la, db, q1);
        add_box(lb, da, q0);
    }
}

#[inline(never)]
fn add_box<P: Plane>(sum: &mut Sliced<P>, x: &Sliced<P>, q: &Sliced<P>) {
    *sum = zip(
        sliced::mix_box(x, q, P::rotate::<1>, P::rotate::<2>),
        sum,
        P::bitxor,
    );
}

/// Replaces L = (a, b) with (b, rot(S(a)) + b), and p with the next round's.
#[inline(never)]
fn psi<P: Plane>([la, lb, da, db]: &mut Group<P>, [p0, p1, ..]: &RoundKey<P>) {
    let substituted = add_sbox_constant(circuit::forward(*la));
    for bit in 0..8 {
        let (a, b, s) = (la[bit], lb[bit], substituted[bit].rotate::<1>());
        (la[bit], lb[bit]) = (b, s ^ b);
        da[bit] = da[bit] ^ p0[bit] ^ a ^ b;
        db[bit] = db[bit] ^ p1[bit] ^ s;
    }
}

#[inline(never)]
fn inverse_psi<P: Plane>([la, lb, da, db]: &mut Group<P>, [p0, p1, ..]: &RoundKey<P>) {
    let mut substituted = *la;
    for bit in 0..8 {
        let s = la[bit] ^ lb[bit];
        db[bit] = db[bit] ^ p1[bit] ^ s;
        substituted[bit] = s.rotate::<3>();
    }
    let a = circuit::inverse(add_sbox_constant(substituted));
    for bit in 0..8 {
        da[bit] = da[bit] ^ p0[bit] ^ a[bit] ^ la[bit];
        (la[bit], lb[bit]) = (a[bit], la[bit]);
    }
}

/// Adds 0x63, which the circuits leave out.
#[inline(always)]
fn add_sbox_constant<P: Plane>([x0, x1, x2, x3, x4, x5, x6, x7]: Sliced<P>) -> Sliced<P> {
    let ones = P::splat(0xff);
    [x0 ^ ones, x1 ^ ones, x2, x3, x4, x5 ^ ones, x6 ^ ones, x7]
}

/// Slices `blocks` into a group that starts at zero.
fn read<P: Plane>(group: &mut Group<P>, blocks: &[Block], p: [[u8; 4]; 2]) {
    for (row, blocks) in blocks.chunks(P::WORDS).enumerate() {
        let mut words = [[0; 4]; 4];
        for (n, block) in blocks.iter().enumerate() {
            for (word, bytes) in words.iter_mut().zip(block.as_chunks().0) {
                word[n] = u32::from_le_bytes(*bytes);
            }
        }
        for half in 0..2 {
            let (left, right) = (P::from_words(words[half]), P::from_words(words[2 + half]));
            group[half][row] = left;
            group[2 + half][row] = left ^ right ^ P::from_words([u32::from_le_bytes(p[half]); 4]);
        }
    }
    group.iter_mut().for_each(transpose);
}

/// The inverse of [`read`].
fn write<P: Plane>(group: &mut Group<P>, blocks: &mut [Block], p: [[u8; 4]; 2]) {
    group.iter_mut().for_each(transpose);
    for (row, blocks) in blocks.chunks_mut(P::WORDS).enumerate() {
        let mut words = [[0; 4]; 4];
        for half in 0..2 {
            let (left, sum) = (group[half][row], group[2 + half][row]);
            let right = left ^ sum ^ P::from_words([u32::from_le_bytes(p[half]); 4]);
            (words[half], words[2 + half]) = (left.to_words(), right.to_words());
        }
        for (n, block) in blocks.iter_mut().enumerate() {
            for (word, bytes) in words.iter().zip(block.as_chunks_mut().0) {
                *bytes = word[n].to_le_bytes();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        backend::{Portable, plane::Widest},
        standard::kernel::{Kernel, constants},
    };

    /// The packed round is held to the reference in tests/cipher.
    fn assert_every_count_matches_the_packed_round<P: Plane>() {
        let mut keys = RoundKeys::default();
        Portable.expand_key(&[9; 32], &constants(32), &mut keys);
        let mut plaintext = std::vec![[0; 16]; batch_len::<P>() / 16];
        fastrand::Rng::with_seed(2).fill(plaintext.as_flattened_mut());
        let encrypt = |&block| Portable.block::<true>(&keys, block);
        let ciphertext: std::vec::Vec<_> = plaintext.iter().map(encrypt).collect();
        for count in 0..=plaintext.len() {
            let mut blocks = plaintext[..count].to_vec();
            run::<true, P>(&keys, blocks.as_flattened_mut().into());
            assert_eq!(blocks, ciphertext[..count]);
            run::<false, P>(&keys, blocks.as_flattened_mut().into());
            assert_eq!(blocks, plaintext[..count]);
        }
    }

    #[test]
    fn planes_of_every_width_give_the_same_blocks() {
        assert_every_count_matches_the_packed_round::<u32>();
        assert_every_count_matches_the_packed_round::<u64>();
        assert_every_count_matches_the_packed_round::<Widest>();
    }
}
