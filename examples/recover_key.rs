//! Recovers the whole key of the 4-round cipher from 2^24 chosen plaintexts, in seconds:
//! `cargo run --release --example recover_key`. The notation is that of docs/specification.md.
//!
//! Undo the last Ψ of a ciphertext, which takes no key, to get the words (a, b, r0, r1). The last
//! round's F read (d0, d1) = (a + r0, b + r1), and the F before it read, as its second word,
//!
//! ```text
//! e = a + r1 + B(d0, p0, q0) + B(d1, p1, q1).
//! ```
//!
//! We choose plaintexts that keep a byte of e constant. If two of them also share d1, that B
//! cancels, and a + r1 shows one byte of the other B's output difference. Enough such clues give
//! its p and q. Then we peel off round 4, do the same to round 3, and run the key schedule backwards.

use std::{array::from_fn, collections::HashMap, sync::LazyLock, time::Instant};

use lai_massey::{
    cipher::{Array, BlockCipherDecrypt, BlockCipherEncrypt, consts::U16},
    custom::{CustomCipher, Tables},
    permutation::families::default_psi,
};

type Word = [u8; 4];
/// L and R, or a round key: p0, p1, q0, q1.
type Block = [Word; 4];

/// Among this many texts, about 1,150 pairs share a word.
const TEXTS: u32 = 3 << 20;

static TABLES: LazyLock<Tables> = LazyLock::new(|| Tables::new(&default_psi(8).unwrap()).unwrap());

fn main() {
    let encrypt = |key: &[u8], blocks: &mut [Block]| {
        let cipher = CustomCipher::<U16>::new(&TABLES, key, 4).unwrap();
        cipher.encrypt_blocks(as_blocks(blocks));
    };
    for len in [16, 24, 32] {
        let secret = Vec::from_iter((0..len).map(|_| fastrand::u8(..)));
        let start = Instant::now();
        let found = recover_key(len, |blocks| encrypt(&secret, blocks));
        assert_eq!(found, secret);
        let (key, time) = (hex::encode(found), start.elapsed());
        println!("recovered the {len}-byte key {key} in {time:.1?}");
    }
}

/// The attack. It sees the cipher only through `encrypt`.
fn recover_key(len: usize, encrypt: impl Fn(&mut [Block])) -> Vec<u8> {
    let ciphertexts = |plaintext: &dyn Fn(Word) -> Block| {
        let mut blocks = Vec::from_iter((0..TEXTS).map(|i| plaintext(i.to_le_bytes())));
        encrypt(&mut blocks);
        blocks
    };

    // Adding x to the second word of both halves passes round 1's F unseen. Round 3 then reads
    // e = rot(S(x + constant)) + constant, so where x has a zero byte, e has a constant one.
    let mut clues = [Vec::new(), Vec::new()];
    for byte in 0..4 {
        let texts = ciphertexts(&|mut x| {
            x.swap(3, (byte + 1) % 4);
            [[0; 4], x, [0; 4], x]
        });
        gather(&mut clues, &texts, &[byte]);
    }
    let k4 = round_key(&clues);

    // Round 2 reads a constant e even if R's first word varies too.
    let mut texts = ciphertexts(&|x| [[0; 4], x, fastrand::u32(..).to_le_bytes(), x]);
    rounds(&mut [k4]).decrypt_blocks(as_blocks(&mut texts));
    let mut clues = [Vec::new(), Vec::new()];
    gather(&mut clues, &texts, &[0, 1, 2, 3]);
    let k3 = round_key(&clues);

    // The round keys are W_4 and W_5, and W_{i−2} = W_i + Round(Round(W_{i−1}, C_2i), C_2i+1).
    let constant = |t| from_fn(|w| from_fn(|j| s(s(s((2 * len + 4 * w + j) as u8) ^ 4) ^ t)));
    let (mut older, mut newer) = (k3, k4);
    for i in (0..=5).rev() {
        let mut mixed = [older];
        rounds(&mut [constant(2 * i), constant(2 * i + 1)]).encrypt_blocks(as_blocks(&mut mixed));
        (older, newer) = (from_fn(|w| add(newer[w], mixed[0][w])), older);
    }
    [older, newer].as_flattened().as_flattened()[..len].to_vec()
}

/// The outputs of a B for these two inputs have this difference in this byte.
struct Clue {
    inputs: [Word; 2],
    byte: usize,
    difference: u8,
}

