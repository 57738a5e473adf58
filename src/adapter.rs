//! Presents one direction of a keyed cipher as a back end of both generations of `cipher`.

use cipher::{
    Block, BlockCipherDecBackend, BlockCipherEncBackend, BlockSizeUser, InOut, InOutBuf, ParBlocks,
    ParBlocksSizeUser, array::ArraySize,
};

use crate::backend::bytes::{Bytes, flatten};

/// Encryption, or decryption, under one key.
pub(crate) trait BlockFunction {
    type BlockSize: ArraySize;
    /// The number of blocks that modes should hand over at once.
    type Batch: ArraySize;

    fn one_block(&self, block: Bytes<'_, '_>);
    fn many_blocks(&self, blocks: Bytes<'_, '_>);

    /// Exactly [`BlockFunction::Batch`] blocks.
    #[inline(always)]
    fn batch(&self, blocks: Bytes<'_, '_>) {
        self.many_blocks(blocks);
    }
}

pub(crate) struct Adapter<D>(pub(crate) D);

impl<D: BlockFunction> BlockSizeUser for Adapter<D> {
    type BlockSize = D::BlockSize;
}

impl<D: BlockFunction> ParBlocksSizeUser for Adapter<D> {
    type ParBlocksSize = D::Batch;
}

macro_rules! impl_backend {
    ($trait:ident: $one:ident, $batch:ident, $tail:ident) => {
        impl<D: BlockFunction> $trait for Adapter<D> {
            #[inline(always)]
            fn $one(&self, block: InOut<'_, '_, Block<Self>>) {
                self.0.one_block(block.into_buf());
            }

            #[inline(always)]
            fn $batch(&self, blocks: InOut<'_, '_, ParBlocks<Self>>) {
                self.0.batch(flatten(blocks.into_buf()));
            }

            #[inline(always)]
            fn $tail(&self, blocks: InOutBuf<'_, '_, Block<Self>>) {
                self.tail(flatten(blocks));
            }
        }
    };
}

impl_backend!(BlockCipherEncBackend: encrypt_block, encrypt_par_blocks, encrypt_tail_blocks);
impl_backend!(BlockCipherDecBackend: decrypt_block, decrypt_par_blocks, decrypt_tail_blocks);

impl<D: BlockFunction> Adapter<D> {
    #[inline(always)]
    fn tail(&self, blocks: Bytes<'_, '_>) {
        if !blocks.is_empty() {
            self.0.many_blocks(blocks);
        }
    }
}

/// Overrides a trait's methods on slices, which would call the kernel once for each batch, with
/// calls of the method named `$in_place` on the type's first field.
macro_rules! slice_methods {
    ($cipher:ident, $flatten:ident: $in_place:ident, $inout:ident, $b2b:ident) => {
        #[inline]
        fn $inout(&self, blocks: $cipher::inout::InOutBuf<'_, '_, $cipher::Block<Self>>) {
            self.0.$in_place($crate::backend::bytes::$flatten(blocks));
        }

        #[inline]
        fn $in_place(&self, blocks: &mut [$cipher::Block<Self>]) {
            self.0
                .$in_place($crate::backend::bytes::$flatten(blocks.into()));
        }

        #[inline]
        fn $b2b(
            &self,
            input: &[$cipher::Block<Self>],
            output: &mut [$cipher::Block<Self>],
        ) -> Result<(), $cipher::inout::NotEqualError> {
            let blocks = $cipher::inout::InOutBuf::new(input, output)?;
            self.0.$in_place($crate::backend::bytes::$flatten(blocks));
            Ok(())
        }
    };
}
pub(crate) use slice_methods;

#[cfg(feature = "cipher04")]
mod generation04 {
    use cipher04::{
        ArrayLength, Block, BlockBackend, BlockSizeUser, ParBlocks, ParBlocksSizeUser,
        inout::{InOut, InOutBuf},
    };

    use super::{Adapter, BlockFunction};
    use crate::backend::bytes::flatten04;

    impl<D: BlockFunction<BlockSize: ArrayLength<u8>>> BlockSizeUser for Adapter<D> {
        type BlockSize = D::BlockSize;
    }

    impl<D> ParBlocksSizeUser for Adapter<D>
    where
        D: BlockFunction<BlockSize: ArrayLength<u8>, Batch: ArrayLength<Block<Self>>>,
    {
        type ParBlocksSize = D::Batch;
    }

    impl<D> BlockBackend for Adapter<D>
    where
        D: BlockFunction<BlockSize: ArrayLength<u8>, Batch: ArrayLength<Block<Self>>>,
    {
        #[inline(always)]
        fn proc_block(&mut self, mut block: InOut<'_, '_, Block<Self>>) {
            let mut copy = block.clone_in();
            self.0.one_block(copy.as_mut_slice().into());
            *block.get_out() = copy;
        }

        #[inline(always)]
        fn proc_par_blocks(&mut self, blocks: InOut<'_, '_, ParBlocks<Self>>) {
            self.0.batch(flatten04(blocks.into_buf()));
        }

        #[inline(always)]
        fn proc_tail_blocks(&mut self, blocks: InOutBuf<'_, '_, Block<Self>>) {
            self.tail(flatten04(blocks));
        }
    }
}
