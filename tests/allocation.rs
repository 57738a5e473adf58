//! What a map, and a cipher with your own Ψ, allocate.
#![cfg(feature = "alloc")]

use std::hint::black_box;

use allocation_counter::measure;
use lai_massey::{
    Backend,
    algebra::{Field, Matrix},
    cipher::{
        Block, BlockCipherDecrypt, BlockCipherEncrypt,
        consts::{U8, U16, U32},
    },
    custom::{BlockLen, CustomCipher, Tables},
    permutation::{CompletePermutation, Function, Map, families},
};

#[allow(dead_code, reason = "one of them is enough here")]
#[path = "../src/custom/engine/thresholds.rs"]
mod thresholds;

fn assert_no_allocation<B: BlockLen>(psi: CompletePermutation) {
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
                tables.invert_psi(black_box(&mut blocks[0])).unwrap();
            });
            assert_eq!(allocations.count_total, 0, "{tables:?}");
        }
    }
}

#[test]
fn encrypting_and_decrypting_allocate_nothing() {
    let dense = |n| families::generate(&Field::new(256).unwrap(), n, 2, 1).unwrap();
    assert_no_allocation::<U8>(dense(4));
    assert_no_allocation::<U16>(dense(8));
    assert_no_allocation::<U16>(families::default_psi(8).unwrap());
    assert_no_allocation::<U32>(dense(16));
}

#[test]
fn a_map_builds_no_table_after_it_is_made() {
    let field = Field::new(65536).unwrap();
    let row = |row| Matrix::from_rows(&field, &[row]).unwrap();
    let f = Function::from_expressions(&field, 1, &["x1^3"], &[]).unwrap();
    let t = Matrix::identity(&field, 2).unwrap();
    let map = Map::extension(t, row([1, 0]), row([0, 1]), f).unwrap();
    let allocated = measure(|| {
        for _ in 0..3 {
            assert_eq!(map.evaluate(&[2, 0]).unwrap(), [2, 8]);
        }
        assert!(map.check().unwrap().is_permutation());
    });
    assert_eq!(allocated.bytes_current, 0);
}

/// A small file must stay cheap to read, though a field's tables and a formula's are large.
#[cfg(feature = "psi-file")]
#[test]
fn a_small_file_takes_little_more_than_its_tables() {
    use lai_massey::permutation::limits::MAX_FORMULA_POINTS;

    const ORDER: u64 = 1 << 16;
    let fits = |text: &str, formulas: u64, is_valid: bool| {
        let allocated = measure(|| assert_eq!(Map::from_toml(text).is_ok(), is_valid));
        let tables = (12 + 2 * formulas) * ORDER;
        assert!(allocated.bytes_max <= tables + (64 << 10), "{allocated:?}");
    };
    let text = format!("field={ORDER}\nM=[[1,0],[0,1]]\nA=[[1,0]]\npsi=[0,'2*x1']");
    // Neither the Conway polynomial nor the error that names it makes a second field.
    fits(&format!("modulus='conway'\n{text}"), 0, true);
    fits(&text.replacen("[[1", "[[0", 1), 0, false);

    let most = MAX_FORMULA_POINTS / ORDER;
    for count in [most, most + 1] {
        let maps = String::from_iter((0..count).map(|i| format!("\nf{i}='x^3'")));
        fits(&format!("{text}\n[maps]{maps}"), most, count == most);
    }
}
