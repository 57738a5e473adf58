//! `lai_massey._native`: the calls into the library.
//!
//! The Python files in `src/` check types and shapes, so only text and arrays of the right size
//! arrive here. `src/lai_massey/_native.pyi` lists the signatures.

mod analyze;
mod cipher;
mod evaluate;
mod interrupt;
mod psi;
mod rows;

use pyo3::{exceptions::PyValueError, prelude::*};

/// The library's message as a `ValueError`.
fn value_error(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

#[pymodule]
mod _native {
    use lai_massey::permutation::limits;

    #[pymodule_export]
    use crate::{
        analyze::{analyze, bounds, cnf},
        cipher::Cipher,
        evaluate::{evaluate, evaluate_bytes},
        psi::{Psi, default_toml, parse_field},
    };

    #[pymodule_export]
    const MAX_DIMENSION: usize = limits::MAX_DIMENSION;

    #[pymodule_export]
    const MAX_FILE_BYTES: usize = limits::MAX_FILE_BYTES;

    #[pymodule_export]
    const MAX_GROUP_POINTS: u64 = limits::MAX_GROUP_POINTS;

    #[pymodule_export]
    const MAX_TABLE_ELEMENTS: u64 = limits::MAX_TABLE_ELEMENTS;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
