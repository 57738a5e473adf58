//! The choice of back end, and all of the crate's `unsafe` code.
#![allow(unsafe_code)]

#[cfg(vector_backends)]
#[macro_use]
mod lanes;
#[cfg(vector_backends)]
#[macro_use]
mod token;
#[cfg(arm_backend)]
mod armv8;
pub(crate) mod bytes;
#[cfg(all(vector_backends, feature = "aead"))]
pub(crate) mod carryless;
mod dispatch;
mod dit;
#[cfg(feature = "alloc")]
pub(crate) mod look_up;
#[cfg(all(test, vector_backends))]
pub(crate) mod model;
pub(crate) mod plane;
#[cfg(vector_backends)]
mod self_test;
#[cfg(any(vector_backends, all(feature = "aead", detects_features)))]
mod status;
#[cfg(x86_backends)]
mod x86;

use core::{fmt, str::FromStr};

#[cfg(feature = "aead")]
pub(crate) use dispatch::dispatch_carryless;
pub(crate) use dispatch::{dispatch, match_backend};
pub(crate) use dit::with_data_independent_timing;
#[cfg(any(vector_backends, all(feature = "aead", detects_features)))]
pub(crate) use status::{CachedStatus, Status};
#[cfg(vector_backends)]
pub(crate) use {lanes::*, token::Token};

/// An implementation of the cipher that this CPU can run.
///
/// All back ends give the same bytes, in constant time. A value of this type exists only after the
/// CPU announced its instructions and they gave known answers, so any one is safe to use. That
/// self-test runs once in a process; [`Backend::faulty`] tells what failed it.
///
/// | name | needs |
/// |---|---|
/// | `vaes512` | x86 with VAES, GFNI and AVX-512 (F, BW, VL, VBMI) |
/// | `vaes256` | x86 with VAES and AVX2 |
/// | `aesni` | x86 with AES-NI and SSSE3; it uses AVX where there is any |
/// | `armv8` | aarch64 with the AES instructions |
/// | `portable` | nothing: it is bitsliced |
///
/// On aarch64 they are detected under Linux, Android and Apple's systems. Elsewhere, as on Windows
/// and FreeBSD, you get `portable` unless you build with `-C target-feature=+aes`.
///
/// `RUSTFLAGS='--cfg lai_massey_backend="portable"'` compiles the portable one alone.
///
/// ```
/// use lai_massey::{Backend, LaiMassey256};
///
/// for backend in Backend::available() {
///     let cipher = LaiMassey256::with_backend(&[7; 32].into(), backend);
///     assert_eq!(cipher.backend(), backend);
/// }
/// assert_eq!("portable".parse(), Ok(Backend::PORTABLE));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Backend(pub(crate) Kind);

// Eight bytes, so that `Keyed` has no padding, where a move could leave key material behind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u64)]
pub(crate) enum Kind {
    #[cfg(x86_backends)]
    Vaes512(x86::Vaes512),
    #[cfg(x86_backends)]
    Vaes256(x86::Vaes256),
    #[cfg(x86_backends)]
    AesNiAvx(x86::AesNiAvx),
    #[cfg(x86_backends)]
    AesNi(x86::AesNi),
    #[cfg(arm_backend)]
    Armv8(armv8::Armv8),
    #[cfg(all(test, vector_backends))]
    Model2(model::Model<2>),
    #[cfg(all(test, vector_backends))]
    Model4(model::Model<4>),
    Portable,
}

/// Stands for the back end without vector instructions.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

const NAMES: [&str; 5] = ["vaes512", "vaes256", "aesni", "armv8", "portable"];

