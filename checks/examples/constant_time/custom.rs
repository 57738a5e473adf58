//! The cipher with a custom Ψ.

use std::hint::black_box;

use lai_massey::{
    Backend,
    algebra::Field,
    cipher::{
        Array,
        consts::{U8, U16, U32},
    },
    custom::{BlockLen, CustomCipher, Tables},
    permutation::{
        CompletePermutation, Function, Map,
        families::{default_psi, generate, linear_orthomorphism},
    },
};

use crate::{Tally, block_cipher, reports, secret};

#[allow(dead_code, reason = "one of them is enough here")]
#[path = "../../../src/custom/engine/thresholds.rs"]
mod thresholds;

/// The bytes in a vector. Counts that suit 16 make a long batch for the portable back end too.
fn vector_len(backend: Backend) -> usize {
    match backend.name() {
        "vaes512" => 64,
        "vaes256" => 32,
        _ => 16,
    }
}

/// A sparse Ψ with an index gathered from several bytes, and a table on 12 bits.
fn with_products() -> CompletePermutation {
    let field = Field::new(16).unwrap();
    let linear = linear_orthomorphism(&field, 16).unwrap();
    let mut psi = vec!["x3*x4*x5", "3*x4*x8"];
    psi.resize(16, "0");
    let psi = Function::from_expressions(&field, 8, &psi, &[]).unwrap();
    let (m, a) = (linear.map().outer().clone(), linear.map().a().clone());
    CompletePermutation::new(Map::new(m, a, psi).unwrap()).unwrap()
}

fn custom(tables: &Tables, rounds: usize, counts: &[usize]) -> [usize; 3] {
    fn sized<B: BlockLen>(tables: &Tables, rounds: usize, counts: &[usize]) -> [usize; 3] {
        block_cipher(
            || CustomCipher::<B>::new(tables, &secret(16), rounds).unwrap(),
            counts,
        )
    }
    match tables.block_len() {
        8 => sized::<U8>(tables, rounds, counts),
        16 => sized::<U16>(tables, rounds, counts),
        _ => sized::<U32>(tables, rounds, counts),
    }
}

/// The standard kernel with an odd number of rounds, and with sixteen and one more. Then what an attack uses.
fn standard_psi(backend: Backend, tally: &mut Tally) {
    let tables = Tables::new(&default_psi(8).unwrap())
        .unwrap()
        .with_backend(backend);
    assert!(tables.is_standard());
    let mut judge = |name: &str, reports: &[usize]| {
        tally.judge(&format!("{backend}, standard Ψ, {name}"), reports, false);
    };
    // A whole batch, a whole group and part of one. The portable back end gets a full group and a half-full one.
    let counts = [if backend == Backend::PORTABLE {
        35
    } else {
        5 * vector_len(backend) / 4 + 2
    }];
    judge("3 rounds", &custom(&tables, 3, &counts));

    let chosen = |rounds: usize| {
        CustomCipher::<U16>::from_round_keys(
            &tables,
            Array::slice_as_chunks(&secret(16 * rounds)).0,
        )
        .unwrap()
    };
    judge("17 chosen round keys", &block_cipher(|| chosen(17), &[]));
    judge(
        "no last Ψ",
        &block_cipher(|| chosen(1).without_last_psi(), &counts),
    );
    let on_halves = reports(|| {
        let (key, mut halves) = (secret(16), secret(3 * 8));
        tables.apply_psi(&mut halves).unwrap();
        tables.apply_f(&key, &mut halves).unwrap();
        tables.invert_psi(&mut halves).unwrap();
        black_box(halves);
    });
    judge("Ψ and F alone", &[on_halves]);
}

pub fn check(backend: Backend, tally: &mut Tally) {
    standard_psi(backend, tally);
    // Beside one block alone: a few, and then wide planes, narrow ones and a lone last block.
    let every_path = &[3, (thresholds::WIDE_PLANE + 1) * vector_len(backend) + 1][..];
    let random = |order, n, m| generate(&Field::new(order).unwrap(), n, m, 1).unwrap();
    let psis = [
        ("default Ψ", default_psi(8).unwrap(), 16, every_path),
        ("GF(16), 8-byte blocks", random(16, 8, 4), 2, every_path),
        ("GF(256), 16-byte blocks", random(256, 8, 4), 2, every_path),
        ("GF(2), 32-byte blocks", random(2, 128, 40), 2, every_path),
        ("GF(16), products", with_products(), 1, every_path),
        ("GF(65536), 8-byte blocks", random(65536, 2, 1), 1, &[3]),
    ];
    for (name, psi, rounds, counts) in &psis {
        let tables = Tables::new_without_kernel(psi)
            .unwrap()
            .with_backend(backend);
        tally.judge(
            &format!("{backend}, tables, {name}"),
            &custom(&tables, *rounds, counts),
            false,
        );
    }
    let vartime = Tables::new_vartime(&psis[0].1)
        .unwrap()
        .with_backend(backend);
    tally.judge(
        &format!("{backend}, vartime tables, which must leak"),
        &custom(&vartime, 2, &[3]),
        true,
    );
}
