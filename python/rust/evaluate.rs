//! Ψ and its inverse on arrays: point by point, or through the tables of its cipher.

use lai_massey::{algebra::Element, custom::Tables};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;

use crate::{
    interrupt,
    psi::Psi,
    rows::{self, Flat, PIECE, Rows},
    value_error,
};

type Elements<'py> = Bound<'py, PyArray1<Element>>;

/// Writes Ψ or Ψ⁻¹ of each n elements of `points` to `out`, which is as long.
#[pyfunction]
pub fn evaluate(
    psi: &Psi,
    invert: bool,
    compiled: bool,
    points: &Elements<'_>,
    out: &Elements<'_>,
) -> PyResult<()> {
    let (py, points, mut out) = (points.py(), points.try_readonly()?, out.try_readwrite()?);
    let (points, out, n) = (points.as_slice()?, out.as_slice_mut()?, psi.map.n());
    if compiled {
        let (tables, bits) = (psi.tables(py, true)?, psi.map.field().degree() as usize);
        let pieces = points.chunks(PIECE * n).zip(out.chunks_mut(PIECE * n));
        return interrupt::for_each(py, pieces, |(points, out)| {
            let mut halves = pack(points, bits);
            through_tables(tables, invert, &mut halves)?;
            unpack(&halves, bits, out);
            Ok(())
        });
    }
    let inverse = invert.then(|| psi.inverse(py)).transpose()?;
    let pairs = points.chunks_exact(n).zip(out.chunks_exact_mut(n));
    interrupt::for_each(py, pairs, |(point, out)| {
        let image = match inverse {
            Some(inverse) => inverse.evaluate(point),
            None => psi.map.evaluate(point),
        };
        out.copy_from_slice(&image.map_err(value_error)?);
        Ok(())
    })
}

/// The same through the tables, for rows of bytes over GF(256). They need no packing.
#[pyfunction]
pub fn evaluate_bytes(psi: &Psi, invert: bool, points: &Rows<'_>, out: &Flat<'_>) -> PyResult<()> {
    let tables = psi.tables(points.py(), true)?;
    rows::copy_and_change(points, out, &|piece| through_tables(tables, invert, piece))
}

fn through_tables(tables: &Tables, invert: bool, halves: &mut [u8]) -> PyResult<()> {
    let done = if invert {
        tables.invert_psi(halves)
    } else {
        tables.apply_psi(halves)
    };
    done.map_err(value_error)
}

/// Elements of 1, 2, 4, 8 or 16 bits as half blocks, the first in the lowest bits.
fn pack(elements: &[Element], bits: usize) -> Vec<u8> {
    let word = |group: &[Element]| {
        group
            .iter()
            .rfold(0, |word, &e| word << bits | u32::from(e))
    };
    let words = elements.chunks_exact(32 / bits).map(word);
    words.flat_map(u32::to_le_bytes).collect()
}

fn unpack(halves: &[u8], bits: usize, elements: &mut [Element]) {
    let groups = elements.chunks_exact_mut(32 / bits);
    for (&bytes, group) in halves.as_chunks().0.iter().zip(groups) {
        let mut word = u32::from_le_bytes(bytes);
        for element in group {
            *element = (word & ((1 << bits) - 1)) as Element;
            word >>= bits;
        }
    }
}