/// Adds clues to each B of the last round, from texts in which these bytes of e are constant.
fn gather(clues: &mut [Vec<Clue>; 2], texts: &[Block], constant_bytes: &[usize]) {
    let mut lefts = Vec::from_iter(texts.iter().map(|&[l0, l1, ..]| [l0, l1]));
    TABLES
        .invert_psi(lefts.as_flattened_mut().as_flattened_mut())
        .unwrap();
    let mut seen = Vec::from_iter(
        lefts
            .into_iter()
            .zip(texts)
            .map(|([a, b], &[.., r0, r1])| ([add(a, r0), add(b, r1)], add(a, r1))),
    );
    for (word, clues) in clues.iter_mut().enumerate() {
        seen.sort_unstable_by_key(|(d, _)| u32::from_le_bytes(d[1 - word]));
        for pair in seen.windows(2) {
            let [(d, sum), (other_d, other_sum)] = [pair[0], pair[1]];
            if d[1 - word] == other_d[1 - word] {
                clues.extend(constant_bytes.iter().map(|&byte| Clue {
                    inputs: [d[word], other_d[word]],
                    byte,
                    difference: sum[byte] ^ other_sum[byte],
                }));
            }
        }
    }
}

fn round_key(clues: &[Vec<Clue>; 2]) -> Block {
    let [(p0, q0), (p1, q1)] = clues.each_ref().map(|clues| key_of_b(clues));
    [p0, p1, q0, q1]
}

/// The p and q of one B.
fn key_of_b(clues: &[Clue]) -> (Word, Word) {
    // A zero difference was zero before S⁻¹ too, whatever q is. There it is a sum of one term for
    // each byte of p, so the terms of p's first half equal those of its second: meet in the middle.
    let zeros = Vec::from_iter(clues.iter().filter(|clue| clue.difference == 0));
    let terms = |guess: u16, start: usize| {
        let p: Word = from_fn(|i| guess.to_le_bytes()[i % 2]);
        Vec::from_iter(zeros.iter().map(|clue| {
            let [x, y] = clue.inputs.map(|input| add(input, p).map(s));
            let mut half = [0; 4];
            half[start..start + 2].copy_from_slice(&add(x, y)[start..start + 2]);
            mix_column(half)[clue.byte]
        }))
    };
    let firsts: HashMap<_, _> = (0..=u16::MAX).map(|g| (terms(g, 0), g)).collect();
    let meet = |second| Some((*firsts.get(&terms(second, 2))?, second));
    let mut candidates = (0..=u16::MAX).filter_map(meet);

    // Given p, each byte of q is the one that explains all of that byte's clues.
    let found = candidates.find_map(|(first, second)| {
        let p = (u32::from(first) | u32::from(second) << 16).to_le_bytes();
        let q_byte = |byte| {
            (0..=255).find(|&q| {
                clues.iter().filter(|clue| clue.byte == byte).all(|clue| {
                    let [x, y] = clue.inputs.map(|input| b(input, p, [q; 4])[byte]);
                    x ^ y == clue.difference
                })
            })
        };
        Some((p, [q_byte(0)?, q_byte(1)?, q_byte(2)?, q_byte(3)?]))
    });
    found.expect("some key explains the clues")
}

fn as_blocks(blocks: &mut [Block]) -> &mut [Array<u8, U16>] {
    Array::slice_as_chunks_mut(blocks.as_flattened_mut().as_flattened_mut()).0
}

fn rounds(keys: &mut [Block]) -> CustomCipher<U16> {
    CustomCipher::from_round_keys(&TABLES, as_blocks(keys)).unwrap()
}

// The rest is the specification's B, whose key is guessed a few bytes at a time.

fn b(x: Word, p: Word, q: Word) -> Word {
    add(mix_column(add(x, p).map(s)), q).map(s_inverse)
}

fn mix_column(w: Word) -> Word {
    let double = |x: u8| (x << 1) ^ ((x >> 7) * 0x1b);
    from_fn(|i| double(w[i] ^ w[(i + 1) % 4]) ^ w[(i + 1) % 4] ^ w[(i + 2) % 4] ^ w[(i + 3) % 4])
}

fn add(x: Word, y: Word) -> Word {
    from_fn(|i| x[i] ^ y[i])
}

fn s(x: u8) -> u8 {
    // The last byte of Ψ(x, 0, …, 0) is S(x).
    static TABLE: LazyLock<[u8; 256]> = LazyLock::new(|| {
        let psi = default_psi(8).unwrap();
        from_fn(|x| psi.evaluate(&[x as u16, 0, 0, 0, 0, 0, 0, 0]).unwrap()[7] as u8)
    });
    TABLE[usize::from(x)]
}

fn s_inverse(y: u8) -> u8 {
    static TABLE: LazyLock<[u8; 256]> =
        LazyLock::new(|| from_fn(|y| (0..=255).find(|&x| usize::from(s(x)) == y).unwrap()));
    TABLE[usize::from(y)]
}
