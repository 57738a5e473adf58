//! `CustomCipher` and its traits.

use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use cipher::{
    AlgorithmName, Array, Block, BlockCipherDecClosure, BlockCipherDecrypt, BlockCipherEncClosure,
    BlockCipherEncrypt, BlockSizeUser,
    array::ArraySize,
    consts::{U8, U16, U32, U64},
};
use zeroize::ZeroizeOnDrop;

use super::{
    engine::Span,
    error::Error,
    keyed::Keyed,
    tables::Tables,
    trace::{RoundTrace, trace},
};
use crate::{
    adapter::{Adapter, BlockFunction, slice_methods},
    backend::bytes::Bytes,
};

/// A block size of the family: `U8`, `U16` or `U32` from [`cipher::consts`].
#[expect(private_bounds, reason = "this seals the trait")]
pub trait BlockLen: ArraySize + Sealed {}

trait Sealed {}

impl<B: ArraySize + Sealed> BlockLen for B {}
impl Sealed for U8 {}
impl Sealed for U16 {}
impl Sealed for U32 {}

/// The cipher with your own Ψ and blocks of `B` bytes.
///
/// A key alone cannot make one, so it has no `KeyInit`: hand it to a mode through `InnerIvInit`,
/// `InnerInit` or `From`. It runs in constant time unless its tables are `vartime`, and wipes its
/// round keys when dropped. Modes that take many blocks at once are far quicker than CBC encryption.
///
/// ```
/// use lai_massey::cipher::{InnerIvInit, StreamCipher, StreamCipherSeek, consts::U32};
/// use lai_massey::custom::{CustomCipher, Tables};
/// use lai_massey::permutation::families;
///
/// let tables = Tables::new(&families::default_psi(16)?)?;
/// let cipher = CustomCipher::<U32>::new(&tables, &[7; 32], 16)?;
/// let mut stream = ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(cipher, &[1; 32].into()));
///
/// let mut data = *b"attack at dawn";
/// stream.apply_keystream(&mut data);
/// assert_ne!(&data, b"attack at dawn");
/// stream.seek(0);
/// stream.apply_keystream(&mut data);
/// assert_eq!(&data, b"attack at dawn");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct CustomCipher<B: BlockLen>(Keyed, PhantomData<fn() -> B>);

impl<B: BlockLen> CustomCipher<B> {
    /// Runs the key schedule. The standard cipher has 16 rounds.
    ///
    /// # Errors
    /// If `B` is not the tables' block size, the key is not 16, 24 or 32 bytes or is longer than two
    /// blocks, or `rounds` is not from 1 to 64.
    pub fn new(tables: &Tables, key: &[u8], rounds: usize) -> Result<Self, Error> {
        Self::require_block_len(tables)?;
        Ok(Self(Keyed::new(tables, key, rounds)?, PhantomData))
    }

    /// A cipher **for study**, with a round for each of `round_keys` and no key schedule.
    ///
    /// The keys can be independent, as the bounds on trails assume. A slice of
    /// [`round_keys`](Self::round_keys) gives that run of rounds, and one key undoes a round under a guess.
    ///
    /// ```
    /// use lai_massey::cipher::{BlockCipherDecrypt, BlockCipherEncrypt, consts::U16};
    /// use lai_massey::custom::{CustomCipher, Tables};
    /// use lai_massey::permutation::families;
    ///
    /// let tables = Tables::new(&families::default_psi(8)?)?;
    /// let cipher = CustomCipher::<U16>::new(&tables, &[7; 16], 4)?;
    /// let last_round = CustomCipher::from_round_keys(&tables, &cipher.round_keys()[3..])?;
    ///
    /// let mut block = [0; 16].into();
    /// let trace = cipher.trace_encrypt(&block);
    /// cipher.encrypt_block(&mut block);
    /// last_round.decrypt_block(&mut block);
    /// assert_eq!(&block[..], trace[2].state());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If `B` is not the tables' block size, or there are not 1 to 64 keys.
    pub fn from_round_keys(tables: &Tables, round_keys: &[Array<u8, B>]) -> Result<Self, Error> {
        Self::require_block_len(tables)?;
        let mut keyed = Keyed::with_zero_keys(tables, round_keys.len())?;
        keyed
            .round_keys
            .copy_from_slice(Array::slice_as_flattened(round_keys));
        Ok(Self(keyed, PhantomData))
    }

    fn require_block_len(tables: &Tables) -> Result<(), Error> {
        if tables.block_len() != B::USIZE {
            return Err(Error::BlockLen {
                requested: B::USIZE,
                tables: tables.block_len(),
            });
        }
        Ok(())
    }

    /// The same cipher without the Ψ of its last round, which anyone can undo as it takes no key.
    ///
    /// Its decryption is the inverse of its encryption, and its traces leave that Ψ out too.
    #[must_use]
    pub fn without_last_psi(&self) -> Self {
        let mut cipher = self.clone();
        cipher.0.span = Span::WithoutLastPsi;
        cipher
    }

    /// The number of rounds.
    pub fn rounds(&self) -> usize {
        self.0.rounds()
    }

    /// The key of each round: its words p, then its words q. They reveal the key.
    pub fn round_keys(&self) -> &[Array<u8, B>] {
        Array::slice_as_chunks(&self.0.round_keys).0
    }

    /// Encrypts `block` and records each round, to debug another implementation with. The records reveal the key.
    pub fn trace_encrypt(&self, block: &Block<Self>) -> Vec<RoundTrace> {
        trace(&self.0, true, block)
    }

