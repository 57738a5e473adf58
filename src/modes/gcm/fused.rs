//! GCM on carry-less multiplication.
//!
//! A message is cut into three parts:
//!
//! - The *head* is one batch. That batch also encrypts the block that masks the tag.
//! - Then come *chunks* of four groups, with the hash running between their rounds. Only `vaes512`
//!   has these: with 16 registers, hashing there is no quicker than hashing afterwards.
//! - The *tail* is the rest. It is encrypted as `Ctr` would, and hashed in a pass of its own.
//!
//! A short message is all head.

use super::{hash::Hash, key::HashKey, message::Message};
use crate::{
    backend::{Lanes, Token, bytes::Bytes, carryless::Carryless},
    standard::{Block, Keyed, Keystream},
};

#[derive(Clone, Copy)]
pub(super) struct Fused<'a, C> {
    pub(super) c: C,
    pub(super) keyed: &'a Keyed,
    pub(super) hash_key: &'a HashKey,
}

impl<'a, C: Carryless> Fused<'a, C> {
    const CHUNK_LEN: usize = Keystream::<C::Lanes>::CHUNK_LEN;
    const OVERLAPS: bool = Keystream::<C::Lanes>::OVERLAPS;

    /// Encrypts `data` and returns the tag.
    #[inline(always)]
    pub(super) fn encrypt(self, message: &Message<'_>, mut data: Bytes<'_, '_>) -> Block {
        let mut hash = self.start_hash(message);
        let (len, head_len) = (data.len(), Self::head_len(data.len()));
        let mask = self.xor_head(message, data.reborrow().split_at(head_len).0);
        // The hash runs a chunk behind, on ciphertext that is already there.
        let mut hashed = 0;
        if head_len < len {
            let mut keystream = self.keystream(message, head_len);
            while Self::OVERLAPS && len - hashed >= 2 * Self::CHUNK_LEN {
                let (_, rest) = data.reborrow().split_at(hashed);
                let (previous, rest) = rest.split_at(Self::CHUNK_LEN);
                let (chunk, _) = rest.split_at(Self::CHUNK_LEN);
                keystream.xor_chunk(chunk, Some(previous.into_out()), &mut hash);
                hashed += Self::CHUNK_LEN;
            }
            self.xor_tail(message, hashed + head_len, data.reborrow());
        }
        hash.update(&data.get_out()[hashed..], Some(message.lengths));
        hash.tag(mask)
    }

    /// Decrypts `data` and returns the tag that it should have had.
    #[inline(always)]
    pub(super) fn decrypt(self, message: &Message<'_>, mut data: Bytes<'_, '_>) -> Block {
        let mut hash = self.start_hash(message);
        let (len, head_len) = (data.len(), Self::head_len(data.len()));
        let (head, _) = data.reborrow().split_at(head_len);
        hash.update(head.get_in(), (head_len == len).then_some(message.lengths));
        let mask = self.xor_head(message, head);
        if head_len < len {
            let (mut keystream, mut done) = (self.keystream(message, head_len), head_len);
            while Self::OVERLAPS && len - done >= Self::CHUNK_LEN {
                let (_, rest) = data.reborrow().split_at(done);
                keystream.xor_chunk(rest.split_at(Self::CHUNK_LEN).0, None, &mut hash);
                done += Self::CHUNK_LEN;
            }
            hash.update(&data.get_in()[done..], Some(message.lengths));
            self.xor_tail(message, done, data);
        }
        hash.tag(mask)
    }

    /// The tag of `ciphertext`, which is not decrypted.
    #[inline(always)]
    pub(super) fn tag(self, message: &Message<'_>, ciphertext: &[u8]) -> Block {
        let mask = self.keyed.encrypt_block(message.mask_counter.to_be_bytes());
        let mut hash = self.start_hash(message);
        hash.update(ciphertext, Some(message.lengths));
        hash.tag(mask)
    }

    #[inline(always)]
    fn start_hash(self, message: &Message<'_>) -> Hash<'a, C> {
        let mut hash = Hash::new(self.c, self.hash_key);
        hash.update(message.associated_data, None);
        hash
    }

    /// How much of a message of `len` bytes goes into the batch that makes the mask.
    #[inline(always)]
    fn head_len(len: usize) -> usize {
        let (most, vector) = (Keystream::<C::Lanes>::MAX_LEN_WITH_MASK, <C::Lanes>::BYTES);
        if len <= most {
            return len;
        }
        if Self::OVERLAPS {
            return Self::CHUNK_LEN;
        }
        // With 16 registers, five groups and the mask spill a word in every round. Four groups are
        // quicker then, unless that leaves the tail one more batch.
        let (four_groups, five_groups) = (Self::CHUNK_LEN - vector, most - most % vector);
        let batches_after = |head: usize| (len - head).div_ceil(most + size_of::<Block>());
        if <C::Lanes>::REGISTERS < 32 && batches_after(four_groups) == batches_after(five_groups) {
            four_groups
        } else {
            five_groups
        }
    }

    /// Returns the mask. Both directions share this one copy of the code.
    #[inline(always)]
    fn xor_head(self, message: &Message<'_>, head: Bytes<'_, '_>) -> Block {
        let l = self.c.lanes();
        l.enter(
            #[inline(always)]
            move || Keystream::xor_after_mask(l, self.keyed, message.mask_counter, head),
        )
    }

    #[inline(always)]
    fn keystream(self, message: &Message<'_>, offset: usize) -> Keystream<'a, C::Lanes> {
        Keystream::new(self.c.lanes(), self.keyed, message.counter_at(offset))
    }

    #[inline(always)]
    fn xor_tail(self, message: &Message<'_>, offset: usize, data: Bytes<'_, '_>) {
        if offset < data.len() {
            let (_, tail) = data.split_at(offset);
            self.keyed.xor_keystream(message.counter_at(offset), tail);
        }
    }
}
