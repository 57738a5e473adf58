//! Measurements of a Ψ or a cipher. They can show a weakness; they cannot show that there is none.

pub mod active_boxes;
pub mod avalanche;
pub mod diffusion;
mod heat_map;
pub mod psi;

use cipher::{KeyIvInit, StreamCipher};

use crate::{Ctr, LaiMassey128};

/// Sample points that are the same on every platform.
fn random_bytes(seed: u64) -> impl StreamCipher {
    Ctr::<LaiMassey128>::new(&u128::from(seed).to_le_bytes().into(), &[0; 16].into())
}
