//! The operations of a [schedule](super::schedule), which work on planes.
//!
//! A *plane* holds the same byte of many blocks. The engine keeps an array of planes, and a *slot* is
//! an index into it. With h bytes in a half block:
//!
//! | slots | hold |
//! |---|---|
//! | 0 to h − 1 | Δ = L + R; they are spare once the first layer has read them |
//! | h to 2h − 1 | R, which is only read |
//! | 2h to 3h − 1 | the output, which ends as Ψ(L) + R |
//! | 3h to 4h − 1 | the scratch |
//! | 4h | zero |
//! | the rest | spare, for values on their way to the output or the scratch |
//!
//! The output is the next round's Δ. To save a copy, those two ranges change places in odd rounds.

use alloc::{boxed::Box, vec::Vec};

use crate::{
    backend::look_up::{ByteTable, LinearMap},
    shared::Shared,
};

/// How many terms a tile takes. Their values stay in vector registers while its rows run.
pub(in crate::custom) const TILE_TERMS: usize = 4;

/// How many slots a schedule may use. A tile needs a spare plane for each term, and one more while
/// it gathers the two indices of a paged byte table.
pub(in crate::custom) const fn slots(half_len: usize) -> usize {
    4 * half_len + 1 + TILE_TERMS + 1
}

/// A plane's slot in even rounds, and in odd ones.
pub(in crate::custom) type Slot = [u8; 2];

/// The XOR of a constant and one or more planes.
pub(in crate::custom) struct PlaneSum {
    pub(in crate::custom) constant: u8,
    pub(in crate::custom) first: Slot,
    pub(in crate::custom) rest: Box<[Slot]>,
}

/// One step of a schedule. It reads a target's operands before it writes that target, so the target may
/// be one of them.
#[repr(u8)]
pub(in crate::custom) enum Operation {
    /// `target = sum`
    Store { target: Slot, sum: PlaneSum },
    /// `target = table[index] + addends`
    LookUp {
        target: Slot,
        index: PlaneSum,
        table: Box<ByteTable>,
        addends: Box<[Slot]>,
    },
    /// `target = pages[indices[1]][indices[0]]`
    LookUpPages {
        target: Slot,
        indices: [PlaneSum; 2],
        pages: Shared<[ByteTable]>,
    },
    /// Several columns of a dense matrix: each row combines all the sources.
    Tile {
        sources: [PlaneSum; TILE_TERMS],
        rows: Vec<Row<TILE_TERMS>>,
    },
    /// One column of a sparse matrix.
    Column { source: PlaneSum, rows: Vec<Row<1>> },
}

/// `target = constant + addend + maps[0](sources[0]) + maps[1](sources[1]) + …`
pub(in crate::custom) struct Row<const N: usize> {
    pub(in crate::custom) target: Slot,
    pub(in crate::custom) addend: Slot,
    pub(in crate::custom) constant: u8,
    pub(in crate::custom) maps: [LinearMap; N],
}
