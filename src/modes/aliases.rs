//! The `aes-gcm` crate over the standard types.

use aes_gcm::AesGcm;
use cipher::consts::U12;

use crate::standard::{LaiMassey128, LaiMassey192, LaiMassey256};

/// **Use [`Gcm<LaiMassey128>`](crate::Gcm) instead**, which gives the same output, faster.
///
/// This is the `aes-gcm` crate over [`LaiMassey128`]. It takes nearly four times as long with AVX-512
/// and over twice with AVX2. Its hash [leaks on some chips](crate::Gcm#constant-time), and has no
/// self-test against faulty CPUs.
pub type LaiMassey128Gcm = AesGcm<LaiMassey128, U12>;

/// **Use [`Gcm<LaiMassey192>`](crate::Gcm) instead**, which gives the same output, faster.
///
/// This is the `aes-gcm` crate over [`LaiMassey192`]. It takes nearly four times as long with AVX-512
/// and over twice with AVX2. Its hash [leaks on some chips](crate::Gcm#constant-time), and has no
/// self-test against faulty CPUs.
pub type LaiMassey192Gcm = AesGcm<LaiMassey192, U12>;

/// **Use [`Gcm<LaiMassey256>`](crate::Gcm) instead**, which gives the same output, faster.
///
/// This is the `aes-gcm` crate over [`LaiMassey256`]. It takes nearly four times as long with AVX-512
/// and over twice with AVX2. Its hash [leaks on some chips](crate::Gcm#constant-time), and has no
/// self-test against faulty CPUs.
pub type LaiMassey256Gcm = AesGcm<LaiMassey256, U12>;
