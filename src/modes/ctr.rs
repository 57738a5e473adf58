//! Counter mode with the counters made in registers.

use core::fmt;

use cipher::{
    AlgorithmName, InOutBuf, InnerIvInit, Iv, IvSizeUser, OverflowError, SeekNum, StreamCipher,
    StreamCipherError, StreamCipherSeek, common::InnerUser, consts::U16,
};
use zeroize::{Zeroize, ZeroizeOnDrop};

use crate::{
    backend::bytes::Bytes,
    standard::{Block, LaiMassey256, StandardCipher, StandardCipherOrRef},
};

/// Counter mode with a 128-bit big-endian counter. It gives the same output as `ctr::Ctr128BE<C>`, faster.
///
/// It does not authenticate, and two messages under one key must never share a counter value. The
/// IV and the position are taken to be public.
///
/// ```
/// use lai_massey::cipher::{KeyIvInit, StreamCipher, StreamCipherSeek};
/// use lai_massey::{Ctr, LaiMassey256};
///
/// let mut stream = Ctr::<LaiMassey256>::new(&[7; 32].into(), &[1; 16].into());
/// let mut data = *b"attack at dawn";
/// stream.apply_keystream(&mut data);
///
/// stream.seek(10);
/// stream.apply_keystream(&mut data[10..]);
/// assert_eq!(&data[10..], b"dawn");
/// ```
///
/// It can borrow a cipher, so that many messages share one key schedule:
///
/// ```
/// use lai_massey::cipher::{InnerIvInit, KeyInit, StreamCipher};
/// use lai_massey::{Ctr, LaiMassey256};
///
/// let cipher = LaiMassey256::new(&[7; 32].into());
/// let mut packets = [[0; 100]; 2];
/// for (number, packet) in (0u128..).zip(&mut packets) {
///     let iv = (number << 64).to_be_bytes();
///     Ctr::inner_iv_init(&cipher, &iv.into()).apply_keystream(packet);
/// }
/// assert_ne!(packets[0], packets[1]);
/// ```
///
/// With the feature `cipher04` it also has the traits of `cipher` 0.4.
#[derive(Clone)]
pub struct Ctr<C: StandardCipherOrRef> {
    cipher: C,
    iv: u128,
    /// The position is `16 * block + offset`.
    block: u128,
    offset: u8,
    /// The keystream of `block`, if `cached`. A long message that ends inside a block does not
    /// fill it, as most are never continued.
    keystream: Block,
    cached: bool,
    /// Padding would keep whatever the stack held before, which may be round keys.
    _in_place_of_padding: [u8; 14],
}

impl<C: StandardCipherOrRef> Ctr<C> {
    fn counter(&self) -> u128 {
        self.iv.wrapping_add(self.block)
    }

    /// A negative position gives an offset past the block, which is refused.
    fn move_to(&mut self, (block, offset): (u128, u8)) -> Option<()> {
        (offset < 16).then(|| (self.block, self.offset, self.cached) = (block, offset, false))
    }

    fn blocks_begun(&self) -> Option<u128> {
        self.block.checked_add((self.offset != 0).into())
    }

    fn advance(&mut self, len: usize) {
        let end = usize::from(self.offset) + len;
        self.block = self.block.wrapping_add((end / 16) as u128);
        self.offset = (end % 16) as u8;
        self.cached &= end < 16;
    }

    /// For data that ends within the current block.
    fn xor_within_block(&mut self, mut data: Bytes<'_, '_>) {
        if !self.cached {
            self.keystream = self
                .cipher
                .keyed()
                .encrypt_block(self.counter().to_be_bytes());
            self.cached = true;
        }
        data.xor_in2out(&self.keystream[self.offset.into()..][..data.len()]);
    }
}

impl<C: StandardCipherOrRef> StreamCipher for Ctr<C> {
    #[inline]
    fn check_remaining(&self, data_len: usize) -> Result<(), StreamCipherError> {
        let blocks = (u128::from(self.offset) + data_len as u128).div_ceil(16);
        self.block
            .checked_add(blocks)
            .map(drop)
            .ok_or(StreamCipherError)
    }

