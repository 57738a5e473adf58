//! The bytes of a trail as linear forms, and what follows when one of them is zero.
//!
//! The unknowns are the input and whatever a B or an S-box of Ψ puts out. A *gate* is either of those
//! as this system sees it: a list of bytes that are all zero if it is inactive, and of which only a few
//! can be zero if it is active. For a B that is three of its eight; for a permutation of one byte, none.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{
    forms::{self, Forms},
    model::{Model, SBox},
};
use crate::algebra::bits::BitVector;

/// A new layer needed more unknowns than a form has room for.
#[derive(Debug)]
pub(super) struct TooManyUnknowns;

#[derive(Clone)]
pub(super) struct Gate {
    /// What the gate reads, and then what it puts out.
    pub(super) bytes: Range<usize>,
    /// If the gate is active, at most `spare` of its first `watched` bytes are zero.
    watched: usize,
    spare: usize,
    /// Set by a caller who assumes that the gate is active.
    pub(super) is_active: bool,
}

impl Gate {
    /// A box B whose bytes begin at `start`: the word that it reads, and the word that it adds.
    pub(super) fn of_b(word_len: usize, start: usize) -> Self {
        Self {
            bytes: start..start + 2 * word_len,
            watched: 2 * word_len,
            spare: word_len - 1,
            is_active: false,
        }
    }

    /// An S-box of Ψ: its input, output + λ·input for each of its multiples λ, and its output.
    pub(super) fn of_sbox(sbox: &SBox, start: usize) -> Self {
        let watched = sbox.reads.len() + sbox.multiples.len();
        Self {
            bytes: start..start + watched + sbox.writes.len(),
            watched,
            spare: sbox.reads.len() - 1,
            is_active: false,
        }
    }

    /// The bytes whose zeros show whether it is active.
    #[inline]
    pub(super) fn watched(&self) -> Range<usize> {
        self.bytes.start..self.bytes.start + self.watched
    }

    /// How many more zeros it can have and still be active, or `None` if it is inactive.
    #[inline]
    pub(super) fn zeros_to_spare(&self, is_zero: impl Fn(usize) -> bool) -> Option<usize> {
        (self.spare).checked_sub(self.watched().filter(|&byte| is_zero(byte)).count())
    }
}

/// What it means for a byte to become zero.
#[derive(Clone, Copy)]
struct Role {
    /// The gate that watches it.
    gate: Option<u32>,
    /// Set by a caller who assumes that it is not zero.
    is_nonzero: bool,
}

/// The input, an F or a Ψ.
#[derive(Clone, Copy)]
struct Layer {
    first_byte: usize,
    /// The unknowns that it brought in. They occur in no earlier layer.
    unknowns: u128,
    /// The first byte of each half after it.
    left: usize,
    right: usize,
}

/// A moment to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    bytes: forms::Mark,
    gates: usize,
    layers: usize,
    unused: u128,
}

pub(super) struct System<'a> {
    model: &'a Model,
    pub(super) bytes: Forms<'a>,
    roles: Vec<Role>,
    pub(super) gates: Vec<Gate>,
    layers: Vec<Layer>,
    /// The unknowns that occur nowhere.
    unused: u128,
    /// Gates with a new zero, which may have become inactive.
    to_check: Vec<usize>,
}

impl<'a> System<'a> {
    /// Any input, and no rounds yet.
    pub(super) fn new(model: &'a Model) -> Self {
        let unknowns = (1 << (2 * model.len)) - 1;
        let mut system = Self {
            model,
            bytes: model.forms(),
            roles: Vec::new(),
            gates: Vec::new(),
            layers: vec![Layer {
                first_byte: 0,
                unknowns,
                left: 0,
                right: model.len,
            }],
            unused: !unknowns,
            to_check: Vec::new(),
        };
        (0..2 * model.len).for_each(|i| system.push(1 << i, None));
        system
    }

    /// The layers so far: the input, and then F and Ψ in turn.
    pub(super) fn layers(&self) -> usize {
        self.layers.len()
    }

    /// The bytes of L and then of R, after this layer.
    pub(super) fn state(&self, layer: usize) -> impl Iterator<Item = usize> + use<> {
        let (Layer { left, right, .. }, len) = (self.layers[layer], self.model.len);
        (left..left + len).chain(right..right + len)
    }

    /// Adds a gate for each word of L + R.
    pub(super) fn add_f(&mut self) -> Result<(), TooManyUnknowns> {
        let &Model { len, word_len, .. } = self.model;
        let Layer { left, right, .. } = self.begin_layer(len)?;
        let (first_gate, mut added) = (self.gates.len(), [0; Model::MAX_LEN]);
        for word in (0..len).step_by(word_len) {
            let gate = self.begin_gate(Gate::of_b(word_len, self.bytes.len()));
            for i in word..word + word_len {
                self.push(0, gate);
                self.bytes.add_to_last(1, left + i);
                self.bytes.add_to_last(1, right + i);
            }
            let target = self.model.word_written(word / word_len) * word_len;
            for output in &mut added[target..target + word_len] {
                *output = self.new_unknown();
                self.push(*output, gate);
            }
        }
        let new_left = self.bytes.len();
        for half in [left, right] {
            for (i, &added) in added[..len].iter().enumerate() {
                self.push(added, None);
                self.bytes.add_to_last(1, half + i);
            }
        }
        self.end_layer(first_gate, new_left, new_left + len);
        Ok(())
    }

