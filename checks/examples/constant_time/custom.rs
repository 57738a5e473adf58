//! The cipher with a custom Ψ.

use lai_massey::{
    Backend,
    algebra::Field,
    cipher::consts::{U8, U16, U32},
    custom::{BlockLen, CustomCipher, Tables},
    permutation::families::{default_psi, generate},
};

use crate::{Tally, block_cipher, secret};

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
        ("default Ψ", default_psi(8).unwrap(), 16, &[3, 70][..]),
        ("GF(16), 8-byte blocks", random(16, 8, 4), 2, &[3, 70]),
        ("GF(256), 16-byte blocks", random(256, 8, 4), 2, &[3, 70]),
        ("GF(2), 32-byte blocks", random(2, 128, 40), 2, &[3, 70]),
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
