//! Ψ on bits, as a linear map plus S-boxes of at most 8 bits.
//!
//! Any linear map Λ can move between an S-box S and the linear part. What a trail can use is the Λ for
//! which S + Λ is a permutation: an active S-box then never puts out Λ times its input. Candidates come
//! from the structure of Ψ, and each is tested on the table, so a missed one only weakens the formula.

use alloc::{vec, vec::Vec};

use super::{Error, MAX_SBOX_BITS};
use crate::{
    algebra::{
        Element,
        bits::{Echelon, coordinates},
    },
    analysis::{
        bit_form::{BitForm, Part, pack},
        bits::{Subspace, combine, dot_products},
    },
    permutation::{Map, clusters},
};

/// Only S-boxes that are nearly linear have more Λ than this.
const MAX_SLOPES: usize = 6;

/// A linear map from an S-box's input to its output: the image of each bit.
type Slope = Vec<u128>;

pub(super) struct Split {
    /// The image of each bit.
    pub(super) linear: Vec<u128>,
    pub(super) sboxes: Vec<Sbox>,
}

pub(super) struct Sbox {
    /// Each input bit, as a mask on the half block.
    pub(super) inputs: Vec<u128>,
    /// What each output bit adds to the half block.
    pub(super) outputs: Vec<u128>,
    /// `None` if the values are too wide to tabulate.
    pub(super) table: Option<Vec<u128>>,
    /// Some Λ for which S + Λ is a permutation.
    pub(super) permuting: Vec<Slope>,
}

impl Split {
    pub(super) fn of(map: &Map) -> Result<Self, Error> {
        let BitForm { linear, parts } = BitForm::of(map);
        let sboxes = Vec::from_iter(parts.into_iter().flat_map(take_apart));
        let widest = sboxes.iter().map(|sbox| sbox.inputs.len()).max();
        if let Some(bits) = widest.filter(|&bits| bits > MAX_SBOX_BITS) {
            return Err(Error::WideSbox { bits });
        }
        let mut split = Self { linear, sboxes };
        (0..split.sboxes.len()).for_each(|index| split.find_slopes(map, index));
        Ok(split)
    }

    /// Fills in an S-box's `permuting`, and moves the first into its table. That usually gives the
    /// S-box as its author wrote it, and a sparse linear part.
    fn find_slopes(&mut self, map: &Map, index: usize) {
        let sbox = &self.sboxes[index];
        let is_square = sbox.inputs.len() == sbox.outputs.len();
        let Some(table) = sbox.table.as_ref().filter(|_| is_square) else {
            return;
        };
        let implied = [false, true].map(|plus_identity| self.implied_slope(index, plus_identity));
        let candidates = implied.into_iter().flatten();
        let candidates = Vec::from_iter(candidates.chain(self.field_multiples(map, sbox)));
        let mut permuting = Vec::new();
        for slope in &candidates {
            let mut seen = vec![false; table.len()];
            let mut values = (0..).zip(table).map(|(y, value)| value ^ combine(slope, y));
            let permutes = values.all(|value| !core::mem::replace(&mut seen[value as usize], true));
            if permutes && permuting.len() < MAX_SLOPES && !permuting.contains(slope) {
                permuting.push(slope.clone());
            }
        }
        let Some(moved) = permuting.first().or(candidates.first()).cloned() else {
            return;
        };
        let sbox = &mut self.sboxes[index];
        for (y, value) in (0..).zip(sbox.table.iter_mut().flatten()) {
            *value ^= combine(&moved, y);
        }
        for (bit, image) in self.linear.iter_mut().enumerate() {
            let input = dot_products(&sbox.inputs, 1 << bit);
            *image ^= combine(&sbox.outputs, combine(&moved, input));
        }
        for slope in &mut permuting {
            (slope.iter_mut().zip(&moved)).for_each(|(image, moved)| *image ^= moved);
        }
        sbox.permuting = permuting;
    }

