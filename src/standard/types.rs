//! `LaiMassey128`, `LaiMassey192` and `LaiMassey256`, with their traits.

use core::fmt;

use cipher::{
    AlgorithmName, BlockCipherDecClosure, BlockCipherDecrypt, BlockCipherEncClosure,
    BlockCipherEncrypt, BlockSizeUser, Key, KeyInit, KeySizeUser,
    consts::{U16, U24, U32},
    typenum::Unsigned,
};
use zeroize::ZeroizeOnDrop;

use crate::adapter::slice_methods;

use super::{
    kernel::{Constants, constants},
    keyed::Keyed,
};
use crate::backend::{Backend, dispatch};

/// One of [`LaiMassey128`], [`LaiMassey192`] and [`LaiMassey256`]. No other type can implement it.
pub trait StandardCipher:
    StandardCipherOrRef
    + BlockSizeUser<BlockSize = U16>
    + BlockCipherEncrypt
    + BlockCipherDecrypt
    + KeyInit
    + AlgorithmName
    + Clone
    + ZeroizeOnDrop
{
}

/// A [`StandardCipher`] or a reference to one, which is what [`Ctr`](crate::Ctr) runs on.
#[expect(private_bounds, reason = "this seals the trait")]
pub trait StandardCipherOrRef: Sealed {}

impl<C: StandardCipher> StandardCipherOrRef for &C {}

pub(crate) trait Sealed {
    const NAME: &'static str;

    fn keyed(&self) -> &Keyed;
}

impl<C: StandardCipher> Sealed for &C {
    const NAME: &'static str = C::NAME;

    #[inline]
    fn keyed(&self) -> &Keyed {
        C::keyed(self)
    }
}

macro_rules! standard_cipher {
    ($name:ident, $key_size:ty, $key_bits:literal) => {
        #[doc = concat!("The block cipher with a ", $key_bits, "-bit key.")]
        ///
        /// **It is new and unreviewed.** Like any block cipher it needs a mode, such as `Gcm`, to
        /// encrypt messages. It runs in constant time and wipes its round keys when dropped.
        ///
        /// ```
        #[doc = concat!("use lai_massey::", stringify!($name), ";")]
        /// use lai_massey::cipher::{BlockCipherDecrypt, BlockCipherEncrypt, KeyInit};
        ///
        #[doc = concat!("let cipher = ", stringify!($name), "::new(&[7; ", $key_bits, " / 8].into());")]
        /// let mut block = (*b"sixteen letters.").into();
        /// cipher.encrypt_block(&mut block);
        /// assert_ne!(&block, b"sixteen letters.");
        /// cipher.decrypt_block(&mut block);
        /// assert_eq!(&block, b"sixteen letters.");
        /// ```
        #[derive(Clone)]
        pub struct $name(Keyed);

        impl $name {
            /// Like `KeyInit::new`, on the back end of your choice.
            #[inline]
            pub fn with_backend(key: &Key<Self>, backend: Backend) -> Self {
                Self::from_slice(key, backend)
            }

            /// The back end that this value runs on.
            pub fn backend(&self) -> Backend {
                self.0.backend()
            }

            #[inline]
            fn from_slice(key: &[u8], backend: Backend) -> Self {
                static CONSTANTS: Constants = constants(<$key_size>::USIZE);
                Self(Keyed::new(key, &CONSTANTS, backend))
            }
        }

        impl StandardCipher for $name {}

        impl StandardCipherOrRef for $name {}

        impl Sealed for $name {
            const NAME: &'static str = stringify!($name);

            #[inline]
            fn keyed(&self) -> &Keyed {
                &self.0
            }
        }

        impl ZeroizeOnDrop for $name {}

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }

        impl AlgorithmName for $name {
            fn write_alg_name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(stringify!($name))
            }
        }

        impl KeySizeUser for $name {
            type KeySize = $key_size;
        }

        impl KeyInit for $name {
            #[inline]
            fn new(key: &Key<Self>) -> Self {
                Self::from_slice(key, Backend::detect())
            }
        }

        impl BlockSizeUser for $name {
            type BlockSize = U16;
        }

        impl BlockCipherEncrypt for $name {
            #[inline]
            fn encrypt_with_backend(&self, f: impl BlockCipherEncClosure<BlockSize = U16>) {
                dispatch!(self.0.backend(), kernel => f.call(&self.0.adapter::<true, _>(kernel)));
            }

            slice_methods!(cipher, flatten: encrypt_blocks, encrypt_blocks_inout, encrypt_blocks_b2b);
        }

        impl BlockCipherDecrypt for $name {
            #[inline]
            fn decrypt_with_backend(&self, f: impl BlockCipherDecClosure<BlockSize = U16>) {
                dispatch!(self.0.backend(), kernel => f.call(&self.0.adapter::<false, _>(kernel)));
            }

            slice_methods!(cipher, flatten: decrypt_blocks, decrypt_blocks_inout, decrypt_blocks_b2b);
        }

        #[cfg(feature = "cipher04")]
        const _: () = {
            impl cipher04::AlgorithmName for $name {
                fn write_alg_name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    f.write_str(stringify!($name))
                }
            }

            impl cipher04::KeySizeUser for $name {
                type KeySize = $key_size;
            }

            impl cipher04::KeyInit for $name {
                #[inline]
                fn new(key: &cipher04::Key<Self>) -> Self {
                    Self::from_slice(key, Backend::detect())
                }
            }

            impl cipher04::BlockSizeUser for $name {
                type BlockSize = U16;
            }

            impl cipher04::BlockCipher for $name {}

            impl cipher04::BlockEncrypt for $name {
                #[inline]
                fn encrypt_with_backend(&self, f: impl cipher04::BlockClosure<BlockSize = U16>) {
                    dispatch!(self.0.backend(), kernel => f.call(&mut self.0.adapter::<true, _>(kernel)));
                }

                slice_methods!(cipher04, flatten04: encrypt_blocks, encrypt_blocks_inout, encrypt_blocks_b2b);
            }

            impl cipher04::BlockDecrypt for $name {
                #[inline]
                fn decrypt_with_backend(&self, f: impl cipher04::BlockClosure<BlockSize = U16>) {
                    dispatch!(self.0.backend(), kernel => f.call(&mut self.0.adapter::<false, _>(kernel)));
                }

                slice_methods!(cipher04, flatten04: decrypt_blocks, decrypt_blocks_inout, decrypt_blocks_b2b);
            }
        };
    };
}

standard_cipher!(LaiMassey128, U16, 128);
standard_cipher!(LaiMassey192, U24, 192);
standard_cipher!(LaiMassey256, U32, 256);

impl LaiMassey256 {
    /// The cipher for a key of 16, 24 or 32 bytes, in this one type. It is not part of the API.
    ///
    /// The three types differ only in how they are made. Code that takes every key size uses this, so
    /// that each mode is compiled once and not three times.
    #[doc(hidden)]
    pub fn with_any_key(key: &[u8], backend: Backend) -> Option<Self> {
        match key.len() {
            16 => Some(Self(LaiMassey128::from_slice(key, backend).0)),
            24 => Some(Self(LaiMassey192::from_slice(key, backend).0)),
            32 => Some(Self::from_slice(key, backend)),
            _ => None,
        }
    }
}
