//! How much of the weight of Ψ's active S-boxes a differential trail is sure to pay.
//!
//! Ψ has no key, so the inputs of its S-boxes may be tied to each other and to earlier rounds. But
//! the round key makes each byte of F's output uniform if that byte has no difference. The uniform
//! bytes of the round before stay uniform too, as far as no S-box read them. S-boxes whose inputs are
//! linearly independent in all those bytes have independent, uniform inputs, so their probabilities
//! multiply. docs/analysis-methods.md has the proof.

use alloc::{vec, vec::Vec};

use super::{
    forms::{Forms, set_bits},
    model::Model,
};

const CACHE_BITS: u32 = 12;

/// A bit for each uniform byte of Ψ's input, in the round before and in this one.
#[derive(Clone, Copy)]
pub(super) struct Uniform {
    pub(super) before: u16,
    pub(super) now: u16,
}

pub(super) struct KeyedCredit<'a> {
    model: &'a Model,
    /// The unknowns are Ψ's input in the round before, and F's output in this one. The forms are
    /// those unknowns, then Ψ's input in this round, and then two for each S-box: what it reads in
    /// the round before, and in this one.
    forms: Forms<'a>,
    /// Recent questions and their answers.
    cache: Vec<(u64, u32)>,
}

impl<'a> KeyedCredit<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let (mut forms, len) = (model.forms(), model.len);
        (0..2 * len).for_each(|unknown| forms.push(1 << unknown));
        for (i, row) in model.linear.iter().enumerate() {
            forms.push(1 << (len + i));
            forms.add_row_to_last(row, 0);
        }
        for sbox in &model.sboxes {
            for psi_input in [0, 2 * len] {
                forms.push(0);
                forms.add_row_to_last(&sbox.reads[0], psi_input);
            }
        }
        Self {
            model,
            forms,
            cache: vec![(0, 0); 1 << CACHE_BITS],
        }
    }

    /// As [`Forms::work`].
    pub(super) fn work(&self) -> u64 {
        self.forms.work
    }

    /// The weight of the heaviest independent set among the S-boxes whose bits are set in `active`.
    pub(super) fn weight(&mut self, uniform: Uniform, active: u32) -> u32 {
        let uniform = u32::from(uniform.before) | u32::from(uniform.now) << self.model.len;
        let question = u64::from(uniform) << 32 | u64::from(active);
        let slot = (question.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - CACHE_BITS)) as usize;
        if self.cache[slot].0 != question {
            self.cache[slot] = (question, self.compute(uniform, active));
        }
        self.cache[slot].1
    }

    fn compute(&mut self, uniform: u32, active: u32) -> u32 {
        let (model, mark) = (self.model, self.forms.mark());
        let read = |sbox: usize| 3 * model.len + 2 * sbox;
        // Holds a form fixed, and says whether it could still vary.
        let mut fix = |form: usize| {
            let unknown = set_bits(self.forms.support(form)).next();
            unknown.is_some_and(|unknown| self.forms.substitute(form, unknown, read(0), |_| true))
        };
        let not_uniform = (0..2 * model.len).filter(|byte| uniform >> byte & 1 == 0);
        for form in not_uniform.chain((0..model.sboxes.len()).map(read)) {
            fix(form);
        }
        // The model lists heavy S-boxes first, so taking each one that is independent gives the most.
        let independent = set_bits(active.into()).filter(|&sbox| fix(read(sbox) + 1));
        let weight = independent.map(|sbox| model.sboxes[sbox].weight).sum();
        self.forms.undo(mark);
        weight
    }
}
