//! The rules and the search against brute force, on half blocks of 8 bits with words of 2 or 4.

use alloc::{vec, vec::Vec};

use super::{
    rules::Rules,
    search::{STEPS, fewest_active, zero_sums},
};
use crate::{
    algebra::{Element, Field, Matrix},
    analysis::{
        Carried,
        bit_form::{BitForm, pack},
        bits::combine,
        random::Random,
    },
    permutation::{CompletePermutation, Function, Map, families},
};

/// Complete permutations of 8 bits. Sparse matrices make most of them keep words apart.
pub(in crate::analysis) fn small_psis() -> Vec<Map> {
    let mut random = Random::new(1);
    let mut maps = Vec::new();
    for (order, n, wanted) in [(16, 2, 6), (4, 4, 24), (2, 8, 6)] {
        let field = Field::new(order).unwrap();
        let candidates = core::iter::repeat_with(|| sparse_map(&field, n, &mut random));
        let complete = |map: &Map| CompletePermutation::new(map.clone()).is_ok();
        maps.extend(candidates.flatten().filter(complete).take(wanted));
        let dense = families::generate(&field, n, n / 2, 1).unwrap();
        let linear = families::linear_orthomorphism(&field, n).unwrap();
        maps.extend([dense.map().clone(), linear.map().clone()]);
    }
    maps
}

fn sparse_map(field: &Field, n: usize, random: &mut Random) -> Option<Map> {
    let m = n / 2;
    let mut sparse = |height| {
        let entry = |_, _| match (random.below(n as u32 + 2), random.below(4)) {
            (0..2, 0) => random.below(field.order()),
            (0..2, _) => 1,
            _ => 0,
        };
        Matrix::build(field, height, n, entry)
    };
    let (outer, a, direction) = (sparse(n), sparse(m), sparse(1));
    // ψ is one table, on the first variable or on all of them. Half of the time it is y + S(y).
    let read = if random.below(2) == 0 { 1 } else { m };
    let mut table = random.point(field, field.points(read) as usize);
    if read == 1 && random.below(2) == 0 {
        let mut images: Vec<Element> = field.elements().collect();
        images.sort_by_cached_key(|_| random.bytes::<2>());
        table = (0..).zip(images).map(|(y, image)| y ^ image).collect();
    }
    let psi = Function::from_fn(field, m, n, |y| {
        direction.combine_rows(&[table[field.index_of(y[..read].iter().copied())]])
    });
    Map::new(outer, a, psi.ok()?).ok()
}

/// For each difference or mask at the input, those that it can have at the output.
pub(in crate::analysis) fn transitions(map: &Map, carried: Carried) -> Vec<Vec<usize>> {
    let field = map.field();
    let image = |x| {
        let point: Vec<Element> = field.point_at(x).take(map.n()).collect();
        pack(field, &map.evaluate(&point).unwrap()) as usize
    };
    let psi: Vec<usize> = (0..256).map(image).collect();
    let mut table = vec![Vec::new(); 256];
    for a in 0..256 {
        // A row of the difference table, or the Walsh spectrum of component a.
        let mut row = [0i32; 256];
        if carried == Carried::Differences {
            (0..256).for_each(|x| row[psi[x] ^ psi[x ^ a]] += 1);
            table[a].extend((0..256).filter(|&b| row[b] != 0));
            continue;
        }
        (0..256).for_each(|x| row[x] = 1 - 2 * ((psi[x] & a).count_ones() as i32 & 1));
        for bit in (0..8).map(|i| 1 << i) {
            for x in (0..256).filter(|x| x & bit == 0) {
                (row[x], row[x | bit]) = (row[x] + row[x | bit], row[x] - row[x | bit]);
            }
        }
        (0..256)
            .filter(|&b| row[b] != 0)
            .for_each(|b| table[b].push(a));
    }
    table
}

