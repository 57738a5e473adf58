//! The measurements of the cipher. Those of Ψ alone are in `maths`.
#![cfg(feature = "alloc")]

#[cfg(feature = "json")]
mod bounds;
mod bytes;
mod cnf;
mod hulls;
mod impossible;
mod real_trails;

use lai_massey::{
    algebra::{Element, Field, Matrix},
    analysis::{
        active_boxes::{Trail, fewest},
        affinity::{TRIPLES, affine_triples},
        assessment::{Assessment, Comparison, chart},
        avalanche::{Avalanche, heat_map, measure},
        bytes::ByteModel,
        diffusion::steps_to_mix,
        distinguishers::{Evidence, Experiment, FALSE_ALARM_LOG2, Half, OneThread, Place, Test},
        trails::{Method, bounds},
    },
    cipher::{BlockCipherEncrypt, consts::U16},
    custom::{CustomCipher, Error, Tables},
    permutation::{CompletePermutation, Function, Map, families},
};

#[test]
fn the_search_finds_the_table_of_active_boxes() {
    let counts = |trail| fewest(trail).take(16).collect::<Vec<_>>();
    let (differential, linear) = (counts(Trail::Differential), counts(Trail::Linear));
    assert_eq!(differential[..9], [0, 1, 1, 2, 3, 3, 4, 5, 5]);
    assert_eq!(linear[..9], [0, 1, 2, 2, 3, 4, 4, 5, 6]);
    assert_eq!((differential[15], linear[15]), (10, 10));
    // It goes on adding two B's for each three rounds, well past the most that a cipher may have.
    let long = Vec::from_iter(fewest(Trail::Differential).take(200));
    assert!(
        (1..=128)
            .zip(&long)
            .all(|(rounds, &boxes)| boxes == (2 * rounds - 1) / 3)
    );
    assert!(long[199] > long[127]);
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
    // A bit of R's first word passes straight through, and reaches its second word through a B.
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

fn gf(order: u32) -> Field {
    Field::new(order).unwrap()
}

fn default_psi(half_len: usize) -> CompletePermutation {
    families::default_psi(half_len).unwrap()
}

fn linear_psi(half_len: usize) -> CompletePermutation {
    families::linear_orthomorphism(&gf(256), half_len).unwrap()
}

fn dense_psi(half_len: usize) -> CompletePermutation {
    families::generate(&gf(256), half_len, half_len / 2, 1).unwrap()
}

/// (a, b, c, d) → (MC(d^254), a, b, c + d) on four words, which mixes slowly.
fn shift_register() -> CompletePermutation {
    let field = gf(256);
    let outer = Matrix::from_fn(&field, 16, 16, |row, column| match (row / 4, column / 4) {
        (0, 3) => [2, 3, 1, 1][(column - row) % 4],
        (1, 0) | (2, 1) | (3, 2 | 3) => Element::from(row % 4 == column % 4),
        _ => 0,
    });
    let a = Matrix::from_fn(&field, 4, 16, |row, column| {
        Element::from(column == 12 + row)
    });
    let component = |i: usize| match i % 4 + 1 {
        _ if i < 8 => "0".into(),
        k => format!("x{k} + x{k}^254"),
    };
    let psi = Function::from_expressions(&field, 4, &Vec::from_iter((0..16).map(component)), &[]);
    CompletePermutation::new(Map::new(outer.unwrap(), a.unwrap(), psi.unwrap()).unwrap()).unwrap()
}

#[test]
fn the_bounds_for_any_psi_agree_with_the_search_for_the_standard_one() {
    let found = bounds(&default_psi(8)).unwrap();
    let counts = |trail| Vec::from_iter(fewest(trail).take(16));
    assert_eq!(found.differential(), counts(Trail::Differential));
    assert_eq!(found.linear(), counts(Trail::Linear));
    assert_eq!(
        (found.method(), found.rounds_needed()),
        (Method::WordSearch, 8)
    );
}

#[test]
fn a_dense_psi_gets_the_general_bound_at_every_block_size() {
    let halves = Vec::from_iter((1..=16).map(|rounds| rounds / 2));
    for (half_len, needed) in [(4, 6), (8, 10), (16, 18)] {
        let found = bounds(&dense_psi(half_len)).unwrap();
        assert_eq!([found.differential(), found.linear()], [&halves; 2]);
        assert_eq!(
            (found.method(), found.rounds_needed()),
            (Method::Completeness, needed)
        );
    }
}

#[test]
fn the_bounds_depend_on_the_map_and_not_on_its_field() {
    let on_bytes = bounds(&linear_psi(8)).unwrap();
    assert_eq!(on_bytes.differential()[..8], [0, 1, 2, 2, 4, 4, 5, 6]);
    for (order, n) in [(2, 64), (16, 16), (65536, 4)] {
        let psi = families::linear_orthomorphism(&gf(order), n).unwrap();
        assert_eq!(bounds(&psi).unwrap(), on_bytes);
    }
}

#[test]
fn words_sharpen_the_bound_for_32_byte_blocks() {
    for (psi, needed) in [(linear_psi(16), 8), (shift_register(), 9)] {
        let found = bounds(&psi).unwrap();
        assert_eq!(
            (found.method(), found.rounds_needed()),
            (Method::WordSearch, needed)
        );
    }
}

fn experiment(psi: &CompletePermutation) -> Experiment {
    Experiment::new(psi, &Tables::fastest_vartime(psi).unwrap()).unwrap()
}

#[test]
fn what_makes_no_cipher_is_refused() {
    let linear = |order, n| families::linear_orthomorphism(&gf(order), n).unwrap();
    assert_eq!(bounds(&linear(8, 8)), Err(Error::Field { order: 8 }));
    assert_eq!(bounds(&linear(3, 32)), Err(Error::Field { order: 3 }));
    assert_eq!(bounds(&linear(256, 6)), Err(Error::HalfSize { bits: 48 }));
    let tables = Tables::new_vartime(&linear_psi(4)).unwrap();
    assert!(matches!(
        Experiment::new(&linear_psi(8), &tables),
        Err(Error::BlockLen { .. })
    ));
    let no_rounds = experiment(&linear_psi(4)).run(Test::Rank, 0, &OneThread);
    assert_eq!(no_rounds, Err(Error::Rounds { rounds: 0 }));
}

#[test]
fn the_rank_test_breaks_as_many_rounds_as_each_psi_takes_to_mix() {
    let psis = [
        (default_psi(8), 3),
        (linear_psi(8), 3),
        (dense_psi(8), 2),
        (shift_register(), 5),
    ];
    for (psi, broken) in psis {
        let experiment = experiment(&psi);
        for rounds in 1..=broken + 2 {
            let found = experiment.run(Test::Rank, rounds, &OneThread).unwrap();
            assert_eq!(found.is_some(), rounds <= broken, "{rounds} of {broken}");
        }
    }
}

#[test]
fn a_kernel_difference_passes_a_dense_psi_linearly() {
    let psi = dense_psi(8);
    let found = experiment(&psi)
        .run(Test::Rank, 2, &OneThread)
        .unwrap()
        .unwrap();
    assert_eq!(found.places, [Place::Kernel]);
    let (left, right) = found.differences[0].split_at(8);
    assert_eq!(left, right);
    let difference = Vec::from_iter(left.iter().map(|&byte| Element::from(byte)));
    assert_eq!(psi.map().a().apply(&difference).unwrap(), [0; 4]);
}

#[test]
fn three_queries_break_three_rounds_and_no_more() {
    // The relation fixes as many bits as the values of ψ's nonlinear terms leave out.
    for (psi, bits) in [
        (dense_psi(8), 32),
        (default_psi(8), 32),
        (linear_psi(4), 32),
        (shift_register(), 96),
    ] {
        let experiment = experiment(&psi);
        for seed in 0..4 {
            let experiment = experiment.clone().with_seed(seed);
            let run = |rounds| {
                experiment
                    .run(Test::ThreeQueries, rounds, &OneThread)
                    .unwrap()
            };
            assert!(run(1).is_some() && run(2).is_some());
            assert_eq!(
                run(3).unwrap().evidence,
                Evidence::Relation { bits, trials: 128 }
            );
            assert_eq!(run(4), None);
        }
    }
}

#[test]
fn a_reported_integral_holds_under_another_key() {
    let psi = linear_psi(8);
    let found = experiment(&psi)
        .run(Test::OneByteIntegral, 4, &OneThread)
        .unwrap()
        .unwrap();
    let Evidence::ZeroSums { bytes, sets } = &found.evidence else {
        panic!("{found:?}");
    };
    assert_eq!(found.texts, 256 * *sets as u64);
    // One of 24 output bytes for each of at least 24 inputs, 6 tests and 64 numbers of rounds.
    let single_test = -8.0 * *sets as f64;
    assert!((single_test + 17.0..FALSE_ALARM_LOG2).contains(&found.false_alarm_log2));

    let cipher = CustomCipher::<U16>::new(&Tables::new(&psi).unwrap(), &[9; 32], 4).unwrap();
    let (mut left, mut right) = ([0; 8], [0; 8]);
    for choice in 0..256 {
        let mut block = *b"sixteen letters.";
        for (bit, difference) in found.differences.iter().enumerate() {
            (0..16).for_each(|i| block[i] ^= difference[i] * (choice >> bit & 1) as u8);
        }
        let mut block = block.into();
        cipher.encrypt_block(&mut block);
        let block = block.0.map(Element::from);
        let before_psi = psi.invert(&block[..8]).unwrap();
        for i in 0..8 {
            (left[i], right[i]) = (left[i] ^ before_psi[i], right[i] ^ block[8 + i]);
        }
    }
    assert!(!bytes.is_empty());
    for &(half, i) in bytes {
        let sum = match half {
            Half::Left => left[i],
            Half::Right => right[i],
            Half::Sum => left[i] ^ right[i],
        };
        assert_eq!(sum, 0);
    }
}

#[test]
fn one_guessed_byte_takes_an_integral_through_four_rounds_of_the_standard_cipher() {
    let experiment = experiment(&default_psi(8));
    for seed in 0..8 {
        let experiment = experiment.clone().with_seed(seed);
        let run = |test, rounds| experiment.run(test, rounds, &OneThread).unwrap();
        let found = run(Test::KeyedIntegral, 4).unwrap();
        assert_eq!(found.texts, 1024);
        assert_eq!(found.places, [Place::Both(4), Place::Both(5)]);
        let (bytes, sums, sets) = (vec![5, 6], 2, 4);
        assert_eq!(
            found.evidence,
            Evidence::GuessedZeroSums { bytes, sums, sets }
        );
        // 2^−48 for two given bytes, times 6 pairs of bytes, 56 pairs of inputs, 6 tests and 64 rounds.
        assert!((-31.0..FALSE_ALARM_LOG2).contains(&found.false_alarm_log2));
        assert_eq!(run(Test::OneByteIntegral, 4), None);
        assert_eq!(run(Test::KeyedIntegral, 5), None);
    }
}

#[test]
fn ciphers_with_enough_rounds_raise_no_alarm() {
    // Over GF(2) with a small kernel, kernel differences overlap those of bytes and fill no byte.
    let on_bits = families::generate(&gf(2), 32, 20, 1).unwrap();
    let psis = [
        (default_psi(8), 6),
        (linear_psi(4), 8),
        (dense_psi(4), 6),
        (on_bits, 6),
        (shift_register(), 12),
    ];
    for (seed, (psi, enough)) in (0..).zip(psis) {
        let experiment = experiment(&psi).with_seed(seed);
        for &test in Test::ALL {
            assert!(
                experiment.run(test, 2, &OneThread).unwrap().is_some(),
                "{test} is blind"
            );
            assert_eq!(experiment.run(test, enough, &OneThread), Ok(None));
        }
    }
}

#[test]
fn a_psi_is_compared_by_both_figures_and_drawn() {
    let assess = |psi: CompletePermutation| {
        let experiment = experiment(&psi);
        let found =
            (1..=6).filter_map(|rounds| experiment.run(Test::Rank, rounds, &OneThread).unwrap());
        Assessment::new(bounds(&psi).unwrap(), found.collect())
    };
    let [standard, linear, dense] = [default_psi(8), linear_psi(8), dense_psi(8)].map(assess);
    assert_eq!(standard.compare(&linear), Comparison::NoBetter);
    assert_eq!(linear.compare(&linear), Comparison::NoBetter);
    assert_eq!(linear.compare(&standard), Comparison::Better);
    assert_eq!(dense.compare(&linear), Comparison::Mixed);

    let svg = chart(&[("a < b", &dense)], &[]);
    for label in [
        ">a &lt; b<",
        ">broken: 2<",
        ">bounded: from 10<",
        ">used: 16<",
    ] {
        assert!(svg.contains(label), "{label}");
    }
}

#[test]
fn the_field_that_a_psi_is_written_in_does_not_make_it_worse() {
    let found = |psi| experiment(&psi).run(Test::KeyedIntegral, 4, &OneThread);
    let evidence = |psi| found(psi).unwrap().unwrap().evidence;
    assert_eq!(evidence(cnf::default_over(16, 8)), evidence(default_psi(8)));

    // The boxes B alone need 6 rounds here, and the linear Ψ's S-boxes need 5.
    let (own, linear) = (cnf::default_over(16, 4), linear_psi(4));
    let own = Assessment::new(bounds(&own).unwrap(), Vec::new());
    let linear = Assessment::new(bounds(&linear).unwrap(), Vec::new())
        .with_byte_model(&ByteModel::new(&linear).unwrap());
    assert_eq!((own.rounds_needed(), linear.rounds_needed()), (6, 5));
    assert_eq!(linear.compare(&own), Comparison::NoBetter);
    let svg = chart(&[("own", &own), ("linear", &linear)], &[]);
    assert!(svg.contains(">bounded: from 6<") && svg.contains(">not compared<"));
}

#[test]
fn triples_fail_about_four_times_as_often_as_a_map_leaves_its_affine_part() {
    // In odd characteristic, and with a constant, so that the signs matter. It leaves at 1 of 251 points.
    let field = gf(251);
    let psi = Function::from_expressions(&field, 1, &["x1^250 + 3*x1 + 7", "0"], &[]).unwrap();
    let a = Matrix::from_rows(&field, &[[1, 0]]).unwrap();
    let map = Map::new(Matrix::identity(&field, 2).unwrap(), a, psi).unwrap();
    assert!((35..100).contains(&(TRIPLES - affine_triples(&map))));
}
