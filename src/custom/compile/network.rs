//! Ψ or its inverse as layers of byte tables and linear maps, to run in constant time.
//!
//! Reading a table in constant time costs a scan for each byte of its entries. But what is not affine
//! in a table usually spans few dimensions over GF(2): an S-box times a direction spans eight, however
//! many bytes it reaches. So a table becomes a byte table for each eight of those dimensions, and an affine
//! rest that needs no table.

use alloc::{boxed::Box, vec, vec::Vec};
use core::array::from_fn;

use super::{
    layer::{Columns, Index, Layer, Registers, Term, Value, scratch_start},
    program::{Entry, Program, Step},
};
#[cfg(vector_backends)]
use super::{operation::Operation, schedule::schedule};
use crate::{
    algebra::bits::{BitVector, Echelon, coordinates},
    backend::look_up::{ByteTable, LinearMap},
};

/// A map on half blocks, with the output and the scratch of a [`Program`].
pub(in crate::custom) struct Network {
    pub(in crate::custom) half_len: usize,
    /// The first reads the input. Each later one reads the scratch as the layers before left it.
    pub(in crate::custom) layers: Vec<Layer>,
    /// The same layers, for many blocks at once.
    #[cfg(vector_backends)]
    pub(in crate::custom) schedule: Vec<Operation>,
}

impl Network {
    /// No index of `program` may have more than 16 bits.
    pub(in crate::custom) fn new(program: &Program) -> Self {
        let half_len = program.input.len();
        let mut layers = vec![layer(program.input.iter(), half_len)];
        let depths = depths(&program.scratch);
        for depth in 0..depths.iter().max().map_or(0, |last| last + 1) {
            let steps = program.scratch.iter().zip(&depths);
            let steps = steps.filter(|&(_, &own)| own == depth);
            layers.push(layer(steps.map(|(step, _)| step), half_len));
        }
        Self::of_layers(layers, half_len)
    }

    pub(super) fn of_layers(layers: Vec<Layer>, half_len: usize) -> Self {
        Self {
            half_len,
            #[cfg(vector_backends)]
            schedule: schedule(&layers, half_len),
            layers,
        }
    }
}

/// The earliest layer for each step: after the steps that it reads from, and not before those whose
/// index it changes.
fn depths(steps: &[Step]) -> Vec<usize> {
    // For each bit of the scratch, the first layer that may read it, and that may write it.
    let (mut readable, mut writable) = ([0; 128], [0; 128]);
    let bits = |mask: u128| (0..128).filter(move |bit| mask >> bit & 1 == 1);
    let depths = steps.iter().map(|step| {
        let written = step.entries().fold(0, |bits, entry| bits | entry.scratch);
        let bounds = bits(step.mask).map(|bit| readable[bit]);
        let bounds = bounds.chain(bits(written).map(|bit| writable[bit]));
        let depth = bounds.max().unwrap_or(0);
        bits(written).for_each(|bit| readable[bit] = readable[bit].max(depth + 1));
        bits(step.mask).for_each(|bit| writable[bit] = writable[bit].max(depth));
        depth
    });
    depths.collect()
}

fn layer<'a>(steps: impl Iterator<Item = &'a Step>, half_len: usize) -> Layer {
    let (mut constant, mut linear, mut byte_tables) = (Entry::default(), Vec::new(), Vec::new());
    for step in steps {
        let entries: Vec<Entry> = step.entries().collect();
        let (basis, indices) = (nonlinear_span(&entries), index_bytes(step.mask));
        for vectors in basis.rows().chunks(8) {
            byte_tables.push(Term {
                value: coordinate_table(&entries, vectors, &indices),
                columns: columns(vectors, half_len),
            });
        }
        let rest = |index: usize| basis.remainder(entries[index]);
        constant = constant ^ rest(0);
        let images: Vec<Entry> = (0..step.mask.count_ones())
            .map(|bit| rest(1 << bit) ^ rest(0))
            .collect();
        for (images, index) in images.chunks(8).zip(indices) {
            if images.iter().any(|&image| image != Entry::default()) {
                linear.push(Term {
                    value: Value::Plain(index),
                    columns: columns(images, half_len),
                });
            }
        }
    }
    // The byte tables take longest, so they start first.
    byte_tables.append(&mut linear);
    Layer {
        constant: registers(constant, half_len),
        terms: byte_tables,
    }
}

/// The span of the ways in which a table departs from being affine.
///
/// The basis is in echelon form, so a byte table that lands in one byte unchanged is found as just that.
fn nonlinear_span(entries: &[Entry]) -> Echelon<Entry> {
    let departures = (1..entries.len()).map(|index| {
        let without_lowest_bit = index & (index - 1);
        let affine = entries[without_lowest_bit] ^ entries[index ^ without_lowest_bit] ^ entries[0];
        entries[index] ^ affine
    });
    departures.collect()
}

/// An entry as 256 bits, with the output below the scratch.
impl BitVector for Entry {
    fn lowest_bit(self) -> Self {
        let scratch = if self.output == 0 { self.scratch } else { 0 };
        Self {
            output: self.output.lowest_bit(),
            scratch: scratch.lowest_bit(),
        }
    }

    fn lowest_position(self) -> u32 {
        match self.output {
            0 => u128::BITS + self.scratch.trailing_zeros(),
            output => output.trailing_zeros(),
        }
    }

    fn overlaps(self, other: Self) -> bool {
        self.output.overlaps(other.output) || self.scratch.overlaps(other.scratch)
    }
}

/// The byte table that gives the coordinates of each entry along up to eight vectors of the basis.
fn coordinate_table(entries: &[Entry], vectors: &[Entry], indices: &[Index]) -> Value {
    let byte = |&entry: &Entry| coordinates(vectors, entry) as u8;
    let page = |entries: &[Entry]| ByteTable::new(from_fn(|i| entries.get(i).map_or(0, byte)));
    let index = indices[0].clone();
    match indices.get(1).cloned() {
        None => Value::Table(index, Box::new(page(entries))),
        Some(rest) => Value::PagedTable([index, rest], entries.chunks(256).map(page).collect()),
    }
}

/// The bytes of the index that `mask` gathers, lowest first.
fn index_bytes(mask: u128) -> Vec<Index> {
    let bits: Vec<u8> = (0..128).filter(|bit| mask >> bit & 1 == 1).collect();
    let index = |bits: &[u8]| match *bits {
        [first, .., last] if bits.len() == 8 && first / 8 == last / 8 => Index::Byte(first / 8),
        _ => {
            let parts = bits.chunk_by(|a, b| a / 8 == b / 8).map(|part| {
                let byte = part[0] / 8;
                let place = |bit| bits.iter().position(|&b| b == 8 * byte + bit as u8);
                let images = from_fn(|bit| place(bit).map_or(0, |place| 1 << place));
                (byte, LinearMap::new(images))
            });
            Index::Bits(parts.collect())
        }
    };
    bits.chunks(8).map(index).collect()
}

fn columns(images: &[Entry], half_len: usize) -> [Columns; 2] {
    let image = |bit: usize| registers(images.get(bit).copied().unwrap_or_default(), half_len);
    from_fn(|lane| Columns(from_fn(|bit| image(bit)[lane])))
}

fn registers(entry: Entry, half_len: usize) -> Registers {
    let mut registers = [entry.output.to_le_bytes(), [0; 16]];
    registers.as_flattened_mut()[scratch_start(half_len)..][..half_len]
        .copy_from_slice(&entry.scratch.to_le_bytes()[..half_len]);
    registers
}
