//! The values inside each round.

use alloc::vec::Vec;
use core::fmt;

use zeroize::{ZeroizeOnDrop, Zeroizing};

use super::keyed::Keyed;

/// One round of a trace. It holds key material, which `Debug` hides and dropping wipes.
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

pub(super) fn trace<const ENCRYPT: bool>(keyed: &Keyed, block: &[u8]) -> Vec<RoundTrace> {
    let mut keys: Vec<_> = keyed.round_keys.chunks(block.len()).zip(1..).collect();
    if !ENCRYPT {
        keys.reverse();
    }
    let half_len = block.len() / 2;
    let mut state = Zeroizing::new(block.to_vec());
    let rounds = keys.into_iter().map(|(key, round)| {
        let before = state.clone();
        keyed.tables.run(ENCRYPT, key, state.as_mut_slice().into());
        let (left, right) = if ENCRYPT { &before } else { &state }.split_at(half_len);
        let sum =
            |a: &[u8], b: &[u8]| Zeroizing::new(a.iter().zip(b).map(|(a, b)| a ^ b).collect());
        RoundTrace {
            round,
            round_key: Zeroizing::new(key.to_vec()),
            delta: sum(left, right),
            // A round adds T to R and does nothing else to it.
            t: sum(&before[half_len..], &state[half_len..]),
            state: state.clone(),
        }
    });
    rounds.collect()
}
