//! Arrays of bytes with any strides, worked through in pieces that stay in the cache.

use numpy::{
    PyArray1, PyArray2, PyArrayMethods,
    ndarray::{ArrayView2, Axis},
};
use pyo3::prelude::*;

use crate::interrupt;

/// Rows between two looks at the clock. It is a whole number of batches on every back end.
pub const PIECE: usize = 3840;

/// An input, with a block or half a block in each row.
pub type Rows<'py> = Bound<'py, PyArray2<u8>>;
/// A contiguous output.
pub type Flat<'py> = Bound<'py, PyArray1<u8>>;

/// Lays the rows end to end. Piece by piece, this is faster than a copy of the whole array by NumPy.
pub fn gather(input: ArrayView2<'_, u8>, out: &mut [u8]) {
    if let Some(bytes) = input.to_slice() {
        return out.copy_from_slice(bytes);
    }
    let width = input.ncols();
    if input.stride_of(Axis(1)) != 1 {
        // A row's bytes lie apart, and may all compete for one set of the cache. So read by columns.
        for (i, column) in input.columns().into_iter().enumerate() {
            let rows = out.chunks_exact_mut(width).enumerate();
            rows.for_each(|(row, out)| out[i] = column[row]);
        }
        return;
    }
    for (row, out) in input.outer_iter().zip(out.chunks_exact_mut(width)) {
        let row = row.to_slice().expect("its stride is 1");
        // A length that is known here saves a call for each row.
        match width {
            8 => out[..8].copy_from_slice(&row[..8]),
            16 => out[..16].copy_from_slice(&row[..16]),
            _ => out.copy_from_slice(row),
        }
    }
}

/// Calls `work` with each piece of `input`, and the piece of `out` that is as long.
pub fn for_each_piece(
    py: Python<'_>,
    input: ArrayView2<'_, u8>,
    out: &mut [u8],
    work: impl Fn(ArrayView2<'_, u8>, &mut [u8]) -> PyResult<()> + Sync,
) -> PyResult<()> {
    let outs = out.chunks_mut(PIECE * input.ncols());
    let pieces = input.axis_chunks_iter(Axis(0), PIECE).zip(outs);
    interrupt::for_each(py, pieces, |(input, out)| work(input, out))
}

/// Copies `input` to `out`, and has `change` work on it there.
pub fn copy_and_change(
    input: &Rows<'_>,
    out: &Flat<'_>,
    change: &(dyn Fn(&mut [u8]) -> PyResult<()> + Sync),
) -> PyResult<()> {
    let (py, input, mut out) = (input.py(), input.try_readonly()?, out.try_readwrite()?);
    for_each_piece(py, input.as_array(), out.as_slice_mut()?, |input, out| {
        gather(input, out);
        change(out)
    })
}
