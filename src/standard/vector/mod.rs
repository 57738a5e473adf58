//! The standard cipher on the AES instructions, for any vector width.

mod batch;
mod job;
mod layout;
mod single;

use job::{Blocks, Counters};

use super::kernel::{Block, Constants, Kernel, RoundKeys};
use crate::backend::{Lanes, bytes::Bytes};

impl<L: Lanes> Kernel for L {
    type Batch = L::Batch;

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
        batch::run::<ENCRYPT, L>(self, keys, Blocks, blocks);
    }

    #[inline(always)]
    fn batch<const ENCRYPT: bool>(self, keys: &RoundKeys, blocks: Bytes<'_, '_>) {
        batch::run_one_batch::<ENCRYPT, L>(self, keys, blocks);
    }

    #[inline(always)]
    fn xor_keystream(self, keys: &RoundKeys, counter: u128, data: Bytes<'_, '_>) {
        batch::run::<true, L>(self, keys, Counters::new(self, counter), data);
    }
}
