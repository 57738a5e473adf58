//! The generic scheme, used as an outside crate would.

use std::{collections::HashSet, convert::Infallible};

use lai_massey::{
    permutation::{self, families},
    scheme::{LaiMassey, Orthomorphism},
};

use crate::support::{Random, Vector, all_points, gf, index_of, minus, plus, refusal};

/// Bit strings under XOR, with any Ψ and its inverse.
#[derive(Clone, Copy)]
struct Xor(fn(u64) -> u64, fn(u64) -> u64);

impl Orthomorphism for Xor {
    type Half = u64;
    type Error = Infallible;

    fn add(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    fn sub(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    fn apply(&self, x: &u64) -> u64 {
        self.0(*x)
    }

    fn invert(&self, y: &u64) -> u64 {
        self.1(*y)
    }
}

const LOW: u64 = 0x0000_ffff_0000_ffff;
/// FOX's `or`, (a, b) → (b, a + b), on each 32-bit word.
const OR: Xor = Xor(
    |x| (x & LOW) << 16 | (x >> 16 ^ x) & LOW,
    |y| (y << 16 ^ y) & !LOW | (y >> 16) & LOW,
);

fn scramble(key: &u64, x: &u64) -> u64 {
    (x ^ key)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        .rotate_left(29)
        .wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

#[test]
fn the_shapes_of_fox64_and_fox128_can_be_built() {
    let keys = Vec::from_iter(1..=16);
    let or = |x: u32| x << 16 | (x >> 16 ^ x) & 0xffff;
    let join = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
    // FOX128 mixes its four words in two pairs through one function; FOX64 has only the second pair.
    for used in [u64::MAX, u32::MAX.into()] {
        let f = move |key: &u64, delta: &u64| scramble(key, delta) & used;
        let mut words = [1, 2, 3, 4].map(|i| 0x0123_4567 * i);
        let halves = |[a, b, c, d]: [u32; 4]| (join(a, c) & used, join(b, d) & used);
        let plaintext = halves(words);
        for key in &keys {
            let [a, b, c, d] = words;
            let t = f(key, &(join(a ^ b, c ^ d) & used));
            let (t0, t1) = ((t >> 32) as u32, t as u32);
            let psi = |x| if *key < 16 { or(x) } else { x };
            words = [psi(a ^ t0), b ^ t0, psi(c ^ t1), d ^ t1];
        }
        let fox = LaiMassey::new(OR, f).without_last_psi();
        assert_eq!(fox.encrypt(plaintext, &keys), Ok(halves(words)));
        assert_eq!(fox.decrypt(halves(words), &keys), Ok(plaintext));
        assert_eq!(fox.encrypt(plaintext, &[]), Ok(plaintext));
    }
}

#[test]
fn without_an_orthomorphism_a_difference_passes_every_round() {
    let (keys, delta) = (Vec::from_iter(1..=16), 0x8000_0001);
    let differences = |psi| {
        let cipher = LaiMassey::new(psi, scramble);
        HashSet::<_>::from_iter((0..1000).map(|i| {
            let (left, right) = (scramble(&0, &i), scramble(&1, &i));
            let (Ok(a), Ok(b)) = (
                cipher.encrypt((left, right), &keys),
                cipher.encrypt((left ^ delta, right ^ delta), &keys),
            );
            (a.0 ^ b.0, a.1 ^ b.1)
        }))
    };
    assert_eq!(
        differences(Xor(|x| x, |y| y)),
        HashSet::from([(delta, delta)])
    );
    assert_eq!(differences(OR).len(), 1000);
}

#[test]
fn a_checked_psi_makes_a_cipher_in_any_characteristic() {
    for field in [3, 4, 5].map(gf) {
        let map = families::generate(&field, 4, 2, 1).unwrap().map().clone();
        let psi = permutation::Orthomorphism::new(map).unwrap();
        let (mut random, halves) = (Random::new(&field, 1), all_points(&field, 4));
        let table = Vec::from_iter(halves.iter().map(|_| random.vector(4)));
        let f = |key: &Vector, delta: &Vector| {
            table[index_of(&field, &plus(&field, key, delta))].clone()
        };
        let cipher = LaiMassey::new(psi.clone().into_vartime(), f);
        let keys = [(); 5].map(|()| random.vector(4));
        for left in halves {
            let right = random.vector(4);
            let t = f(&keys[0], &minus(&field, &left, &right));
            let after_one = (
                psi.evaluate(&plus(&field, &left, &t)).unwrap(),
                plus(&field, &right, &t),
            );
            let block = (left, right);
            assert_eq!(cipher.round(block.clone(), &keys[0]).unwrap(), after_one);
            assert_eq!(
                cipher.inverse_round(after_one.clone(), &keys[0]).unwrap(),
                block
            );
            let ciphertext = cipher.encrypt(block.clone(), &keys).unwrap();
            assert_eq!(cipher.encrypt(after_one, &keys[1..]).unwrap(), ciphertext);
            assert_eq!(cipher.decrypt(ciphertext, &keys).unwrap(), block);
        }
    }
}

#[test]
fn halves_and_round_values_outside_the_group_are_refused() {
    let map = families::linear_orthomorphism(&gf(3), 2)
        .unwrap()
        .map()
        .clone();
    let psi = permutation::Orthomorphism::new(map).unwrap().into_vartime();
    let cipher = LaiMassey::new(psi, |key: &Vector, _: &Vector| key.clone());
    let good = || vec![1, 2];
    assert!(refusal(cipher.encrypt((vec![1], good()), &[good()])).contains("1, not 2"));
    assert!(refusal(cipher.decrypt((good(), vec![0, 3]), &[])).contains("not in GF(3)"));
    assert!(refusal(cipher.round((good(), good()), &vec![0; 3])).contains("3, not 2"));
}
