//! Where field elements sit in the registers.

use alloc::{vec, vec::Vec};

use crate::{
    algebra::Element,
    permutation::{Map, clusters},
};

pub(super) struct Layout {
    element_bits: usize,
    /// The lowest bit of each variable in the scratch.
    offsets: Vec<usize>,
}

impl Layout {
    /// Keeps variables that are read together in one byte where there is room.
    pub(super) fn new(map: &Map, read_together: impl Iterator<Item = Vec<usize>>) -> Self {
        let element_bits = map.field().degree() as usize;
        let mut clusters = clusters(map.m(), read_together);
        clusters.sort_by_key(|cluster| core::cmp::Reverse(cluster.len()));

        let per_byte = (8 / element_bits).max(1);
        let mut free: Vec<usize> = (0..map.n()).collect();
        let mut offsets = vec![0; map.m()];
        for cluster in &clusters {
            let fits = |slots: &[usize]| {
                let in_first_byte = cluster.len().min(per_byte);
                slots[0] / per_byte == slots[in_first_byte - 1] / per_byte
            };
            let start = free.windows(cluster.len()).position(fits).unwrap_or(0);
            for (&variable, slot) in cluster.iter().zip(free.drain(start..start + cluster.len())) {
                offsets[variable] = slot * element_bits;
            }
        }
        Self {
            element_bits,
            offsets,
        }
    }

    /// The bits of the scratch that hold these variables.
    pub(super) fn mask(&self, variables: &[usize]) -> u128 {
        variables
            .iter()
            .fold(0, |mask, &i| mask | self.element_mask() << self.offsets[i])
    }

    /// The scratch that holds this point of F_q^m.
    pub(super) fn scratch(&self, point: &[Element]) -> u128 {
        point
            .iter()
            .zip(&self.offsets)
            .fold(0, |bits, (&y, offset)| bits | u128::from(y) << offset)
    }

    /// The point of F_q^m that a scratch holds.
    pub(super) fn point(&self, scratch: u128) -> Vec<Element> {
        self.offsets
            .iter()
            .map(|offset| (scratch >> offset & self.element_mask()) as Element)
            .collect()
    }

    /// The half block that is this vector of F_q^n.
    pub(super) fn half(&self, vector: &[Element]) -> u128 {
        vector
            .iter()
            .rfold(0, |bits, &x| bits << self.element_bits | u128::from(x))
    }

    fn element_mask(&self) -> u128 {
        (1 << self.element_bits) - 1
    }
}
