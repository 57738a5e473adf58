//! The `aes-gcm` crate over the standard types.

use aes_gcm::AesGcm;
use cipher::consts::U12;

use crate::standard::{LaiMassey128, LaiMassey192, LaiMassey256};

/// The `aes-gcm` crate over [`LaiMassey128`]. Prefer [`Gcm<LaiMassey128>`](crate::Gcm), which gives the
/// same bytes several times faster.
pub type LaiMassey128Gcm = AesGcm<LaiMassey128, U12>;

/// The `aes-gcm` crate over [`LaiMassey192`]. Prefer [`Gcm<LaiMassey192>`](crate::Gcm), which gives the
/// same bytes several times faster.
pub type LaiMassey192Gcm = AesGcm<LaiMassey192, U12>;

/// The `aes-gcm` crate over [`LaiMassey256`]. Prefer [`Gcm<LaiMassey256>`](crate::Gcm), which gives the
/// same bytes several times faster.
pub type LaiMassey256Gcm = AesGcm<LaiMassey256, U12>;
