//! Finite fields of order up to 2^16, and matrices over them.
//!
//! This arithmetic is table-driven and takes variable time. It is for public values only.
//!
//! ```
//! use lai_massey::algebra::{Field, Matrix};
//!
//! let field = Field::new(256)?;
//! assert_eq!(field.mul(0x57, 0x83), 0xc1);
//!
//! let matrix = Matrix::from_rows(&field, &[[1, 2], [2, 4]])?;
//! assert_eq!(matrix.rank(), 1);
//! assert_eq!(matrix.kernel().row(0), Some(&[2, 1][..]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod bits;
mod conway;
mod elimination;
mod field;
mod field_error;
mod matrix;
pub(crate) mod notation;
mod polynomial;

pub(crate) use elimination::Span;
pub use field::{Element, Field};
pub use field_error::FieldError;
pub use matrix::{Matrix, MatrixError};
#[cfg(feature = "psi-file")]
pub(crate) use {conway::conway_polynomial, field::characteristic_of, polynomial::to_text};