    #[inline]
    fn unchecked_apply_keystream_inout(&mut self, mut data: InOutBuf<'_, '_, u8>) {
        while !data.is_empty() {
            let within_block = self.offset != 0 || data.len() <= 16;
            let limit = if within_block {
                usize::from(16 - self.offset)
            } else {
                let blocks_before_carry = u64::from(!(self.counter() as u32)) + 1;
                usize::try_from(16 * blocks_before_carry).unwrap_or(usize::MAX)
            };
            let len = data.len().min(limit);
            let (piece, rest) = data.split_at(len);
            if within_block {
                self.xor_within_block(piece);
            } else {
                self.cipher.keyed().xor_keystream(self.counter(), piece);
            }
            self.advance(len);
            data = rest;
        }
    }

    #[inline]
    fn unchecked_write_keystream(&mut self, buf: &mut [u8]) {
        buf.fill(0);
        self.unchecked_apply_keystream(buf);
    }
}

impl<C: StandardCipherOrRef> StreamCipherSeek for Ctr<C> {
    fn try_current_pos<T: SeekNum>(&self) -> Result<T, OverflowError> {
        // `SeekNum` counts the blocks begun, and the bytes used of the last of them.
        let used = if self.offset == 0 { 16 } else { self.offset };
        T::from_block_byte(self.blocks_begun().ok_or(OverflowError)?, used, 16)
    }

    fn try_seek<T: SeekNum>(&mut self, pos: T) -> Result<(), StreamCipherError> {
        self.move_to(pos.into_block_byte(16)?)
            .ok_or(StreamCipherError)
    }
}

impl<C: StandardCipherOrRef> InnerUser for Ctr<C> {
    type Inner = C;
}

impl<C: StandardCipherOrRef> IvSizeUser for Ctr<C> {
    type IvSize = U16;
}

impl<C: StandardCipherOrRef> InnerIvInit for Ctr<C> {
    #[inline]
    fn inner_iv_init(cipher: C, iv: &Iv<Self>) -> Self {
        const { assert!(size_of::<Ctr<LaiMassey256>>() == size_of::<LaiMassey256>() + 64) };
        let iv = u128::from_be_bytes(iv.0);
        Self {
            cipher,
            iv,
            block: 0,
            offset: 0,
            keystream: [0; 16],
            cached: false,
            _in_place_of_padding: [0; 14],
        }
    }
}

impl<C: StandardCipherOrRef> AlgorithmName for Ctr<C> {
    fn write_alg_name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ctr<{}>", C::NAME)
    }
}

impl<C: StandardCipherOrRef> fmt::Debug for Ctr<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Self::write_alg_name(f)?;
        f.write_str(" { .. }")
    }
}

impl<C: StandardCipherOrRef> Drop for Ctr<C> {
    fn drop(&mut self) {
        self.keystream.zeroize();
    }
}

impl<C: StandardCipher> ZeroizeOnDrop for Ctr<C> {}

#[cfg(feature = "cipher04")]
const _: () = {
    use cipher04::{OverflowError, SeekNum, StreamCipherError, inout::InOutBuf};

    use crate::backend::bytes::bytes04;

    impl<C: StandardCipherOrRef> cipher04::StreamCipher for Ctr<C> {
        #[inline]
        fn try_apply_keystream_inout(
            &mut self,
            data: InOutBuf<'_, '_, u8>,
        ) -> Result<(), StreamCipherError> {
            StreamCipher::try_apply_keystream_inout(self, bytes04(data))
                .map_err(|_| StreamCipherError)
        }
    }

    impl<C: StandardCipherOrRef> cipher04::StreamCipherSeek for Ctr<C> {
        fn try_current_pos<T: SeekNum>(&self) -> Result<T, OverflowError> {
            T::from_block_byte(self.blocks_begun().ok_or(OverflowError)?, self.offset, 16)
        }

        fn try_seek<T: SeekNum>(&mut self, pos: T) -> Result<(), StreamCipherError> {
            self.move_to(pos.into_block_byte(16)?)
                .ok_or(StreamCipherError)
        }
    }

    impl<C: StandardCipherOrRef> cipher04::crypto_common::InnerUser for Ctr<C> {
        type Inner = C;
    }

    impl<C: StandardCipherOrRef> cipher04::IvSizeUser for Ctr<C> {
        type IvSize = U16;
    }

    impl<C: StandardCipherOrRef> cipher04::InnerIvInit for Ctr<C> {
        #[inline]
        fn inner_iv_init(cipher: C, iv: &cipher04::Iv<Self>) -> Self {
            InnerIvInit::inner_iv_init(cipher, &Block::from(*iv).into())
        }
    }

    impl<C: StandardCipherOrRef> cipher04::AlgorithmName for Ctr<C> {
        fn write_alg_name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
            <Self as AlgorithmName>::write_alg_name(f)
        }
    }
};
