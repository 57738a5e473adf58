//! GCM under one key, on the best path that the CPU and the buffer allow.
//!
//! Nothing here is generic, so it is compiled once, in this crate.

use aes_gcm::aead::{Error, Result};
use ghash::{GHash, universal_hash::UniversalHash};
use subtle::ConstantTimeEq;

#[cfg(vector_backends)]
use super::{fused::Fused, hash::Hash};
use super::{key::HashKey, message::Message};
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
    pub(super) fn encrypt(self, message: &Message<'_>, mut data: Bytes<'_, '_>) -> Block {
        dispatch_carryless!(self.keyed.backend(), c => self.fused(c).encrypt(message, data), else {
            self.xor_keystream(message, data.reborrow());
            self.tag_by_ghash_crate(message, data.get_out())
        })
    }

    #[cfg_attr(not(vector_backends), expect(unused_mut))]
    pub(super) fn decrypt(
        self,
        message: &Message<'_>,
        mut data: Bytes<'_, '_>,
        tag: &Block,
    ) -> Result<()> {
        let (authentic, decrypted) = dispatch_carryless!(self.keyed.backend(), c => {
            // In place, decryption can be undone, so it need not wait for the verdict. Another buffer's
            // old bytes could not be brought back.
            let in_place = data.get_in().as_ptr() == data.get_out().as_ptr();
            let expected = if in_place {
                self.fused(c).decrypt(message, data.reborrow())
            } else {
                self.fused(c).tag(message, data.get_in())
            };
            (tags_match(expected, tag), in_place)
        }, else {
            (tags_match(self.tag_by_ghash_crate(message, data.get_in()), tag), false)
        });
        if authentic != decrypted {
            self.xor_keystream(message, data);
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

    fn xor_keystream(self, message: &Message<'_>, data: Bytes<'_, '_>) {
        self.keyed.xor_keystream(message.counter_at(0), data);
    }

    fn tag_by_ghash_crate(self, message: &Message<'_>, ciphertext: &[u8]) -> Block {
        let mask = self.keyed.encrypt_block(message.mask_counter.to_be_bytes());
        let mut hash = GHash::new((&self.hash_key.0[0]).into());
        hash.update_padded(message.associated_data);
        hash.update_padded(ciphertext);
        hash.update(&[message.lengths.into()]);
        (u128::from_ne_bytes(hash.finalize().0) ^ u128::from_ne_bytes(mask)).to_ne_bytes()
    }
}

/// The verdict is public; where the tags differ is not.
#[inline(always)]
fn tags_match(expected: Block, given: &Block) -> bool {
    u128::from_ne_bytes(expected)
        .ct_eq(&u128::from_ne_bytes(*given))
        .into()
}
