//! A cipher with your own Ψ allocates when it is keyed, and never after.
#![cfg(feature = "alloc")]

use std::hint::black_box;

use allocation_counter::measure;
use lai_massey::{
    Backend,
    algebra::Field,
    cipher::{
        Block, BlockCipherDecrypt, BlockCipherEncrypt,
        consts::{U8, U16, U32},
    },
    custom::{BlockLen, CustomCipher, Tables},
    permutation::families,
};

#[allow(dead_code, reason = "one of them is enough here")]
#[path = "../src/custom/engine/thresholds.rs"]
mod thresholds;

fn assert_no_allocation<B: BlockLen>() {
    let psi = families::generate(&Field::new(256).unwrap(), B::USIZE / 2, 2, 1).unwrap();
    let most = (thresholds::WIDE_PLANE + 1) * 64 + 1;
    let mut blocks = vec![Block::<CustomCipher<B>>::default(); most];
    for tables in [
        Tables::new(&psi).unwrap(),
        Tables::new_vartime(&psi).unwrap(),
    ] {
        for tables in Backend::available().map(|backend| tables.with_backend(backend)) {
            let new = || CustomCipher::<B>::new(&tables, &[7; 16], 2).unwrap();
            // The round keys. This also shows that the counter counts.
            assert_eq!(measure(|| drop(black_box(new()))).count_total, 1);

            let cipher = new();
            let allocations = measure(|| {
                for count in [1, 3, most] {
                    cipher.encrypt_blocks(black_box(&mut blocks[..count]));
                    cipher.decrypt_blocks(black_box(&mut blocks[..count]));
                }
                cipher.encrypt_block(black_box(&mut blocks[0]));
                cipher.decrypt_block(black_box(&mut blocks[0]));
            });
            assert_eq!(allocations.count_total, 0, "{tables:?}");
        }
    }
}

#[test]
fn encrypting_and_decrypting_allocate_nothing() {
    assert_no_allocation::<U8>();
    assert_no_allocation::<U16>();
    assert_no_allocation::<U32>();
}
