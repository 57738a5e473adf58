//! A keyed cipher, whichever of the library's types it is.

use std::borrow::Cow;

use lai_massey::{
    LaiMassey128, LaiMassey192, LaiMassey256,
    cipher::{
        Array, BlockCipherDecrypt, BlockCipherEncrypt, KeyInit,
        array::ArraySize,
        consts::{U8, U16, U32},
    },
    custom::{BlockLen, CustomCipher, Tables},
};
use numpy::{
    PyReadonlyArray2, PyReadwriteArray1,
    ndarray::{ArrayView2, Axis},
};
use pyo3::{prelude::*, types::PyBytes};

use crate::{interrupt, psi::Psi, value_error};

/// Blocks between two looks at the clock. It is a whole number of batches on every back end.
const PIECE: usize = 3840;

/// The rows of `input` as blocks: borrowed if they are contiguous, and otherwise copied. One piece
/// stays in the cache, so this is faster than a copy of the whole array by NumPy.
fn as_blocks<N: ArraySize>(input: ArrayView2<'_, u8>) -> Cow<'_, [Array<u8, N>]> {
    if let Some(bytes) = input.to_slice() {
        return Cow::Borrowed(Array::slice_as_chunks(bytes).0);
    }
    let mut blocks = vec![Array::<u8, N>::default(); input.nrows()];
    for (block, row) in blocks.iter_mut().zip(input.outer_iter()) {
        match row.as_slice() {
            Some(row) => block.copy_from_slice(row),
            None => *block = Array::from_fn(|i| row[i]),
        }
    }
    Cow::Owned(blocks)
}

/// A cipher of any block size. `input` has a block in each row.
trait Blocks: Send + Sync {
    fn run(&self, decrypt: bool, input: ArrayView2<'_, u8>, out: &mut [u8]) -> PyResult<()>;
}

impl<C: BlockCipherEncrypt + BlockCipherDecrypt + Send + Sync> Blocks for C {
    fn run(&self, decrypt: bool, input: ArrayView2<'_, u8>, out: &mut [u8]) -> PyResult<()> {
        let (input, out) = (as_blocks(input), Array::slice_as_chunks_mut(out).0);
        if decrypt {
            self.decrypt_blocks_b2b(&input, out).map_err(value_error)
        } else {
            self.encrypt_blocks_b2b(&input, out).map_err(value_error)
        }
    }
}

/// A cipher that also shows its rounds.
trait Rounds: Blocks {
    /// Fills one slice of `states` for each round, from `offset` on.
    fn trace(&self, input: ArrayView2<'_, u8>, states: &mut [&mut [u8]], offset: usize);

    fn round_keys(&self) -> Vec<Vec<u8>>;
}

impl<B: BlockLen> Rounds for CustomCipher<B> {
    fn trace(&self, input: ArrayView2<'_, u8>, states: &mut [&mut [u8]], offset: usize) {
        let mut round = 0;
        self.encrypt_round_by_round(as_blocks(input).to_mut(), |blocks| {
            let state = Array::slice_as_flattened(blocks);
            states[round][offset..][..state.len()].copy_from_slice(state);
            round += 1;
        });
    }

    fn round_keys(&self) -> Vec<Vec<u8>> {
        let rounds = self.trace_encrypt(&Array::default());
        Vec::from_iter(rounds.iter().map(|round| round.round_key().to_vec()))
    }
}

fn custom<B: BlockLen>(tables: &Tables, key: &[u8], rounds: usize) -> PyResult<Box<dyn Rounds>> {
    let cipher = CustomCipher::<B>::new(tables, key, rounds).map_err(value_error)?;
    Ok(Box::new(cipher))
}

fn standard<C: KeyInit + Blocks + 'static>(key: &[u8]) -> Option<Box<dyn Blocks>> {
    Some(Box::new(C::new_from_slice(key).ok()?))
}

#[pyclass(frozen, module = "lai_massey._native")]
pub struct Cipher {
    custom: Box<dyn Rounds>,
    /// The same cipher on the faster code of the standard types, if it is one of them.
    standard: Option<Box<dyn Blocks>>,
    #[pyo3(get)]
    block_len: usize,
}

#[pymethods]
impl Cipher {
    /// `is_standard` says that `psi` and `rounds` are those of the standard types.
    #[new]
    fn new(
        py: Python<'_>,
        key: &[u8],
        psi: &Psi,
        rounds: usize,
        vartime: bool,
        is_standard: bool,
    ) -> PyResult<Self> {
        let tables = psi.tables(py, vartime)?;
        let custom = py.detach(|| match tables.block_len() {
            8 => custom::<U8>(tables, key, rounds),
            16 => custom::<U16>(tables, key, rounds),
            _ => custom::<U32>(tables, key, rounds),
        })?;
        let standard = match key.len() {
            _ if !is_standard => None,
            16 => standard::<LaiMassey128>(key),
            24 => standard::<LaiMassey192>(key),
            _ => standard::<LaiMassey256>(key),
        };
        Ok(Self {
            custom,
            standard,
            block_len: tables.block_len(),
        })
    }

    /// Encrypts or decrypts each row of `input` into `out`, which has as many bytes.
    fn run_array(
        &self,
        py: Python<'_>,
        decrypt: bool,
        input: PyReadonlyArray2<'_, u8>,
        mut out: PyReadwriteArray1<'_, u8>,
    ) -> PyResult<()> {
        self.run(py, decrypt, input.as_array(), out.as_slice_mut()?)
    }

    /// The same into a new `bytes`, which Python could only fill by a copy.
    fn run_bytes<'py>(
        &self,
        py: Python<'py>,
        decrypt: bool,
        input: PyReadonlyArray2<'_, u8>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let input = input.as_array();
        PyBytes::new_with(py, input.len(), |out| self.run(py, decrypt, input, out))
    }

    /// Writes all the blocks after round 1 to `out`, then all after round 2, and so on.
    fn trace(
        &self,
        py: Python<'_>,
        input: PyReadonlyArray2<'_, u8>,
        mut out: PyReadwriteArray1<'_, u8>,
    ) -> PyResult<()> {
        let (input, piece_len) = (input.as_array(), PIECE * self.block_len);
        let mut states = Vec::from_iter(out.as_slice_mut()?.chunks_exact_mut(input.len().max(1)));
        let pieces = input.axis_chunks_iter(Axis(0), PIECE).enumerate();
        interrupt::for_each(py, pieces, |(index, piece)| {
            self.custom.trace(piece, &mut states, index * piece_len);
            Ok(())
        })
    }

    fn round_keys(&self) -> Vec<Vec<u8>> {
        self.custom.round_keys()
    }
}

impl Cipher {
    fn run(
        &self,
        py: Python<'_>,
        decrypt: bool,
        input: ArrayView2<'_, u8>,
        out: &mut [u8],
    ) -> PyResult<()> {
        let cipher: &dyn Blocks = self.standard.as_deref().unwrap_or(&*self.custom);
        let piece_len = PIECE * self.block_len;
        let pieces = input
            .axis_chunks_iter(Axis(0), PIECE)
            .zip(out.chunks_mut(piece_len));
        interrupt::for_each(py, pieces, |(input, out)| cipher.run(decrypt, input, out))
    }
}
