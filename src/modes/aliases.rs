//! Authenticated encryption: GCM over the standard types.

use aes_gcm::AesGcm;
use cipher::consts::U12;

use crate::standard::{LaiMassey128, LaiMassey192, LaiMassey256};

/// GCM over [`LaiMassey128`], with 12-byte nonces and 16-byte tags. Never repeat a nonce.
pub type LaiMassey128Gcm = AesGcm<LaiMassey128, U12>;

/// GCM over [`LaiMassey192`], with 12-byte nonces and 16-byte tags. Never repeat a nonce.
pub type LaiMassey192Gcm = AesGcm<LaiMassey192, U12>;

/// GCM over [`LaiMassey256`], with 12-byte nonces and 16-byte tags. Never repeat a nonce.
pub type LaiMassey256Gcm = AesGcm<LaiMassey256, U12>;
