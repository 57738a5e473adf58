//! A round as the searches see it: Ψ(X) = Lin·X + C·S(AX), and where F puts each word.
//!
//! A mask is a byte u that stands for x ↦ Tr(ux), so masks pass a matrix by its transpose. They run
//! through the cipher from its end, and in that direction a round has the same shape as it has for
//! differences: read L + R, add something to both halves, and apply a map to L.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use super::{
    Unsupported,
    forms::{Forms, Logarithms},
    table::Table,
};
use crate::{
    algebra::{Element, Field, Matrix},
    analysis::{
        Carried, Stop,
        block::{Block, blocks},
    },
    permutation::Map,
};

#[derive(Clone, Debug)]
pub(super) struct Model {
    pub(super) carried: Carried,
    pub(super) field: Field,
    /// `None` if every coefficient is 0 or 1.
    logarithms: Option<Logarithms>,
    /// The bytes in a half block, and in a word.
    pub(super) len: usize,
    pub(super) word_len: usize,
    /// The B that reads word i adds to word i + `shift`.
    pub(super) shift: usize,
    /// The rows of Lin.
    pub(super) linear: Vec<Vec<u8>>,
    /// Ψ's, heaviest first.
    pub(super) sboxes: Vec<SBox>,
}

/// A function from one byte to one or more. For masks, `reads` and `writes` change places.
#[derive(Clone, Debug)]
pub(super) struct SBox {
    /// A row of A.
    pub(super) reads: Vec<Vec<u8>>,
    /// A column of C for each byte of its value.
    pub(super) writes: Vec<Vec<u8>>,
    /// Some λ for which S(y) + λy is a permutation. If the S-box is active, its output is not λ times its input.
    pub(super) multiples: Vec<u8>,
    /// The least that it weighs if it is active.
    pub(super) weight: u32,
    pub(super) table: Table,
}

impl Model {
    /// The most bytes in a half block.
    pub(super) const MAX_LEN: usize = 16;

    /// The models for differences and for masks. The field has characteristic 2 and at most 256 elements.
    pub(super) fn pair(
        map: &Map,
        word_len: usize,
        stop: Stop<'_>,
    ) -> Result<[Self; 2], Unsupported> {
        let (field, len, blocks) = (map.field(), map.n(), blocks(map));
        if blocks.iter().any(|block| block.variables.len() > 1) {
            return Err(Unsupported::WideTerm);
        }
        let (linear, sboxes) = split(map, &blocks);
        Ok([Carried::Differences, Carried::Masks].map(|carried| {
            let mut sboxes = sboxes.clone();
            for sbox in &mut sboxes {
                sbox.weight = sbox.table.least_weight(carried, stop);
                if carried == Carried::Masks {
                    core::mem::swap(&mut sbox.reads, &mut sbox.writes);
                }
            }
            sboxes.sort_by_key(|sbox| Reverse(sbox.weight));
            let (linear, shift) = match carried {
                Carried::Differences => (rows(&linear), len / word_len - 1),
                Carried::Masks => (rows(&linear.transpose()), 1),
            };
            Self {
                carried,
                field: field.clone(),
                logarithms: (!is_binary(&linear, &sboxes)).then(|| Logarithms::of(field)),
                len,
                word_len,
                shift,
                linear,
                sboxes,
            }
        }))
    }

    /// The words in a half block.
    #[inline]
    pub(super) fn words(&self) -> usize {
        self.len / self.word_len
    }

    #[inline]
    pub(super) fn word_written(&self, word_read: usize) -> usize {
        (word_read + self.shift) % self.words()
    }

    /// The number of a round's gate. Each round has one for each word, and then one for each S-box of Ψ.
    #[inline]
    pub(super) fn gate(&self, round: usize, index: usize) -> usize {
        round * (self.words() + self.sboxes.len()) + index
    }

    /// The bytes that Ψ's S-boxes put out.
    pub(super) fn outputs(&self) -> usize {
        self.sboxes.iter().map(|sbox| sbox.writes.len()).sum()
    }

    /// An empty list of forms over the model's field.
    pub(super) fn forms(&self) -> Forms<'_> {
        Forms::new(self.logarithms.as_ref())
    }
}

fn is_binary(linear: &[Vec<u8>], sboxes: &[SBox]) -> bool {
    let of_sboxes = (sboxes.iter())
        .flat_map(|sbox| (sbox.reads.iter().chain(&sbox.writes)).chain([&sbox.multiples]));
    let mut coefficients = linear.iter().chain(of_sboxes).flatten();
    coefficients.all(|&coefficient| coefficient <= 1)
}

fn rows(matrix: &Matrix) -> Vec<Vec<u8>> {
    let bytes = |row: &[Element]| row.iter().map(|&entry| entry as u8).collect();
    matrix.rows().map(bytes).collect()
}

/// Lin, and the S-boxes without their weights.
///
/// A file may move any multiple of y between an S-box and the linear part. So each S-box first gives
/// up its slope from 0 to 1, which leaves it the fewest outputs. It takes back a multiple that makes
/// it a permutation, if there is one.
fn split(map: &Map, blocks: &[Block]) -> (Matrix, Vec<SBox>) {
    let (field, len, outer) = (map.field(), map.n(), map.outer());
    let at_zero = map.psi().evaluate(&vec![0; map.m()]);
    let along = |variable: usize, y: Element| {
        let mut point = vec![0; map.m()];
        point[variable] = y;
        let mut value = map.psi().evaluate(&point);
        field.subtract(&mut value, &at_zero);
        outer.times_vector(&value)
    };
    let mut slopes = Matrix::stack(field, len, (0..map.m()).map(|variable| along(variable, 1)));
    let mut sboxes = Vec::new();
    for variable in blocks.iter().map(|block| block.variables[0]) {
        let values = field.elements().map(|y| {
            let mut value = along(variable, y);
            field.add_multiple(&mut value, y, slopes.line(variable));
            value
        });
        let values = Matrix::stack(field, len, values);
        let span = values.row_span();
        if span.dimension() == 0 {
            continue;
        }
        let (directions, mut table) = (span.basis(), Table::new(values.columns(span.pivots())));
        if let Some(&multiple) = table.permuting_multiples().first() {
            table = table.plus_multiple(multiple);
            field.add_multiple(
                slopes.line_mut(variable),
                multiple.into(),
                directions.line(0),
            );
        }
        sboxes.push(SBox {
            reads: vec![rows(map.a()).swap_remove(variable)],
            writes: rows(&directions),
            multiples: table.permuting_multiples(),
            weight: 0,
            table,
        });
    }
    let mut linear = slopes.transpose().times(map.a());
    (0..len).for_each(|row| field.add_multiple(linear.line_mut(row), 1, outer.line(row)));
    (linear, sboxes)
}
