//! What Ψ does to a difference, or backwards to a mask.
//!
//! Both have one shape: a linear map, plus S-boxes that *read* some bits of the value and *write* bits
//! that are added to its image. For masks, an S-box reads the mask on its output and writes that on its
//! input.

use alloc::{vec, vec::Vec};

use super::split::{Sbox, Split};
use crate::analysis::{
    Carried,
    bits::{transpose, walsh_hadamard},
};

/// An S-box with at most this many bits on its two sides together has its impossible pairs listed.
const MAX_LISTED_BITS: usize = 8;

/// An S-box with more output bits has too many masks to try, and earns nothing in a linear trail.
const MAX_MASK_BITS: usize = 16;

pub(super) struct Layer {
    pub(super) carried: Carried,
    /// Each bit of the image, as a mask on the value.
    pub(super) linear: Vec<u128>,
    pub(super) gates: Vec<Gate>,
}

/// An S-box, which is active if it reads anything but zero.
pub(super) struct Gate {
    /// Each bit that it reads, as a mask on the value.
    pub(super) reads: Vec<u128>,
    /// What each bit that it writes adds to the image.
    pub(super) writes: Vec<u128>,
    /// The least that it weighs if it is active, in hundredths of a bit and rounded down.
    pub(super) weight: u32,
    /// Linear maps that it does not follow if it is active. Each bit written is a mask on those read.
    pub(super) avoids: Vec<Vec<u128>>,
    /// Pairs that its table rules out, each with the bits read below the bits written.
    pub(super) impossible: Vec<usize>,
}

impl Layer {
    pub(super) fn new(Split { linear, sboxes }: Split, carried: Carried) -> Self {
        let gate = |sbox| Gate::new(sbox, carried);
        Self {
            carried,
            linear: rows(linear, carried),
            gates: sboxes.into_iter().map(gate).collect(),
        }
    }
}

/// The rows of a square matrix for differences, or of its transpose for masks.
fn rows(columns: Vec<u128>, carried: Carried) -> Vec<u128> {
    match carried {
        Carried::Differences => transpose(&columns, columns.len()),
        Carried::Masks => columns,
    }
}

impl Gate {
    fn new(sbox: Sbox, carried: Carried) -> Self {
        let (reads, writes) = match carried {
            Carried::Differences => (sbox.inputs, sbox.outputs),
            Carried::Masks => (sbox.outputs, sbox.inputs),
        };
        let (mut likeliest, mut impossible) = (0.0, Vec::new());
        let is_listed = reads.len() + writes.len() <= MAX_LISTED_BITS;
        let table = sbox.table.filter(|_| reads.len() <= MAX_MASK_BITS);
        for (table, read) in table
            .iter()
            .flat_map(|table| (1..1 << reads.len()).map(move |read| (table, read)))
        {
            let (chance, possible) = match carried {
                Carried::Differences => differences(table, read),
                Carried::Masks => masks(table, read),
            };
            likeliest = chance.max(likeliest);
            if is_listed {
                let written = (0..1 << writes.len()).filter(|written| !possible.contains(written));
                impossible.extend(written.map(|written| (written as usize) << reads.len() | read));
            }
        }
        let avoids = sbox.permuting.into_iter();
        Self {
            weight: table.map_or(0, |_| (-100.0 * libm::log2(likeliest)) as u32),
            avoids: avoids.map(|slope| rows(slope, carried)).collect(),
            reads,
            writes,
            impossible,
        }
    }
}

/// For one input difference: the probability of the likeliest output difference, and all that occur.
fn differences(table: &[u128], input: usize) -> (f64, Vec<u128>) {
    let mut outputs = Vec::from_iter((0..table.len()).map(|y| table[y] ^ table[y ^ input]));
    outputs.sort_unstable();
    let most = outputs
        .chunk_by(u128::eq)
        .map(<[_]>::len)
        .fold(0, usize::max);
    (most as f64 / table.len() as f64, outputs)
}

/// For one output mask: the largest squared correlation, and the input masks that have any.
fn masks(table: &[u128], output: usize) -> (f64, Vec<u128>) {
    let mut spectrum = vec![0; table.len()];
    for (sign, &value) in spectrum.iter_mut().zip(table) {
        *sign = 1 - 2 * ((value as usize & output).count_ones() % 2) as i32;
    }
    walsh_hadamard(&mut spectrum);
    let most = spectrum.iter().map(|sum| sum * sum).fold(0, i32::max);
    let inputs = (0..).zip(&spectrum).filter(|(_, sum)| **sum != 0);
    let chance = f64::from(most) / table.len().pow(2) as f64;
    (chance, inputs.map(|(input, _)| input).collect())
}
