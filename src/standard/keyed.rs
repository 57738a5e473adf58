//! Round keys and a back end: what the three standard types have in common.

use cipher::consts::U16;
use zeroize::optimization_barrier;

use super::kernel::{Block, Constants, Kernel, RoundKey, RoundKeys};
use crate::{
    adapter::{Adapter, BlockFunction},
    backend::{Backend, bytes::Bytes, dispatch},
};

/// The methods that take many blocks are not generic on purpose: they are compiled once, here, and
/// their speed does not depend on what a downstream crate inlines.
#[derive(Clone)]
#[repr(C, align(16))]
pub(crate) struct Keyed {
    pub(super) keys: RoundKeys,
    pub(super) backend: Backend,
}

impl Keyed {
    pub(super) fn new(key: &[u8], constants: &Constants, backend: Backend) -> Self {
        dispatch!(backend, kernel => {
            let mut keys = RoundKeys::default();
            kernel.expand_key(key, constants, &mut keys);
            // A move would leave the original behind on the stack.
            let keyed = Self { keys: keys.clone(), backend };
            keys = RoundKeys::default();
            optimization_barrier(&keys);
            keyed
        })
    }

    #[inline(always)]
    pub(crate) fn backend(&self) -> Backend {
        self.backend
    }

    pub(crate) fn encrypt_block(&self, block: Block) -> Block {
        dispatch!(self.backend, kernel => kernel.block::<true>(&self.keys, block))
    }

    pub(super) fn encrypt_blocks(&self, blocks: Bytes<'_, '_>) {
        dispatch!(self.backend, kernel => kernel.blocks::<true>(&self.keys, blocks));
    }

    pub(super) fn decrypt_blocks(&self, blocks: Bytes<'_, '_>) {
        dispatch!(self.backend, kernel => kernel.blocks::<false>(&self.keys, blocks));
    }

    /// See [`Kernel::xor_keystream`].
    pub(crate) fn xor_keystream(&self, counter: u128, data: Bytes<'_, '_>) {
        dispatch!(self.backend, kernel => kernel.xor_keystream(&self.keys, counter, data));
    }

    /// Returns the encryption of `counter`, and XORs `data` with the keystream that follows it.
    #[cfg(feature = "aead")]
    pub(crate) fn xor_after_mask(&self, counter: u128, data: Bytes<'_, '_>) -> Block {
        if self.backend != Backend::PORTABLE {
            self.xor_keystream(counter + 1, data);
            return self.encrypt_block(counter.to_be_bytes());
        }
        // A block alone takes almost as long as a short message, so the mask joins its batch.
        let mut mask = Block::default();
        crate::backend::with_data_independent_timing(|| {
            super::portable::xor_keystream(&self.keys, counter, Some(&mut mask), data);
        });
        mask
    }

    #[inline(always)]
    pub(super) fn adapter<const ENCRYPT: bool, K: Kernel>(
        &self,
        kernel: K,
    ) -> Adapter<OnKernel<'_, K, ENCRYPT>> {
        Adapter(OnKernel {
            keyed: self,
            kernel,
        })
    }
}

impl Drop for Keyed {
    #[inline]
    fn drop(&mut self) {
        // `Zeroize` would write one byte at a time.
        for key in &mut self.keys.rounds {
            *key = RoundKey::default();
            optimization_barrier(key);
        }
        self.keys.first_p = Default::default();
        optimization_barrier(&self.keys);
    }
}

pub(super) struct OnKernel<'a, K, const ENCRYPT: bool> {
    keyed: &'a Keyed,
    kernel: K,
}

impl<K: Kernel, const ENCRYPT: bool> BlockFunction for OnKernel<'_, K, ENCRYPT> {
    type BlockSize = U16;
    type Batch = K::Batch;

    /// Inlined into the mode, so that a chained block stays in its register.
    #[inline(always)]
    fn one_block(&self, mut block: Bytes<'_, '_>) {
        let mut input = [0; 16];
        input.copy_from_slice(block.get_in());
        let output = self.kernel.block::<ENCRYPT>(&self.keyed.keys, input);
        block.get_out().copy_from_slice(&output);
    }

    #[inline(always)]
    fn batch(&self, blocks: Bytes<'_, '_>) {
        self.kernel.batch::<ENCRYPT>(&self.keyed.keys, blocks);
    }

    #[inline(always)]
    fn many_blocks(&self, blocks: Bytes<'_, '_>) {
        if ENCRYPT {
            self.keyed.encrypt_blocks(blocks);
        } else {
            self.keyed.decrypt_blocks(blocks);
        }
    }
}
