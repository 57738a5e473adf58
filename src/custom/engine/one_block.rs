//! One block in constant time, with its bytes across a vector.
//!
//! Every 16-byte lane holds a copy of the half block. To apply a term's linear map, its value is copied
//! to all bytes of a vector. Each lane tests one bit of it, and keeps that bit's column if it is set. The
//! lanes are XORed together once, at the end of the layer.

use core::array::from_fn;

use super::{
    job::{HalfRound, Job},
    pages::look_up_pages,
    round_function::{f, fill_lane},
};
use crate::{
    backend::{MAX_VECTOR_BYTES, bytes::Bytes, look_up::LookUps},
    custom::compile::{Index, Network, Value, scratch_start},
};

#[inline(never)]
pub(super) fn run<L: LookUps>(l: L, network: &Network, job: Job<'_>, block: Bytes<'_, '_>) {
    l.enter(
        #[inline(always)]
        move || match network.half_len {
            4 => rounds::<4, L>(l, network, job, block),
            8 => rounds::<8, L>(l, network, job, block),
            _ => rounds::<16, L>(l, network, job, block),
        },
    );
}

#[cfg_attr(not(unoptimized), inline(always))]
fn rounds<const HALF: usize, L: LookUps>(
    l: L,
    network: &Network,
    job: Job<'_>,
    mut block: Bytes<'_, '_>,
) {
    let (left, right) = block.get_in().split_at(HALF);
    let (mut left, mut right) = (
        fill_lane::<HALF, L>(l, left),
        fill_lane::<HALF, L>(l, right),
    );
    for half_round in job.half_rounds(HALF) {
        match half_round {
            HalfRound::F { p, q } => {
                let (p, q) = (fill_lane::<HALF, L>(l, p), fill_lane::<HALF, L>(l, q));
                let t = f::<HALF, L>(l, l.xor3(left, right, p), q);
                (left, right) = (l.xor(left, t), l.xor(right, t));
            }
            HalfRound::Psi => left = psi::<HALF, L>(l, network, left),
        }
    }
    let output = block.get_out().split_at_mut(HALF);
    for (half, output) in [(left, output.0), (right, output.1)] {
        let mut bytes = [0; MAX_VECTOR_BYTES];
        l.store(half, &mut bytes);
        output[..HALF].copy_from_slice(&bytes[..HALF]);
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn psi<const HALF: usize, L: LookUps>(l: L, network: &Network, input: L::Vector) -> L::Vector {
    let bits: [[u8; 16]; 8] = from_fn(|bit| [1 << bit; 16]);
    let lanes = HALF.div_ceil(8);
    let mut registers = [l.splat(0); 2];
    let (mut source, mut start) = (input, 0);
    for layer in &network.layers {
        let mut sums = [l.splat(0); 2];
        for term in &layer.terms {
            let value = evaluate(l, &term.value, source, start);
            for (sum, columns) in sums[..lanes].iter_mut().zip(&term.columns) {
                let columns = columns.0.as_flattened();
                let mut image = l.splat(0);
                for i in 0..columns.len() / L::BYTES {
                    let bit = l.load(&bits.as_flattened()[i * L::BYTES..]);
                    let is_set = l.equal_bytes(l.and(value, bit), bit);
                    image = l.xor(image, l.and(is_set, l.load(&columns[i * L::BYTES..])));
                }
                *sum = l.xor(*sum, l.opaque(image));
            }
        }
        for lane in 0..lanes {
            let constant = l.repeat(&layer.constant[lane]);
            registers[lane] = l.xor3(registers[lane], constant, l.sum_lanes(sums[lane]));
        }
        (source, start) = (registers[lanes - 1], (scratch_start(HALF) % 16) as u8);
    }
    registers[0]
}

/// The value, copied to every byte. The layer's source begins at byte `start` of each lane of `source`.
#[cfg_attr(not(unoptimized), inline(always))]
fn evaluate<L: LookUps>(l: L, value: &Value, source: L::Vector, start: u8) -> L::Vector {
    match value {
        Value::Plain(index) => gather(l, index, source, start),
        Value::Table(index, table) => l.look_up(table, [gather(l, index, source, start)])[0],
        Value::PagedTable([index, page], pages) => {
            let index = gather(l, index, source, start);
            look_up_pages(l, pages, [index], [gather(l, page, source, start)])[0]
        }
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn gather<L: LookUps>(l: L, index: &Index, source: L::Vector, start: u8) -> L::Vector {
    match index {
        Index::Byte(byte) => l.shuffle(source, l.splat_byte(start + byte)),
        Index::Bits(parts) => {
            let mut gathered = l.splat(0);
            for (byte, map) in parts {
                let byte = l.shuffle(source, l.splat_byte(start + byte));
                gathered = l.xor(gathered, l.apply(map, l.operand(byte)));
            }
            gathered
        }
    }
}
