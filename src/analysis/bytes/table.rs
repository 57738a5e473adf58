//! The table of an S-box, and the weights of the differences and masks that it passes.

use alloc::{vec, vec::Vec};

use super::weight::weight_of;
use crate::{
    algebra::{Element, Field, Matrix},
    analysis::{Carried, Stop, bit_form::pack, bits::walsh_hadamard},
};

/// More would slow the search, and only S-boxes that are nearly linear have more.
const MAX_MULTIPLES: usize = 4;

/// An S-box with a wider value has too many masks to try, and earns nothing in a linear trail.
const MAX_MASK_BITS: usize = 16;

/// A function from one element to a few.
#[derive(Clone, Debug)]
pub(super) struct Table {
    field: Field,
    width: usize,
    /// Each value, with its first element in the lowest bits.
    values: Vec<u128>,
}

impl Table {
    /// Row y of the matrix is the value at y.
    pub(super) fn new(values: Matrix) -> Self {
        Self {
            field: values.field().clone(),
            width: values.width(),
            values: values.rows().map(|row| pack(values.field(), row)).collect(),
        }
    }

    /// y ↦ S(y) + λy, for a value of one element.
    pub(super) fn plus_multiple(&self, multiple: u8) -> Self {
        let mut sum = self.clone();
        for (value, y) in sum.values.iter_mut().zip(self.field.elements()) {
            *value ^= u128::from(self.field.mul(multiple.into(), y));
        }
        sum
    }

    /// The first few λ for which S(y) + λy is a permutation.
    pub(super) fn permuting_multiples(&self) -> Vec<u8> {
        let permutes = |&multiple: &u8| {
            let mut seen = [false; 256];
            let mut values = self.plus_multiple(multiple).values.into_iter();
            values.all(|value| !core::mem::replace(&mut seen[value as usize], true))
        };
        let multiples = self.field.elements().filter(|_| self.width == 1);
        let multiples = multiples.map(|multiple| multiple as u8);
        multiples.filter(permutes).take(MAX_MULTIPLES).collect()
    }

    pub(super) fn has_too_many_masks(&self) -> bool {
        self.width * self.field.degree() as usize > MAX_MASK_BITS
    }

    /// The weight of its best nonzero differential, or of its best linear approximation.
    pub(super) fn least_weight(&self, carried: Carried, stop: Stop<'_>) -> u32 {
        let (size, mask_bits) = (self.values.len(), self.width * self.field.degree() as usize);
        let most = match carried {
            Carried::Differences => (1..size).map(|a| self.most_pairs(a)).max(),
            Carried::Masks if self.has_too_many_masks() => None,
            Carried::Masks => (1..1 << mask_bits)
                .take_while(|_| !stop())
                .map(|mask| {
                    self.spectrum(mask)
                        .iter()
                        .map(|w| w.unsigned_abs() as usize)
                        .fold(0, usize::max)
                })
                .max(),
        };
        weight_of(self.share(carried, most.unwrap_or(size)))
    }

    /// The most inputs that take the difference `a` to one output difference.
    fn most_pairs(&self, a: usize) -> usize {
        let mut outputs = Vec::from_iter(self.differences(a));
        outputs.sort_unstable();
        outputs
            .chunk_by(u128::eq)
            .map(<[u128]>::len)
            .fold(0, usize::max)
    }

    fn differences(&self, a: usize) -> impl Iterator<Item = u128> {
        (0..self.values.len()).map(move |y| self.values[y] ^ self.values[y ^ a])
    }

    /// The Walsh coefficient of each mask on the input's bits, with `mask` on those of the value.
    fn spectrum(&self, mask: u128) -> Vec<i32> {
        let sign = |value: &u128| 1 - 2 * ((value & mask).count_ones() & 1) as i32;
        let mut signs = Vec::from_iter(self.values.iter().map(sign));
        walsh_hadamard(&mut signs);
        signs
    }

    /// The probability for a count of inputs, or the squared correlation for a Walsh coefficient.
    fn share(&self, carried: Carried, count: usize) -> f64 {
        let share = count as f64 / self.values.len() as f64;
        match carried {
            Carried::Differences => share,
            Carried::Masks => share * share,
        }
    }

    /// The probability or squared correlation of one transition. Masks are on bits here.
    pub(super) fn chance(&self, carried: Carried, input: u8, output: u128) -> f64 {
        let count = match carried {
            Carried::Differences => self
                .differences(input.into())
                .filter(|&b| b == output)
                .count(),
            Carried::Masks => {
                let pairs = (0..).zip(&self.values);
                let is_odd = |&(y, value): &(u128, &u128)| {
                    ((y & u128::from(input)) ^ (value & output)).count_ones() & 1 == 1
                };
                self.values.len().abs_diff(2 * pairs.filter(is_odd).count())
            }
        };
        self.share(carried, count)
    }

    /// [`Self::chance`] for every input and output of an S-box on one byte, at 256·input + output.
    pub(super) fn chances(&self, carried: Carried) -> Vec<f32> {
        let mut counts = vec![0; 1 << 16];
        for i in 0..256 {
            match carried {
                Carried::Differences => self
                    .differences(i)
                    .for_each(|b| counts[256 * i + b as usize] += 1),
                Carried::Masks => (self.spectrum(i as u128).into_iter().enumerate())
                    .for_each(|(a, w)| counts[256 * a + i] = w.unsigned_abs() as usize),
            }
        }
        Vec::from_iter(
            counts
                .into_iter()
                .map(|count| self.share(carried, count) as f32),
        )
    }
}

/// The mask on bits that equals x ↦ Tr(ux).
pub(super) fn bit_mask(field: &Field, u: Element) -> u8 {
    let bits = (0..field.degree()).map(|i| field.trace(field.mul(u, 1 << i)) as u8);
    bits.rfold(0, |mask, bit| mask << 1 | bit)
}
