//! The paper's families and examples, the cipher's own Ψ, and a generator.
//!
//! A constructor refuses arguments that do not meet its family's hypothesis. Those whose result is
//! always complete, and quick to check, give a [`CompletePermutation`]; the rest give a [`Map`].

mod examples;
mod generator;
mod theorems;

use alloc::{format, vec::Vec};

use super::{CompletePermutation, Error, Function, Map, error::require_dimensions};
use crate::{
    algebra::{Element, Field, Matrix},
    primitives::sbox::SBOX,
};

pub use examples::{example_3_6, example_3_7, example_3_8, example_4_4, example_4_5};
pub use generator::generate;
pub use theorems::{gravel_panario, sun_li_guo_qu, theorem_3_2, theorem_3_3, theorem_4_3};

/// The cipher's Ψ(a, b) = (b, rot(S(a)) + b) on a half block of `half_len` bytes, over GF(256).
///
/// S is the AES S-box on each byte, and rot moves the first byte to the end. The standard ciphers have
/// halves of 8 bytes; the family also has 4 and 16.
///
/// # Errors
/// Unless `half_len` is even and from 2 to 256.
pub fn default_psi(half_len: usize) -> Result<CompletePermutation, Error> {
    let (field, m) = (Field::new(256)?, half_len / 2);
    let (outer, a) = swap_and_add(&field, half_len, 1)?;
    let component = |i| {
        if i <= m {
            format!("x{i} + S(x{i})")
        } else {
            "0".into()
        }
    };
    let psi: Vec<_> = (1..=half_len).map(component).collect();
    let psi = Function::from_expressions(&field, m, &psi, &[("S", &SBOX.map(Element::from))])?;
    CompletePermutation::new(Map::new(outer, a, psi)?)
}

/// The linear (a, b) → (b, a + b) on F_q^n, as in FOX. It is an orthomorphism too, over every field.
///
/// # Errors
/// Unless `n` is even and from 2 to 256.
pub fn linear_orthomorphism(field: &Field, n: usize) -> Result<CompletePermutation, Error> {
    let (outer, a) = swap_and_add(field, n, 0)?;
    CompletePermutation::new(Map::new(
        outer,
        a,
        Function::builder(field, n / 2, n)?.build(),
    )?)
}

/// M for (a, b) → (b, a′ + b), where a′ is a rotated by `rotation` places, and the A that picks a.
fn swap_and_add(field: &Field, n: usize, rotation: usize) -> Result<(Matrix, Matrix), Error> {
    let m = n / 2;
    require(n > 0 && n.is_multiple_of(2), "an even length above 0")?;
    require_dimensions(n, m)?;
    let outer = Matrix::build(field, n, n, |row, column| {
        Element::from(column == m + row % m || (row >= m && column == (row + rotation) % m))
    });
    Ok((outer, selection(field, n, 0..m)))
}

/// The matrix whose rows pick these coordinates.
fn selection(field: &Field, n: usize, coordinates: impl IntoIterator<Item = usize>) -> Matrix {
    let identity = Matrix::unit(field, n);
    Matrix::stack(field, n, coordinates.into_iter().map(|i| identity.line(i)))
}

fn require(holds: bool, condition: &'static str) -> Result<(), Error> {
    holds.then_some(()).ok_or(Error::Hypothesis(condition))
}