    /// The same for many blocks. Each record has the Δ, the T and the state of all of them.
    pub fn trace_encrypt_blocks(&self, blocks: &[Block<Self>]) -> Vec<RoundTrace> {
        trace(&self.0, true, Array::slice_as_flattened(blocks))
    }

    /// Decrypts `block` and records each round as it is undone, last first. The records reveal the key.
    pub fn trace_decrypt(&self, block: &Block<Self>) -> Vec<RoundTrace> {
        trace(&self.0, false, block)
    }

    /// Encrypts `blocks` in place, and calls `after_round` with them after each round.
    ///
    /// It is for experiments on many blocks. What `after_round` sees reveals the key.
    ///
    /// ```
    /// use lai_massey::custom::{CustomCipher, Tables};
    /// use lai_massey::{cipher::consts::U16, permutation::families};
    ///
    /// let tables = Tables::new(&families::default_psi(8)?)?;
    /// let cipher = CustomCipher::<U16>::new(&tables, &[7; 16], 4)?;
    /// let mut blocks = [[0; 16].into(), [1; 16].into()];
    /// let trace = cipher.trace_encrypt(&blocks[1]);
    ///
    /// let mut states = Vec::new();
    /// cipher.encrypt_round_by_round(&mut blocks, |blocks| states.push(blocks[1].to_vec()));
    /// assert!(trace.iter().map(|round| round.state()).eq(&states));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn encrypt_round_by_round(
        &self,
        blocks: &mut [Block<Self>],
        mut after_round: impl FnMut(&[Block<Self>]),
    ) {
        for index in 0..self.rounds() {
            let bytes = Block::<Self>::slice_as_flattened_mut(blocks);
            self.0.tables.run(self.0.round(index, true), bytes.into());
            after_round(blocks);
        }
    }
}

struct OneWay<'a, B: BlockLen, const ENCRYPT: bool>(&'a CustomCipher<B>);

impl<B: BlockLen, const ENCRYPT: bool> BlockFunction for OneWay<'_, B, ENCRYPT> {
    type BlockSize = B;
    type Batch = U64;

    fn one_block(&self, block: Bytes<'_, '_>) {
        self.many_blocks(block);
    }

    fn many_blocks(&self, blocks: Bytes<'_, '_>) {
        if ENCRYPT {
            self.0.0.encrypt_blocks(blocks);
        } else {
            self.0.0.decrypt_blocks(blocks);
        }
    }
}

impl<B: BlockLen> ZeroizeOnDrop for CustomCipher<B> {}

impl<B: BlockLen> fmt::Debug for CustomCipher<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CustomCipher")
            .field("tables", &self.0.tables)
            .field("last_psi", &(self.0.span == Span::Rounds))
            .field("rounds", &self.rounds())
            .finish_non_exhaustive()
    }
}

impl<B: BlockLen> AlgorithmName for CustomCipher<B> {
    fn write_alg_name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CustomCipher<U{}>", B::USIZE)
    }
}

impl<B: BlockLen> BlockSizeUser for CustomCipher<B> {
    type BlockSize = B;
}

impl<B: BlockLen> BlockCipherEncrypt for CustomCipher<B> {
    fn encrypt_with_backend(&self, f: impl BlockCipherEncClosure<BlockSize = B>) {
        f.call(&Adapter(OneWay::<B, true>(self)));
    }

    slice_methods!(cipher, flatten: encrypt_blocks, encrypt_blocks_inout, encrypt_blocks_b2b);
}

impl<B: BlockLen> BlockCipherDecrypt for CustomCipher<B> {
    fn decrypt_with_backend(&self, f: impl BlockCipherDecClosure<BlockSize = B>) {
        f.call(&Adapter(OneWay::<B, false>(self)));
    }

    slice_methods!(cipher, flatten: decrypt_blocks, decrypt_blocks_inout, decrypt_blocks_b2b);
}

#[cfg(feature = "cipher04")]
const _: () = {
    use cipher04::{ArrayLength, BlockClosure};

    impl<B: BlockLen> cipher04::AlgorithmName for CustomCipher<B> {
        fn write_alg_name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
            <Self as AlgorithmName>::write_alg_name(f)
        }
    }

    impl<B: BlockLen + ArrayLength<u8>> cipher04::BlockSizeUser for CustomCipher<B> {
        type BlockSize = B;
    }

    impl<B: BlockLen + ArrayLength<u8>> cipher04::BlockCipher for CustomCipher<B> {}

    impl<B: BlockLen + ArrayLength<u8>> cipher04::BlockEncrypt for CustomCipher<B> {
        fn encrypt_with_backend(&self, f: impl BlockClosure<BlockSize = B>) {
            f.call(&mut Adapter(OneWay::<B, true>(self)));
        }

        slice_methods!(cipher04, flatten04: encrypt_blocks, encrypt_blocks_inout, encrypt_blocks_b2b);
    }

    impl<B: BlockLen + ArrayLength<u8>> cipher04::BlockDecrypt for CustomCipher<B> {
        fn decrypt_with_backend(&self, f: impl BlockClosure<BlockSize = B>) {
            f.call(&mut Adapter(OneWay::<B, false>(self)));
        }

        slice_methods!(cipher04, flatten04: decrypt_blocks, decrypt_blocks_inout, decrypt_blocks_b2b);
    }
};
