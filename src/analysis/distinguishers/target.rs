//! The cipher under test, as an attacker sees it.

use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

use cipher::{
    Array, BlockCipherDecrypt, BlockCipherEncrypt,
    consts::{U8, U16, U32},
};

use super::{
    chance::{FALSE_ALARM_LOG2, among},
    finding::{Distinguisher, Evidence, Test},
    variations::{SET, Text, Variation, add},
    workers::Step,
};
use crate::{
    analysis::{Stop, random::Random},
    custom::{BlockLen, CustomCipher, Error, Tables},
};

/// Enough texts for the cipher's batches, and few enough for the first-level cache.
const SETS_AT_ONCE: usize = 2;

#[derive(Clone, Copy)]
enum Direction {
    Encrypt,
    Decrypt,
}

/// The cipher without its last Ψ, whatever its block size.
#[cfg(target_has_atomic = "ptr")]
type Oracle = Box<dyn Fn(Direction, &mut [Text]) + Sync>;
#[cfg(not(target_has_atomic = "ptr"))]
type Oracle = Box<dyn Fn(Direction, &mut [Text])>;

/// One test on one number of rounds.
pub(super) struct Target<'a> {
    stop: Stop<'a>,
    oracle: Oracle,
    test: Test,
    pub(super) rounds: usize,
    seed: u64,
    pub(super) half_len: usize,
}

impl<'a> Target<'a> {
    pub(super) fn new(
        tables: &Tables,
        test: Test,
        rounds: usize,
        seed: u64,
        stop: Stop<'a>,
    ) -> Result<Self, Error> {
        let key = Random::new(seed).bytes::<16>();
        let oracle = match tables.block_len() {
            8 => without_last_psi::<U8, 4>(tables, &key, rounds),
            16 => without_last_psi::<U16, 8>(tables, &key, rounds),
            _ => without_last_psi::<U32, 16>(tables, &key, rounds),
        }?;
        Ok(Self {
            stop,
            oracle,
            test,
            rounds,
            seed,
            half_len: tables.block_len() / 2,
        })
    }

    /// Encrypts, and undoes the last Ψ.
    pub(super) fn encrypt(&self, texts: &mut [Text]) {
        (self.oracle)(Direction::Encrypt, texts);
    }

    /// The inverse of [`Self::encrypt`].
    pub(super) fn decrypt(&self, texts: &mut [Text]) {
        (self.oracle)(Direction::Decrypt, texts);
    }

    /// Endless plaintexts, which are unrelated for each `input` and `part` of each test.
    pub(super) fn samples(&self, input: usize, part: u32) -> impl Iterator<Item = Text> + use<> {
        let label = (self.test as u64 + 1) << 56 | (input as u64) << 32 | u64::from(part);
        let mut random = Random::stream(self.seed, label);
        let spare_bits = 128 - 8 * self.half_len;
        core::iter::repeat_with(move || {
            [(); 2].map(|()| u128::from_le_bytes(random.bytes()) >> spare_bits)
        })
    }

    /// For each base, shows `visit` the outputs of the set of texts that `variation` makes of it.
    pub(super) fn encrypt_sets(
        &self,
        mut bases: impl Iterator<Item = Text>,
        variation: &Variation,
        mut visit: impl FnMut(&[Text]),
    ) {
        let offsets = variation.offsets();
        let mut buffer = vec![[0; 2]; SETS_AT_ONCE * SET];
        loop {
            let mut len = 0;
            for base in bases.by_ref().take(SETS_AT_ONCE) {
                for i in 0..SET {
                    buffer[len + i] = add(base, offsets[i]);
                }
                len += SET;
            }
            if len == 0 || (self.stop)() {
                return;
            }
            self.encrypt(&mut buffer[..len]);
            buffer[..len].chunks(SET).for_each(&mut visit);
        }
    }

    pub(super) fn step(&self, jobs: usize, progress: Range<f64>) -> Step {
        Step {
            test: self.test,
            rounds: self.rounds,
            jobs,
            progress,
        }
    }

    /// A finding, unless an ideal cipher could well give it in one of `tries` such tests.
    pub(super) fn judge(&self, result: Outcome<'_>, tries: usize) -> Option<Distinguisher> {
        let false_alarm_log2 = among(tries, result.chance_log2);
        let block = |text: &Text| {
            text.map(|half| half.to_le_bytes()[..self.half_len].to_vec())
                .concat()
        };
        let differences = result.varied.iter().flat_map(|variation| &variation.basis);
        (false_alarm_log2 <= FALSE_ALARM_LOG2).then(|| Distinguisher {
            test: self.test,
            rounds: self.rounds,
            texts: result.texts,
            false_alarm_log2,
            places: result
                .varied
                .iter()
                .map(|variation| variation.place)
                .collect(),
            differences: differences.map(block).collect(),
            evidence: result.evidence,
        })
    }
}

/// The result of a single test.
pub(super) struct Outcome<'a> {
    pub(super) varied: &'a [&'a Variation],
    pub(super) texts: u64,
    pub(super) evidence: Evidence,
    /// At least the chance of a result as extreme from an ideal cipher.
    pub(super) chance_log2: f64,
}

fn without_last_psi<B: BlockLen, const HALF: usize>(
    tables: &Tables,
    key: &[u8],
    rounds: usize,
) -> Result<Oracle, Error> {
    let cipher = CustomCipher::<B>::new(tables, key, rounds)?.without_last_psi();
    Ok(Box::new(move |direction, texts| {
        let mut halves = Vec::from_iter(
            texts
                .as_flattened()
                .iter()
                .map(|&half| to_bytes::<HALF>(half)),
        );
        let (blocks, _) = Array::slice_as_chunks_mut(halves.as_flattened_mut());
        match direction {
            Direction::Encrypt => cipher.encrypt_blocks(blocks),
            Direction::Decrypt => cipher.decrypt_blocks(blocks),
        }
        for (half, bytes) in texts.as_flattened_mut().iter_mut().zip(&halves) {
            *half = from_bytes(bytes);
        }
    }))
}

/// This and its inverse avoid `copy_from_slice`, which is slow in a build for tests.
#[inline]
fn to_bytes<const HALF: usize>(half: u128) -> [u8; HALF] {
    *half
        .to_le_bytes()
        .first_chunk()
        .expect("a half has at most 16 bytes")
}

#[inline]
fn from_bytes<const HALF: usize>(bytes: &[u8; HALF]) -> u128 {
    let mut half = [0; 16];
    *half.first_chunk_mut().expect("a half has at most 16 bytes") = *bytes;
    u128::from_le_bytes(half)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::permutation::families::default_psi;

    #[test]
    fn the_outputs_are_those_of_the_last_round_before_its_psi() {
        let tables = Tables::new_vartime(&default_psi(8).unwrap()).unwrap();
        let target = Target::new(&tables, Test::Rank, 5, 7, &|| false).unwrap();
        let mut texts = [[1, 2]];
        target.encrypt(&mut texts);

        let cipher = CustomCipher::<U16>::new(&tables, &Random::new(7).bytes::<16>(), 5).unwrap();
        let trace = cipher.trace_encrypt(&(1u128 | 2 << 64).to_le_bytes().into());
        let half = |bytes: &[u8]| u128::from(u64::from_le_bytes(bytes.try_into().unwrap()));
        let (sum, right) = (half(trace[4].delta()), half(&trace[4].state()[8..]));
        assert_eq!(texts, [[sum ^ right, right]]);

        target.decrypt(&mut texts);
        assert_eq!(texts, [[1, 2]]);
    }
}
