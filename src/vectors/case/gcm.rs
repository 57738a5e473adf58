//! GCM (NIST SP 800-38D) with an IV of any length. The `aead` traits fix that length at compile time.

use alloc::vec::Vec;

use cipher::{BlockCipherEncrypt, InnerIvInit, StreamCipher, array::Array, consts::U16};
use ctr::{Ctr32BE, CtrCore};
use ghash::{GHash, universal_hash::UniversalHash};

type Block = Array<u8, U16>;

/// GCM under one key and one IV.
pub(in crate::vectors) struct AnyIvGcm<'a, C> {
    cipher: &'a C,
    hash: GHash,
    /// J0, whose encryption masks the tag. The message's keystream follows it.
    first_counter: Block,
}

impl<'a, C: BlockCipherEncrypt<BlockSize = U16>> AnyIvGcm<'a, C> {
    /// Gives `None` for an empty IV.
    pub fn new(cipher: &'a C, iv: &[u8]) -> Option<Self> {
        let mut hash_key = Block::default();
        cipher.encrypt_block(&mut hash_key);
        let hash = GHash::new(&hash_key);
        let first_counter = match iv.len() {
            0 => return None,
            12 => Block::from_iter(iv.iter().copied().chain(1u32.to_be_bytes())),
            _ => hash_with_lengths(hash.clone(), &[], iv),
        };
        Some(Self {
            cipher,
            hash,
            first_counter,
        })
    }

    /// Encrypts or decrypts.
    pub fn xor_keystream(&self, text: &[u8]) -> Vec<u8> {
        let mut stream =
            Ctr32BE::from_core(CtrCore::inner_iv_init(self.cipher, &self.first_counter));
        stream.apply_keystream(&mut Block::default());
        let mut output = text.to_vec();
        stream.apply_keystream(&mut output);
        output
    }

    /// The whole tag; a shorter one is its beginning.
    pub fn tag(&self, aad: &[u8], ciphertext: &[u8]) -> Block {
        let hash = hash_with_lengths(self.hash.clone(), aad, ciphertext);
        let mut mask = self.first_counter;
        self.cipher.encrypt_block(&mut mask);
        Block::from_fn(|i| hash[i] ^ mask[i])
    }
}

fn hash_with_lengths(mut hash: GHash, first: &[u8], second: &[u8]) -> Block {
    hash.update_padded(first);
    hash.update_padded(second);
    let bits = [first, second].map(|part| (8 * part.len() as u64).to_be_bytes());
    hash.update_padded(bits.as_flattened());
    hash.finalize()
}
