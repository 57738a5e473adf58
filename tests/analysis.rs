//! The measurements of the cipher. Those of Ψ alone are in `maths`.
#![cfg(feature = "alloc")]

use lai_massey::{
    algebra::{Element, Field, Matrix},
    analysis::{
        active_boxes::{Trail, fewest},
        avalanche::{Avalanche, heat_map, measure},
        diffusion::steps_to_mix,
    },
    custom::{Error, Tables},
    permutation::{Function, Map, families},
};

#[test]
fn the_search_finds_the_table_of_active_boxes() {
    let counts = |trail| fewest(trail).take(16).collect::<Vec<_>>();
    let (differential, linear) = (counts(Trail::Differential), counts(Trail::Linear));
    assert_eq!(differential[..9], [0, 1, 1, 2, 3, 3, 4, 5, 5]);
    assert_eq!(linear[..9], [0, 1, 2, 2, 3, 4, 4, 5, 6]);
    assert_eq!((differential[15], linear[15]), (10, 10));
    assert_eq!(
        counts(Trail::DifferentialWithoutSwap)[..9],
        [0, 1, 1, 2, 2, 3, 4, 4, 5]
    );
}

fn avalanche(half_len: usize, rounds: usize, samples: u32) -> Result<Avalanche, Error> {
    let tables = Tables::new_vartime(&families::default_psi(half_len).unwrap())?;
    measure(&tables, rounds, samples.try_into().unwrap(), 1)
}

#[test]
fn one_round_shows_the_structure_of_the_round() {
    let avalanche = avalanche(8, 1, 300).unwrap();
    // A bit of R's first word passes straight through, and reaches its second word through a box.
    let (ra, rb) = (64, 96);
    assert_eq!(avalanche.probability(ra + 3, ra + 3), Some(1.0));
    assert_eq!(avalanche.probability(ra + 3, ra + 4), Some(0.0));
    assert!((avalanche.probability(ra + 3, rb).unwrap() - 0.5).abs() < 0.2);
    assert_eq!(avalanche.probability(128, 0), None);
    assert_eq!(avalanche.probability(0, 128), None);
    assert_eq!(avalanche.worst_bias(), 0.5);
    assert!(!avalanche.looks_random());
}

#[test]
fn enough_rounds_look_random_at_every_block_size() {
    for half_len in [4, 8, 16] {
        let avalanche = avalanche(half_len, 12, 300).unwrap();
        assert!(avalanche.looks_random() && (avalanche.mean() - 0.5).abs() < 0.002);
    }
    assert!(
        !avalanche(8, 12, 36).unwrap().looks_random(),
        "too few samples prove nothing"
    );
    assert_eq!(avalanche(8, 65, 300), Err(Error::Rounds { rounds: 65 }));
}

#[test]
fn the_heat_map_colours_only_what_is_biased() {
    let paths = |rounds| {
        heat_map(&[avalanche(8, rounds, 2048).unwrap()])
            .matches("<path")
            .count()
    };
    assert!(paths(1) >= 2);
    assert_eq!(paths(12), 0);
}

#[test]
fn a_rotation_takes_a_step_for_each_other_element() {
    let field = Field::new(5).unwrap();
    let matrix = |height, shift| {
        Matrix::from_fn(&field, height, 6, |row, column| {
            Element::from(column == (row + shift) % 6)
        })
        .unwrap()
    };
    let steps = |shift| {
        let zero = Function::from_fn(&field, 1, 6, |_| [0; 6]).unwrap();
        steps_to_mix(&Map::new(matrix(6, shift), matrix(1, 0), zero).unwrap())
    };
    assert_eq!(steps(1), Some(5));
    assert_eq!(steps(2), None);
}
