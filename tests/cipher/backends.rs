//! Every back end against the reference, through every way of passing blocks.

use lai_massey::{
    Backend, LaiMassey256,
    cipher::{Array, BlockCipherDecrypt, BlockCipherEncrypt, consts::U32},
};
use proptest::prelude::*;

use crate::{
    lengths_around_thresholds, longest_test_len, random_bytes, reference::Reference, seeded,
};

/// Checks both directions: in place, buffer to buffer and singly, `offset` bytes off alignment.
///
/// Each buffer ends where its allocation does, so that a memory checker sees any overrun.
pub fn assert_blocks<C: BlockCipherEncrypt + BlockCipherDecrypt>(
    cipher: &C,
    plaintext: &[u8],
    ciphertext: &[u8],
    offset: usize,
) {
    let shifted = |bytes: &[u8]| [&vec![0xa5; offset][..], bytes].concat().into_boxed_slice();
    let (plain, encrypted) = (shifted(plaintext), shifted(ciphertext));
    let blank = shifted(&vec![0; plaintext.len()]);

    let mut data = plain.clone();
    cipher.encrypt_blocks(Array::slice_as_chunks_mut(&mut data[offset..]).0);
    assert_eq!(data, encrypted, "encrypting in place");
    cipher.decrypt_blocks(Array::slice_as_chunks_mut(&mut data[offset..]).0);
    assert_eq!(data, plain, "decrypting in place");

    let mut output = blank.clone();
    let target = Array::slice_as_chunks_mut(&mut output[offset..]).0;
    cipher
        .encrypt_blocks_b2b(Array::slice_as_chunks(&plain[offset..]).0, target)
        .unwrap();
    assert_eq!(output, encrypted, "encrypting to another buffer");
    let mut output = blank;
    let target = Array::slice_as_chunks_mut(&mut output[offset..]).0;
    cipher
        .decrypt_blocks_b2b(Array::slice_as_chunks(&encrypted[offset..]).0, target)
        .unwrap();
    assert_eq!(output, plain, "decrypting to another buffer");

    let pairs = Array::slice_as_chunks(&plain[offset..])
        .0
        .iter()
        .zip(Array::slice_as_chunks(&encrypted[offset..]).0);
    for (plain, encrypted) in pairs.take(3) {
        let mut block = Array::default();
        cipher.encrypt_block_b2b(plain, &mut block);
        assert_eq!(&block, encrypted, "encrypting one block");
        cipher.decrypt_block(&mut block);
        assert_eq!(&block, plain, "decrypting one block");
    }
}

/// The same through the traits of `cipher` 0.4.
#[cfg(feature = "cipher04")]
pub fn assert_blocks04<C>(cipher: &C, plaintext: &[u8], ciphertext: &[u8])
where
    C: lai_massey::cipher04::BlockEncrypt + lai_massey::cipher04::BlockDecrypt,
{
    use lai_massey::cipher04::Block;
    let blocks = |bytes: &[u8]| -> Vec<Block<C>> {
        bytes
            .chunks(C::block_size())
            .map(Block::<C>::clone_from_slice)
            .collect()
    };
    let (plain, encrypted) = (blocks(plaintext), blocks(ciphertext));
    let mut data = blocks(&vec![0; plaintext.len()]);
    cipher.encrypt_blocks_b2b(&plain, &mut data).unwrap();
    assert_eq!(data, encrypted);
    cipher.decrypt_blocks(&mut data);
    assert_eq!(data, plain);
    if let Some(block) = data.first_mut() {
        cipher.encrypt_block(block);
        assert_eq!(*block, encrypted[0]);
        cipher.decrypt_block(block);
        assert_eq!(*block, plain[0]);
    }
}

/// A key, a plaintext and the reference's ciphertext.
fn case(seed: u64, key_len: usize, blocks: usize) -> [Vec<u8>; 3] {
    let (key, plaintext) = (
        random_bytes(seed, key_len),
        random_bytes(!seed, 16 * blocks),
    );
    let mut ciphertext = plaintext.clone();
    Reference::<U32>::with_any_key(&key)
        .encrypt_blocks(Array::slice_as_chunks_mut(&mut ciphertext).0);
    [key, plaintext, ciphertext]
}

proptest! {
    #![proptest_config(seeded(48))]

    /// One type serves here, so that the checks are compiled once. The known answers go through each type.
    #[test]
    fn keys_of_every_size(seed: u64, blocks in 0..=200usize, offset in 0..64usize) {
        for key_len in [16, 24, 32] {
            let [key, plaintext, ciphertext] = case(seed, key_len, blocks);
            for backend in Backend::available() {
                let cipher = LaiMassey256::with_any_key(&key, backend).unwrap();
                assert_blocks(&cipher, &plaintext, &ciphertext, offset);
                #[cfg(feature = "cipher04")]
                assert_blocks04(&cipher, &plaintext, &ciphertext);
            }
        }
    }
}

#[test]
fn every_length_around_each_threshold() {
    let [key, plaintext, ciphertext] = case(1, 32, longest_test_len() / 16);
    for backend in Backend::available() {
        let cipher = LaiMassey256::with_any_key(&key, backend).unwrap();
        for len in lengths_around_thresholds(backend, 16) {
            assert_blocks(&cipher, &plaintext[..len], &ciphertext[..len], len / 16 % 7);
        }
    }
}
