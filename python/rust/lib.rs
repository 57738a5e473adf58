//! `lai_massey._native`: the calls into the library.
//!
//! The Python files in `src/` check types and shapes, so only text and arrays of the right size
//! arrive here. `src/lai_massey/_native.pyi` lists the signatures.

mod analyze;
mod cipher;
mod interrupt;
mod psi;

use pyo3::{exceptions::PyValueError, prelude::*};

/// The library's message as a `ValueError`.
fn value_error(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        analyze::analyze,
        cipher::Cipher,
        psi::{Psi, parse_field},
    };

    #[pymodule_export]
    const MAX_FILE_BYTES: usize = lai_massey::permutation::limits::MAX_FILE_BYTES;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
