//! The clauses of a trail, round by round.
//!
//! Masks run from the last round to the first. In that direction a round has the same shape as it has
//! for differences: F reads the sum of the halves and adds a value to both, and a map follows on the left.

use alloc::{format, string::String, vec, vec::Vec};

use super::{
    clauses::{Clauses, Literal},
    layer::{Gate, Layer},
    weights::require_at_most,
};
use crate::analysis::Carried;

const WORD_BYTES: usize = 4;
/// The weight of an active AES S-box, in hundredths of a bit.
const AES_SBOX: u32 = 600;
/// MixColumns makes at least this many of B's eight S-boxes active, or none.
const BRANCH_NUMBER: u32 = 5;

const LEGEND: &str = "\
A round is D = L + R, T = F(D), X = L + T, Y = R + T, and the next round has L = Psi(X), R = Y.
Each line below lists the variables of one value from bit 0 up, and bit 8i + j is bit j of byte i.
The \"active\" lines have a flag for each byte of D and of T, which weighs 6 bits, and for each S-box of Psi.";

struct Trail<'a> {
    layer: &'a Layer,
    clauses: Clauses,
    /// The weight of each S-box, and whether it is active.
    flags: Vec<(u32, Literal)>,
}

pub(super) fn dimacs(layer: &Layer, rounds: u32, bits: f64) -> String {
    let mut trail = Trail {
        layer,
        clauses: Clauses::default(),
        flags: Vec::new(),
    };
    trail.introduce(rounds, bits);
    trail.rounds(rounds);
    let Trail {
        mut clauses, flags, ..
    } = trail;
    // A decimal such as 30.3 may be a little less as a float.
    let limit = (100.0 * bits + 1e-6) as u32;
    let unit = require_at_most(&mut clauses, &flags, limit);
    let unit = f64::from(unit) / 100.0;
    clauses.comment(format_args!("Weights are rounded down to {unit} bits."));
    clauses.into_dimacs()
}

impl Trail<'_> {
    fn introduce(&mut self, rounds: u32, bits: f64) {
        let (kind, values) = match self.layer.carried {
            Carried::Differences => ("differential", "differences"),
            Carried::Masks => ("linear", "masks"),
        };
        let weight = |gate: &Gate| format!(" {}", f64::from(gate.weight) / 100.0);
        let weights = String::from_iter(self.layer.gates.iter().map(weight));
        self.clauses.comment(format_args!(
            "If this is unsatisfiable, every {kind} trail over {rounds} rounds weighs more than {bits} bits.\n\
             A solution is a candidate for a trail. Its values are {values}.\n\
             {LEGEND}\n\
             The weights of Psi's S-boxes, in bits:{weights}"
        ));
    }

    fn rounds(&mut self, rounds: u32) {
        let is_forward = self.layer.carried == Carried::Differences;
        let names = match self.layer.carried {
            Carried::Differences => ["L", "R", "D", "T", "X", "Y"],
            Carried::Masks => ["X", "Y", "T", "D", "L", "R"],
        };
        let half_bits = self.layer.linear.len();
        let [mut left, mut right] = [(); 2].map(|()| self.clauses.variables(half_bits));
        self.clauses.require(left.iter().chain(&right).copied());
        let mut earlier_f: Option<Vec<Literal>> = None;
        for step in 1..=rounds {
            let round = if is_forward { step } else { rounds + 1 - step };
            let read = self.clauses.add(&left, &right);
            let added = self.clauses.variables(half_bits);
            let [new_left, new_right] = [&left, &right].map(|half| self.clauses.add(half, &added));
            let values = [&left, &right, &read, &added, &new_left, &new_right];
            for (name, value) in names.iter().zip(values) {
                (self.clauses).name(format_args!("round {round} {name}"), value);
            }

            let flags = [&read, &added].map(|value| self.byte_flags(value));
            for (name, flags) in names[2..].iter().zip(&flags) {
                (self.clauses).name(format_args!("round {round} active {name}"), flags);
            }
            let [d, t] = [0, 1].map(|side| &flags[side ^ usize::from(!is_forward)]);
            self.f(d, t);
            // Ψ is complete, so F is never inactive twice in a row.
            if let Some(earlier) = earlier_f.replace(d.clone()) {
                self.clauses.require(earlier.iter().chain(d).copied());
            }
            if step < rounds {
                left = self.psi(&new_left, round - u32::from(!is_forward));
                right = new_right;
            }
        }
    }

    /// For each byte, whether the S-box on it is active.
    fn byte_flags(&mut self, value: &[Literal]) -> Vec<Literal> {
        let flags = Vec::from_iter(value.chunks(8).map(|byte| self.clauses.any(byte)));
        (self.flags).extend(flags.iter().map(|&flag| (AES_SBOX, flag)));
        flags
    }

    /// Word i of T is B of word i + 1 of D.
    fn f(&mut self, d: &[Literal], t: &[Literal]) {
        let inputs = d.chunks(WORD_BYTES).cycle().skip(1);
        for (input, output) in inputs.zip(t.chunks(WORD_BYTES)) {
            let flags = [input, output].concat();
            let active = self.clauses.any(&flags);
            // Five of eight are set exactly when any four hold one.
            let size = flags.len() as u32 + 1 - BRANCH_NUMBER;
            for set in (0..1_u128 << flags.len()).filter(|set| set.count_ones() == size) {
                self.clauses.require_if(active, &select(&flags, set));
            }
        }
    }

    /// What the Ψ at the end of `round` makes of `value`.
    fn psi(&mut self, value: &[Literal], round: u32) -> Vec<Literal> {
        let (layer, clauses) = (self.layer, &mut self.clauses);
        let mut terms = Vec::from_iter(layer.linear.iter().map(|&row| select(value, row)));
        let mut actives = vec![];
        for gate in &layer.gates {
            let read = gate.reads.iter();
            let read = Vec::from_iter(read.map(|&row| clauses.sum(&select(value, row))));
            let (active, written) = (clauses.any(&read), clauses.variables(gate.writes.len()));
            for (&bit, column) in written.iter().zip(&gate.writes) {
                clauses.require([-bit, active]);
                let rows = (0..).zip(&mut terms).filter(|(i, _)| column >> i & 1 == 1);
                rows.for_each(|(_, terms)| terms.push(bit));
            }
            for rows in &gate.avoids {
                let departure =
                    |(&row, &bit)| clauses.sum(&[select(&read, row), vec![bit]].concat());
                let departures = Vec::from_iter(rows.iter().zip(&written).map(departure));
                clauses.require_if(active, &departures);
            }
            let both = [read, written].concat();
            (gate.impossible.iter()).for_each(|&pair| clauses.forbid(&both, pair));
            self.flags.push((gate.weight, active));
            actives.push(active);
        }
        clauses.name(format_args!("round {round} active Psi"), &actives);
        terms.iter().map(|terms| clauses.sum(terms)).collect()
    }
}

/// The literals whose bits are set in `mask`.
fn select(literals: &[Literal], mask: u128) -> Vec<Literal> {
    let selected = (0..).zip(literals).filter(|(i, _)| mask >> i & 1 == 1);
    selected.map(|(_, &literal)| literal).collect()
}
