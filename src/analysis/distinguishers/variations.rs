//! The ways in which the experiments vary a plaintext.

use alloc::vec::Vec;

use super::finding::Place;
use crate::{
    algebra::bits::{Echelon, coordinates},
    analysis::{
        bit_form::BitForm,
        bits::{Subspace, combine, dot_products},
    },
};

/// L and R, each read as a little-endian integer.
pub(super) type Text = [u128; 2];

/// The texts in a set that varies one byte.
pub(super) const SET: usize = 256;

/// A set of up to 256 differences to add to a plaintext, such as all values of one byte.
#[derive(Clone, Debug)]
pub(super) struct Variation {
    pub(super) place: Place,
    /// Eight independent differences, or fewer for the last of the kernel.
    pub(super) basis: Vec<Text>,
}

impl Variation {
    pub(super) fn is_whole_byte(&self) -> bool {
        1 << self.basis.len() == SET
    }

    /// Every sum of the basis.
    pub(super) fn offsets(&self) -> Vec<Text> {
        let mut offsets = Vec::from([[0; 2]]);
        for &difference in &self.basis {
            for i in 0..offsets.len() {
                offsets.push(add(offsets[i], difference));
            }
        }
        offsets
    }
}

#[inline]
pub(super) fn add(a: Text, b: Text) -> Text {
    [a[0] ^ b[0], a[1] ^ b[1]]
}

/// The dimension of the span of `texts`.
pub(super) fn rank<'a>(texts: impl IntoIterator<Item = &'a Text>) -> usize {
    let mut span = Subspace::new(2);
    texts.into_iter().for_each(|text| span.push(text));
    span.require_zero(|text| text[0]) + span.require_zero(|text| text[1])
}

/// Every variation to try. Those that leave L + R unchanged, and so pass the first F, come first.
pub(super) fn variations(psi: &BitForm) -> Vec<Variation> {
    let bytes = |place: fn(usize) -> Place, halves: Text| {
        (0..psi.linear.len() / 8).map(move |byte| Variation {
            place: place(byte),
            basis: Vec::from_iter((0..8).map(|bit| halves.map(|half| half << (8 * byte + bit)))),
        })
    };
    let mut all: Vec<Variation> = bytes(Place::Both, [1, 1]).collect();
    for chunk in kernel(psi).chunks(8) {
        let basis: Vec<Text> = chunk.iter().map(|&difference| [difference; 2]).collect();
        let is_new = |other: &Variation| rank(other.basis.iter().chain(&basis)) > other.basis.len();
        if all.iter().all(is_new) {
            let place = Place::Kernel;
            all.push(Variation { place, basis });
        }
    }
    all.extend(bytes(Place::Left, [1, 0]).chain(bytes(Place::Right, [0, 1])));
    all
}

/// A basis of the differences that no nonlinear part of Ψ sees.
///
/// Such a δ in both halves reaches the second F as Ψ's linear part of δ, plus δ. The basis is chosen
/// to put those in echelon form, so that they touch few B's.
pub(super) fn kernel(psi: &BitForm) -> Vec<u128> {
    let mut kernel = Subspace::new(1);
    (0..psi.linear.len()).for_each(|bit| kernel.push(&[1 << bit]));
    for part in &psi.parts {
        kernel.require_zero(|difference| dot_products(&part.inputs, difference[0]));
    }
    let at_second_f = |difference: &[u128]| combine(&psi.linear, difference[0]) ^ difference[0];
    let images: Echelon = kernel.tuples().map(at_second_f).collect();
    let preimage = |i: usize| {
        let mut line = kernel.clone();
        line.require_zero(|difference| {
            coordinates(images.rows(), at_second_f(difference)) & !(1 << i)
        });
        line.tuples().next().map(|difference| difference[0])
    };
    (0..images.rows().len()).filter_map(preimage).collect()
}
