//! The four tests of NIST's AESAVS for a standard type.

use alloc::{format, vec, vec::Vec};

use crate::{
    standard::StandardCipher,
    vectors::rsp::{self, Direction},
};
use cipher::{Block, Key, array::Array};

use super::writing::{DIRECTIONS, GeneratedFile, ResponseFile, arbitrary};

/// NIST's one to ten blocks, then lengths on both sides of the batches of wide implementations.
const BLOCK_COUNTS: [usize; 17] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 16, 17, 33, 63, 65, 129];
const MONTE_CARLO_RECORDS: usize = 100;

pub fn all<C: StandardCipher>() -> [GeneratedFile; 4] {
    [
        file::<C>("VarKey", variable_key::<C>),
        file::<C>("VarTxt", variable_text::<C>),
        file::<C>("MMT", multi_block::<C>),
        file::<C>("MCT", monte_carlo::<C>),
    ]
}

/// `write` adds the records of one direction, and is given a label for its arbitrary bytes.
fn file<C: StandardCipher>(
    test: &str,
    write: fn(&mut ResponseFile, Direction, &str),
) -> GeneratedFile {
    let bits = 8 * C::key_size();
    let mut file = ResponseFile::new(&[
        &format!("LaiMassey{bits} {test} test data for ECB"),
        "State : Encrypt and Decrypt",
        &format!("Key Length : {bits}"),
    ]);
    for direction in DIRECTIONS {
        file.section(direction);
        write(
            &mut file,
            direction,
            &format!("{test} {bits} {direction:?}"),
        );
    }
    file.finish(format!("ECB{test}{bits}.rsp"))
}

fn known_answer<C: StandardCipher>(file: &mut ResponseFile, key: &[u8], plaintext: &[u8]) {
    let cipher = C::new(&Key::<C>::from_fn(|i| key[i]));
    let mut ciphertext = plaintext.to_vec();
    cipher.encrypt_blocks(Array::slice_as_chunks_mut(&mut ciphertext).0);
    file.record(key, plaintext, &ciphertext, "");
}

/// 80 00 … 00, c0 00 … 00, and so on up to ff ff … ff.
fn leading_ones(len: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..8 * len).scan(vec![0; len], |bytes, bit| {
        bytes[bit / 8] |= 0x80 >> (bit % 8);
        Some(bytes.clone())
    })
}

fn variable_key<C: StandardCipher>(file: &mut ResponseFile, _: Direction, _: &str) {
    for key in leading_ones(C::key_size()) {
        known_answer::<C>(file, &key, &Block::<C>::default());
    }
}

fn variable_text<C: StandardCipher>(file: &mut ResponseFile, _: Direction, _: &str) {
    for plaintext in leading_ones(C::block_size()) {
        known_answer::<C>(file, &Key::<C>::default(), &plaintext);
    }
}

fn multi_block<C: StandardCipher>(file: &mut ResponseFile, _: Direction, label: &str) {
    for blocks in BLOCK_COUNTS {
        let bytes = arbitrary(
            &format!("{label} {blocks}"),
            C::key_size() + blocks * C::block_size(),
        );
        let (key, plaintext) = bytes.split_at(C::key_size());
        known_answer::<C>(file, key, plaintext);
    }
}

fn monte_carlo<C: StandardCipher>(file: &mut ResponseFile, direction: Direction, label: &str) {
    let start = arbitrary(label, C::key_size() + C::block_size());
    let mut next_key = Key::<C>::from_fn(|i| start[i]);
    let mut block = Block::<C>::from_fn(|i| start[C::key_size() + i]);
    for _ in 0..MONTE_CARLO_RECORDS {
        let (key, input) = (next_key.clone(), block);
        rsp::monte_carlo(&C::new(&key), direction, &mut next_key, &mut block);
        match direction {
            Direction::Encrypt => file.record(&key, &input, &block, ""),
            Direction::Decrypt => file.record(&key, &block, &input, ""),
        }
    }
}
