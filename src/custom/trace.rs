//! The values inside each round.

use alloc::vec::Vec;
use core::fmt;

use zeroize::{ZeroizeOnDrop, Zeroizing};

use super::keyed::Keyed;

/// One round of a trace. It holds key material, which `Debug` hides and dropping wipes.
///
/// In a trace of many blocks, Δ, T and the state have a value for each block, laid end to end.
///
/// ```
/// use lai_massey::cipher::{BlockCipherEncrypt, consts::U16};
/// use lai_massey::custom::{CustomCipher, Tables};
/// use lai_massey::permutation::families;
///
/// let tables = Tables::new(&families::default_psi(8)?)?;
/// let cipher = CustomCipher::<U16>::new(&tables, &[7; 16], 4)?;
/// let mut block = [0; 16].into();
/// let rounds = cipher.trace_encrypt(&block);
///
/// cipher.encrypt_block(&mut block);
/// assert_eq!(rounds[3].round(), 4);
/// assert_eq!(rounds[3].state(), &block[..]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct RoundTrace {
    round: usize,
    round_key: Zeroizing<Vec<u8>>,
    delta: Zeroizing<Vec<u8>>,
    t: Zeroizing<Vec<u8>>,
    state: Zeroizing<Vec<u8>>,
}

impl RoundTrace {
    /// The round's number, counted from 1 in the order of encryption.
    pub fn round(&self) -> usize {
        self.round
    }

    /// The round key: its words p, then its words q.
    pub fn round_key(&self) -> &[u8] {
        &self.round_key
    }

    /// Δ = L + R, the input of F.
    pub fn delta(&self) -> &[u8] {
        &self.delta
    }

    /// T = F(Δ).
    pub fn t(&self) -> &[u8] {
        &self.t
    }

    /// The block after the round was run or, in decryption, undone.
    pub fn state(&self) -> &[u8] {
        &self.state
    }
}

impl ZeroizeOnDrop for RoundTrace {}

impl fmt::Debug for RoundTrace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RoundTrace")
            .field("round", &self.round)
            .finish_non_exhaustive()
    }
}

pub(super) fn trace(keyed: &Keyed, encrypt: bool, blocks: &[u8]) -> Vec<RoundTrace> {
    let (rounds, half_len) = (keyed.rounds(), keyed.tables.block_len() / 2);
    // For each block, the half of `a` at `start` plus the right half of `b`.
    let sum = |a: &[u8], start: usize, b: &[u8]| {
        let mut sums = Zeroizing::new(Vec::with_capacity(a.len() / 2));
        for (a, b) in a.chunks(2 * half_len).zip(b.chunks(2 * half_len)) {
            sums.extend(a[start..].iter().zip(&b[half_len..]).map(|(a, b)| a ^ b));
        }
        sums
    };
    let mut state = Zeroizing::new(blocks.to_vec());
    let records = (0..rounds).map(|done| {
        let index = if encrypt { done } else { rounds - 1 - done };
        let (job, before) = (keyed.round(index, encrypt), state.clone());
        keyed.tables.run(job, state.as_mut_slice().into());
        let input = if encrypt { &before } else { &state };
        RoundTrace {
            round: index + 1,
            round_key: Zeroizing::new(job.round_keys.to_vec()),
            delta: sum(input, 0, input),
            // A round adds T to R and does nothing else to it.
            t: sum(&before, half_len, &state),
            state: state.clone(),
        }
    });
    records.collect()
}
