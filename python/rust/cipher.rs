//! A keyed cipher, whatever its block size.

use lai_massey::{
    cipher::{
        Array, BlockCipherDecrypt, BlockCipherEncrypt,
        consts::{U8, U16, U32},
    },
    custom::{BlockLen, CustomCipher, Error, Tables},
};
use numpy::{
    PyArrayMethods,
    ndarray::{ArrayView2, Axis},
};
use pyo3::{prelude::*, types::PyBytes};

use crate::{
    interrupt,
    psi::Psi,
    rows::{self, Flat, PIECE, Rows},
    value_error,
};

/// A `CustomCipher` on bytes that are whole blocks.
trait AnySize: Send + Sync {
    /// Without an `input`, it works on `out` in place.
    fn run(&self, decrypt: bool, input: Option<&[u8]>, out: &mut [u8]) -> PyResult<()>;

    fn round_by_round(&self, blocks: &mut [u8], after_round: &mut dyn FnMut(&[u8]));

    fn round_keys(&self) -> &[u8];

    fn without_last_psi(&self) -> Box<dyn AnySize>;
}

impl<B: BlockLen> AnySize for CustomCipher<B> {
    fn run(&self, decrypt: bool, input: Option<&[u8]>, out: &mut [u8]) -> PyResult<()> {
        let out = Array::slice_as_chunks_mut(out).0;
        match (input.map(|bytes| Array::slice_as_chunks(bytes).0), decrypt) {
            (None, false) => self.encrypt_blocks(out),
            (None, true) => self.decrypt_blocks(out),
            (Some(input), false) => self.encrypt_blocks_b2b(input, out).map_err(value_error)?,
            (Some(input), true) => self.decrypt_blocks_b2b(input, out).map_err(value_error)?,
        }
        Ok(())
    }

    fn round_by_round(&self, blocks: &mut [u8], after_round: &mut dyn FnMut(&[u8])) {
        self.encrypt_round_by_round(Array::slice_as_chunks_mut(blocks).0, |blocks| {
            after_round(Array::slice_as_flattened(blocks));
        });
    }

    fn round_keys(&self) -> &[u8] {
        Array::slice_as_flattened(self.round_keys())
    }

    fn without_last_psi(&self) -> Box<dyn AnySize> {
        Box::new(self.without_last_psi())
    }
}

fn keyed<B: BlockLen>(
    tables: &Tables,
    key: &[u8],
    rounds: Option<usize>,
) -> Result<Box<dyn AnySize>, Error> {
    Ok(Box::new(match rounds {
        Some(rounds) => CustomCipher::<B>::new(tables, key, rounds)?,
        None => CustomCipher::from_round_keys(tables, Array::slice_as_chunks(key).0)?,
    }))
}

#[pyclass(frozen, module = "lai_massey._native")]
pub struct Cipher {
    whole: Box<dyn AnySize>,
    without_last_psi: Box<dyn AnySize>,
    tables: Tables,
}

#[pymethods]
impl Cipher {
    /// Without `rounds`, `key` is the round keys, end to end.
    #[new]
    fn new(
        py: Python<'_>,
        key: &[u8],
        psi: &Psi,
        rounds: Option<usize>,
        vartime: bool,
    ) -> PyResult<Self> {
        let tables = psi.tables(py, vartime)?.clone();
        let whole = py.detach(|| match tables.block_len() {
            8 => keyed::<U8>(&tables, key, rounds),
            16 => keyed::<U16>(&tables, key, rounds),
            _ => keyed::<U32>(&tables, key, rounds),
        });
        let whole = whole.map_err(value_error)?;
        Ok(Self {
            without_last_psi: whole.without_last_psi(),
            whole,
            tables,
        })
    }

    #[getter]
    fn block_len(&self) -> usize {
        self.tables.block_len()
    }

    /// Encrypts or decrypts each row of `input` into `out`, which has as many bytes. Without an
    /// `input`, it works on `out` in place.
    fn run_array(
        &self,
        py: Python<'_>,
        decrypt: bool,
        last_psi: bool,
        input: Option<&Rows<'_>>,
        out: &Flat<'_>,
    ) -> PyResult<()> {
        let (cipher, mut out) = (self.cipher(last_psi), out.try_readwrite()?);
        let out = out.as_slice_mut()?;
        if let Some(input) = input {
            return run(py, cipher, decrypt, input.try_readonly()?.as_array(), out);
        }
        let pieces = out.chunks_mut(PIECE * self.block_len());
        interrupt::for_each(py, pieces, |piece| cipher.run(decrypt, None, piece))
    }

    /// The same into a new `bytes`, which Python could only fill by a copy.
    fn run_bytes<'py>(
        &self,
        decrypt: bool,
        last_psi: bool,
        input: &Rows<'py>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (py, cipher, input) = (input.py(), self.cipher(last_psi), input.try_readonly()?);
        let input = input.as_array();
        PyBytes::new_with(py, input.len(), |out| run(py, cipher, decrypt, input, out))
    }

    /// Writes all the blocks after round 1 to `out`, then all after round 2, and so on.
    fn trace(&self, py: Python<'_>, input: &Rows<'_>, out: &Flat<'_>) -> PyResult<()> {
        let (input, mut out) = (input.try_readonly()?, out.try_readwrite()?);
        let (input, piece_len) = (input.as_array(), PIECE * self.block_len());
        let mut states = Vec::from_iter(out.as_slice_mut()?.chunks_exact_mut(input.len().max(1)));
        let pieces = input.axis_chunks_iter(Axis(0), PIECE).enumerate();
        interrupt::for_each(py, pieces, |(index, piece)| {
            let (mut blocks, mut round) = (vec![0; piece.len()], 0);
            rows::gather(piece, &mut blocks);
            self.whole.round_by_round(&mut blocks, &mut |state| {
                states[round][index * piece_len..][..state.len()].copy_from_slice(state);
                round += 1;
            });
            Ok(())
        })
    }

    /// Writes F of each row of `deltas` to `out`, under the key of the round with this index.
    fn f(&self, index: usize, deltas: &Rows<'_>, out: &Flat<'_>) -> PyResult<()> {
        let round_key = self.round_keys()[index];
        let apply = |piece: &mut [u8]| self.tables.apply_f(round_key, piece).map_err(value_error);
        rows::copy_and_change(deltas, out, &apply)
    }

    fn round_keys(&self) -> Vec<&[u8]> {
        self.whole.round_keys().chunks(self.block_len()).collect()
    }
}

impl Cipher {
    fn cipher(&self, last_psi: bool) -> &dyn AnySize {
        if last_psi {
            &*self.whole
        } else {
            &*self.without_last_psi
        }
    }
}

fn run(
    py: Python<'_>,
    cipher: &dyn AnySize,
    decrypt: bool,
    input: ArrayView2<'_, u8>,
    out: &mut [u8],
) -> PyResult<()> {
    rows::for_each_piece(py, input, out, |input, out| {
        let contiguous = input.to_slice();
        if contiguous.is_none() {
            rows::gather(input, out);
        }
        cipher.run(decrypt, contiguous, out)
    })
}
