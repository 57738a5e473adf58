//! Ψ by indexing its tables, which leaks the indices through the cache.

use core::{
    array::from_fn,
    ops::{BitXor, Shr},
};

use zeroize::optimization_barrier;

use super::{halves, job::Job, thresholds::BATCH_LEN};
use crate::{
    backend::{Backend, bytes::Bytes},
    custom::compile::{BitRun, Program, Step},
};

#[inline(never)]
pub(super) fn run(backend: Backend, program: &Program, job: Job<'_>, blocks: Bytes<'_, '_>) {
    match program.input.len() {
        4 => rounds::<4, u32, { BATCH_LEN / 8 }>(backend, program, job, blocks),
        8 => rounds::<8, u64, { BATCH_LEN / 16 }>(backend, program, job, blocks),
        _ => rounds::<16, u128, { BATCH_LEN / 32 }>(backend, program, job, blocks),
    }
}

fn rounds<const HALF: usize, H: Half<HALF>, const BLOCKS: usize>(
    backend: Backend,
    program: &Program,
    job: Job<'_>,
    blocks: Bytes<'_, '_>,
) {
    let mut registers = [[H::default(); 2]; BLOCKS];
    let used = BLOCKS.min(blocks.len() / (2 * HALF));
    halves::run(backend, job, blocks, |halves| {
        psi(program, halves, &mut registers[..halves.len()]);
    });
    registers[..used].fill([H::default(); 2]);
    optimization_barrier(&registers);
}

/// `registers` has room for the output and the scratch of each half block.
#[inline(always)]
fn psi<const HALF: usize, H: Half<HALF>>(
    program: &Program,
    halves: &mut [[u8; HALF]],
    registers: &mut [[H; 2]],
) {
    let add = |[output, scratch]: [H; 2], entry: &[[u8; HALF]; 2]| {
        [output ^ H::read(entry[0]), scratch ^ H::read(entry[1])]
    };
    let input: [_; HALF] = from_fn(|byte| &entries(&program.input[byte])[..256]);
    for (registers, half) in registers.iter_mut().zip(&*halves) {
        let entries = (0..HALF).map(|byte| &input[byte][usize::from(half[byte])]);
        *registers = entries.fold([H::default(); 2], add);
    }
    for step in &program.scratch {
        let entries = entries(step);
        let mut look_up = |runs: &[BitRun]| {
            for registers in &mut *registers {
                let part = |run: &BitRun| (registers[1] >> run.shift).low() & run.mask;
                let index = runs.iter().map(part).fold(0, BitXor::bitxor);
                *registers = add(*registers, &entries[index as usize]);
            }
        };
        match step.runs[..] {
            // The usual case, apart so that it is compiled without a loop over the runs.
            [run] => look_up(&[run]),
            _ => look_up(&step.runs),
        }
    }
    for (half, [output, _]) in halves.iter_mut().zip(registers) {
        *half = output.bytes();
    }
}

#[inline(always)]
fn entries<const HALF: usize>(step: &Step) -> &[[[u8; HALF]; 2]] {
    step.table.as_chunks().0.as_chunks().0
}

/// A half block of `LEN` bytes as a little-endian integer.
trait Half<const LEN: usize>: Copy + Default + BitXor<Output = Self> + Shr<u32, Output = Self> {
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
