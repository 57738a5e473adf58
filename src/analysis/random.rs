//! Samples.

use cipher::{KeyIvInit, StreamCipher};

use crate::{modes::Ctr, standard::LaiMassey128};

/// Sample points that are the same on every platform.
pub(super) fn random_bytes(seed: u64) -> impl StreamCipher {
    Ctr::<LaiMassey128>::new(&u128::from(seed).to_le_bytes().into(), &[0; 16].into())
}
