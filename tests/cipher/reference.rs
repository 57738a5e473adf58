//! The cipher family, written to be read beside docs/specification.md.
//!
//! It is slow, not constant-time, and shares no code with the crate.

use std::sync::LazyLock;

use lai_massey::cipher::{
    self, BlockCipherDecBackend, BlockCipherDecClosure, BlockCipherDecrypt, BlockCipherEncBackend,
    BlockCipherEncClosure, BlockCipherEncrypt, BlockSizeUser, InOut, KeyInit, KeySizeUser,
    ParBlocksSizeUser,
    array::ArraySize,
    consts::{U1, U16},
};

fn multiply(a: u8, b: u8) -> u8 {
    let double = |x: u8| x << 1 ^ if x >= 0x80 { 0x1b } else { 0 };
    (0..8)
        .rev()
        .fold(0, |product, bit| double(product) ^ (a * (b >> bit & 1)))
}

static S: LazyLock<[u8; 256]> = LazyLock::new(|| {
    std::array::from_fn(|x| {
        let inverse = (1..=255).find(|&y| multiply(x as u8, y) == 1).unwrap_or(0);
        (0..5).fold(0x63, |sum, shift| sum ^ inverse.rotate_left(shift))
    })
});

static S_INVERSE: LazyLock<[u8; 256]> = LazyLock::new(|| {
    std::array::from_fn(|y| {
        (0..=255)
            .find(|&x| usize::from(S[usize::from(x)]) == y)
            .unwrap()
    })
});

fn substitute(table: &[u8; 256], x: &[u8]) -> Vec<u8> {
    x.iter().map(|&byte| table[usize::from(byte)]).collect()
}

fn add(x: &[u8], y: &[u8]) -> Vec<u8> {
    x.iter().zip(y).map(|(a, b)| a ^ b).collect()
}

fn halves(x: &[u8]) -> (&[u8], &[u8]) {
    x.split_at(x.len() / 2)
}

fn mix_column(w: &[u8]) -> Vec<u8> {
    let at = |i: usize| w[i % 4];
    (0..4)
        .map(|i| multiply(at(i), 2) ^ multiply(at(i + 1), 3) ^ at(i + 2) ^ at(i + 3))
        .collect()
}

/// Ψ(a, b) = (b, rot(S(a)) + b)
pub fn psi(x: &[u8]) -> Vec<u8> {
    let (a, b) = halves(x);
    let mut rotated = substitute(&S, a);
    rotated.rotate_left(1);
    [b, &add(&rotated, b)].concat()
}

fn psi_inverse(y: &[u8]) -> Vec<u8> {
    let (b, mixed) = halves(y);
    let mut rotated = add(mixed, b);
    rotated.rotate_right(1);
    [&substitute(&S_INVERSE, &rotated), b].concat()
}

/// B(x; p, q) = S⁻¹(MC(S(x + p)) + q)
fn b(x: &[u8], p: &[u8], q: &[u8]) -> Vec<u8> {
    substitute(
        &S_INVERSE,
        &add(&mix_column(&substitute(&S, &add(x, p))), q),
    )
}

pub fn f(delta: &[u8], key: &[u8]) -> Vec<u8> {
    let (p, q) = halves(key);
    let w = delta.len() / 4;
    let word = |k: usize| 4 * k..4 * k + 4;
    let sources = (0..w).map(|i| (i + 1) % w);
    sources
        .flat_map(|k| b(&delta[word(k)], &p[word(k)], &q[word(k)]))
        .collect()
}

pub type Psi<'a> = &'a dyn Fn(&[u8]) -> Vec<u8>;

pub fn round(psi: Psi, block: &[u8], key: &[u8]) -> Vec<u8> {
    let (l, r) = halves(block);
    let t = f(&add(l, r), key);
    [psi(&add(l, &t)), add(r, &t)].concat()
}

