use alloc::{format, string::String, vec, vec::Vec};

use super::*;
use crate::{
    algebra::Field,
    permutation::{Function, families},
};

const LIMITS: Limits = Limits {
    total_entries: 1 << 22,
    ..Limits::CONSTANT_TIME
};

fn run(program: &Program, input: u128) -> u128 {
    let mut registers = Entry::default();
    for (number, step) in program.input.iter().chain(&program.scratch).enumerate() {
        let reads_input = number < program.input.len();
        let source = if reads_input {
            input
        } else {
            registers.scratch
        };
        let bits = (0..128).filter(|bit| step.mask >> bit & 1 == 1);
        let index = bits.rfold(0, |index, bit| index << 1 | (source >> bit & 1) as usize);
        registers = registers ^ step.entry(index);
    }
    registers.output
}

/// Compiles Ψ, checks both programs against it, and gives the masks of their scratch steps.
fn scratch_masks(psi: &CompletePermutation) -> [Vec<u128>; 2] {
    let [forward, backward] = compile(psi, LIMITS).unwrap();
    let pack = |x: &[Element]| {
        x.iter()
            .rfold(0, |bits, &x| bits << psi.field().degree() | u128::from(x))
    };
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        let x: Vec<Element> = (0..psi.n())
            .map(|_| rng.u32(..psi.field().order()) as Element)
            .collect();
        let (input, output) = (pack(&x), pack(&psi.evaluate(&x).unwrap()));
        assert_eq!(run(&forward, input), output, "{:?}", psi.map().function());
        assert_eq!(run(&backward, output), input, "{:?}", psi.map().function());
    }
    [forward, backward].map(|program| program.scratch.iter().map(|step| step.mask).collect())
}

/// (a, b) → (b, a + ψ(a) + b), which is complete if a + ψ(a) is a permutation.
fn swap_with(field: &Field, n: usize, first: &[String]) -> CompletePermutation {
    let linear = families::linear_orthomorphism(field, n).unwrap();
    let mut psi = first.to_vec();
    psi.resize(n, "0".into());
    let psi = Function::from_expressions(field, n / 2, &psi, &[]).unwrap();
    let map = Map::new(linear.map().outer().clone(), linear.map().a().clone(), psi).unwrap();
    CompletePermutation::new(map).unwrap()
}

#[test]
fn the_default_needs_no_scratch_forward_and_a_byte_for_each_sbox_backward() {
    for half_len in [4, 8, 16] {
        let [forward, backward] = scratch_masks(&families::default_psi(half_len).unwrap());
        assert_eq!(forward, []);
        assert_eq!(
            backward,
            (0..half_len / 2)
                .map(|i| 0xff << (8 * i))
                .collect::<Vec<u128>>()
        );
    }
}

#[test]
fn generated_maps_compile_to_whole_bytes_for_every_field_and_size() {
    for u in [1, 2, 4, 8, 16] {
        let field = Field::new(1 << u).unwrap();
        for n in [32 / u, 64 / u, 128 / u] {
            let mut sizes = vec![n / 2, (n / 3).max(1), n - 1];
            sizes.dedup();
            // A table on 16 bits is slow to fill. Smaller blocks have shown the other sizes of ψ.
            sizes.retain(|&m| (u, n) != (16, 8) || m == n / 3);
            for m in sizes {
                for masks in scratch_masks(&families::generate(&field, n, m, 7).unwrap()) {
                    assert!(
                        masks.len() <= (m * u).div_ceil(8) + 1,
                        "u {u} n {n} m {m}: {masks:x?}"
                    );
                    for mask in masks {
                        assert_eq!(mask >> mask.trailing_zeros(), (1 << u.max(8)) - 1);
                        assert_eq!(mask.trailing_zeros() % 8, 0);
                    }
                }
            }
        }
    }
}

#[test]
fn what_is_linear_over_gf2_needs_only_the_input_bytes() {
    for u in [1, 2, 4, 8, 16] {
        let field = Field::new(1 << u).unwrap();
        assert_eq!(
            scratch_masks(&families::linear_orthomorphism(&field, 64 / u).unwrap()),
            [[], []]
        );
        let squares = ["x1^2 + x1 + 1".into(), "x2^2 + x2 + x1^2".into()];
        assert_eq!(
            scratch_masks(&swap_with(&field, 64 / u, &squares)),
            [[], []]
        );
    }
}

#[test]
fn random_triangular_maps_compile() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (order, modulus, n) in [(2, 2, 32), (4, 7, 16), (16, 0x19, 16), (256, 0x11d, 8)] {
        let field = Field::with_modulus(order, modulus).unwrap();
        let (u, inverse) = (field.degree() as usize, (order - 2).max(1));
        for _ in 0..if u == 8 { 3 } else { 25 } {
            let mut order_solved: Vec<usize> = (1..=n / 2).collect();
            rng.shuffle(&mut order_solved);
            let mut psi = vec![String::from("1"); n / 2];
            for (done, &i) in order_solved.iter().enumerate().skip(1) {
                let mut earlier = || format!("x{}", order_solved[rng.usize(..done)]);
                let factors: Vec<_> = (0..(12 / u).min(6))
                    .map(|_| format!("({} + 1)", earlier()))
                    .collect();
                let (lower, context, linear) = (factors.join("*"), earlier(), earlier());
                psi[i - 1] = match rng.u8(..3) {
                    0 => format!("{lower} + {linear}"),
                    1 => format!("x{i} + x{i}^{inverse} + {lower}"),
                    _ => format!("x{i} + (x{i} + {context})^{inverse} + {linear}"),
                };
            }
            scratch_masks(&swap_with(&field, n, &psi));
        }
    }
}

