//! Writes CTR keystream to standard output until the reader leaves: `keystream ROUNDS ORDER`.
//!
//! ORDER `counter` is one long message. ORDER `nonce` is the first block of each of many messages,
//! under 96-bit nonces that count up. The key is zero and so is the first counter block, which
//! leaves the most structure for a test battery to find.

use std::{
    env,
    error::Error,
    io::{Write, stdout},
};

use lai_massey::{
    LaiMassey256,
    cipher::{Array, BlockCipherEncrypt, KeyInit, consts::U16},
    custom::{CustomCipher, Tables},
    permutation::families::default_psi,
};

fn write_forever(cipher: impl BlockCipherEncrypt<BlockSize = U16>, step: usize) {
    let mut counters = (0u128..).step_by(step).map(u128::to_be_bytes);
    let mut blocks = vec![Array::default(); 4096];
    loop {
        for (block, counter) in blocks.iter_mut().zip(&mut counters) {
            *block = counter.into();
        }
        cipher.encrypt_blocks(&mut blocks);
        if stdout()
            .write_all(Array::slice_as_flattened(&blocks))
            .is_err()
        {
            return;
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = env::args().skip(1).collect();
    let (rounds, step) = match &args[..] {
        [rounds, order] if order == "counter" => (rounds.parse()?, 1),
        [rounds, order] if order == "nonce" => (rounds.parse()?, usize::try_from(1u64 << 32)?),
        _ => return Err("usage: keystream ROUNDS counter|nonce".into()),
    };
    let key = [0; 32];
    match rounds {
        16 => write_forever(LaiMassey256::new(&key.into()), step),
        _ => write_forever(
            CustomCipher::new(&Tables::new(&default_psi(8)?)?, &key, rounds)?,
            step,
        ),
    }
    Ok(())
}
