//! Many blocks in constant time: a plane holds the same byte of all of them.
//!
//! A box or a linear map on that byte is then a few instructions for all the blocks. The planes begin
//! with L, R and Δ = L + R, and each half of a round leaves only what the next one reads:
//!
//! ```text
//! F: (Δ, R) → (L, R)        Ψ: (L, R) → (Δ, R)
//! ```

use zeroize::optimization_barrier;

use super::{
    job::{HalfRound, Job},
    thresholds::WIDE_PLANE,
    transpose,
    value::evaluate,
};
use crate::{
    backend::{
        Lanes,
        bytes::Bytes,
        look_up::{LinearMaps, LookUps},
    },
    custom::compile::{MAX_SLOTS, Network, Operation, Row, Slot, TILE_TERMS},
};

/// `maps` must prove all that `l` does.
#[inline(always)]
pub(super) fn run<L: LookUps, M: LinearMaps<L::Vector>>(
    l: L,
    maps: M,
    network: &Network,
    job: Job<'_>,
    blocks: Bytes<'_, '_>,
) {
    let narrow_len = L::BYTES * 2 * network.half_len;
    let narrow_batches = blocks.len().div_ceil(narrow_len);
    let len = blocks
        .len()
        .min(narrow_batches / WIDE_PLANE * WIDE_PLANE * narrow_len);
    let (wide, rest) = blocks.split_at(len);
    if !wide.is_empty() {
        batches::<WIDE_PLANE, L, M>(l, maps, network, job, wide);
    }
    if !rest.is_empty() {
        batches::<1, L, M>(l, maps, network, job, rest);
    }
}

// Never inlined, so that only one set of planes is on the stack at a time.
#[inline(never)]
fn batches<const WIDTH: usize, L: LookUps, M: LinearMaps<L::Vector>>(
    l: L,
    maps: M,
    network: &Network,
    job: Job<'_>,
    mut blocks: Bytes<'_, '_>,
) {
    maps.enter(
        #[inline(always)]
        move || {
            let (half_len, block_len) = (network.half_len, 2 * network.half_len);
            let planes = &mut [[l.splat(0); WIDTH]; MAX_SLOTS];
            while !blocks.is_empty() {
                let len = blocks.len().min(WIDTH * L::BYTES * block_len);
                let (mut batch, rest) = blocks.split_at(len);
                for (i, blocks) in batch.get_in().chunks(L::BYTES * block_len).enumerate() {
                    let planes = &mut planes.as_flattened_mut()[i..];
                    transpose::read(l, block_len, blocks, planes, WIDTH);
                }
                if job.encrypt {
                    add_right(l, planes, half_len, 0, block_len);
                }
                for half_round in job.half_rounds(half_len) {
                    match half_round {
                        HalfRound::F { p, q } => add_f(l, maps, planes, p, q),
                        HalfRound::Psi => apply_psi(l, maps, planes, network),
                    }
                }
                if job.encrypt {
                    add_right(l, planes, half_len, block_len, 0);
                }
                for (i, blocks) in batch.get_out().chunks_mut(L::BYTES * block_len).enumerate() {
                    let planes = &mut planes.as_flattened_mut()[i..];
                    transpose::write(l, block_len, blocks, planes, WIDTH);
                }
                blocks = rest;
            }
            // The state inside a round, beside the blocks, would give away its key.
            planes[..network.schedule.slots].fill([l.splat(0); WIDTH]);
            optimization_barrier(planes);
        },
    );
}

type Planes<const WIDTH: usize, L> = [[<L as Lanes>::Vector; WIDTH]; MAX_SLOTS];

/// Makes Δ from L, or L from Δ.
#[cfg_attr(not(unoptimized), inline(always))]
fn add_right<const WIDTH: usize, L: LookUps>(
    l: L,
    planes: &mut Planes<WIDTH, L>,
    half_len: usize,
    from: usize,
    to: usize,
) {
    for byte in 0..half_len {
        planes[to + byte] = xor(l, planes[from + byte], planes[half_len + byte]);
    }
}

