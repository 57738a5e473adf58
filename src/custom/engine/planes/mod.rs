//! The family in constant time on vectors: a plane holds the same byte of many blocks.
//!
//! A look-up in a table of 256 bytes is then a few byte shuffles for all those blocks.

mod circuit;
mod transpose;

use alloc::vec;

pub(in crate::custom) use circuit::Circuit;
use circuit::Sum;
use zeroize::optimization_barrier;

use crate::backend::{
    Backend, Lanes, Portable,
    bytes::Bytes,
    dispatch,
    look_up::{LinearMap, LookUps},
};

/// Vectors in a plane for long inputs, which spreads the cost of walking the circuit.
const WIDE: usize = 4;

const DOUBLE: LinearMap = LinearMap::new([2, 4, 8, 16, 32, 64, 128, 0x1b]);

type Plane<L, const WIDTH: usize> = [<L as Lanes>::Vector; WIDTH];

/// Runs a round for each of `round_keys`, or undoes them all. `backend` must be a vector one.
pub(in crate::custom) fn run<const ENCRYPT: bool>(
    backend: Backend,
    circuit: &Circuit,
    round_keys: &[u8],
    blocks: Bytes<'_, '_>,
) {
    dispatch!(backend, kernel => kernel.run::<ENCRYPT>(circuit, round_keys, blocks));
}

trait Planes {
    fn run<const ENCRYPT: bool>(self, circuit: &Circuit, round_keys: &[u8], blocks: Bytes<'_, '_>);
}

impl Planes for Portable {
    fn run<const ENCRYPT: bool>(self, _: &Circuit, _: &[u8], _: Bytes<'_, '_>) {
        unreachable!("the portable back end scans rows");
    }
}

impl<L: LookUps> Planes for L {
    #[inline(always)]
    fn run<const ENCRYPT: bool>(self, circuit: &Circuit, round_keys: &[u8], blocks: Bytes<'_, '_>) {
        let wide_len = WIDE * L::BYTES * 2 * circuit.half_len;
        let len = blocks.len() / wide_len * wide_len;
        let (wide, rest) = blocks.split_at(len);
        batches::<ENCRYPT, WIDE, L>(self, circuit, round_keys, wide);
        batches::<ENCRYPT, 1, L>(self, circuit, round_keys, rest);
    }
}

#[inline(always)]
fn batches<const ENCRYPT: bool, const WIDTH: usize, L: LookUps>(
    l: L,
    circuit: &Circuit,
    round_keys: &[u8],
    mut blocks: Bytes<'_, '_>,
) {
    if blocks.is_empty() {
        return;
    }
    let (half_len, block_len) = (circuit.half_len, 2 * circuit.half_len);
    // Δ = L + R, then the circuit's wires, which begin with L.
    let mut planes = vec![[l.splat(0); WIDTH]; block_len + circuit.sums.len()];
    while !blocks.is_empty() {
        let len = blocks.len().min(WIDTH * L::BYTES * block_len);
        let (mut batch, rest) = blocks.split_at(len);
        transpose::read(l, batch.get_in(), &mut planes[..block_len]);
        let (delta, wires) = planes.split_at_mut(half_len);
        for (delta, left) in delta.iter_mut().zip(&mut *wires) {
            (*delta, *left) = (xor(l, *delta, *left), *delta);
        }
        if ENCRYPT {
            for key in round_keys.chunks_exact(block_len) {
                add_f(l, key, delta, wires);
                apply_psi(l, circuit, delta, wires);
            }
        } else {
            for key in round_keys.rchunks_exact(block_len) {
                apply_psi(l, circuit, delta, wires);
                add_f(l, key, delta, wires);
            }
        }
        for (delta, left) in delta.iter_mut().zip(&mut *wires) {
            (*delta, *left) = (*left, xor(l, *delta, *left));
        }
        transpose::write(l, &planes[..block_len], batch.get_out());
        blocks = rest;
    }
    // In the key schedule they hold key material.
    planes.fill([l.splat(0); WIDTH]);
    optimization_barrier(&planes[..]);
}

