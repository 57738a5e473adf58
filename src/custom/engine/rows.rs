//! The family with Ψ applied to one block at a time: by scanning each table, or by indexing it.

use alloc::{vec, vec::Vec};
use core::{
    array::from_fn,
    ops::{BitXor, Shr},
};

use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
use zeroize::{Zeroize, Zeroizing};

use super::round_function::{Lane, add_f};
use crate::{
    backend::{Backend, bytes::Bytes},
    custom::program::{Program, Source, Step},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::custom) enum Access {
    /// In constant time.
    Scan,
    Vartime,
}

/// Ψ or its inverse.
pub(in crate::custom) struct Psi {
    /// One for each byte of the input.
    input: Vec<Table>,
    scratch: Vec<Table>,
    access: Access,
}

struct Table {
    entries: Vec<u8>,
    /// The runs of bits that make the index, lowest first.
    fields: Vec<Field>,
    /// An affine table is known from one entry for each bit of the index, and needs no scan.
    is_affine: bool,
}

#[derive(Clone, Copy)]
struct Field {
    /// Shifting the register right by this much moves the run to its place in the index.
    shift: u32,
    /// The bits of that place.
    mask: u32,
}

impl Psi {
    pub(in crate::custom) fn new(program: Program, access: Access) -> Self {
        let entry_len = 2 * program.half_len;
        let (input, scratch): (Vec<_>, Vec<_>) = program
            .steps
            .into_iter()
            .partition(|step| step.source == Source::Input);
        let [input, scratch] = [input, scratch].map(|steps| {
            steps
                .into_iter()
                .map(|step| Table::new(step, entry_len))
                .collect()
        });
        Self {
            input,
            scratch,
            access,
        }
    }

    pub(in crate::custom) fn half_len(&self) -> usize {
        self.input.len()
    }

    /// Replaces L with its image, and keeps Δ = L + R up to date.
    ///
    /// `registers` has room for the output and the scratch of each block.
    #[inline(always)]
    fn apply<const HALF: usize, H: Half<HALF>>(
        &self,
        left: &mut [[u8; HALF]],
        delta: &mut [[u8; HALF]],
        registers: &mut [[H; 2]],
        read: impl Fn(&Table, &[Entry<HALF>], usize) -> [H; 2],
    ) {
        let input: [_; HALF] =
            from_fn(|byte| (&self.input[byte], &self.input[byte].entries()[..256]));
        for (registers, left) in registers.iter_mut().zip(&*left) {
            let entries = input
                .iter()
                .zip(left)
                .map(|(&(table, entries), &byte)| read(table, entries, byte.into()));
            *registers = entries.fold([H::default(); 2], xor);
        }
        for table in &self.scratch {
            let entries = table.entries();
            let mut look_up = |fields: &[Field]| {
                for registers in &mut *registers {
                    let parts = fields
                        .iter()
                        .map(|field| (registers[1] >> field.shift).low() & field.mask);
                    let index = parts.fold(0, BitXor::bitxor) as usize;
                    *registers = xor(*registers, read(table, entries, index));
                }
            };
            match table.fields[..] {
                // The usual case, apart so that it is compiled without a loop over the fields.
                [field] => look_up(&[field]),
                _ => look_up(&table.fields),
            }
        }
        for ((left, delta), &[image, _]) in left.iter_mut().zip(delta).zip(&*registers) {
            *delta = (H::read(*delta) ^ H::read(*left) ^ image).bytes();
            *left = image.bytes();
        }
    }
}

/// What a look-up adds to the output and to the scratch.
type Entry<const HALF: usize> = [[u8; HALF]; 2];

impl Table {
    fn new(step: Step, entry_len: usize) -> Self {
        let mut fields: Vec<Field> = Vec::new();
        for (place, bit) in (0..).zip((0..128).filter(|bit| step.mask >> bit & 1 == 1)) {
            match fields.last_mut() {
                Some(field) if field.shift == bit - place => field.mask |= 1 << place,
                _ => fields.push(Field {
                    shift: bit - place,
                    mask: 1 << place,
                }),
            }
        }
        let is_affine = (0..entry_len).all(|byte| step.is_affine(entry_len, byte));
        Self {
            entries: step.table,
            fields,
            is_affine,
        }
    }

    #[inline(always)]
    fn entries<const HALF: usize>(&self) -> &[Entry<HALF>] {
        self.entries.as_chunks().0.as_chunks().0
    }
}

#[inline(always)]
fn index_vartime<const HALF: usize, H: Half<HALF>>(
    entries: &[Entry<HALF>],
    index: usize,
) -> [H; 2] {
    [H::read(entries[index][0]), H::read(entries[index][1])]
}