fn inverse_round(block: &[u8], key: &[u8]) -> Vec<u8> {
    let (l, r) = halves(block);
    let u = psi_inverse(l);
    let t = f(&add(&u, r), key);
    [add(&u, &t), add(r, &t)].concat()
}

pub fn constant(t: usize, key_len: usize, rounds: usize, block_len: usize) -> Vec<u8> {
    let s = |x: usize| usize::from(S[x]);
    (0..block_len)
        .map(|j| S[s(s(2 * key_len + j) ^ rounds) ^ t])
        .collect()
}

pub fn round_keys(psi: Psi, key: &[u8], rounds: usize, block_len: usize) -> Vec<Vec<u8>> {
    let c = |t| constant(t, key.len(), rounds, block_len);
    let mut padded = key.to_vec();
    padded.resize(2 * block_len, 0);
    // w[i + 2] is W_i.
    let mut w: Vec<Vec<u8>> = padded.chunks(block_len).map(Vec::from).collect();
    for i in 0..=rounds + 1 {
        let mixed = round(psi, &round(psi, &w[i + 1], &c(2 * i)), &c(2 * i + 1));
        w.push(add(&w[i], &mixed));
    }
    w.split_off(4)
}

pub fn encrypt(psi: Psi, keys: &[Vec<u8>], block: &[u8]) -> Vec<u8> {
    keys.iter()
        .fold(block.to_vec(), |state, key| round(psi, &state, key))
}

#[allow(dead_code, reason = "only the tests of `custom` need it")]
pub fn without_last_psi(psi: Psi, keys: &[Vec<u8>], block: &[u8]) -> Vec<u8> {
    let (last, others) = keys.split_last().unwrap();
    round(&<[u8]>::to_vec, &encrypt(psi, others, block), last)
}

/// With the default Ψ.
pub fn decrypt(keys: &[Vec<u8>], block: &[u8]) -> Vec<u8> {
    keys.iter()
        .rfold(block.to_vec(), |state, key| inverse_round(&state, key))
}

/// The standard cipher with `N`-byte keys, for use under the mode crates.
#[derive(Clone)]
pub struct Reference<N>(pub Vec<Vec<u8>>, std::marker::PhantomData<N>);

impl<N> Reference<N> {
    /// Like `LaiMassey256::with_any_key`: the key need not have `N` bytes.
    pub fn with_any_key(key: &[u8]) -> Self {
        Self(round_keys(&psi, key, 16, 16), std::marker::PhantomData)
    }
}

impl<N: ArraySize> KeySizeUser for Reference<N> {
    type KeySize = N;
}

impl<N: ArraySize> KeyInit for Reference<N> {
    fn new(key: &cipher::Key<Self>) -> Self {
        Self::with_any_key(key)
    }
}

impl<N> BlockSizeUser for Reference<N> {
    type BlockSize = U16;
}

impl<N> ParBlocksSizeUser for Reference<N> {
    type ParBlocksSize = U1;
}

impl<N> BlockCipherEncBackend for Reference<N> {
    fn encrypt_block(&self, mut block: InOut<'_, '_, cipher::Block<Self>>) {
        let output = encrypt(&psi, &self.0, block.get_in());
        block.get_out().copy_from_slice(&output);
    }
}

impl<N> BlockCipherDecBackend for Reference<N> {
    fn decrypt_block(&self, mut block: InOut<'_, '_, cipher::Block<Self>>) {
        let output = decrypt(&self.0, block.get_in());
        block.get_out().copy_from_slice(&output);
    }
}

impl<N> BlockCipherEncrypt for Reference<N> {
    fn encrypt_with_backend(&self, f: impl BlockCipherEncClosure<BlockSize = U16>) {
        f.call(self);
    }
}

impl<N> BlockCipherDecrypt for Reference<N> {
    fn decrypt_with_backend(&self, f: impl BlockCipherDecClosure<BlockSize = U16>) {
        f.call(self);
    }
}
