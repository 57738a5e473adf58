use alloc::vec::Vec;

use super::{thresholds::WIDE_PLANE, *};
use crate::{
    algebra::Field,
    backend::MAX_VECTOR_BYTES,
    custom::compile::{Limits, compile},
    permutation::families,
};

trait WithoutUpgrade {
    fn run_plainly(self, network: &Network, job: Job<'_>, blocks: &mut [u8]);
}

impl WithoutUpgrade for Portable {
    fn run_plainly(self, network: &Network, job: Job<'_>, blocks: &mut [u8]) {
        self.run(network, job, blocks.into());
    }
}

impl<L: LookUps> WithoutUpgrade for L {
    fn run_plainly(self, network: &Network, job: Job<'_>, blocks: &mut [u8]) {
        planes::run(self, self, network, job, blocks.into());
    }
}

/// No public call reaches `vaes256` without GFNI on a CPU that has it. The vartime engine, which this
/// compares with, is held to the reference in tests/cipher.
#[test]
fn planes_are_right_without_a_back_ends_upgrade() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut random = |len: usize| -> Vec<u8> { (0..len).map(|_| rng.u8(..)).collect() };
    for half_len in [4, 8, 16] {
        let psi = families::generate(&Field::new(256).unwrap(), half_len, 3, 1).unwrap();
        let programs = compile(&psi, Limits::CONSTANT_TIME).unwrap();
        let round_keys = &random(3 * 2 * half_len);
        let input = random((WIDE_PLANE * MAX_VECTOR_BYTES + 3) * 2 * half_len);
        for (program, encrypt) in programs.iter().zip([true, false]) {
            let (network, job) = (
                &Network::new(program),
                Job {
                    round_keys,
                    encrypt,
                },
            );
            let mut expected = input.clone();
            run_vartime(
                Backend::PORTABLE,
                program,
                job,
                expected.as_mut_slice().into(),
            );
            for backend in Backend::available() {
                let mut output = input.clone();
                let blocks = &mut output[..];
                dispatch!(backend, token => token.run_plainly(network, job, blocks));
                assert!(output == expected, "{backend}, halves of {half_len} bytes");
            }
        }
    }
}