#[inline(always)]
fn xor<const WIDTH: usize, L: LookUps>(
    l: L,
    mut a: Plane<L, WIDTH>,
    b: Plane<L, WIDTH>,
) -> Plane<L, WIDTH> {
    for i in 0..WIDTH {
        a[i] = l.xor(a[i], b[i]);
    }
    a
}

/// Adds F(Δ) to L. ShiftRows moves whole blocks here, and InvShiftRows moves them back.
#[inline(always)]
fn add_f<const WIDTH: usize, L: LookUps>(
    l: L,
    round_key: &[u8],
    delta: &[Plane<L, WIDTH>],
    left: &mut [Plane<L, WIDTH>],
) {
    let (p, q) = round_key.split_at(delta.len());
    let (p, q) = (p.as_chunks::<4>().0, q.as_chunks::<4>().0);
    let (delta, left) = (delta.as_chunks::<4>().0, left.as_chunks_mut::<4>().0);
    for word in 0..delta.len() {
        let left = &mut left[word.checked_sub(1).unwrap_or(delta.len() - 1)];
        let (p, q, delta) = (p[word], q[word], &delta[word]);
        for i in 0..WIDTH {
            let mut x = [l.splat(0); 4];
            for row in 0..4 {
                x[row] = l.sub_shift(l.xor(delta[row][i], l.splat_byte(p[row])), l.splat(0));
            }
            let total = l.xor(l.xor3(x[0], x[1], x[2]), x[3]);
            for row in 0..4 {
                let doubled = l.map_linear(&DOUBLE, l.xor(x[row], x[(row + 1) % 4]));
                let mixed = l.xor(l.xor3(x[row], total, l.splat_byte(q[row])), doubled);
                left[row][i] = l.inv_sub_shift(mixed, left[row][i]);
            }
        }
    }
}

/// Replaces L with its image, and keeps Δ = L + R up to date.
#[inline(always)]
fn apply_psi<const WIDTH: usize, L: LookUps>(
    l: L,
    circuit: &Circuit,
    delta: &mut [Plane<L, WIDTH>],
    wires: &mut [Plane<L, WIDTH>],
) {
    for (i, sum) in circuit.sums.iter().enumerate() {
        wires[circuit.half_len + i] = evaluate(l, sum, wires);
    }
    let (left, image) = wires.split_at_mut(circuit.sums.len());
    for ((delta, left), image) in delta.iter_mut().zip(left).zip(image) {
        (*delta, *left) = (xor(l, *delta, xor(l, *left, *image)), *image);
    }
}

#[inline(always)]
fn evaluate<const WIDTH: usize, L: LookUps>(
    l: L,
    sum: &Sum,
    wires: &[Plane<L, WIDTH>],
) -> Plane<L, WIDTH> {
    let mut total = [l.splat_byte(sum.constant); WIDTH];
    for &wire in &sum.copies {
        total = xor(l, total, wires[wire]);
    }
    for (wire, map) in &sum.linear {
        for (total, &x) in total.iter_mut().zip(&wires[*wire]) {
            *total = l.xor(*total, l.map_linear(map, x));
        }
    }
    for (wire, table) in &sum.tables {
        for (total, &x) in total.iter_mut().zip(&wires[*wire]) {
            *total = l.xor(*total, l.look_up(table, x));
        }
    }
    for paged in &sum.paged {
        let (numbers, indices) = (&wires[paged.page_number], &wires[paged.index]);
        for (page, number) in paged.pages.iter().zip(0..=u8::MAX) {
            for i in 0..WIDTH {
                let on_this_page = l.equal_bytes(numbers[i], l.splat_byte(number));
                total[i] = l.xor(total[i], l.and(on_this_page, l.look_up(page, indices[i])));
            }
        }
    }
    total
}
