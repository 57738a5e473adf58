//! Ψ on the bits of a half block, as a linear map plus nonlinear parts with independent inputs.

use alloc::{vec, vec::Vec};

use super::{
    bits::{combine, transpose},
    block::{Block, blocks},
};
use crate::{
    algebra::{
        Element, Field,
        bits::{Echelon, coordinates},
    },
    permutation::Map,
};

/// Larger parts are not tabulated.
const MAX_TABLE_BITS: usize = 16;

/// Ψ(x) = Ψ(0) + linear·x + the sum of the parts. Vectors are packed as the cipher reads a half block.
pub(super) struct BitForm {
    /// The image of each bit.
    pub(super) linear: Vec<u128>,
    pub(super) parts: Vec<Part>,
}

/// A nonlinear function of some bits of Ax. It is zero at zero, and no two parts share a bit.
pub(super) struct Part {
    /// Each of its input bits, as a mask on x.
    pub(super) inputs: Vec<u128>,
    /// A basis of a subspace that holds its values.
    pub(super) outputs: Vec<u128>,
    /// Each input in the low bits, and above it the value in that basis. `None` if that is too large.
    pub(super) graph: Option<Vec<u128>>,
}

impl BitForm {
    /// For a map in characteristic 2 on at most 128 bits.
    pub(super) fn of(map: &Map) -> Self {
        let (field, outer) = (map.field(), map.outer());
        let a = on_each_bit(field, map.n(), |x| map.a().times_vector(x));
        let outer_psi = |y: &[Element]| outer.times_vector(&map.psi().evaluate(y));
        let at_zero = pack(field, &outer_psi(&vec![0; map.m()]));
        // The linear map that agrees with Mψ + Mψ(0) on single bits. The parts hold what it leaves.
        let mut slopes = on_each_bit(field, map.m(), outer_psi);
        slopes.iter_mut().for_each(|slope| *slope ^= at_zero);

        let mut linear = on_each_bit(field, map.n(), |x| outer.times_vector(x));
        for (image, &y) in linear.iter_mut().zip(&a) {
            *image ^= combine(&slopes, y);
        }
        let rows_of_a = transpose(&a, slopes.len());
        let blocks = blocks(map);
        let parts = blocks.iter().map(|block| Part::of(map, block, &rows_of_a));
        Self {
            linear,
            parts: parts.filter(|part| !part.outputs.is_empty()).collect(),
        }
    }
}

impl Part {
    fn of(map: &Map, block: &Block, rows_of_a: &[u128]) -> Self {
        let (field, element_bits) = (map.field(), map.field().degree() as usize);
        let rows = |&variable: &usize| &rows_of_a[variable * element_bits..][..element_bits];
        let inputs: Vec<u128> = block.variables.iter().flat_map(rows).copied().collect();
        let directions = on_each_bit(field, block.width(), |weights| {
            let value = block.directions.combine_rows(weights);
            map.outer().times_vector(&value)
        });
        if inputs.len() > MAX_TABLE_BITS {
            return Self {
                inputs,
                outputs: directions,
                graph: None,
            };
        }

        let points = 0..1 << inputs.len();
        let value = |y| combine(&directions, pack(field, &block.value(field.point_at(y))));
        let at_zero = value(0);
        let slopes: Vec<u128> = (0..inputs.len()).map(|i| value(1 << i) ^ at_zero).collect();
        let nonlinear = |y| value(y) ^ at_zero ^ combine(&slopes, y as u128);
        let values: Vec<u128> = points.map(nonlinear).collect();
        let basis: Echelon = values.iter().copied().collect();
        let graph = (0..)
            .zip(values)
            .map(|(y, value)| y | coordinates(basis.rows(), value) << inputs.len());
        Self {
            graph: (inputs.len() + basis.rows().len() <= 128).then(|| graph.collect()),
            outputs: basis.rows().to_vec(),
            inputs,
        }
    }
}

pub(super) fn pack(field: &Field, vector: &[Element]) -> u128 {
    let elements = vector.iter().map(|&element| u128::from(element));
    elements.rfold(0, |bits, element| bits << field.degree() | element)
}

/// The packed value of `function` at each vector of `len` elements that has a single bit set.
fn on_each_bit(
    field: &Field,
    len: usize,
    function: impl Fn(&[Element]) -> Vec<Element>,
) -> Vec<u128> {
    let element_bits = field.degree() as usize;
    let value = |bit: usize| {
        let mut point = vec![0; len];
        point[bit / element_bits] = 1 << (bit % element_bits);
        pack(field, &function(&point))
    };
    (0..len * element_bits).map(value).collect()
}
