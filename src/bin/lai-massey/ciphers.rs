//! Ciphers whose key size, block size and back end are known only at run time.

use std::path::Path;

use lai_massey::{
    Backend, LaiMassey256,
    custom::{self, Tables},
    permutation::{self, CompletePermutation, families},
};

use crate::{
    error::{Error, Result},
    io::{psi_file, source::Source},
};

pub const STANDARD_BLOCK_LEN: usize = 16;
pub const STANDARD_ROUNDS: usize = 16;

/// The Ψ in `source`, or the default one.
pub fn permutation(source: Option<&Source>) -> Result<CompletePermutation> {
    let Some(source) = source else {
        return families::default_psi(STANDARD_BLOCK_LEN / 2).map_err(Error::usage);
    };
    let (file, path) = (psi_file::read_from(source)?, source.name());
    CompletePermutation::new(file.map().clone()).map_err(|error| match error {
        permutation::Error::Refuted { .. } => {
            let cause = "Ψ is not a complete permutation; `lai-massey psi check` says why";
            Error::failed(psi_file::with_modulus_note(cause, &file)).at(path)
        }
        _ => Error::usage(error).at(path),
    })
}

/// Loads Ψ as [`permutation`] does, and compiles it with a constructor of [`Tables`].
pub fn tables(
    path: Option<&Path>,
    compile: impl FnOnce(&CompletePermutation) -> std::result::Result<Tables, custom::Error>,
) -> Result<Tables> {
    let source = path.map(Source::open).transpose()?;
    compile(&permutation(source.as_ref())?).map_err(|error| blame_psi(path, error))
}

/// Adds the name of the Ψ file, if there is one, to an error from building its cipher.
pub fn blame_psi(path: Option<&Path>, error: custom::Error) -> Error {
    match path {
        Some(path) => Error::from(error).at(path),
        None => error.into(),
    }
}

/// The standard cipher for a key of any of its sizes.
pub fn standard(key: &[u8], backend: Backend) -> Result<LaiMassey256> {
    let (len, block_len) = (key.len(), STANDARD_BLOCK_LEN);
    LaiMassey256::with_any_key(key, backend)
        .ok_or(custom::Error::KeyLen { len, block_len })
        .map_err(Error::from)
}

impl From<custom::Error> for Error {
    fn from(error: custom::Error) -> Self {
        match error {
            custom::Error::TooLargeForConstantTime { .. } => {
                Self::usage(format!("{error} (use --vartime)"))
            }
            _ => Self::usage(error),
        }
    }
}

/// Evaluates `$body` with `$cipher` bound to the `CustomCipher` for the block size of `$tables`, or
/// gives the error of setting it up.
macro_rules! with_custom {
    ($tables:expr, $key:expr, $rounds:expr, |$cipher:ident| $body:expr) => {{
        use cipher::consts::{U8, U16, U32};
        use lai_massey::custom::{CustomCipher, Tables};
        let tables: &Tables = $tables;
        match tables.block_len() {
            8 => CustomCipher::<U8>::new(tables, $key, $rounds).map(|ref $cipher| $body),
            16 => CustomCipher::<U16>::new(tables, $key, $rounds).map(|ref $cipher| $body),
            _ => CustomCipher::<U32>::new(tables, $key, $rounds).map(|ref $cipher| $body),
        }
    }};
}
pub(crate) use with_custom;
