//! The modes of a response file and their Monte Carlo tests, for checking and for writing.

use alloc::vec::Vec;
use core::{fmt, mem};

use cipher::{
    Block, BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt, InnerIvInit,
    array::{Array, ArraySize},
};

use super::Direction;

/// How often one Monte Carlo record runs the cipher.
const MONTE_CARLO_STEPS: usize = 1000;

/// A mode of NIST SP 800-38A. `Display` gives its name in capitals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Each block by itself.
    Ecb,
    /// Cipher block chaining, without padding.
    Cbc,
    /// Counter mode. The IV is the first counter: one big-endian number, which wraps round.
    Ctr,
}

/// How blocks are handed to a cipher, which has separate code for one and for many.
#[derive(Clone, Copy)]
pub(in crate::vectors) enum Pace {
    AllAtOnce,
    OneByOne,
}

/// Runs `$blocks` through `$cipher` with the method for their pace.
macro_rules! at_pace {
    ($pace:expr, $cipher:expr, $one:ident, $many:ident, $blocks:expr) => {
        match $pace {
            Pace::AllAtOnce => $cipher.$many($blocks),
            Pace::OneByOne => $blocks.iter_mut().for_each(|block| $cipher.$one(block)),
        }
    };
}

impl Mode {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Ecb => "ECB",
            Self::Cbc => "CBC",
            Self::Ctr => "CTR",
        }
    }

    /// ECB ignores `iv`. Only CTR takes a partial block.
    pub(in crate::vectors) fn run<C>(
        self,
        cipher: &C,
        direction: Direction,
        pace: Pace,
        iv: &Block<C>,
        input: &[u8],
    ) -> Vec<u8>
    where
        C: BlockCipherEncrypt + BlockCipherDecrypt,
    {
        let mut output = input.to_vec();
        let (blocks, partial) = Block::<C>::slice_as_chunks_mut(&mut output);
        debug_assert!(partial.is_empty() || self == Self::Ctr);
        match (self, direction) {
            (Self::Ecb, Direction::Encrypt) => {
                at_pace!(pace, cipher, encrypt_block, encrypt_blocks, blocks)
            }
            (Self::Ecb, Direction::Decrypt) => {
                at_pace!(pace, cipher, decrypt_block, decrypt_blocks, blocks)
            }
            (Self::Cbc, Direction::Encrypt) => {
                let mut cbc = cbc::Encryptor::inner_iv_init(cipher, iv);
                at_pace!(pace, cbc, encrypt_block, encrypt_blocks, blocks);
            }
            (Self::Cbc, Direction::Decrypt) => {
                let mut cbc = cbc::Decryptor::inner_iv_init(cipher, iv);
                at_pace!(pace, cbc, decrypt_block, decrypt_blocks, blocks);
            }
            (Self::Ctr, _) => {
                let counters = counters(iv.clone(), input.len().div_ceil(iv.len()));
                let keystream = Self::Ecb.run(cipher, Direction::Encrypt, pace, iv, &counters);
                output
                    .iter_mut()
                    .zip(keystream)
                    .for_each(|(byte, mask)| *byte ^= mask);
            }
        }
        output
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The `ctr` crate has no counter as wide as a block of any size.
fn counters<N: ArraySize>(mut counter: Array<u8, N>, count: usize) -> Vec<u8> {
    let mut counters = Vec::with_capacity(count * N::USIZE);
    for _ in 0..count {
        counters.extend_from_slice(&counter);
        for byte in counter.iter_mut().rev() {
            *byte = byte.wrapping_add(1);
            if *byte != 0 {
                break;
            }
        }
    }
    counters
}

/// The inputs of a Monte Carlo record in NIST's AESAVS, section 6.4: CBC if it has an IV, else ECB.
#[derive(Clone)]
pub(in crate::vectors) struct Chain<N: ArraySize> {
    pub key: Vec<u8>,
    pub iv: Option<Array<u8, N>>,
    pub input: Array<u8, N>,
}

impl<N: ArraySize> Chain<N> {
    /// Returns this record's output and turns `self` into the next record. `cipher` must have `self.key`.
    pub fn advance<C>(&mut self, cipher: &C, direction: Direction) -> Array<u8, N>
    where
        C: BlockCipherEncrypt<BlockSize = N> + BlockCipherDecrypt,
    {
        let outputs = match (self.iv.clone(), direction) {
            (None, Direction::Encrypt) => self.steps(|block| cipher.encrypt_block(block)),
            (None, Direction::Decrypt) => self.steps(|block| cipher.decrypt_block(block)),
            (Some(iv), Direction::Encrypt) => {
                let mut cbc = cbc::Encryptor::inner_iv_init(cipher, &iv);
                self.steps(|block| cbc.encrypt_block(block))
            }
            (Some(iv), Direction::Decrypt) => {
                let mut cbc = cbc::Decryptor::inner_iv_init(cipher, &iv);
                self.steps(|block| cbc.decrypt_block(block))
            }
        };
        let last_bytes = Array::slice_as_flattened(&outputs).iter().rev();
        for (key_byte, output_byte) in self.key.iter_mut().rev().zip(last_bytes) {
            *key_byte ^= output_byte;
        }
        outputs[MONTE_CARLO_STEPS - 1].clone()
    }

    fn steps(&mut self, mut step: impl FnMut(&mut Array<u8, N>)) -> Vec<Array<u8, N>> {
        let mut outputs = Vec::with_capacity(MONTE_CARLO_STEPS);
        for _ in 0..MONTE_CARLO_STEPS {
            step(&mut self.input);
            outputs.push(self.input.clone());
            // In CBC the next input is the output before this one. `iv` holds it in between.
            if let Some(waiting) = &mut self.iv {
                mem::swap(waiting, &mut self.input);
            }
        }
        outputs
    }
}

/// One record of the Monte Carlo test for ECB in NIST's AESAVS, section 6.4.1.
///
/// Runs `cipher`, which was set up with `key`, 1,000 times on `block`. That leaves in `block` the
/// record's output, which is the next record's input, and turns `key` into the next record's key
/// by adding the last `key.len()` bytes of all the outputs to it.
pub fn monte_carlo<C>(cipher: &C, direction: Direction, key: &mut [u8], block: &mut Block<C>)
where
    C: BlockCipherEncrypt + BlockCipherDecrypt,
{
    let mut chain = Chain {
        key: key.to_vec(),
        iv: None,
        input: block.clone(),
    };
    *block = chain.advance(cipher, direction);
    key.copy_from_slice(&chain.key);
}
