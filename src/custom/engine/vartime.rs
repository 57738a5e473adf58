//! Ψ by indexing its tables, which leaks the indices through the cache.

use core::{array::from_fn, ops::BitXor};

use zeroize::optimization_barrier;

use super::{halves, job::Job, thresholds::BATCH_LEN};
use crate::{
    backend::{Backend, bytes::Bytes},
    custom::compile::{BitRun, Program, Step},
};

#[inline(never)]
pub(super) fn run(backend: Backend, program: &Program, job: Job<'_>, blocks: Bytes<'_, '_>) {
    match program.input.len() {
        4 => rounds::<4, 1>(backend, program, job, blocks),
        8 => rounds::<8, 2>(backend, program, job, blocks),
        _ => rounds::<16, 4>(backend, program, job, blocks),
    }
}

/// The output and then the scratch fill `WORDS` little-endian words, as in a table's entry.
fn rounds<const HALF: usize, const WORDS: usize>(
    backend: Backend,
    program: &Program,
    job: Job<'_>,
    blocks: Bytes<'_, '_>,
) {
    let mut words = [0; BATCH_LEN / 8];
    let used = blocks.len().min(BATCH_LEN) / 8;
    halves::run::<HALF>(backend, job, blocks, |halves| match halves {
        // A lone block is a separate case, so that its state stays in CPU registers.
        [_] => psi(program, halves, &mut [[0; WORDS]]),
        _ => psi::<HALF, WORDS>(
            program,
            halves,
            &mut words.as_chunks_mut().0[..halves.len()],
        ),
    });
    words[..used].fill(0);
    optimization_barrier(&words);
}

#[inline(always)]
fn psi<const HALF: usize, const WORDS: usize>(
    program: &Program,
    halves: &mut [[u8; HALF]],
    registers: &mut [[u64; WORDS]],
) {
    let add = |registers: [u64; WORDS], entry: &[[u8; 8]; WORDS]| {
        from_fn(|i| registers[i] ^ u64::from_le_bytes(entry[i]))
    };
    let input: [_; HALF] = from_fn(|byte| &entries(&program.input[byte])[..256]);
    for (registers, half) in registers.iter_mut().zip(&*halves) {
        let entries = (0..HALF).map(|byte| &input[byte][usize::from(half[byte])]);
        *registers = entries.fold([0; WORDS], add);
    }
    for step in &program.scratch {
        let entries = entries(step);
        let mut look_up = |runs: &[BitRun]| {
            for registers in &mut *registers {
                let part = |run: &BitRun| {
                    // The scratch is all in the last word, unless it takes two.
                    let word = if run.word == 2 {
                        registers[WORDS / 2]
                    } else {
                        registers[WORDS - 1]
                    };
                    word.rotate_right(run.rotation) & run.mask
                };
                let index = runs.iter().map(part).fold(0, BitXor::bitxor);
                *registers = add(*registers, &entries[index as usize]);
            }
        };
        match step.runs[..] {
            // The usual case is separate, so that it is compiled without a loop over the runs.
            [run] => look_up(&[run]),
            _ => look_up(&step.runs),
        }
    }
    for (half, registers) in halves.iter_mut().zip(registers) {
        half.copy_from_slice(&registers.map(u64::to_le_bytes).as_flattened()[..HALF]);
    }
}

#[inline(always)]
fn entries<const WORDS: usize>(step: &Step) -> &[[[u8; 8]; WORDS]] {
    step.table.as_chunks().0.as_chunks().0
}
