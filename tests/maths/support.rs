//! Random instances, and the definitions computed at every point.

use fastrand::Rng;
use lai_massey::{
    algebra::{Element, Field, Matrix},
    permutation::{Error, Finding, Function, Map, Shift, Verdict},
};

pub type Vector = Vec<Element>;

pub const SHIFTS: [Shift; 3] = [Shift::None, Shift::PlusIdentity, Shift::MinusIdentity];

pub fn gf(order: u32) -> Field {
    Field::new(order).unwrap()
}

/// All of F_q^n, in the order of a table.
pub fn all_points(field: &Field, n: usize) -> Vec<Vector> {
    let q = field.order();
    let point = |index: u32| {
        (0..n as u32)
            .map(|i| (index / q.pow(i) % q) as Element)
            .collect()
    };
    (0..q.pow(n as u32)).map(point).collect()
}

pub fn index_of(field: &Field, point: &[Element]) -> usize {
    point.iter().rfold(0, |index, &y| {
        index * field.order() as usize + usize::from(y)
    })
}

pub fn plus(field: &Field, a: &[Element], b: &[Element]) -> Vector {
    a.iter().zip(b).map(|(&a, &b)| field.add(a, b)).collect()
}

pub fn minus(field: &Field, a: &[Element], b: &[Element]) -> Vector {
    a.iter().zip(b).map(|(&a, &b)| field.sub(a, b)).collect()
}