fn scan<const HALF: usize, H: Half<HALF>>(
    table: &Table,
    entries: &[Entry<HALF>],
    secret: usize,
) -> [H; 2] {
    let at = |public: usize| index_vartime::<HALF, H>(entries, public);
    let select =
        |a: [H; 2], b: [H; 2], choice| [0, 1].map(|i| H::conditional_select(&a[i], &b[i], choice));
    if table.is_affine {
        (0..entries.len().ilog2()).fold(at(0), |sum, bit| {
            let with_bit = xor(sum, xor(at(0), at(1 << bit)));
            select(sum, with_bit, Choice::from((secret >> bit & 1) as u8))
        })
    } else {
        (1..entries.len()).fold(at(0), |found, i| select(found, at(i), i.ct_eq(&secret)))
    }
}

#[inline(always)]
fn xor<H: BitXor<Output = H>>([a, b]: [H; 2], [c, d]: [H; 2]) -> [H; 2] {
    [a ^ c, b ^ d]
}

/// A half block of `LEN` bytes as a little-endian integer.
trait Half<const LEN: usize>:
    Default + BitXor<Output = Self> + Shr<u32, Output = Self> + ConditionallySelectable + Zeroize
{
    fn read(bytes: [u8; LEN]) -> Self;
    fn bytes(self) -> [u8; LEN];
    fn low(self) -> u32;
}

macro_rules! impl_half {
    ($($integer:ty: $len:literal),+) => {$(
        impl Half<$len> for $integer {
            fn read(bytes: [u8; $len]) -> Self {
                Self::from_le_bytes(bytes)
            }

            fn bytes(self) -> [u8; $len] {
                self.to_le_bytes()
            }

            fn low(self) -> u32 {
                self as u32
            }
        }
    )+};
}
impl_half!(u32: 4, u64: 8, u128: 16);

/// Lanes of L in a batch: enough that F's loads do not wait for Ψ's narrower stores.
const BATCH_LANES: usize = 32;

/// Runs a round for each of `round_keys`, or undoes them all.
pub(in crate::custom) fn run<const ENCRYPT: bool>(
    backend: Backend,
    psi: &Psi,
    round_keys: &[u8],
    blocks: Bytes<'_, '_>,
) {
    match psi.half_len() {
        4 => run_sized::<ENCRYPT, 4, u32>(backend, psi, round_keys, blocks),
        8 => run_sized::<ENCRYPT, 8, u64>(backend, psi, round_keys, blocks),
        _ => run_sized::<ENCRYPT, 16, u128>(backend, psi, round_keys, blocks),
    }
}

fn run_sized<const ENCRYPT: bool, const HALF: usize, H: Half<HALF>>(
    backend: Backend,
    psi: &Psi,
    round_keys: &[u8],
    mut blocks: Bytes<'_, '_>,
) {
    fn halves<const HALF: usize>(lanes: &mut [Lane], count: usize) -> &mut [[u8; HALF]] {
        &mut lanes.as_flattened_mut().as_chunks_mut().0[..count]
    }
    let mut registers = Zeroizing::new(vec![
        [H::default(); 2];
        blocks.len().min(32 * BATCH_LANES) / (2 * HALF)
    ]);
    let mut apply_psi = |left: &mut [_], delta: &mut _| {
        let registers = &mut registers[..left.len()];
        match psi.access {
            Access::Scan => psi.apply(left, delta, registers, scan::<HALF, H>),
            Access::Vartime => psi.apply(left, delta, registers, |_, entries, index| {
                index_vartime(entries, index)
            }),
        }
    };
    let [mut left, mut delta] = [[[0; 16]; BATCH_LANES]; 2];
    let most_lanes = blocks.len().div_ceil(32).min(BATCH_LANES);
    while !blocks.is_empty() {
        let len = blocks.len().min(32 * BATCH_LANES);
        let (mut batch, rest) = blocks.split_at(len);
        let (count, lanes) = (len / (2 * HALF), len.div_ceil(32));
        let (left, delta) = (&mut left[..lanes], &mut delta[..lanes]);
        for (i, &[l, r]) in batch
            .get_in()
            .as_chunks()
            .0
            .as_chunks()
            .0
            .iter()
            .enumerate()
        {
            halves(left, count)[i] = l;
            halves(delta, count)[i] = (H::read(l) ^ H::read(r)).bytes();
        }
        if ENCRYPT {
            for key in round_keys.chunks_exact(2 * HALF) {
                add_f::<HALF>(backend, key, delta, left);
                apply_psi(halves(left, count), halves(delta, count));
            }
        } else {
            for key in round_keys.rchunks_exact(2 * HALF) {
                apply_psi(halves(left, count), halves(delta, count));
                add_f::<HALF>(backend, key, delta, left);
            }
        }
        for (i, block) in batch
            .get_out()
            .as_chunks_mut()
            .0
            .as_chunks_mut()
            .0
            .iter_mut()
            .enumerate()
        {
            let l = halves(left, count)[i];
            *block = [l, (H::read(l) ^ H::read(halves(delta, count)[i])).bytes()];
        }
        blocks = rest;
    }
    // In the key schedule these hold key material.
    left[..most_lanes].as_flattened_mut().zeroize();
    delta[..most_lanes].as_flattened_mut().zeroize();
}