#[test]
fn every_rule_holds_for_every_real_transition() {
    for map in small_psis() {
        let form = BitForm::of(&map);
        // Once as it is, and once as if its parts were too large to tabulate.
        let mut untabulated = BitForm::of(&map);
        untabulated
            .parts
            .iter_mut()
            .for_each(|part| part.graph = None);
        for carried in [Carried::Differences, Carried::Masks] {
            let table = transitions(&map, carried);
            for (form, word_bits) in [(&form, 2), (&form, 4), (&untabulated, 4)] {
                let mut rules = Rules::new(form, carried, word_bits);
                // Words of 2 bits have too many patterns to try them all.
                let step = if word_bits == 2 { 11 } else { 1 };
                let pairs = (0..256).flat_map(|a| table[a].iter().map(move |b| a | b << 8));
                for pair in pairs.step_by(step) {
                    let word = |i| (pair >> (i * word_bits)) as u128 % (1 << word_bits);
                    let words: Vec<u128> = (0..16 / word_bits).map(word).collect();
                    for sum in rules.implied_by(zero_sums(&words)) {
                        assert_eq!(combine(&words, sum.into()), 0, "{carried:?} {map:?}");
                    }
                }
            }
        }
    }
}

/// The true minimum over all 2^16 states, with Ψ's real table and any permutations as B's.
fn brute_force(map: &Map, carried: Carried, word_bits: usize, rounds: usize) -> Vec<u32> {
    let (table, words) = (transitions(map, carried), 8 / word_bits);
    let word = |half: usize, i: usize| half >> (i % words * word_bits) & ((1 << word_bits) - 1);
    // Word i of F comes from word i + 1 of its input.
    let f_allows =
        |input, output| (0..words).all(|i| (word(output, i) == 0) == (word(input, i + 1) == 0));
    let added_by_f = |sum| {
        let allowed = |&added: &usize| match carried {
            Carried::Differences => f_allows(sum, added),
            Carried::Masks => f_allows(added, sum),
        };
        (0..256).filter(allowed).collect()
    };
    let added_by_f: Vec<Vec<usize>> = (0..256).map(added_by_f).collect();

    const NEVER: u32 = 1000;
    let mut costs = vec![[0; 256]; 256];
    costs[0][0] = NEVER;
    let round = |_| {
        let mut next = vec![[NEVER; 256]; 256];
        for (sum, choices) in added_by_f.iter().enumerate() {
            let active = (0..words).filter(|&i| word(sum, i) != 0).count() as u32;
            let mut lefts: Vec<usize> = (0..256).collect();
            lefts.sort_by_key(|&left| costs[left][left ^ sum]);
            let mut allowed = [false; 256];
            choices.iter().for_each(|&added| allowed[added] = true);
            for x in 0..256 {
                let left = *lefts.iter().find(|&&left| allowed[left ^ x]).unwrap();
                let cost = costs[left][left ^ sum] + active;
                for &image in &table[x] {
                    next[image][x ^ sum] = next[image][x ^ sum].min(cost);
                }
            }
        }
        costs = next;
        *costs.as_flattened().iter().min().unwrap()
    };
    (0..rounds).map(round).collect()
}

#[test]
fn no_real_trail_beats_a_bound() {
    const ROUNDS: usize = 6;
    let (mut sharpened, mut tight) = ([0; 2], 0);
    for map in small_psis().iter().step_by(2) {
        let form = BitForm::of(map);
        for carried in [Carried::Differences, Carried::Masks] {
            for word_bits in [2, 4] {
                let truth = brute_force(map, carried, word_bits, ROUNDS);
                let search = |steps| {
                    fewest_active(
                        Rules::new(&form, carried, word_bits),
                        ROUNDS,
                        steps,
                        &|| false,
                    )
                };
                let bounds = search(STEPS);
                // A search that is cut short must stay sound.
                for bounds in [&search(0), &search(30), &bounds] {
                    for (r, (bound, truth)) in (1..).zip(bounds.iter().zip(&truth)) {
                        assert!((r / 2..=*truth).contains(bound), "{carried:?} {r} {map:?}");
                    }
                }
                if bounds[ROUNDS - 1] > 3 {
                    sharpened[word_bits / 4] += 1;
                    tight += u32::from(bounds == truth);
                }
            }
        }
    }
    // Bounds far below the truth would hide a mistake.
    assert!(
        sharpened[0] >= 5 && sharpened[1] >= 3 && tight >= 8,
        "{sharpened:?} {tight}"
    );
}
