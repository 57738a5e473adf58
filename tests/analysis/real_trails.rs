//! The trails that meet the bounds, checked step by step against tables that are made here.

use std::collections::HashMap;

use lai_massey::{
    algebra::{Element, Field},
    analysis::bytes::{ByteModel, Kind, Trail, TrailRound},
    permutation::CompletePermutation,
};

use crate::{
    bytes::{aes_sbox, mix_columns, mixing_psi},
    default_psi, gf, linear_psi,
};

/// A function on one byte, with up to eight bytes of value.
type Table = Vec<u64>;

fn pack(bytes: impl DoubleEndedIterator<Item = impl Into<u64>>) -> u64 {
    bytes.rfold(0, |bits, byte| bits << 8 | byte.into())
}

fn parity(bits: u64) -> bool {
    bits.count_ones() % 2 == 1
}

/// The probability or squared correlation of a transition through the sum of one table for each input byte.
fn chance(kind: Kind, tables: &[Table], input: &[u8], output: &[u8]) -> f64 {
    let output = pack(output.iter().copied());
    if kind == Kind::Linear {
        let squared = |(table, &mask): (&Table, &u8)| {
            let odd =
                (0..256).filter(|&x| parity(x & u64::from(mask) ^ table[x as usize] & output));
            (1.0 - odd.count() as f64 / 128.0).powi(2)
        };
        return tables.iter().zip(input).map(squared).product();
    }
    // The even bytes and the odd bytes meet in the middle.
    let [even, odd] = [0, 1].map(|first| {
        let mut sums = HashMap::from([(0, 1.0)]);
        for (table, &difference) in tables.iter().zip(input).skip(first).step_by(2) {
            let mut row = HashMap::new();
            for x in 0..256 {
                *row.entry(table[x] ^ table[x ^ usize::from(difference)])
                    .or_insert(0.0) += 1.0 / 256.0;
            }
            for (sum, p) in std::mem::take(&mut sums) {
                row.iter()
                    .for_each(|(added, q)| *sums.entry(sum ^ added).or_insert(0.0) += p * q);
            }
        }
        sums
    });
    let both = even
        .iter()
        .filter_map(|(sum, p)| Some(p * odd.get(&(sum ^ output))?));
    both.sum()
}

fn add(a: &[u8], b: &[u8]) -> Vec<u8> {
    a.iter().zip(b).map(|(a, b)| a ^ b).collect()
}

/// Checks how F joins the halves, and gives the chance of its B's.
fn chance_of_f(kind: Kind, round: &TrailRound, field: &Field, sbox: &Table) -> f64 {
    let [into_b, after_s, after_mix, out_of_b] = &round.boxes;
    let ((left, right), (x, y)) = (round.input.split_at(8), round.output.split_at(8));
    let t = [&out_of_b[4..], &out_of_b[..4]].concat();
    if kind == Kind::Linear {
        assert_eq!(
            [add(x, y), add(left, x), add(right, y)],
            [t, into_b.clone(), into_b.clone()]
        );
    } else {
        assert_eq!(
            [add(left, right), add(left, x), add(right, y)],
            [into_b.clone(), t.clone(), t]
        );
    }
    let mix = [0, 1, 2, 3].map(|column| {
        let image = |x| pack((0..4).map(|row| field.mul(mix_columns(row, column), x)));
        Table::from_iter((0..256).map(image))
    });
    for word in [0..4, 4..8] {
        assert_eq!(
            chance(kind, &mix, &after_s[word.clone()], &after_mix[word]),
            1.0
        );
    }
    // S⁻¹ is S with its ends exchanged.
    let pairs = into_b
        .iter()
        .zip(after_s)
        .chain(out_of_b.iter().zip(after_mix));
    let active = pairs.filter(|&(&a, &b)| (a, b) != (0, 0));
    assert_eq!(active.clone().count(), round.sboxes_in_f);
    let sbox = std::slice::from_ref(sbox);
    active
        .map(|(&a, &b)| chance(kind, sbox, &[a], &[b]))
        .product()
}

/// `psi` is a sum of functions of single bytes, and its S-boxes are those of AES.
fn check(trail: &Trail, psi: &CompletePermutation) {
    let (field, sbox) = (
        gf(256),
        Table::from_iter(aes_sbox().into_iter().map(u64::from)),
    );
    let tables = Vec::from_iter((0..8).map(|byte| {
        let point = |x| Vec::from_iter((0..8).map(|i| Element::from(i == byte) * x));
        Table::from_iter((0..256).map(|x| pack(psi.map().evaluate(&point(x)).unwrap().into_iter())))
    }));
    for (i, round) in trail.rounds.iter().enumerate() {
        let in_psi = trail.rounds.get(i + 1).map_or(1.0, |next| {
            assert_eq!(round.output[8..], next.input[8..]);
            chance(trail.kind, &tables, &round.output[..8], &next.input[..8])
        });
        // Each active S-box costs at least 6 bits, and none that the tables allow costs more than 12.
        let count = round.sboxes_in_psi as f64;
        assert!(
            (6.0 * count..=12.0 * count).contains(&-in_psi.log2()),
            "{trail}"
        );
        let bits = -(in_psi * chance_of_f(trail.kind, round, &field, &sbox)).log2();
        assert!(
            (bits - round.bits).abs() < 1e-4,
            "{bits} bits in round {i} of\n{trail}"
        );
    }
}

#[test]
fn real_trails_meet_the_bounds() {
    for (psi, rounds, counts) in [
        (default_psi(8), 5, [23, 24]),
        (default_psi(8), 8, [41, 44]),
        (linear_psi(8), 5, [20, 20]),
        (mixing_psi(), 5, [23, 22]),
    ] {
        let model = ByteModel::new(&psi).unwrap();
        for (kind, count) in [Kind::Differential, Kind::Linear].into_iter().zip(counts) {
            let trail = model.trail(kind, rounds).unwrap();
            assert_eq!(trail.rounds.len(), rounds);
            assert_eq!(
                (trail.sboxes(), trail.bound.sboxes() as usize),
                (count, count)
            );
            check(&trail, &psi);
            // So five rounds of the linear Ψ are truly too few.
            assert_eq!(trail.bits() < 128.0, count == 20);
        }
    }
}
