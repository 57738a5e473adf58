//! The bound on differentials and linear hulls, against exact averages over all keys of toy ciphers.

use lai_massey::{
    algebra::{Element, Field, Matrix},
    analysis::hulls::{MIN_ROUNDS, Unproved, bounds},
    permutation::{CompletePermutation, Function, Map, families},
};

/// A toy's word is an element of GF(8), and its half block is two words.
const WORD: usize = 8;
const HALF: usize = WORD * WORD;

#[derive(Clone, Copy)]
enum Kind {
    Differential,
    Linear,
}

fn walsh(values: &mut [f64]) {
    let (low, high) = values.split_at_mut(values.len() / 2);
    for (a, b) in low.iter_mut().zip(&mut *high) {
        (*a, *b) = (*a + *b, *a - *b);
    }
    if low.len() > 1 {
        walsh(low);
        walsh(high);
    }
}

fn sign(mask: usize, value: usize) -> f64 {
    1.0 - 2.0 * f64::from((mask & value).count_ones() % 2)
}

/// For each nonzero input difference or output mask, the probability or squared correlation of each
/// value on the other side.
fn chances(table: &[usize], kind: Kind) -> impl Iterator<Item = Vec<f64>> {
    let size = table.len();
    (1..size).map(move |given| {
        let mut row = vec![0.0; size];
        match kind {
            Kind::Differential => {
                (0..size).for_each(|x| row[table[x] ^ table[x ^ given]] += 1.0 / size as f64)
            }
            Kind::Linear => {
                (0..size).for_each(|x| row[x] = sign(given, table[x]) / size as f64);
                walsh(&mut row);
                row.iter_mut().for_each(|value| *value *= *value);
            }
        }
        row
    })
}

/// The library's bound over p², with B's p worked out here from the S-box's fifth powers.
fn claimed_factor(kind: Kind) -> f64 {
    let psi = families::default_psi(4).unwrap();
    let image = |a| psi.evaluate(&[a, 0, 0, 0]).unwrap()[3].into();
    let sbox = Vec::from_iter((0..256).map(image));
    let mut inverse = vec![0; 256];
    (0..256).for_each(|x| inverse[sbox[x]] = x);
    let rows = chances(&sbox, kind).chain(chances(&inverse, kind));
    let sums = rows.map(|row| row.iter().map(|chance| chance.powi(5)).sum());
    let p = sums.fold(0.0, f64::max);
    let bounds = bounds(&families::default_psi(8).unwrap()).unwrap();
    let bits = match kind {
        Kind::Differential => bounds.differential_bits(),
        Kind::Linear => bounds.linear_bits(),
    };
    (-bits).exp2() / (p * p)
}

struct Toy {
    psi: Vec<usize>,
    /// B under each key, without the one that is added to its input.
    boxes: Vec<Vec<usize>>,
    swaps_words: bool,
}

impl Toy {
    /// The largest average for B alone.
    fn p(&self, kind: Kind) -> f64 {
        let mut sums = [0.0; WORD * WORD];
        for table in &self.boxes {
            (sums.iter_mut().zip(chances(table, kind).flatten())).for_each(|(sum, x)| *sum += x);
        }
        sums.into_iter().fold(0.0, f64::max) / self.boxes.len() as f64
    }

    /// For each difference of a word, the Walsh transform of the distribution of B's two outputs.
    fn spectra_of_b(&self) -> Vec<Vec<f64>> {
        let spectrum = |a: usize| {
            let mut pairs = vec![0.0; WORD * WORD];
            for table in &self.boxes {
                let share = 1.0 / (WORD * self.boxes.len()) as f64;
                (0..WORD).for_each(|x| pairs[WORD * table[x] + table[x ^ a]] += share);
            }
            walsh(&mut pairs);
            pairs
        };
        (0..WORD).map(spectrum).collect()
    }

    /// The best differential or hull from (a, b), over each number of rounds up to `rounds`.
    ///
    /// A difference is a in L + R and b in R. A mask is a on L and b on L + R. With a fresh key in each
    /// round, a pair of texts is a Markov chain on a and its two values of L, and this follows it exactly.
    fn best(&self, kind: Kind, (a, b): (usize, usize), rounds: usize) -> Vec<f64> {
        let at = |index: usize| (index / HALF / HALF, index / HALF % HALF, index % HALF);
        let start = |(sum, first, second): (usize, usize, usize)| match kind {
            Kind::Differential => f64::from((sum, first ^ second) == (a, a ^ b)) / HALF as f64,
            Kind::Linear => sign(a, first ^ second) * sign(b, sum) / HALF.pow(3) as f64,
        };
        let mut pairs = Vec::from_iter((0..HALF.pow(3)).map(at).map(start));
        let spectra = self.spectra_of_b();
        let round = |_| {
            // F adds its outputs to the two L's, which is a product of transforms.
            for (sum, table) in pairs.chunks_mut(HALF * HALF).enumerate() {
                let mut read = [&spectra[sum % WORD], &spectra[sum / WORD]];
                read.rotate_left(self.swaps_words.into());
                walsh(table);
                for (index, value) in table.iter_mut().enumerate() {
                    let (_, first, second) = at(index);
                    *value *= read[0][WORD * (first % WORD) + second % WORD]
                        * read[1][WORD * (first / WORD) + second / WORD]
                        / (HALF * HALF) as f64;
                }
                walsh(table);
            }
            let (mut next, mut outputs) = (vec![0.0; pairs.len()], vec![0.0; HALF * HALF]);
            for (index, &value) in pairs.iter().enumerate() {
                let (sum, first, second) = at(index);
                outputs[HALF * sum + (first ^ second)] += value;
                let sum = sum ^ first ^ second ^ self.psi[first] ^ self.psi[second];
                next[HALF * (HALF * sum + self.psi[first]) + self.psi[second]] = value;
            }
            pairs = next;
            if let Kind::Linear = kind {
                walsh(&mut outputs);
            }
            outputs.into_iter().fold(0.0, f64::max)
        };
        (0..rounds).map(round).collect()
    }
}

