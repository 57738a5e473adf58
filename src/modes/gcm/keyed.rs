//! GCM under one key, on the best path that the CPU and the buffer allow.
//!
//! Nothing here is generic, so it is compiled once, in this crate.

use aes_gcm::aead::{Error, Result};
use subtle::ConstantTimeEq;

#[cfg(vector_backends)]
use super::{fused::Fused, hash::Hash};
use super::{key::HashKey, message::Message, portable_hash};
use crate::{
    backend::{bytes::Bytes, dispatch_carryless},
    standard::{Block, Keyed},
};

pub(super) fn hash_key(keyed: &Keyed) -> HashKey {
    let mut key = HashKey::ZERO;
    dispatch_carryless!(keyed.backend(), c => {
        Hash::expand_key(c, keyed.encrypt_block([0; 16]), &mut key)
    }, else {
        key.0[0] = keyed.encrypt_block([0; 16])
    });
    // A move would leave the original behind on the stack.
    key.clone()
}

#[derive(Clone, Copy)]
pub(super) struct KeyedGcm<'a> {
    pub(super) keyed: &'a Keyed,
    pub(super) hash_key: &'a HashKey,
}

impl<'a> KeyedGcm<'a> {
    /// Returns the tag.
    pub(super) fn encrypt(self, message: &Message<'_>, data: Bytes<'_, '_>) -> Block {
        dispatch_carryless!(self.keyed.backend(), c => self.fused(c).encrypt(message, data), else {
            self.encrypt_in_two_passes(message, data)
        })
    }

    pub(super) fn decrypt(
        self,
        message: &Message<'_>,
        mut data: Bytes<'_, '_>,
        tag: &Block,
    ) -> Result<()> {
        // In place, decryption can be undone, so it need not wait for the verdict. Another buffer's
        // old bytes could not be brought back.
        let decrypted = data.get_in().as_ptr() == data.get_out().as_ptr();
        let authentic = dispatch_carryless!(self.keyed.backend(), c => {
            let expected = if decrypted {
                self.fused(c).decrypt(message, data.reborrow())
            } else {
                self.fused(c).tag(message, data.get_in())
            };
            tags_match(expected, tag)
        }, else {
            tags_match(self.tag_in_two_passes(message, data.reborrow(), decrypted), tag)
        });
        // An authentic message is still to be decrypted, or a forged one to be encrypted again.
        if authentic != decrypted {
            self.keyed.xor_keystream(message.counter_at(0), data);
        }
        if authentic { Ok(()) } else { Err(Error) }
    }

    #[cfg(vector_backends)]
    #[inline(always)]
    fn fused<C>(self, c: C) -> Fused<'a, C> {
        Fused {
            c,
            keyed: self.keyed,
            hash_key: self.hash_key,
        }
    }

    #[inline(never)]
    fn encrypt_in_two_passes(self, message: &Message<'_>, mut data: Bytes<'_, '_>) -> Block {
        let mask = self
            .keyed
            .xor_after_mask(message.mask_counter, data.reborrow());
        xor(self.portable_hash(message, data.get_out()), mask)
    }

    /// The tag that the ciphertext `data` should have.
    #[inline(never)]
    fn tag_in_two_passes(
        self,
        message: &Message<'_>,
        data: Bytes<'_, '_>,
        also_decrypt: bool,
    ) -> Block {
        let hash = self.portable_hash(message, data.get_in());
        let len = if also_decrypt { data.len() } else { 0 };
        xor(
            hash,
            self.keyed
                .xor_after_mask(message.mask_counter, data.split_at(len).0),
        )
    }

    fn portable_hash(self, message: &Message<'_>, ciphertext: &[u8]) -> Block {
        let parts = [message.associated_data, ciphertext, &message.lengths];
        portable_hash::ghash(&self.hash_key.0[0], &parts)
    }
}

fn xor(a: Block, b: Block) -> Block {
    (u128::from_ne_bytes(a) ^ u128::from_ne_bytes(b)).to_ne_bytes()
}

/// The verdict is public; where the tags differ is not.
#[inline(always)]
fn tags_match(expected: Block, given: &Block) -> bool {
    u128::from_ne_bytes(expected)
        .ct_eq(&u128::from_ne_bytes(*given))
        .into()
}
