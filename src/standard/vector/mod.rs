//! The standard cipher on the AES instructions, for any vector width.

mod batch;
mod job;
#[cfg(feature = "aead")]
mod keystream;
mod layout;
#[cfg(feature = "alloc")]
mod shortened;
mod single;

use batch::{Runner, group_len};
use cipher::typenum::Unsigned;
use job::{Blocks, Counters};
#[cfg(feature = "aead")]
pub(crate) use keystream::{Alongside, Keystream};

#[cfg(feature = "alloc")]
use super::kernel::Shortened;
use super::kernel::{Block, Constants, Kernel, RoundKeys};
use crate::backend::{Lanes, bytes::Bytes};

impl<L: Lanes> Kernel for L {
    /// `ctr` and `cbc` run what follows the last full batch singly, so a larger one slows short
    /// messages. Of 4, 8, 16 and 32, this has the best geometric mean from 64 bytes to 16 KiB.
    type Batch = cipher::consts::U16;

    fn thresholds(self) -> (usize, usize) {
        (group_len::<L>(), batch::steady_from::<L>())
    }

    #[inline(always)]
    fn expand_key(self, key: &[u8], constants: &Constants, keys: &mut RoundKeys) {
        single::expand_key(self.narrow(), key, constants, keys);
    }

    #[inline(always)]
    fn block<const ENCRYPT: bool>(self, keys: &RoundKeys, block: Block) -> Block {
        if ENCRYPT {
            single::encrypt(self.narrow(), keys, block)
        } else {
            single::decrypt(self.narrow(), keys, block)
        }
    }

    #[inline(always)]
    fn blocks<const ENCRYPT: bool>(self, keys: &RoundKeys, blocks: Bytes<'_, '_>) {
        Runner::<L, _, ENCRYPT> {
            l: self,
            keys,
            job: Blocks,
        }
        .run(blocks);
    }

    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn shortened<const ENCRYPT: bool>(
        self,
        keys: &RoundKeys,
        shape: Shortened,
        blocks: Bytes<'_, '_>,
    ) {
        shortened::run::<ENCRYPT, L>(self, keys, shape, blocks);
    }

    #[inline(always)]
    fn batch<const ENCRYPT: bool>(self, keys: &RoundKeys, blocks: Bytes<'_, '_>) {
        let mut runner = Runner::<L, _, ENCRYPT> {
            l: self,
            keys,
            job: Blocks,
        };
        if const { 16 * Self::Batch::USIZE == group_len::<L>() } {
            runner.groups::<1, true>(blocks);
        } else if const { 16 * Self::Batch::USIZE == 2 * group_len::<L>() } {
            runner.groups::<2, true>(blocks);
        } else {
            debug_assert_eq!(blocks.len(), 4 * group_len::<L>());
            runner.groups::<4, true>(blocks);
        }
    }

    #[inline(always)]
    fn xor_keystream(self, keys: &RoundKeys, counter: u128, data: Bytes<'_, '_>) {
        Runner::<L, _, true> {
            l: self,
            keys,
            job: Counters::new(self, counter),
        }
        .run(data);
    }
}
