//! Many blocks in constant time: a plane holds the same byte of all of them.
//!
//! A byte table or a linear map on that byte is then a few instructions for all the blocks. The state is
//! Δ = L + R and R, so that F and Ψ each store only half of it:
//!
//! ```text
//! F: R ← R + F(Δ)        Ψ: Δ ← Ψ(Δ + R) + R
//! ```

use zeroize::optimization_barrier;

use super::{
    job::{HalfRound, Job},
    pages::look_up_pages,
    thresholds::WIDE_PLANE,
    transpose::{self, Vectors},
};
use crate::{
    backend::{
        bytes::Bytes,
        look_up::{LinearMaps, LookUps},
    },
    custom::compile::{MAX_HALF_LEN, Network, Operation, PlaneSum, Row, Slot, TILE_TERMS, slots},
};

const MAX_SLOTS: usize = slots(MAX_HALF_LEN);

/// `maps` must guarantee `l`'s CPU features.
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
            let memory = &mut [[l.splat(0); WIDTH]; MAX_SLOTS];
            while !blocks.is_empty() {
                let len = blocks.len().min(WIDTH * L::BYTES * block_len);
                let (mut batch, rest) = blocks.split_at(len);
                let mut planes = Planes {
                    l,
                    maps,
                    memory,
                    half_len,
                    is_odd: false,
                };
                // A wide batch's last vector overlaps the one before, as padding it would take more stack.
                let step = len.min(L::BYTES * block_len);
                let start = |i: usize| (i * step).min(len - step);
                for i in 0..WIDTH {
                    transpose::read(l, &batch.get_in()[start(i)..][..step], planes.vectors(i));
                }
                for half_round in job.half_rounds(half_len) {
                    match half_round {
                        HalfRound::F { p, q } => planes.add_f(p, q),
                        HalfRound::Psi => planes.apply_psi(&network.schedule),
                    }
                }
                for i in 0..WIDTH {
                    transpose::write(
                        l,
                        planes.vectors(i),
                        &mut batch.get_out()[start(i)..][..step],
                    );
                }
                blocks = rest;
            }
            // Together with the output, the state inside a round would reveal that round's key.
            memory[..slots(half_len)].fill([l.splat(0); WIDTH]);
            optimization_barrier(memory);
        },
    );
}

/// The planes of one batch, each `WIDTH` vectors wide, in the slots that a schedule gives them.
struct Planes<'a, const WIDTH: usize, L: LookUps, M> {
    l: L,
    maps: M,
    memory: &'a mut [[L::Vector; WIDTH]; MAX_SLOTS],
    half_len: usize,
    /// Whether Ψ has run an odd number of times.
    is_odd: bool,
}