pub fn are_distinct(values: &[Vector]) -> bool {
    let mut sorted = Vec::from_iter(values);
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

pub fn permutes(map: &Map, shift: Shift) -> bool {
    let image = |x: &Vector| map.evaluate_shifted(shift, x).unwrap();
    are_distinct(&Vec::from_iter(
        all_points(map.field(), map.n()).iter().map(image),
    ))
}

pub fn is_complete(map: &Map) -> bool {
    permutes(map, Shift::None) && permutes(map, Shift::PlusIdentity)
}

/// Whether every second difference vanishes, over all pairs of points.
pub fn is_affine(map: &Map) -> bool {
    let (field, points) = (map.field(), all_points(map.field(), map.n()));
    let at_zero = map.evaluate(&points[0]).unwrap();
    let change = |x: &[Element]| minus(field, &map.evaluate(x).unwrap(), &at_zero);
    let additive = |x, y| change(&plus(field, x, y)) == plus(field, &change(x), &change(y));
    points.iter().all(|x| points.iter().all(|y| additive(x, y)))
}

#[track_caller]
pub fn confirm_collision(map: &Map, finding: &Finding) {
    let collision = finding.collision.as_ref().unwrap();
    assert!([Shift::None, finding.shift].contains(&collision.shift));
    assert_ne!(collision.first, collision.second);
    for input in [&collision.first, &collision.second] {
        assert_eq!(
            map.evaluate_shifted(collision.shift, input).unwrap(),
            collision.image
        );
    }
}

/// The verdict, with the collision of every "no" confirmed.
#[track_caller]
pub fn checked(map: &Map) -> Verdict {
    let verdict = map.check().unwrap();
    let findings = [&verdict.permutation, &verdict.complete]
        .into_iter()
        .chain(&verdict.orthomorphism);
    findings
        .filter(|finding| !finding.holds())
        .for_each(|finding| confirm_collision(map, finding));
    verdict
}

/// Checks the inverse at a few random points.
#[track_caller]
pub fn confirm_inverse(map: &Map, shift: Shift) {
    let (inverse, mut random) = (map.inverse(shift).unwrap(), Random::new(map.field(), 0));
    for _ in 0..5 {
        let x = random.vector(map.n());
        assert_eq!(
            inverse
                .evaluate(&map.evaluate_shifted(shift, &x).unwrap())
                .unwrap(),
            x
        );
    }
}

#[track_caller]
pub fn refusal<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

pub fn rows(field: &Field, rows: &[&[Element]]) -> Matrix {
    Matrix::from_rows(field, rows).unwrap()
}

/// [I 0].
pub fn first_coordinates(field: &Field, m: usize, n: usize) -> Matrix {
    Matrix::from_fn(field, m, n, |row, column| Element::from(row == column)).unwrap()
}

pub fn expressions<S: AsRef<str>>(field: &Field, inputs: usize, texts: &[S]) -> Function {
    Function::from_expressions(field, inputs, texts, &[]).unwrap()
}

pub struct Random {
    pub field: Field,
    pub rng: Rng,
}

impl Random {
    pub fn new(field: &Field, seed: u64) -> Self {
        Self {
            field: field.clone(),
            rng: Rng::with_seed(seed),
        }
    }

    pub fn element(&mut self) -> Element {
        self.rng.u32(..self.field.order()) as Element
    }

    pub fn vector(&mut self, len: usize) -> Vector {
        (0..len).map(|_| self.element()).collect()
    }

    pub fn permutation(&mut self) -> Vector {
        let mut values = Vec::from_iter(self.field.elements());
        self.rng.shuffle(&mut values);
        values
    }

    pub fn matrix(&mut self, height: usize, width: usize) -> Matrix {
        Matrix::from_fn(&self.field.clone(), height, width, |_, _| self.element()).unwrap()
    }

    pub fn full_rank(&mut self, height: usize, width: usize) -> Matrix {
        let mut candidates = std::iter::repeat_with(|| self.matrix(height, width));
        candidates
            .find(|matrix| matrix.rank() == height.min(width))
            .unwrap()
    }

    /// An invertible M for which M + I or M − I often has low rank.
    pub fn outer(&mut self, n: usize) -> Matrix {
        loop {
            let rank = self.rng.usize(..n + 2);
            let diagonal = if self.rng.bool() {
                1
            } else {
                self.field.neg(1)
            };
            let scalar =
                Matrix::from_fn(&self.field, n, n, |i, j| diagonal * Element::from(i == j));
            let low_rank = self.matrix(n, rank).mul(&self.matrix(rank, n)).unwrap();
            let outer = low_rank.add(&scalar.unwrap()).unwrap();
            if outer.rank() == n {
                return outer;
            }
        }
    }

    /// The values of an affine function plus a few terms, each along one direction and on some of the
    /// variables. Unlike a uniform table, this often splits and is often a permutation.
    pub fn table(&mut self, inputs: usize, outputs: usize) -> Vec<Vector> {
        let (field, points) = (self.field.clone(), all_points(&self.field, inputs));
        let (linear, constant) = (self.matrix(outputs, inputs), self.vector(outputs));
        let affine = |y: &Vector| plus(&field, &linear.apply(y).unwrap(), &constant);
        let mut table = Vec::from_iter(points.iter().map(affine));
        for _ in 0..self.rng.usize(..4) {
            let used = Vec::from_iter((0..inputs).map(|_| Element::from(self.rng.u8(..3) > 0)));
            let (weights, direction) = (self.vector(points.len()), self.vector(outputs));
            for (row, y) in table.iter_mut().zip(&points) {
                let masked = Vec::from_iter(y.iter().zip(&used).map(|(y, used)| y * used));
                let weight = weights[index_of(&field, &masked)];
                let term = Vec::from_iter(direction.iter().map(|&d| field.mul(weight, d)));
                *row = plus(&field, row, &term);
            }
        }
        table
    }

    /// A map of either form, and its values at all points straight from the definition.
    pub fn map(&mut self, n: usize, m: usize) -> (Map, Vec<Vector>) {
        let field = self.field.clone();
        let (outer, a) = (self.outer(n), self.full_rank(m, n));
        let b = self.rng.bool().then(|| self.full_rank(n - m, n));
        let table = self.table(m, b.as_ref().map_or(n, Matrix::height));
        let spread = b
            .as_ref()
            .map_or(Matrix::identity(&field, n).unwrap(), Matrix::transpose);
        let value = |x: &Vector| {
            let inner = spread
                .apply(&table[index_of(&field, &a.apply(x).unwrap())])
                .unwrap();
            outer.apply(&plus(&field, x, &inner)).unwrap()
        };
        let values = all_points(&field, n).iter().map(value).collect();
        let function = match self.rng.bool() {
            true => Function::from_table(&field, m, &table),
            false => Function::from_fn(&field, m, table[0].len(), |y| &table[index_of(&field, y)]),
        };
        let map = match b {
            Some(b) => Map::extension(outer, a, b, function.unwrap()),
            None => Map::new(outer, a, function.unwrap()),
        };
        (map.unwrap(), values)
    }
}
