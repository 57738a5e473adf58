//! The `aes-gcm` crate over the standard types.

use aes_gcm::AesGcm;
use cipher::consts::U12;

use crate::standard::{LaiMassey128, LaiMassey192, LaiMassey256};

/// The `aes-gcm` crate over [`LaiMassey128`].
///
/// **Use [`Gcm<LaiMassey128>`](crate::Gcm) instead:** it gives the same output, nearly four times as
/// fast with AVX-512 and over twice with AVX2. It also takes more care over
/// [constant time](crate::Gcm#constant-time) and faulty CPUs.
pub type LaiMassey128Gcm = AesGcm<LaiMassey128, U12>;

/// The `aes-gcm` crate over [`LaiMassey192`].
///
/// **Use [`Gcm<LaiMassey192>`](crate::Gcm) instead:** it gives the same output, nearly four times as
/// fast with AVX-512 and over twice with AVX2. It also takes more care over
/// [constant time](crate::Gcm#constant-time) and faulty CPUs.
pub type LaiMassey192Gcm = AesGcm<LaiMassey192, U12>;

/// The `aes-gcm` crate over [`LaiMassey256`].
///
/// **Use [`Gcm<LaiMassey256>`](crate::Gcm) instead:** it gives the same output, nearly four times as
/// fast with AVX-512 and over twice with AVX2. It also takes more care over
/// [constant time](crate::Gcm#constant-time) and faulty CPUs.
pub type LaiMassey256Gcm = AesGcm<LaiMassey256, U12>;
