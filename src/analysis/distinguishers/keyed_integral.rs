//! An integral that reaches one round further, by guessing one byte and undoing an S-box of Ψ.
//!
//! The last F reads Ψ(X) + Y, which is (Ψ + I)(X) plus what the F before it read. Some bytes of
//! (Ψ + I)(X) depend on one S-box's input alone. If the same byte of the earlier L + R is a constant
//! k, then guessing k gives that input, which may sum to zero where no byte of the output does.

use alloc::{vec, vec::Vec};
use core::{cmp::Reverse, ops::Range};

use libm::log2;

use super::{
    finding::{Distinguisher, Evidence, Place},
    target::{Outcome, Target},
    variations::{Text, Variation, add, rank},
    workers::Workers,
};
use crate::{
    algebra::bits::{Echelon, eliminate},
    analysis::{
        bit_form::{BitForm, Part},
        bits::{Subspace, combine, dot_products, transpose},
    },
};

/// The sums are judged after this many sets. Two bytes need only the first, and one byte the second.
const LOOKS: [usize; 2] = [4, 8];

/// Eight bits of L + R, and the permutation that turns them into what may sum to zero.
#[derive(Clone, Debug)]
pub(super) struct View {
    masks: Vec<u128>,
    inverse: [u8; 256],
}

/// A view for each S-box that Ψ + I shows alone. Their masks are independent. A Ψ that has none, such
/// as a linear one, gets the plain bytes, for which the guess adds nothing.
pub(super) fn views(psi: &BitForm) -> Vec<View> {
    let mut views = Vec::new();
    // S-boxes of fewer bits are taken together with their neighbours.
    let mut start = 0;
    while start < psi.parts.len() {
        let bits = |end: usize| psi.parts[start..end].iter().map(|part| part.inputs.len());
        let end = (start + 1..=psi.parts.len()).find(|&end| bits(end).sum::<usize>() == 8);
        let view = end.and_then(|end| Some((View::of(psi, start..end)?, end)));
        start = view.as_ref().map_or(start + 1, |&(_, end)| end);
        views.extend(view.map(|(view, _)| view));
    }
    if views.is_empty() {
        views.extend((0..psi.linear.len() / 8).map(|byte| View {
            masks: Vec::from_iter((0..8).map(|bit| 1 << (8 * byte + bit))),
            inverse: core::array::from_fn(|value| value as u8),
        }));
    }
    views
}

impl View {
    /// For parts that read eight bits in all. `None` unless eight bits of Ψ + I depend on those alone.
    fn of(psi: &BitForm, group: Range<usize>) -> Option<Self> {
        let parts = &psi.parts[group.clone()];
        let inputs = Vec::from_iter(parts.iter().flat_map(|part| &part.inputs).copied());
        let linear = |x: u128| combine(&psi.linear, x) ^ x;
        let mut masks = Subspace::new(1);
        (0..psi.linear.len()).for_each(|bit| masks.push(&[1 << bit]));
        let mut unread = masks.clone();
        unread.require_zero(|x| dot_products(&inputs, x[0]));
        let others = (psi.parts.iter().enumerate()).filter(|(i, _)| !group.contains(i));
        let noise = others.flat_map(|(_, part)| part.outputs.iter().copied());
        let noise: Echelon = noise.chain(unread.tuples().map(|x| linear(x[0]))).collect();
        masks.require_zero(|mask| dot_products(noise.rows(), mask[0]));
        let masks = Vec::from_iter(masks.tuples().map(|mask| mask[0]));
        if masks.len() != 8 {
            return None;
        }

        // The sums of these bits give the parts every input once.
        let mut columns = transpose(&inputs, psi.linear.len());
        eliminate(&mut columns, |_, _| {});
        let bits = (0..).zip(columns).filter(|&(_, column)| column != 0);
        let bits = Vec::from_iter(bits.map(|(bit, _)| 1 << bit));
        let mut inverse = [0; 256];
        for x in (0..256).map(|choice| combine(&bits, choice)) {
            let value = |part: &Part| {
                let point = part.graph.as_ref()?[dot_products(&part.inputs, x) as usize];
                Some(combine(&part.outputs, point >> part.inputs.len()))
            };
            let image = (parts.iter()).try_fold(linear(x), |sum, part| Some(sum ^ value(part)?))?;
            // Ψ + I is a permutation, so these bits of it are balanced, and take each value once.
            inverse[dot_products(&masks, image) as usize] = dot_products(&inputs, x) as u8;
        }
        Some(Self { masks, inverse })
    }

    /// Keeps the guesses under which the set sums to zero.
    fn sieve(&self, outputs: &[Text], guesses: &mut Vec<u8>) {
        if !guesses.is_empty() {
            let seen = |[left, right]: &Text| dot_products(&self.masks, left ^ right) as u8;
            let seen = Vec::from_iter(outputs.iter().map(seen));
            guesses.retain(|guess| {
                let inputs = seen
                    .iter()
                    .map(|byte| self.inverse[usize::from(byte ^ guess)]);
                inputs.fold(0, |sum, input| sum ^ input) == 0
            });
        }
    }
}