    /// Adds a gate for each S-box of Ψ.
    pub(super) fn add_psi(&mut self) -> Result<(), TooManyUnknowns> {
        let (model, first_gate) = (self.model, self.gates.len());
        let Layer { left, right, .. } = self.begin_layer(model.outputs())?;
        for sbox in &model.sboxes {
            let input = self.bytes.len();
            let gate = self.begin_gate(Gate::of_sbox(sbox, input));
            for row in &sbox.reads {
                self.push(0, gate);
                self.bytes.add_row_to_last(row, left);
            }
            let output = self.new_unknown();
            for &multiple in &sbox.multiples {
                self.push(output, gate);
                self.bytes.add_to_last(multiple, input);
            }
            self.push(output, None);
            for _ in 1..sbox.writes.len() {
                let output = self.new_unknown();
                self.push(output, None);
            }
        }
        let new_left = self.bytes.len();
        for (i, row) in model.linear.iter().enumerate() {
            self.push(0, None);
            self.bytes.add_row_to_last(row, left);
            for (sbox, gate) in model.sboxes.iter().zip(&self.gates[first_gate..]) {
                for (column, output) in sbox.writes.iter().zip(gate.bytes.start + gate.watched..) {
                    self.bytes.add_to_last(column[i], output);
                }
            }
        }
        self.end_layer(first_gate, new_left, right);
        Ok(())
    }

    /// Gives the layer before.
    fn begin_layer(&mut self, unknowns: usize) -> Result<Layer, TooManyUnknowns> {
        if (self.unused.count_ones() as usize) < unknowns {
            return Err(TooManyUnknowns);
        }
        let before = self.layers[self.layers.len() - 1];
        self.layers.push(Layer {
            first_byte: self.bytes.len(),
            unknowns: 0,
            ..before
        });
        Ok(before)
    }

    fn end_layer(&mut self, first_gate: usize, left: usize, right: usize) {
        let last = self.layers.len() - 1;
        let layer = &mut self.layers[last];
        (layer.left, layer.right) = (left, right);
        self.to_check.extend(first_gate..self.gates.len());
        // This can only remove the layer's own unknowns, so it contradicts nothing.
        self.close_gates();
    }

    fn begin_gate(&mut self, gate: Gate) -> Option<u32> {
        self.gates.push(gate);
        Some(self.gates.len() as u32 - 1)
    }

    fn new_unknown(&mut self) -> u128 {
        let (unknown, last) = (self.unused.lowest_bit(), self.layers.len() - 1);
        self.unused ^= unknown;
        self.layers[last].unknowns |= unknown;
        unknown
    }

    #[inline]
    fn push(&mut self, unknowns: u128, gate: Option<u32>) {
        let is_nonzero = false;
        self.bytes.push(unknowns);
        self.roles.push(Role { gate, is_nonzero });
    }

    /// While this is set, making the byte zero is a contradiction.
    pub(super) fn assume_nonzero(&mut self, byte: usize, is_nonzero: bool) {
        self.roles[byte].is_nonzero = is_nonzero;
    }

    /// How many more zeros the gate can have and still be active, or `None` if it is inactive.
    #[inline]
    pub(super) fn zeros_to_spare(&self, gate: usize) -> Option<usize> {
        self.gates[gate].zeros_to_spare(|byte| self.bytes.is_zero(byte))
    }

    /// Makes a byte zero, with all that follows. False if that contradicts an assumption.
    pub(super) fn require_zero(&mut self, byte: usize) -> bool {
        self.eliminate(byte) && self.close_gates()
    }

    /// Makes two bytes equal, in the same way.
    pub(super) fn require_equal(&mut self, a: usize, b: usize) -> bool {
        self.push(0, None);
        self.bytes.add_to_last(1, a);
        self.bytes.add_to_last(1, b);
        self.require_zero(self.bytes.len() - 1)
    }

    /// Makes all of a gate's bytes zero, in the same way.
    pub(super) fn require_inactive(&mut self, gate: usize) -> bool {
        self.clear(gate) && self.close_gates()
    }

    fn clear(&mut self, gate: usize) -> bool {
        // Outputs first, as they are the newest unknowns and the quickest to remove.
        let mut bytes = self.gates[gate].bytes.clone().rev();
        bytes.all(|byte| self.eliminate(byte))
    }

    /// Clears each gate that has too many zeros to be active.
    fn close_gates(&mut self) -> bool {
        while let Some(gate) = self.to_check.pop() {
            let is_inactive = self.zeros_to_spare(gate).is_none();
            if is_inactive && (self.gates[gate].is_active || !self.clear(gate)) {
                return false;
            }
        }
        true
    }

    /// Solves for the byte's newest unknown, so that the layers before that one do not change.
    fn eliminate(&mut self, byte: usize) -> bool {
        let support = self.bytes.support(byte);
        if support == 0 {
            return true;
        }
        let mut layer = self.layers.len() - 1;
        while self.layers[layer].unknowns & support == 0 {
            layer -= 1;
        }
        let layer = self.layers[layer];
        let unknown = (layer.unknowns & support).trailing_zeros() as usize;
        self.unused |= 1 << unknown;
        (self.bytes).substitute(byte, unknown, layer.first_byte, |zero| {
            let Role { gate, is_nonzero } = self.roles[zero];
            let gate = gate.map(|gate| gate as usize);
            if gate != self.to_check.last().copied() {
                self.to_check.extend(gate);
            }
            !is_nonzero
        })
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            bytes: self.bytes.mark(),
            gates: self.gates.len(),
            layers: self.layers.len(),
            unused: self.unused,
        }
    }

    /// Takes back every zero and every layer since `mark`. Assumptions are the caller's to take back.
    pub(super) fn undo(&mut self, mark: Mark) {
        self.bytes.undo(mark.bytes);
        self.roles.truncate(self.bytes.len());
        self.gates.truncate(mark.gates);
        self.layers.truncate(mark.layers);
        self.unused = mark.unused;
        self.to_check.clear();
    }
}
