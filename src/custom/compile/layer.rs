//! The parts of a network: byte tables, whose entries are single bytes, and linear maps.

use alloc::{boxed::Box, vec::Vec};

use crate::{
    backend::look_up::{ByteTable, LinearMap},
    shared::Shared,
};

pub(in crate::custom) const MAX_HALF_LEN: usize = 16;

/// Two 16-byte lanes: the output from byte 0, and the scratch from byte [`scratch_start`]. With halves of
/// up to 8 bytes, both fit in the first lane.
pub(in crate::custom) type Registers = [[u8; 16]; 2];

pub(in crate::custom) const fn scratch_start(half_len: usize) -> usize {
    if half_len <= 8 { 8 } else { MAX_HALF_LEN }
}

/// Adds a constant and some terms to the registers. All its terms read the state from before the layer.
pub(in crate::custom) struct Layer {
    pub(in crate::custom) constant: Registers,
    pub(in crate::custom) terms: Vec<Term>,
}

/// A byte, and the linear map that says what it adds to the registers.
pub(in crate::custom) struct Term {
    pub(in crate::custom) value: Value,
    /// For each lane of the registers, what each bit of the value adds.
    pub(in crate::custom) columns: [Columns; 2],
}

#[repr(align(64))]
pub(in crate::custom) struct Columns(pub(in crate::custom) [[u8; 16]; 8]);

/// A byte computed from the layer's source: the input for the first layer, the scratch for the others.
pub(in crate::custom) enum Value {
    Plain(Index),
    Table(Index, Box<ByteTable>),
    /// A byte table on more than 8 bits. The second index has the rest of them, and chooses the page.
    PagedTable([Index; 2], Shared<[ByteTable]>),
}

/// Up to eight bits of the layer's source.
#[derive(Clone)]
pub(in crate::custom) enum Index {
    Byte(u8),
    /// Bytes, each with the map that moves some of its bits into place.
    Bits(Box<[(u8, LinearMap)]>),
}

#[cfg(vector_backends)]
impl Value {
    /// The bytes of the source that it reads, as a bit mask.
    pub(super) fn bytes_read(&self) -> u32 {
        let of_index = |index: &Index| match index {
            Index::Byte(byte) => 1 << byte,
            Index::Bits(parts) => parts.iter().fold(0, |bytes, (byte, _)| bytes | 1 << byte),
        };
        match self {
            Self::Plain(index) | Self::Table(index, _) => of_index(index),
            Self::PagedTable([index, page], _) => of_index(index) | of_index(page),
        }
    }
}