    /// The outputs with which this S-box, active alone, would make Ψ or Ψ + I collide.
    fn implied_slope(&self, index: usize, plus_identity: bool) -> Option<Slope> {
        let sbox = &self.sboxes[index];
        let image = |x: u128| combine(&self.linear, x) ^ if plus_identity { x } else { 0 };
        let span: Echelon = sbox.outputs.iter().copied().collect();
        let mut differences = Subspace::new(1);
        (0..self.linear.len()).for_each(|bit| differences.push(&[1 << bit]));
        for (_, other) in (self.sboxes.iter().enumerate()).filter(|&(other, _)| other != index) {
            differences.require_zero(|x| dot_products(&other.inputs, x[0]));
        }
        differences.require_zero(|x| span.remainder(image(x[0])));
        let bits = sbox.inputs.len();
        let pair = |x: &[u128]| {
            dot_products(&sbox.inputs, x[0]) | coordinates(&sbox.outputs, image(x[0])) << bits
        };
        let pairs: Echelon = differences.tuples().map(pair).collect();
        let is_graph = (pairs.rows().iter().map(|row| row.trailing_zeros())).eq(0..bits as u32);
        is_graph.then(|| pairs.rows().iter().map(|row| row >> bits).collect())
    }

    /// If the S-box is a function from one field element to one, the slopes that are linear over the field.
    fn field_multiples(&self, map: &Map, sbox: &Sbox) -> Vec<Slope> {
        let (field, bits) = (map.field(), map.field().degree() as usize);
        let times = |factor: Element, vector: u128| {
            let element = |i| (vector >> (bits * i) & ((1 << bits) - 1)) as Element;
            let product = (0..map.n()).map(|i| field.mul(factor, element(i)));
            pack(field, &Vec::from_iter(product))
        };
        // An input at which the S-box reads 1, and no other reads anything.
        let mut ones = (0..map.m()).map(|variable| {
            let unit = Vec::from_iter((0..map.m()).map(|i| Element::from(i == variable)));
            pack(field, &map.a().preimage(&unit))
        });
        let one = ones.find(|&x| dot_products(&sbox.inputs, x) == 1);
        let Some(one) = one.filter(|_| sbox.inputs.len() == bits) else {
            return Vec::new();
        };
        let span: Echelon = sbox.outputs.iter().copied().collect();
        let slope = |output: u128| {
            let at_one = combine(&self.linear, one) ^ combine(&sbox.outputs, output);
            let images = (0..bits).map(|bit| {
                let image = combine(&self.linear, times(1 << bit, one)) ^ times(1 << bit, at_one);
                (span.remainder(image) == 0).then(|| coordinates(&sbox.outputs, image))
            });
            images.collect::<Option<Slope>>()
        };
        (0..1 << bits).filter_map(slope).collect()
    }
}

/// The finest S-boxes whose sum is the part. One element of GF(65536), for one, may hold two.
fn take_apart(part: Part) -> Vec<Sbox> {
    let Some(graph) = &part.graph else {
        return vec![Sbox {
            inputs: part.inputs,
            outputs: part.outputs,
            table: None,
            permuting: Vec::new(),
        }];
    };
    let bits = part.inputs.len();
    let value = |y: u128| combine(&part.outputs, graph[y as usize] >> bits);
    // The algebraic normal form, in which a monomial ties its bits together.
    let mut monomials = graph.clone();
    for bit in (0..bits).map(|i| 1 << i) {
        for y in (0..graph.len()).filter(|y| y & bit != 0) {
            monomials[y] ^= monomials[y ^ bit];
        }
    }
    let mut tied_to = vec![0; bits];
    for y in (1..graph.len()).filter(|&y| monomials[y] >> bits != 0) {
        tied_to[y.trailing_zeros() as usize] |= y;
    }
    let set_bits = |set: usize| Vec::from_iter((0..bits).filter(|i| set >> i & 1 == 1));
    let sbox = |cluster: Vec<usize>| {
        let places = Vec::from_iter(cluster.iter().map(|&i| 1 << i));
        let values = Vec::from_iter((0..1 << places.len()).map(|y| value(combine(&places, y))));
        let span: Echelon = values.iter().copied().collect();
        let in_span = |&value: &u128| coordinates(span.rows(), value);
        Sbox {
            inputs: cluster.iter().map(|&i| part.inputs[i]).collect(),
            outputs: span.rows().to_vec(),
            table: Some(values.iter().map(in_span).collect()),
            permuting: Vec::new(),
        }
    };
    let clusters = clusters(
        bits,
        tied_to.into_iter().filter(|&set| set != 0).map(set_bits),
    );
    let sboxes = clusters.into_iter().map(sbox);
    sboxes.filter(|sbox| !sbox.outputs.is_empty()).collect()
}