impl<const WIDTH: usize, L: LookUps, M: LinearMaps<L::Vector>> Planes<'_, WIDTH, L, M> {
    /// Vector `i` of each plane.
    #[inline(always)]
    fn vectors(&mut self, i: usize) -> Vectors<'_, L::Vector> {
        Vectors {
            planes: &mut self.memory.as_flattened_mut()[i..],
            stride: WIDTH,
            delta: if self.is_odd { 2 * self.half_len } else { 0 },
            half_len: self.half_len,
        }
    }

    /// R ← R + F(Δ). A word's four bytes lie in four planes, so the AES instructions serve only as
    /// S-boxes, and MixColumns is done with XORs. ShiftRows only reorders the blocks within a plane, and
    /// the second instruction's InvShiftRows puts them back.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn add_f(&mut self, p: &[u8], q: &[u8]) {
        let (l, p, q) = (self.l, p.as_chunks::<4>().0, q.as_chunks::<4>().0);
        let words = p.len();
        let (even, rest) = self.memory.as_chunks_mut::<4>().0.split_at_mut(words);
        let (right, odd) = rest.split_at_mut(words);
        let delta = if self.is_odd { odd } else { even };
        for (word, right) in right.iter_mut().enumerate() {
            let next = (word + 1) & (words - 1);
            let input = &delta[next];
            let (mut p_rows, mut q_rows) = ([l.splat(0); 4], [l.splat(0); 4]);
            for row in 0..4 {
                p_rows[row] = l.splat_byte(p[next][row]);
                q_rows[row] = l.splat_byte(q[next][row]);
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
                    let mixed = l.xor(self.maps.double(pairs[row]), others);
                    right[row][i] = l.inv_sub_shift(mixed, right[row][i]);
                }
            }
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn apply_psi(&mut self, schedule: &[Operation]) {
        let l = self.l;
        for operation in schedule {
            match operation {
                Operation::Store { target, sum } => *self.plane(target) = self.sum(sum),
                Operation::LookUp {
                    target,
                    index,
                    table,
                    addends,
                } => {
                    let mut sum = l.look_up(table, self.sum(index));
                    for slot in addends {
                        sum = xor(l, sum, *self.plane(slot));
                    }
                    *self.plane(target) = sum;
                }
                Operation::LookUpPages {
                    target,
                    indices: [index, page],
                    pages,
                } => *self.plane(target) = look_up_pages(l, pages, self.sum(index), self.sum(page)),
                Operation::Tile { sources, rows } => self.apply_tile(sources, rows),
                Operation::Column { source, rows } => self.apply_column(source, rows),
            }
        }
        self.is_odd = !self.is_odd;
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn apply_tile(&mut self, sources: &[PlaneSum; TILE_TERMS], rows: &[Row<TILE_TERMS>]) {
        let (l, maps) = (self.l, self.maps);
        // Work on `part` vectors of each plane at a time, so that the operands fill about half the CPU's
        // registers. Take at least two, so that each map is loaded once for both.
        let fits = L::REGISTERS / 2 * L::BYTES / size_of::<[M::Operand; TILE_TERMS]>();
        let part = fits.max(2).min(WIDTH);
        for start in (0..WIDTH / part).map(|n| n * part) {
            let [a, b, c, d] = sources;
            let operands = [
                self.operands(a, start, part),
                self.operands(b, start, part),
                self.operands(c, start, part),
                self.operands(d, start, part),
            ];
            for row in rows {
                let mut sums = self.part(&row.addend, start, part);
                for pair in [0, 2] {
                    for (i, sum) in sums[..part].iter_mut().enumerate() {
                        let first = maps.apply(&row.maps[pair], operands[pair][i]);
                        let second = maps.apply(&row.maps[pair + 1], operands[pair + 1][i]);
                        *sum = l.xor3(*sum, first, second);
                    }
                }
                let sums = add_constant(l, sums, row.constant);
                let target = self.plane(&row.target);
                for (i, &sum) in (start..).zip(&sums[..part]) {
                    target[i] = sum;
                }
            }
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn apply_column(&mut self, source: &PlaneSum, rows: &[Row<1>]) {
        let (l, maps, operands) = (self.l, self.maps, self.operands(source, 0, WIDTH));
        for row in rows {
            let mut sums = *self.plane(&row.addend);
            for i in 0..WIDTH {
                sums[i] = l.xor(sums[i], maps.apply(&row.maps[0], operands[i]));
            }
            *self.plane(&row.target) = add_constant(l, sums, row.constant);
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn operands(&mut self, sum: &PlaneSum, start: usize, len: usize) -> [M::Operand; WIDTH] {
        let sum = self.part_of_sum(sum, start, len);
        let mut operands = [self.maps.operand(sum[0]); WIDTH];
        for i in 1..len {
            operands[i] = self.maps.operand(sum[i]);
        }
        operands
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn sum(&mut self, sum: &PlaneSum) -> [L::Vector; WIDTH] {
        self.part_of_sum(sum, 0, WIDTH)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn part_of_sum(&mut self, sum: &PlaneSum, start: usize, len: usize) -> [L::Vector; WIDTH] {
        let mut total = self.part(&sum.first, start, len);
        for slot in &sum.rest {
            total = xor(self.l, total, self.part(slot, start, len));
        }
        add_constant(self.l, total, sum.constant)
    }

    /// `len` vectors of a plane from `start` on, then zeros.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn part(&mut self, slot: &Slot, start: usize, len: usize) -> [L::Vector; WIDTH] {
        let mut part = [self.l.splat(0); WIDTH];
        for (vector, &stored) in part.iter_mut().zip(&self.plane(slot)[start..][..len]) {
            *vector = stored;
        }
        part
    }

    #[inline(always)]
    fn plane(&mut self, slot: &Slot) -> &mut [L::Vector; WIDTH] {
        &mut self.memory[usize::from(slot[usize::from(self.is_odd)])]
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn add_constant<const WIDTH: usize, L: LookUps>(
    l: L,
    plane: [L::Vector; WIDTH],
    constant: u8,
) -> [L::Vector; WIDTH] {
    if constant == 0 {
        return plane;
    }
    xor(l, plane, [l.splat_byte(constant); WIDTH])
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
