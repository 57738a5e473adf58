//! The cipher family with your own Ψ: blocks of 8, 16 or 32 bytes, and 1 to 64 rounds.
//!
//! Check a Ψ to get a [`CompletePermutation`](crate::permutation::CompletePermutation), compile it
//! to [`Tables`] once, and make a [`CustomCipher`] for each key. Completeness is necessary for a
//! sound cipher, not sufficient: only the default Ψ at 16 rounds has been analysed at all. Fewer
//! than 16 are for study: attacks are estimated to reach 10.
//!
//! ```
//! use lai_massey::algebra::Field;
//! use lai_massey::cipher::{BlockCipherDecrypt, BlockCipherEncrypt, consts::U16};
//! use lai_massey::custom::{CustomCipher, Tables};
//! use lai_massey::permutation::families;
//!
//! // A random complete permutation of GF(256)^8, which is half of a 16-byte block.
//! let psi = families::generate(&Field::new(256)?, 8, 4, 2026)?;
//! let tables = Tables::new(&psi)?;
//! let cipher = CustomCipher::<U16>::new(&tables, &[7; 32], 16)?;
//!
//! let mut block = (*b"sixteen letters.").into();
//! cipher.encrypt_block(&mut block);
//! assert_ne!(&block, b"sixteen letters.");
//! cipher.decrypt_block(&mut block);
//! assert_eq!(&block, b"sixteen letters.");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cipher;
mod compile;
mod engine;
mod error;
mod half_blocks;
mod keyed;
mod tables;
mod trace;

pub use cipher::{BlockLen, CustomCipher};
pub(crate) use compile::half_bits;
pub use error::Error;
pub(crate) use error::MAX_ROUNDS;
pub use tables::Tables;
pub use trace::RoundTrace;