fn times(a: usize, b: usize) -> usize {
    Field::new(8)
        .unwrap()
        .mul(a as Element, b as Element)
        .into()
}

#[test]
fn a_toy_comes_within_a_fourteenth_of_the_bound() {
    let toy = Toy {
        psi: Vec::from_iter((0..HALF).map(|x| WORD * times(2, x / WORD) + times(2, x % WORD))),
        boxes: Vec::from_iter((1..WORD).map(|c| (0..WORD).map(|x| times(c, x)).collect())),
        swaps_words: false,
    };
    for kind in [Kind::Differential, Kind::Linear] {
        let (p, factor) = (toy.p(kind), claimed_factor(kind));
        assert!((p - 1.0 / 7.0).abs() < 1e-12);
        let best = toy.best(kind, (0, 1), MIN_ROUNDS);
        let [one_fewer, enough] = [2, 1].map(|back| best[MIN_ROUNDS - back] / (p * p));
        assert!((enough - 13.0 / 7.0).abs() < 1e-9, "{enough}");
        assert!(enough <= factor && factor < one_fewer, "{factor}");
        // The theorem has 2, and the library rounds p up a little.
        assert!((2.0..2.03).contains(&factor), "{factor}");
    }
}

#[test]
fn a_toy_of_the_standard_shape_keeps_the_bound() {
    let cube = Vec::from_iter((0..WORD).map(|x| times(x, times(x, x))));
    let root = |y| cube.iter().position(|&value| value == y).unwrap();
    let b = |q| (0..WORD).map(|x| root(times(2, cube[x]) ^ q)).collect();
    let toy = Toy {
        psi: Vec::from_iter((0..HALF).map(|x| x / WORD + WORD * (cube[x % WORD] ^ (x / WORD)))),
        boxes: (0..WORD).map(b).collect(),
        swaps_words: true,
    };
    for kind in [Kind::Differential, Kind::Linear] {
        let bound = claimed_factor(kind) * toy.p(kind).powi(2);
        for start in [(0, 1), (0, WORD), (1, 0)] {
            let best = toy.best(kind, start, MIN_ROUNDS);
            assert!(best[0] > bound && best[MIN_ROUNDS - 1] <= bound, "{best:?}");
        }
    }
}

/// Ψ(a, b) = (b, a + b + f(…)) on two words, where `f` reads b if `reads_b`, and otherwise a.
fn two_words(f: [&str; 4], reads_b: bool) -> CompletePermutation {
    let field = Field::new(256).unwrap();
    let linear = families::linear_orthomorphism(&field, 8).unwrap();
    let entry = |row, column| Element::from(column == row + 4 * usize::from(reads_b));
    let a = Matrix::from_fn(&field, 4, 8, entry).unwrap();
    let psi = Function::from_expressions(&field, 4, &[f, ["0"; 4]].concat(), &[]).unwrap();
    CompletePermutation::new(Map::new(linear.map().outer().clone(), a, psi).unwrap()).unwrap()
}

#[test]
fn the_condition_is_tested_for_each_psi() {
    let field = Field::new(256).unwrap();
    let standard = bounds(&families::default_psi(8).unwrap());
    let bits = standard.map(|bounds| (bounds.differential_bits(), bounds.linear_bits()));
    assert_eq!(bits, Ok((54.38, 51.94)));
    assert_eq!(bounds(&families::default_psi(16).unwrap()), standard);
    let linear = families::linear_orthomorphism(&field, 4).unwrap();
    assert_eq!(bounds(&linear), standard);

    let word = |word, bits| Err(Unproved::Word { word, bits });
    // One word must take every value, so only an affine Ψ will do.
    assert_eq!(bounds(&families::default_psi(4).unwrap()), word(0, 16));
    // Only a difference in a passes for certain, and it misses the first word.
    let inverses = ["x1 + x1^254", "x2 + x2^254", "x3 + x3^254", "x4 + x4^254"];
    assert_eq!(bounds(&two_words(inverses, true)), word(0, 0));
    assert_eq!(bounds(&two_words(inverses, false)), standard);
    // Differences also pass where ψ reads them only through a sum, or linearly.
    let through_a_sum = ["0", "0", "(x1 + x2)^254", "x3^2"];
    assert_eq!(bounds(&two_words(through_a_sum, true)), word(0, 24));

    let no_cipher = bounds(&families::linear_orthomorphism(&field, 6).unwrap());
    assert!(matches!(no_cipher, Err(Unproved::NoCipher(_))));
}
