//! GHASH for back ends without a token for carry-less multiplication.

use core::hint::black_box;

use ghash::{GHash, universal_hash::UniversalHash};

use crate::standard::Block;

/// The hash under `key` of `parts`, each padded with zeros to whole blocks.
pub(super) fn ghash(key: &Block, parts: &[&[u8]]) -> Block {
    if cfg!(leaky_multiplier) || crate_is_faulty() {
        bit_by_bit(key, parts)
    } else {
        by_crate(key, parts)
    }
}

/// The `ghash` crate multiplies integers, or uses carry-less multiplication if the CPU announces it.
fn by_crate(key: &Block, parts: &[&[u8]]) -> Block {
    let mut hash = GHash::new(key.into());
    for part in parts {
        hash.update_padded(part);
    }
    hash.finalize().0
}

/// The crate has no self-test, so it gets one here. Nine blocks reach both of its loops.
#[cfg(detects_features)]
fn crate_is_faulty() -> bool {
    use crate::{
        backend::{CachedStatus, Status},
        primitives::sbox::SBOX,
    };

    fn gives_the_right_answer() -> bool {
        let (key, parts) = black_box((&SBOX.as_chunks().0[15], [&SBOX[..9 * 16]]));
        by_crate(key, &parts) == bit_by_bit(key, &parts)
    }

    static STATUS: CachedStatus = CachedStatus::new();
    STATUS.get(|| true, gives_the_right_answer) == Status::Faulty
}

/// Elsewhere the crate uses no optional instructions.
#[cfg(not(detects_features))]
fn crate_is_faulty() -> bool {
    false
}

/// Algorithm 1 of NIST SP 800-38D, which only shifts and masks. It is several times slower.
fn bit_by_bit(key: &Block, parts: &[&[u8]]) -> Block {
    // Hidden, or the compiler may turn the use of a mask into a branch.
    let mask = |bit: u128| i128::from(black_box(-((bit & 1) as i32))).cast_unsigned();
    let mut hash = 0;
    for part in parts {
        for chunk in part.chunks(16) {
            let mut block = Block::default();
            block[..chunk.len()].copy_from_slice(chunk);
            let mut factor = hash ^ u128::from_be_bytes(block);
            let mut multiple = u128::from_be_bytes(*key);
            hash = 0;
            for _ in 0..128 {
                hash ^= multiple & mask(factor >> 127);
                factor <<= 1;
                multiple = multiple >> 1 ^ (0xe1 << 120) & mask(multiple);
            }
        }
    }
    hash.to_be_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shifts_and_masks_give_the_hash_of_the_crate() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..100 {
            let (mut key, mut data) = ([0; 16], [0; 100]);
            rng.fill(&mut key);
            rng.fill(&mut data);
            let parts = [&data[..len], &data[len..]];
            assert_eq!(bit_by_bit(&key, &parts), by_crate(&key, &parts));
        }
        assert!(!crate_is_faulty());
    }
}
