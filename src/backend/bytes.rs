//! Views the block buffers of both `cipher` generations as plain bytes.

use cipher::{Array, InOutBuf, array::ArraySize};

/// An input and an output of equal length, which are either the same memory or disjoint.
pub(crate) type Bytes<'inp, 'out> = InOutBuf<'inp, 'out, u8>;

#[inline(always)]
pub(crate) fn flatten<'inp, 'out, N: ArraySize>(
    blocks: InOutBuf<'inp, 'out, Array<u8, N>>,
) -> Bytes<'inp, 'out> {
    let len = blocks.len() * N::USIZE;
    let (input, output) = blocks.into_raw();
    // SAFETY: `Array<u8, N>` is laid out as `[u8; N]`, so this is the same memory with the same
    // lifetimes, and the buffer that owned it is consumed.
    unsafe { InOutBuf::from_raw(input.cast(), output.cast(), len) }
}

#[cfg(feature = "cipher04")]
#[inline(always)]
pub(crate) fn flatten04<'inp, 'out, N: cipher04::ArrayLength<u8>>(
    blocks: cipher04::inout::InOutBuf<'inp, 'out, cipher04::generic_array::GenericArray<u8, N>>,
) -> Bytes<'inp, 'out> {
    let len = blocks.len() * N::USIZE;
    let (input, output) = blocks.into_raw();
    // SAFETY: `GenericArray<u8, N>` is laid out as `[u8; N]`, both versions of `InOutBuf` have the
    // same aliasing rules, and the buffer that owned the memory is consumed.
    unsafe { InOutBuf::from_raw(input.cast(), output.cast(), len) }
}

#[cfg(feature = "cipher04")]
#[inline(always)]
pub(crate) fn bytes04<'inp, 'out>(
    bytes: cipher04::inout::InOutBuf<'inp, 'out, u8>,
) -> Bytes<'inp, 'out> {
    // Chunks of one byte leave nothing over.
    flatten04(bytes.into_chunks::<cipher04::consts::U1>().0)
}