/// Tries each pair of variations that pass the first F. The first fills a set, and the second tells
/// the sets apart, which keeps more of the earlier L + R constant than random sets would.
pub(super) fn run(
    target: &Target,
    variations: &[&Variation],
    views: &[View],
    workers: &impl Workers,
) -> Option<Distinguisher> {
    let mut variations = variations.to_vec();
    variations.retain(|variation| matches!(variation.place, Place::Both(_) | Place::Kernel));
    // Each pair is judged at each look, and any number of views may be hit.
    let tries = variations.len().pow(2) * LOOKS.len() * views.len();
    let found = workers.map(&target.step(variations.len(), 0.0..1.0), |input| {
        let (first, base) = (variations[input], target.samples(input, 0).next()?);
        let sieve = |base: Text, guesses: &mut [Vec<u8>]| {
            let mut is_encrypted = false;
            target.encrypt_sets([base].into_iter(), first, |outputs| {
                is_encrypted = true;
                (views.iter().zip(&mut *guesses))
                    .for_each(|(view, left)| view.sieve(outputs, left));
            });
            is_encrypted.then_some(())
        };
        let mut after_one_set = vec![Vec::from_iter(0..=u8::MAX); views.len()];
        sieve(base, &mut after_one_set)?;
        let with_second = |second: &Variation| {
            let mut guesses = after_one_set.clone();
            for (sets, &offset) in (2..=LOOKS[1]).zip(&second.offsets()[1..]) {
                sieve(add(base, offset), &mut guesses)?;
                let hits = views
                    .iter()
                    .zip(&guesses)
                    .filter(|(_, left)| !left.is_empty());
                let hits = Vec::from_iter(hits.map(|(view, _)| view));
                hits.first()?;
                let outcome = Outcome {
                    varied: &[first, second],
                    texts: 256 * sets as u64,
                    evidence: evidence(&hits, sets),
                    chance_log2: chance_log2(views.len(), hits.len(), sets),
                };
                if LOOKS.contains(&sets)
                    && let Some(found) = target.judge(outcome, tries)
                {
                    return Some(found);
                }
            }
            None
        };
        // Dependent variations would make two sets the same.
        let seconds = variations.iter().copied();
        let mut seconds =
            seconds.filter(|second| rank(first.basis.iter().chain(&second.basis)) == 16);
        seconds.find_map(with_second)
    });
    let strength = |found: &Distinguisher| (found.texts, Reverse(-found.false_alarm_log2 as u64));
    found.into_iter().flatten().min_by_key(strength)
}

/// For an ideal cipher, a view has a guess that fits all sets with a chance of at most 256·2^(−8·sets).
/// Views read independent bits, so this bounds the chance that some `hits` of them all have one.
fn chance_log2(views: usize, hits: usize, sets: usize) -> f64 {
    let choices = (0..hits).map(|i| log2((views - i) as f64 / (i + 1) as f64));
    choices.sum::<f64>() - (8 * (sets - 1) * hits) as f64
}

fn evidence(hits: &[&View], sets: usize) -> Evidence {
    let read = (hits.iter().flat_map(|view| &view.masks)).fold(0, |read, mask| read | mask);
    let bytes = (0..16).filter(|&byte| read.to_le_bytes()[byte] != 0);
    Evidence::GuessedZeroSums {
        bytes: bytes.collect(),
        sums: hits.len(),
        sets,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        algebra::Field,
        analysis::{bit_form::pack, random::Random},
        permutation::families::{default_psi, generate},
    };

    /// Whatever the field, each view takes (Ψ + I)(x) to eight bits that are linear in x.
    #[test]
    fn a_view_undoes_psi_plus_the_identity() {
        let dense = |order, n| generate(&Field::new(order).unwrap(), n, n / 2, 1).unwrap();
        let mut random = Random::new(0);
        for psi in [default_psi(8).unwrap(), dense(256, 8), dense(16, 16)] {
            let (map, field) = (psi.map(), psi.field());
            let shifted = |x: u128| {
                let element =
                    |i| (x >> (i * field.degree() as usize)) as u16 % field.order() as u16;
                let point = Vec::from_iter((0..map.n()).map(element));
                pack(field, &map.evaluate(&point).unwrap()) ^ x
            };
            let views = views(&BitForm::of(map));
            assert_eq!(views.len(), 4, "{field:?}");
            for view in views {
                let undo =
                    |x| view.inverse[dot_products(&view.masks, shifted(x) ^ shifted(0)) as usize];
                let mut seen = 0;
                for _ in 0..32 {
                    let [x, y] = [(); 2].map(|()| u128::from(u64::from_le_bytes(random.bytes())));
                    assert_eq!(undo(x) ^ undo(y), undo(x ^ y));
                    seen |= undo(x);
                }
                assert_eq!(seen, 255);
            }
        }
    }
}
