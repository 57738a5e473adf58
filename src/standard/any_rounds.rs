//! Any rounds of the standard cipher under given round keys, for the family's default Ψ.

use super::{
    kernel::{Block, Kernel, ROUNDS, RoundKeys, Shortened},
    keyed::Keyed,
};
use crate::backend::{Backend, bytes::Bytes, dispatch};

/// Encrypts whole blocks with a round for each of `round_keys` and then, if `undo_psi`, applies Ψ⁻¹ to
/// their left halves. Decryption is the inverse of that. There may be no round at all.
pub(crate) fn run_rounds(
    backend: Backend,
    round_keys: &[Block],
    undo_psi: bool,
    encrypt: bool,
    mut blocks: Bytes<'_, '_>,
) {
    let mut blocks = blocks.reborrow();
    // The kernel holds sixteen round keys, so more take several passes.
    let last = round_keys.len().saturating_sub(1) / ROUNDS;
    for done in 0..=last {
        let pass = if encrypt { done } else { last - done };
        let round_keys = &round_keys[pass * ROUNDS..];
        let shape = Shortened {
            rounds: round_keys.len().min(ROUNDS),
            undo_psi: undo_psi && pass == last,
        };
        let mut keyed = Keyed {
            keys: RoundKeys::default(),
            backend,
        };
        store(&round_keys[..shape.rounds], &mut keyed.keys);
        let (keys, data) = (&keyed.keys, blocks.reborrow());
        match (shape.rounds == ROUNDS && !shape.undo_psi, encrypt) {
            (true, true) => keyed.encrypt_blocks(data),
            (true, false) => keyed.decrypt_blocks(data),
            (false, true) => {
                dispatch!(backend, kernel => kernel.shortened::<true>(keys, shape, data))
            }
            (false, false) => {
                dispatch!(backend, kernel => kernel.shortened::<false>(keys, shape, data))
            }
        }
        blocks = blocks.into_out().into();
    }
}

fn store(round_keys: &[Block], keys: &mut RoundKeys) {
    let mut next_p = 0;
    for (stored, &key) in keys.rounds.iter_mut().zip(round_keys).rev() {
        let key = u128::from_le_bytes(key);
        stored
            .as_flattened_mut()
            .copy_from_slice(&(key ^ u128::from(next_p)).to_le_bytes());
        next_p = key as u64;
    }
    keys.first_p
        .as_flattened_mut()
        .copy_from_slice(&next_p.to_le_bytes());
}