#[test]
fn refusals_name_what_is_needed() {
    let refusal = |psi: CompletePermutation, limits| compile(&psi, limits).err();
    let linear = |order, n| families::linear_orthomorphism(&Field::new(order).unwrap(), n).unwrap();
    assert_eq!(
        refusal(linear(8, 32), LIMITS),
        Some(Error::Field { order: 8 })
    );
    assert_eq!(
        refusal(linear(3, 32), LIMITS),
        Some(Error::Field { order: 3 })
    );
    assert_eq!(
        refusal(linear(256, 6), LIMITS),
        Some(Error::HalfSize { bits: 48 })
    );

    let wide = swap_with(&Field::new(256).unwrap(), 16, &["x2*x3*x4*x5*x6".into()]);
    assert_eq!(
        refusal(wide, LIMITS),
        Some(Error::TooLargeForConstantTime {
            entries: 1 << 40,
            limit: 1 << 16
        })
    );
    let few = Limits {
        total_entries: 1000,
        ..LIMITS
    };
    let entries = 12 * 256;
    assert_eq!(
        refusal(families::default_psi(8).unwrap(), few),
        Some(Error::TooLargeForConstantTime {
            entries,
            limit: 1000
        })
    );
}

/// For each direction, the byte tables in each layer.
fn byte_tables(psi: &CompletePermutation) -> [Vec<usize>; 2] {
    compile(psi, LIMITS).unwrap().map(|program| {
        let count = |layer: &layer::Layer| {
            let values = layer.terms.iter().map(|term| &term.value);
            values
                .filter(|value| !matches!(value, Value::Plain(_)))
                .count()
        };
        Network::new(&program).layers.iter().map(count).collect()
    })
}

#[test]
fn a_box_times_a_direction_is_one_look_up_and_independent_ones_share_a_layer() {
    let field = Field::new(256).unwrap();
    for seed in 0..4 {
        let dense = families::generate(&field, 8, 4, seed).unwrap();
        assert_eq!(byte_tables(&dense), [[0, 4], [0, 4]]);
    }
    assert_eq!(
        byte_tables(&families::default_psi(8).unwrap()),
        [vec![4], vec![0, 4]]
    );
    assert_eq!(
        byte_tables(&families::linear_orthomorphism(&field, 8).unwrap()),
        [[0], [0]]
    );
}

/// docs/own-psi.md gives this number.
#[cfg(vector_backends)]
#[test]
fn a_dense_psi_takes_124_linear_maps_and_a_sparse_one_none() {
    let maps = |psi: CompletePermutation| {
        compile(&psi, LIMITS).unwrap().map(|program| {
            let count = |operation: &Operation| match operation {
                Operation::Tile { rows, .. } => TILE_TERMS * rows.len(),
                Operation::Column { rows, .. } => rows.len(),
                _ => 0,
            };
            Network::new(&program)
                .schedule
                .iter()
                .map(count)
                .sum::<usize>()
        })
    };
    for seed in 0..4 {
        let dense = families::generate(&Field::new(256).unwrap(), 8, 4, seed).unwrap();
        assert_eq!(maps(dense), [124, 124]);
    }
    assert_eq!(maps(families::default_psi(8).unwrap()), [0, 0]);
}

#[cfg(vector_backends)]
#[test]
fn the_example_in_the_schedulers_documentation_is_what_it_emits() {
    let names = |mut slots: Vec<Slot>| {
        slots.sort_unstable();
        Vec::from_iter(slots.iter().map(|slot| format!("p{}", slot[0]))).join(" + ")
    };
    let planes = |sum: &PlaneSum| names([&[sum.first], &*sum.rest].concat());
    let line = |operation: &Operation| match operation {
        Operation::Store { target, sum } => format!("//! p{} = {}\n", target[0], planes(sum)),
        Operation::LookUp {
            target,
            index,
            addends,
            ..
        } => {
            let (index, addends) = (planes(index), names(addends.to_vec()));
            format!("//! p{} = S({index}) + {addends}\n", target[0])
        }
        _ => panic!("the default needs no linear map"),
    };
    let [forward, _] = compile(&families::default_psi(4).unwrap(), LIMITS).unwrap();
    let lines = String::from_iter(Network::new(&forward).schedule.iter().map(line));
    let block = format!("```text\n{lines}//! ```");
    assert!(include_str!("schedule.rs").contains(&block), "{lines}");
}
