//! The parts of a cipher that an attack needs, on every kind of tables.

use lai_massey::{
    algebra::Field,
    cipher::{
        Array, BlockCipherEncrypt,
        consts::{U8, U16, U32},
    },
    custom::{BlockLen, CustomCipher, Error, Tables},
    permutation::{CompletePermutation, families},
};

use super::{all_tables, evaluate};
use crate::{backends::assert_blocks, random_bytes, reference};

fn dense(half_len: usize) -> CompletePermutation {
    families::generate(&Field::new(16).unwrap(), 2 * half_len, 2, 3).unwrap()
}

fn assert_chosen_round_keys<B: BlockLen>(psi: &CompletePermutation) {
    let (bytes, plaintext) = (random_bytes(1, 3 * B::USIZE), random_bytes(2, 3 * B::USIZE));
    let keys = Vec::from_iter(bytes.chunks(B::USIZE).map(Vec::from));
    let of_half = |half: &[u8]| evaluate(psi, half);
    let blocks = || plaintext.chunks(B::USIZE);
    let whole =
        Vec::from_iter(blocks().flat_map(|block| reference::encrypt(&of_half, &keys, block)));
    let short = blocks().flat_map(|block| reference::without_last_psi(&of_half, &keys, block));
    let short = Vec::from_iter(short);
    for tables in all_tables(psi) {
        let round_keys = Array::slice_as_chunks(&bytes).0;
        let cipher = CustomCipher::<B>::from_round_keys(&tables, round_keys).unwrap();
        assert_eq!((cipher.rounds(), cipher.round_keys()), (3, round_keys));
        assert_blocks(&cipher, &plaintext, &whole, 0);
        assert_blocks(&cipher.without_last_psi(), &plaintext, &short, 0);
    }
}

#[test]
fn chosen_round_keys_with_and_without_the_last_psi() {
    assert_chosen_round_keys::<U8>(&dense(4));
    assert_chosen_round_keys::<U16>(&dense(8));
    assert_chosen_round_keys::<U16>(&families::default_psi(8).unwrap());
    assert_chosen_round_keys::<U32>(&dense(16));
}

#[test]
fn psi_its_inverse_and_f_on_half_blocks() {
    let default = families::default_psi(8).unwrap();
    for (psi, half_len) in [(dense(4), 4), (dense(8), 8), (default, 8), (dense(16), 16)] {
        let (halves, key) = (random_bytes(1, 7 * half_len), random_bytes(2, 2 * half_len));
        let images = halves.chunks(half_len).flat_map(|x| evaluate(&psi, x));
        let outputs = halves.chunks(half_len).flat_map(|x| reference::f(x, &key));
        // A pair and an odd one, past the 8 KiB that go to an engine at once.
        let long = (8 << 10) + 3 * half_len;
        let [halves, images, outputs] = [halves.clone(), images.collect(), outputs.collect()]
            .map(|text| text.repeat(long.div_ceil(text.len())));
        for tables in all_tables(&psi) {
            for len in [0, 3 * half_len, long] {
                let mut data = halves[..len].to_vec();
                tables.apply_psi(&mut data).unwrap();
                assert!(data == images[..len], "Ψ, {tables:?}");
                tables.invert_psi(&mut data).unwrap();
                assert!(data == halves[..len], "Ψ⁻¹, {tables:?}");
                tables.apply_f(&key, &mut data).unwrap();
                assert!(data == outputs[..len], "F, {tables:?}");
            }
        }
    }
}

#[test]
fn a_trace_of_many_blocks_joins_their_traces() {
    let tables = Tables::new(&dense(8)).unwrap();
    let whole = CustomCipher::<U16>::new(&tables, &[7; 16], 3).unwrap();
    for cipher in [whole.without_last_psi(), whole] {
        let mut blocks = [[1; 16], [0; 16]].map(Array::from);
        blocks[0][3] = 9;
        let joined = cipher.trace_encrypt_blocks(&blocks);
        let [first, second] = blocks.map(|block| cipher.trace_encrypt(&block));
        assert_eq!(joined.len(), 3);
        for ((both, a), b) in joined.iter().zip(&first).zip(&second) {
            assert_eq!((both.round(), both.round_key()), (a.round(), a.round_key()));
            assert_eq!(both.delta(), [a.delta(), b.delta()].concat());
            assert_eq!(both.t(), [a.t(), b.t()].concat());
            assert_eq!(both.state(), [a.state(), b.state()].concat());
        }

        let mut stepped = blocks;
        cipher.encrypt_round_by_round(&mut stepped, |_| ());
        cipher.encrypt_blocks(&mut blocks);
        assert_eq!(stepped, blocks);
        assert_eq!(joined[2].state(), Array::slice_as_flattened(&blocks));
        let undone = cipher.trace_decrypt(&blocks[0]);
        assert_eq!(
            (undone[0].t(), undone[0].state()),
            (first[2].t(), first[1].state())
        );
    }
}

#[test]
fn wrong_sizes_are_named_and_change_nothing() {
    let tables = Tables::new(&dense(8)).unwrap();
    for rounds in [0, 65] {
        let cipher = CustomCipher::<U16>::from_round_keys(&tables, &vec![Array::default(); rounds]);
        assert_eq!(cipher.unwrap_err(), Error::Rounds { rounds });
    }
    let cipher = CustomCipher::<U8>::from_round_keys(&tables, &[Array::default()]);
    assert!(matches!(cipher, Err(Error::BlockLen { requested: 8, .. })));

    let message = |result: Result<(), Error>| result.unwrap_err().to_string();
    let (mut data, partial) = (
        [1; 12],
        "the data is 12 bytes, not a whole number of 8-byte half blocks",
    );
    assert_eq!(message(tables.apply_psi(&mut data)), partial);
    assert_eq!(message(tables.invert_psi(&mut data)), partial);
    assert_eq!(message(tables.apply_f(&[0; 16], &mut data)), partial);
    let two_keys = tables.apply_f(&[0; 32], &mut data[..8]);
    assert_eq!(message(two_keys), "the round key is 32 bytes, not 16");
    assert_eq!(data, [1; 12]);
}