/// A token's name in messages, and the function that gives its status.
#[cfg(vector_backends)]
type NamedStatus = (&'static str, fn() -> Status);

#[cfg(vector_backends)]
const TOKENS: &[NamedStatus] = &[
    #[cfg(x86_backends)]
    ("vaes512", x86::Vaes512::status),
    #[cfg(x86_backends)]
    ("vaes256", x86::Vaes256::status),
    #[cfg(x86_backends)]
    ("aesni-avx", x86::AesNiAvx::status),
    #[cfg(x86_backends)]
    ("aesni", x86::AesNi::status),
    #[cfg(all(x86_backends, feature = "alloc"))]
    ("gfni", look_up::Gfni256::status),
    #[cfg(arm_backend)]
    ("armv8", armv8::Armv8::status),
];

impl Backend {
    /// The bitsliced back end, which runs everywhere.
    pub const PORTABLE: Self = Self(Kind::Portable);

    /// The fastest back end of this CPU, which `KeyInit::new` uses.
    #[inline]
    pub fn detect() -> Self {
        Self::available().next().unwrap_or(Self::PORTABLE)
    }

    /// Every back end that this build can run on this CPU, fastest first.
    #[inline]
    pub fn available() -> impl Iterator<Item = Self> + Clone {
        [
            #[cfg(x86_backends)]
            x86::Vaes512::detect().map(Kind::Vaes512),
            #[cfg(x86_backends)]
            x86::Vaes256::detect().map(Kind::Vaes256),
            #[cfg(x86_backends)]
            (x86::AesNiAvx::detect().map(Kind::AesNiAvx)).or(x86::AesNi::detect().map(Kind::AesNi)),
            #[cfg(arm_backend)]
            armv8::Armv8::detect().map(Kind::Armv8),
            Some(Kind::Portable),
        ]
        .into_iter()
        .flatten()
        .map(Self)
    }

    /// The instruction sets that this CPU announces but computes wrongly, as some emulators do.
    ///
    /// They are never used. A name is that of a back end, such as `vaes256`, or of instructions that
    /// only make one faster, such as `gfni` or `pclmulqdq`. It is for messages, and may change.
    pub fn faulty() -> impl Iterator<Item = &'static str> {
        #[cfg(vector_backends)]
        {
            let tokens = TOKENS.iter();
            #[cfg(feature = "aead")]
            let tokens = tokens.chain(&carryless::TOKENS);
            tokens.filter_map(|&(name, status)| (status() == Status::Faulty).then_some(name))
        }
        #[cfg(not(vector_backends))]
        core::iter::empty()
    }

    /// The name that `Display` prints and `FromStr` reads.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(x86_backends)]
            Kind::Vaes512(_) => "vaes512",
            #[cfg(x86_backends)]
            Kind::Vaes256(_) => "vaes256",
            #[cfg(x86_backends)]
            Kind::AesNiAvx(_) | Kind::AesNi(_) => "aesni",
            #[cfg(arm_backend)]
            Kind::Armv8(_) => "armv8",
            #[cfg(all(test, vector_backends))]
            Kind::Model2(_) => "the model of two lanes",
            #[cfg(all(test, vector_backends))]
            Kind::Model4(_) => "the model of four lanes",
            Kind::Portable => "portable",
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Backend {
    type Err = BackendError;

    fn from_str(name: &str) -> Result<Self, BackendError> {
        let name = NAMES
            .into_iter()
            .find(|known| known.eq_ignore_ascii_case(name))
            .ok_or(BackendError::Unknown)?;
        Self::available()
            .find(|backend| backend.name() == name)
            .ok_or_else(|| {
                if Self::faulty().any(|faulty| faulty == name) {
                    BackendError::Faulty
                } else {
                    BackendError::Unavailable
                }
            })
    }
}

/// Why a name gave no [`Backend`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BackendError {
    /// No back end has that name.
    Unknown,
    /// The CPU lacks that back end's instructions, or the build left it out.
    Unavailable,
    /// The CPU announces that back end's instructions, but they failed the self-test.
    Faulty,
}

impl fmt::Display for BackendError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unknown => "no back end has that name",
            Self::Unavailable => "this CPU or this build lacks that back end",
            Self::Faulty => {
                "this CPU announces that back end's instructions, but computes them wrongly"
            }
        })?;
        let mut separator = "; available: ";
        for backend in Backend::available() {
            write!(f, "{separator}{backend}")?;
            separator = ", ";
        }
        Ok(())
    }
}

impl core::error::Error for BackendError {}
