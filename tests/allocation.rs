//! What is allocated for your own Ψ: by its cipher, and to read a small file.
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

#[cfg(feature = "psi-file")]
mod small_files {
    use std::fs;

    use lai_massey::permutation::{
        Map,
        limits::{MAX_FORMULA_POINTS, MAX_NESTING},
    };

    use super::*;

    /// The most that is allocated at once to read a file and evaluate its map at one point.
    fn peak(text: &str) -> (usize, Option<Map>) {
        let mut map = None;
        let allocated = measure(|| {
            map = Map::from_toml(text).ok();
            black_box(map.as_ref().map(|map| map.evaluate(&vec![1; map.n()])));
        });
        (allocated.bytes_max as usize, map)
    }

    /// The bound of docs/psi-file.md. A file is read if and only if `is_valid`.
    #[track_caller]
    fn fits(text: &str, order: usize, formulas: usize, is_valid: bool) {
        let (bytes, map) = peak(text);
        assert_eq!(map.is_some(), is_valid);
        let tables = (12 + 2 * formulas) * order;
        assert!(bytes <= 25 * text.len() + tables + (64 << 10), "{bytes}");
    }

    fn selection(rows: usize, columns: usize) -> String {
        let row = |i| Vec::from_iter((0..columns).map(|j| u8::from(i == j)));
        format!("{:?}", Vec::from_iter((0..rows).map(row))).replace(' ', "")
    }

    /// Both of the paper's forms, with m = n − 1 and `last` for the last component.
    fn both_forms(order: usize, n: usize, last: &str) -> [String; 2] {
        let (outer, a, b) = (selection(n, n), selection(n - 1, n), selection(1, n));
        let zeros = "0,".repeat(n - 1);
        [
            format!("field={order}\nM={outer}\nA={a}\npsi=[{zeros}'{last}']"),
            format!("field={order}\nT={outer}\nA={a}\nB={b}\nf=['{last}']"),
        ]
    }

    #[test]
    fn the_shipped_files() {
        for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/psi")).unwrap() {
            let text = fs::read_to_string(entry.unwrap().path()).unwrap();
            let order = Map::from_toml(&text).unwrap().field().order();
            fits(&text, order as usize, 0, true);
        }
    }

    #[test]
    fn short_expressions_for_large_tables() {
        for (order, n) in [
            (65536, 2),
            (65536, 256),
            (65521, 9),
            (256, 9),
            (16, 9),
            (2, 17),
        ] {
            let x = |i: usize| i % (n - 1) + 1;
            for count in [1, 20, 500] {
                let powers = (0..count).map(|i| format!("x{}^{}+", x(i), 3 + i / (n - 1)));
                let products = (0..count).map(|i| format!("(x{}+1)*x{}+", x(i), x(i / 7 + 1)));
                for sum in [String::from_iter(powers), String::from_iter(products)] {
                    for text in both_forms(order, n, &(sum + "0")) {
                        fits(&text, order, 0, true);
                        let singular = text.replacen("[[1", "[[0", 1);
                        fits(&singular, order, 0, false);
                    }
                }
            }
        }
    }

    #[test]
    fn the_deepest_nesting() {
        for level in ["x1*(", "x1+x1*(", "x1+x1*x1*(", "x1+x1*x1/Tr("] {
            let nested = format!(
                "{}x1{}",
                level.repeat(MAX_NESTING - 1),
                ")".repeat(MAX_NESTING - 1)
            );
            let [text, _] = both_forms(4, 2, &nested);
            fits(&text, 4, 0, true);
        }
    }

    #[test]
    fn only_one_field_is_tabulated() {
        let [text, _] = both_forms(65536, 2, "2*x1");
        fits(&format!("modulus='conway'\n{text}"), 65536, 0, true);
        // This error names the Conway polynomial.
        fits(&text.replacen("[[1", "[[0", 1), 65536, 0, false);
    }

    #[test]
    fn a_second_point_makes_the_tables() {
        let [text, _] = both_forms(65536, 2, "x1^3");
        let map = peak(&text).1.unwrap();
        let allocated = measure(|| assert_eq!(map.evaluate(&[2, 0]).unwrap(), [2, 8]));
        assert!(allocated.bytes_current >= 2 << 16, "{allocated:?}");
    }

    #[test]
    fn formulas_up_to_their_limit_and_past_it() {
        let most = (MAX_FORMULA_POINTS >> 16) as usize;
        for count in [most, most + 1] {
            let [text, _] = both_forms(65536, 2, "f0(x1)");
            let maps = String::from_iter((0..count).map(|i| format!("\nf{i}='x^3'")));
            fits(&format!("{text}\n[maps]{maps}"), 65536, most, count == most);
        }
    }

    #[test]
    fn tables_with_many_components() {
        for (order, m) in [(2usize, 4), (3, 4), (2, 8), (16, 2)] {
            let entry = |i: usize| (i.wrapping_mul(0x9e37_79b9) >> 13) % order;
            let rows =
                String::from_iter((0..order.pow(m as u32)).map(|i| format!("[{}],", entry(i))));
            let [_, text] = both_forms(order, m + 1, "");
            fits(&text.replace("''", &rows), order, 0, true);
        }
    }
}
