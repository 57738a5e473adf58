//! The search on bytes, run on the standard cipher with each whole word as one "byte".

use super::{
    MAX_WORK,
    ladder::Ladder,
    model::Model,
    search::{Prices, PsiCredit},
};
use crate::{analysis::Carried, permutation::families::default_psi};

/// The search recurses through every round, so longer trails are bounded by their pieces.
const MOST_ROUNDS_SEARCHED: usize = 128;

/// Lower bounds on the active boxes B in 1, 2, 3, … rounds.
pub(in crate::analysis) fn boxes_in_standard_cipher(
    carried: Carried,
    swaps_words: bool,
) -> impl Iterator<Item = u32> {
    // On two bytes the default Ψ is (a, b) → (b, S(a) + b), and the search knows of S only that it
    // is a permutation. That is Ψ on two words, with rot as a part of S.
    let psi = default_psi(2).expect("2 is even");
    let models = Model::pair(psi.map(), 1, &|| false).expect("its terms read one byte each");
    let mut model = models[carried as usize].clone();
    if !swaps_words {
        model.shift = 0;
    }
    let prices = Prices::of_sboxes(&model, PsiCredit::None);
    let mut ladder = Ladder::new(prices, None, MAX_WORK);
    let next = move || {
        if ladder.bounds.len() > MOST_ROUNDS_SEARCHED {
            ladder.work_left = 0;
        }
        ladder.climb(&model, 0, &|| false).weight / prices.box_b
    };
    core::iter::once(0).chain(core::iter::repeat_with(next))
}
