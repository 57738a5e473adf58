//! The cipher with a custom Ψ.

use lai_massey::{
    Backend,
    algebra::Field,
    cipher::consts::{U8, U16, U32},
    custom::{BlockLen, CustomCipher, Tables},
    permutation::{
        CompletePermutation, Function, Map,
        families::{default_psi, generate, linear_orthomorphism},
    },
};

use crate::{Tally, block_cipher, secret};

#[allow(dead_code, reason = "one of them is enough here")]
#[path = "../../../src/custom/engine/thresholds.rs"]
mod thresholds;

/// Beside one block alone: a few, and on vectors of 16 bytes, which are all that the tools can run, wide
/// planes, narrow ones and a lone last block. That is a long batch for the portable back end too.
const EVERY_PATH: &[usize] = &[3, (thresholds::WIDE_PLANE + 1) * 16 + 1];

/// A sparse Ψ with an index gathered from several bytes, and a box on 12 bits.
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

pub fn check(backend: Backend, tally: &mut Tally) {
    let random = |order, n, m| generate(&Field::new(order).unwrap(), n, m, 1).unwrap();
    let psis = [
        ("default Ψ", default_psi(8).unwrap(), 16, EVERY_PATH),
        ("GF(16), 8-byte blocks", random(16, 8, 4), 2, EVERY_PATH),
        ("GF(256), 16-byte blocks", random(256, 8, 4), 2, EVERY_PATH),
        ("GF(2), 32-byte blocks", random(2, 128, 40), 2, EVERY_PATH),
        ("GF(16), products", with_products(), 1, EVERY_PATH),
        ("GF(65536), 8-byte blocks", random(65536, 2, 1), 1, &[3]),
    ];
    for (name, psi, rounds, counts) in &psis {
        let tables = Tables::new(psi).unwrap().with_backend(backend);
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
