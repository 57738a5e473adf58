use alloc::{format, vec, vec::Vec};

use super::{thresholds::WIDE_PLANE, *};
use crate::{
    algebra::Field,
    backend::{MAX_VECTOR_BYTES, model::MODELS},
    custom::compile::{Limits, compile, random::random_network},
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

fn random_bytes(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(len as u64).fill(&mut bytes);
    bytes
}

/// Holds every vector path to `expected`, on this CPU's back ends and on the models of the wide ones.
///
/// No public call reaches `vaes256` without GFNI on a CPU that has it, so that is run here too.
fn assert_vector_paths(network: &Network, job: Job<'_>, expected: impl Fn(&mut [u8]), case: &str) {
    let block_len = 2 * network.half_len;
    // Wide planes, a narrow one, and at last a lone block, on every back end.
    for count in [WIDE_PLANE * MAX_VECTOR_BYTES + 3, 1] {
        let mut input = random_bytes(count * block_len);
        // Repeating a few blocks spares the slow engine that gives the answers.
        let period = input.len().min(7 * block_len);
        (period..input.len()).for_each(|i| input[i] = input[i - period]);
        let mut answers = input[..period].to_vec();
        expected(&mut answers);
        let real = Backend::available().filter(|&backend| backend != Backend::PORTABLE);
        for backend in real.chain(MODELS) {
            let mut outputs = [input.clone(), input.clone()];
            let [usual, plain] = outputs.each_mut().map(Vec::as_mut_slice);
            run(backend, network, job, usual.into());
            dispatch!(backend, token => token.run_plainly(network, job, plain));
            let mut chunks = outputs.iter().flat_map(|output| output.chunks(period));
            assert!(
                chunks.all(|chunk| answers.starts_with(chunk)),
                "{case}, {backend}, {count} blocks"
            );
        }
    }
}

/// The vartime engine is held to the reference in tests/cipher.
#[test]
fn vectors_agree_with_the_tables_of_a_random_psi() {
    for half_len in [4, 8, 16] {
        let psi = families::generate(&Field::new(256).unwrap(), half_len, 3, 1).unwrap();
        let programs = compile(&psi, Limits::CONSTANT_TIME).unwrap();
        let round_keys = &random_bytes(3 * 2 * half_len);
        for (program, encrypt) in programs.iter().zip([true, false]) {
            let job = Job {
                round_keys,
                span: Span::Rounds,
                encrypt,
            };
            let expected =
                |blocks: &mut [u8]| run_vartime(Backend::PORTABLE, program, job, blocks.into());
            assert_vector_paths(
                &Network::new(program),
                job,
                expected,
                &format!("halves of {half_len}"),
            );
        }
    }
}

/// So is the portable one, which needs no schedule.
#[test]
fn vectors_agree_with_the_portable_engine_on_random_networks() {
    for (seed, half_len) in (0..90).zip([4, 8, 16].into_iter().cycle()) {
        let network = &random_network(half_len, seed);
        let job = Job {
            round_keys: &random_bytes((1 + seed as usize % 2) * 2 * half_len),
            span: [Span::Rounds, Span::WithoutLastPsi][usize::from(seed % 5 == 0)],
            encrypt: seed % 4 < 2,
        };
        let expected = |blocks: &mut [u8]| run(Backend::PORTABLE, network, job, blocks.into());
        assert_vector_paths(network, job, expected, &format!("seed {seed}"));
    }
}

/// tests/cipher holds the kernel to the reference on this CPU's back ends.
#[test]
fn the_kernel_agrees_with_the_portable_one_on_wide_vectors() {
    let input = random_bytes(16 * (64 + 16 + 3));
    for (rounds, span) in [
        (3, Span::Rounds),
        (4, Span::WithoutLastPsi),
        (0, Span::PsiAlone),
    ] {
        for encrypt in [true, false] {
            let job = Job {
                round_keys: &random_bytes(16 * rounds),
                span,
                encrypt,
            };
            let on = |backend| {
                let mut blocks = input.clone();
                run_standard(backend, job, blocks.as_mut_slice().into());
                blocks
            };
            for model in MODELS {
                assert!(
                    on(model) == on(Backend::PORTABLE),
                    "{model}, {rounds} rounds"
                );
            }
        }
    }
}
