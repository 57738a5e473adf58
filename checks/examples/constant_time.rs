//! Under Valgrind's memcheck, with keys and data marked undefined, any branch or address that
//! depends on them is a report. `checks/run constant-time` builds and runs this.

use std::{hint::black_box, process::ExitCode};

use crabgrind::memcheck::{MemState, mark_mem};
use lai_massey::{
    Backend, Ctr, LaiMassey128, LaiMassey192, LaiMassey256,
    algebra::Field,
    cipher::{
        Array, BlockCipherDecrypt, BlockCipherEncrypt, InnerIvInit, StreamCipher,
        consts::{U8, U16, U32},
    },
    custom::{BlockLen, CustomCipher, Tables},
    permutation::families::{default_psi, generate},
};

fn secret(len: usize) -> Vec<u8> {
    let mut bytes = vec![0x42; len];
    // The control proves that the marking works, so its result need not be trusted.
    let _ = mark_mem(bytes.as_mut_ptr().cast(), len, MemState::Undefined);
    black_box(bytes)
}

fn reports(work: impl FnOnce()) -> usize {
    let before = crabgrind::count_errors();
    work();
    crabgrind::count_errors() - before
}

/// The reports from key set-up, from encryption and from decryption.
fn block_cipher<C: BlockCipherEncrypt + BlockCipherDecrypt>(
    new: impl Fn() -> C,
    counts: &[usize],
) -> [usize; 3] {
    let key_setup = reports(|| drop(black_box(new())));
    let cipher = new();
    let run = |one: fn(&C, &mut _), many: fn(&C, &mut [_])| {
        reports(|| {
            one(
                &cipher,
                black_box(secret(C::block_size()).as_mut_slice().try_into().unwrap()),
            );
            for count in counts {
                many(
                    &cipher,
                    black_box(Array::slice_as_chunks_mut(&mut secret(count * C::block_size())).0),
                );
            }
        })
    };
    [
        key_setup,
        run(C::encrypt_block, C::encrypt_blocks),
        run(C::decrypt_block, C::decrypt_blocks),
    ]
}

fn standard(backend: Backend) -> Vec<usize> {
    let counts: Vec<usize> = (0..=70).chain([300]).collect();
    let new = || LaiMassey256::with_backend(secret(32)[..].try_into().unwrap(), backend);
    let modes = reports(|| {
        let mut ours = Ctr::inner_iv_init(new(), &[0xff; 16].into());
        // This one takes the batch path that is inlined into modes.
        let mut theirs =
            ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(new(), &[0; 16].into()));
        for len in (0..300).chain([5000]) {
            ours.apply_keystream(black_box(&mut secret(len)));
            theirs.apply_keystream(black_box(&mut secret(len)));
        }
    });
    let by_key_size = [
        block_cipher(
            || LaiMassey128::with_backend(secret(16)[..].try_into().unwrap(), backend),
            &counts,
        ),
        block_cipher(
            || LaiMassey192::with_backend(secret(24)[..].try_into().unwrap(), backend),
            &counts,
        ),
        block_cipher(new, &counts),
    ];
    [by_key_size.as_flattened(), &[modes]].concat()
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

fn main() -> ExitCode {
    let random = |order, n, m| generate(&Field::new(order).unwrap(), n, m, 1).unwrap();
    let psis = [
        ("default Ψ", default_psi(8).unwrap(), 16, &[3, 70][..]),
        ("GF(16), 8-byte blocks", random(16, 8, 4), 2, &[3, 70]),
        ("GF(256), 16-byte blocks", random(256, 8, 4), 2, &[3, 70]),
        ("GF(2), 32-byte blocks", random(2, 128, 40), 2, &[3, 70]),
        ("GF(65536), 8-byte blocks", random(65536, 2, 1), 1, &[3]),
    ];
    let (mut passed, mut failed) = (0, 0);
    let mut judge = |name: String, reports: &[usize], should_leak: bool| {
        let ok = reports.iter().all(|&count| (count > 0) == should_leak);
        *if ok { &mut passed } else { &mut failed } += 1;
        let total: usize = reports.iter().sum();
        println!(
            "{} {name}: {total} reports",
            if ok { "ok    " } else { "FAILED" }
        );
    };
    for backend in Backend::available() {
        judge(
            format!("{backend}, standard types"),
            &standard(backend),
            false,
        );
        for (name, psi, rounds, counts) in &psis {
            let tables = Tables::new(psi).unwrap().with_backend(backend);
            judge(
                format!("{backend}, tables, {name}"),
                &custom(&tables, *rounds, counts),
                false,
            );
        }
        let vartime = Tables::new_vartime(&psis[0].1)
            .unwrap()
            .with_backend(backend);
        judge(
            format!("{backend}, vartime tables, which must leak"),
            &custom(&vartime, 2, &[3]),
            true,
        );
    }
    println!("{passed} passed, {failed} failed");
    ExitCode::from(u8::from(failed > 0))
}