/// A column's four bytes lie in four planes, so MixColumns is spelt out between the two S-box
/// instructions. Their ShiftRows and InvShiftRows move whole blocks here, and cancel.
#[cfg_attr(not(unoptimized), inline(always))]
fn add_f<const WIDTH: usize, L: LookUps>(
    l: L,
    maps: impl LinearMaps<L::Vector>,
    planes: &mut Planes<WIDTH, L>,
    p: &[u8],
    q: &[u8],
) {
    let (p, q) = (p.as_chunks::<4>().0, q.as_chunks::<4>().0);
    let words = p.len();
    let (left, rest) = planes.as_chunks_mut::<4>().0.split_at_mut(words);
    let (right, delta) = rest.split_at_mut(words);
    for (word, (left, right)) in left.iter_mut().zip(right).enumerate() {
        let next = (word + 1) & (words - 1);
        let (input, delta) = (&delta[next], &delta[word]);
        let (mut p_rows, mut q_rows) = ([l.splat(0); 4], [l.splat(0); 4]);
        for row in 0..4 {
            (p_rows[row], q_rows[row]) = (l.splat_byte(p[next][row]), l.splat_byte(q[next][row]));
        }
        for i in 0..WIDTH {
            let mut x = p_rows;
            for row in 0..4 {
                x[row] = l.sub_shift(l.xor(input[row][i], p_rows[row]), l.splat(0));
            }
            let mut pairs = x;
            for row in 0..4 {
                pairs[row] = l.xor(x[row], x[(row + 1) % 4]);
            }
            for row in 0..4 {
                let others = l.xor3(x[(row + 1) % 4], pairs[(row + 2) % 4], q_rows[row]);
                let mixed = l.xor(maps.double(pairs[row]), others);
                right[row][i] = l.inv_sub_shift(mixed, right[row][i]);
                left[row][i] = l.xor(delta[row][i], right[row][i]);
            }
        }
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn apply_psi<const WIDTH: usize, L: LookUps>(
    l: L,
    maps: impl LinearMaps<L::Vector>,
    planes: &mut Planes<WIDTH, L>,
    network: &Network,
) {
    for operation in &network.schedule.operations {
        match operation {
            Operation::Evaluate { target, value } => {
                planes[usize::from(*target)] = evaluate(
                    l,
                    value,
                    #[inline(always)]
                    |slot| planes[usize::from(slot)],
                );
            }
            Operation::Sum {
                target,
                constant,
                sources,
            } => {
                let mut sum = [l.splat_byte(*constant); WIDTH];
                for &source in sources {
                    sum = xor(l, sum, planes[usize::from(source)]);
                }
                planes[usize::from(*target)] = sum;
            }
            Operation::Tile { sources, rows } => apply_tile(l, maps, planes, sources, rows),
        }
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn apply_tile<const WIDTH: usize, L: LookUps, M: LinearMaps<L::Vector>>(
    l: L,
    maps: M,
    planes: &mut Planes<WIDTH, L>,
    sources: &[Slot; TILE_TERMS],
    rows: &[Row],
) {
    // Take as much of each plane at a time as lets the operands fill about half the registers, but
    // at least two vectors, which then share each load of a map.
    let fits = L::REGISTERS / 2 * L::BYTES / size_of::<[M::Operand; TILE_TERMS]>();
    let part = fits.max(2).min(WIDTH);
    for start in (0..WIDTH / part).map(|n| n * part) {
        let mut operands = [[maps.operand(l.splat(0)); WIDTH]; TILE_TERMS];
        for (operands, &source) in operands.iter_mut().zip(sources) {
            for i in 0..part {
                operands[i] = maps.operand(planes[usize::from(source)][start + i]);
            }
        }
        for row in rows {
            let mut sums = [l.splat(0); WIDTH];
            for (i, sum) in sums[..part].iter_mut().enumerate() {
                *sum = planes[usize::from(row.addend)][start + i];
            }
            for (pair, operands) in row
                .maps
                .as_chunks::<2>()
                .0
                .iter()
                .zip(operands.as_chunks::<2>().0)
            {
                for (i, sum) in sums[..part].iter_mut().enumerate() {
                    let first = maps.apply(&pair[0], operands[0][i]);
                    *sum = l.xor3(*sum, first, maps.apply(&pair[1], operands[1][i]));
                }
            }
            for (i, &sum) in sums[..part].iter().enumerate() {
                planes[usize::from(row.target)][start + i] = sum;
            }
        }
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn xor<const WIDTH: usize, L: LookUps>(
    l: L,
    mut a: [L::Vector; WIDTH],
    b: [L::Vector; WIDTH],
) -> [L::Vector; WIDTH] {
    for i in 0..WIDTH {
        a[i] = l.xor(a[i], b[i]);
    }
    a
}
