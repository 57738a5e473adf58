//! Fills a pattern of active bytes with real values.
//!
//! Any values of the unknowns satisfy the trail's linear equations. From a random start, each unknown
//! in turn takes the value that makes the trail likeliest, until no change helps.

use alloc::{vec, vec::Vec};
use core::ops::ControlFlow::{Break, Continue};

use super::{
    TrailRound,
    forms::UNKNOWNS,
    model::Model,
    search::{Halt, Search, Task},
    system::System,
    table::{Table, bit_mask},
};
use crate::{
    algebra::{Element, Field, Matrix},
    analysis::{Carried, Stop, random::Random},
    primitives::sbox::SBOX,
};

/// The patterns to try, and the random starts for each.
const PATTERNS: usize = 32;
const STARTS: usize = 4;

/// The middles of a B with more than five active bytes are sampled: this many, and their multiples.
const LINES: usize = 4;

/// What a transition weighs if the table forbids it: more than any trail that is allowed.
const FORBIDDEN: f64 = 1e6;

/// The word before MixColumns, and the word after it.
type Middle = [u8; 8];

/// The rounds of a trail of the given weight, if one is found.
pub(super) fn real_trail(task: Task<'_>, weight: u32) -> Option<Vec<TrailRound>> {
    let boxes = BoxB::new(task.model.carried);
    let (mut random, mut tried, mut found) = (Random::new(0), 0, None);
    let _ = Search::new(task).run(weight, &mut |system, _| {
        let mut filling = Filling::new(system, task.model, &boxes, &mut random);
        let starts = (0..STARTS).map(|_| filling.improve(&mut random, task.stop));
        let (bits, values) = starts
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or_default();
        found = (bits < FORBIDDEN).then(|| filling.rounds(system, &values));
        tried += 1;
        if found.is_some() || tried == PATTERNS {
            return Break(Halt::Satisfied);
        }
        Continue(weight)
    });
    found
}

/// For each element of the field, its difference or its mask on bits.
fn on_bits(field: &Field, carried: Carried) -> Vec<u8> {
    let convert = |element| match carried {
        Carried::Differences => element as u8,
        Carried::Masks => bit_mask(field, element),
    };
    field.elements().map(convert).collect()
}

/// The inside of a box B. Whichever way it is passed, each end meets the middle at the input of an S.
struct BoxB {
    chances: Vec<f32>,
    /// Row i gives byte i of a middle from its first four.
    code: Matrix,
    on_bits: Vec<u8>,
}

impl BoxB {
    fn new(carried: Carried) -> Self {
        let field = Field::new(256).expect("256 is a prime power");
        let sbox = Table::new(Matrix::build(&field, 256, 1, |y, _| SBOX[y].into()));
        let mix = |row: usize, column: usize| [2, 3, 1, 1][(4 + column - row) % 4];
        let code = Matrix::build(&field, 8, 4, |row, column| match (row, carried) {
            (0..4, _) => Element::from(row == column),
            (_, Carried::Differences) => mix(row - 4, column),
            (_, Carried::Masks) => mix(column, row - 4),
        });
        Self {
            chances: sbox.chances(carried),
            on_bits: on_bits(&field, carried),
            code,
        }
    }

    /// Middles that are zero at these bytes: all of them for five active bytes, and otherwise a sample.
    fn middles(&self, zeros: &[usize], random: &mut Random) -> Vec<Middle> {
        let field = self.code.field();
        let basis = Matrix::stack(field, 4, zeros.iter().map(|&i| self.code.line(i))).kernel();
        let mut middles = Vec::new();
        let lines = if basis.height() > 1 {
            LINES
        } else {
            basis.height()
        };
        for _ in 0..lines {
            let weights = (0..basis.height()).map(|_| 1 + random.below(255));
            let line = self
                .code
                .times_vector(&basis.combine_rows(&Vec::from_iter(weights)));
            middles.extend((1..256).map(|factor| {
                core::array::from_fn(|i| self.on_bits[usize::from(field.mul(factor, line[i]))])
            }));
        }
        middles
    }

    /// The likeliest of the middles between these ends, and its chance.
    fn best(&self, ends: &[u8], middles: &[Middle]) -> (Middle, f32) {
        let (rows, _) = self.chances.as_chunks::<256>();
        let rows: [_; 8] = core::array::from_fn(|i| &rows[usize::from(ends[i])]);
        let mut best = ([0; 8], 0.0);
        for middle in middles {
            // All eight factors cost less than a branch after each.
            let of = |i: usize| rows[i][usize::from(middle[i])];
            let chance = of(0) * of(1) * of(2) * of(3) * of(4) * of(5) * of(6) * of(7);
            if chance > best.1 {
                best = (*middle, chance);
            }
        }
        best
    }
}

/// A B or an S-box that the pattern makes active.
struct ActiveBox {
    round: usize,
    index: usize,
    /// The places of what it reads, and then of what it puts out.
    bytes: Vec<usize>,
    /// Empty for an S-box of Ψ.
    middles: Vec<Middle>,
}

struct Filling<'a> {
    model: &'a Model,
    inside: &'a BoxB,
    on_bits: Vec<u8>,
    boxes: Vec<ActiveBox>,
    /// For each unknown, its coefficient in each byte of the trail.
    unknowns: Vec<Vec<Element>>,
}

impl<'a> Filling<'a> {
    fn new(
        system: &mut System<'_>,
        model: &'a Model,
        inside: &'a BoxB,
        random: &mut Random,
    ) -> Self {
        let (words, rounds) = (model.words(), system.layers() / 2);
        // The search left open what the first and the last F add. Give each of their B's three zeros.
        for gate in [0, rounds - 1]
            .into_iter()
            .flat_map(|r| (0..words).map(move |i| model.gate(r, i)))
        {
            for byte in system.gates[gate].bytes.clone().skip(model.word_len) {
                if system.zeros_to_spare(gate) > Some(0) {
                    system.require_zero(byte);
                }
            }
        }
        let mut boxes = Vec::new();
        for (number, gate) in system
            .gates
            .iter()
            .enumerate()
            .filter(|(_, gate)| gate.is_active)
        {
            let (round, index) = (number / model.gate(1, 0), number % model.gate(1, 0));
            let (mut bytes, mut middles) = (Vec::from_iter(gate.bytes.clone()), Vec::new());
            if let Some(sbox) = index.checked_sub(words).map(|i| &model.sboxes[i]) {
                bytes.drain(sbox.reads.len()..sbox.reads.len() + sbox.multiples.len());
            } else {
                let zeros = (0..8).filter(|&i| system.bytes.is_zero(bytes[i]));
                middles = inside.middles(&Vec::from_iter(zeros), random);
            }
            boxes.push(ActiveBox {
                round,
                index,
                bytes,
                middles,
            });
        }
        let column = |unknown: usize| {
            let bytes = 0..system.bytes.len();
            Vec::from_iter(bytes.map(|byte| system.bytes.coefficient(byte, unknown).into()))
        };
        let unknowns = (0..UNKNOWNS)
            .map(column)
            .filter(|column| column.iter().any(|&c| c != 0));
        Self {
            model,
            inside,
            on_bits: on_bits(&model.field, model.carried),
            boxes,
            unknowns: unknowns.collect(),
        }
    }

    /// The best middle of a B with these values, and what the B then weighs in bits.
    fn weigh(&self, active: &ActiveBox, value: impl Fn(usize) -> Element) -> (Middle, f64) {
        let on_bits = |&byte: &usize| self.on_bits[usize::from(value(byte))];
        let ends = Vec::from_iter(active.bytes.iter().map(on_bits));
        let (middle, chance) = match active.index.checked_sub(self.model.words()) {
            None => self.inside.best(&ends, &active.middles),
            Some(_) if ends.iter().all(|&byte| byte == 0) => ([0; 8], 0.0),
            Some(index) => {
                let (input, output) = match self.model.carried {
                    Carried::Differences => (ends[0], &ends[1..]),
                    Carried::Masks => (ends[ends.len() - 1], &ends[..ends.len() - 1]),
                };
                let output = output
                    .iter()
                    .rfold(0, |bits, &byte| bits << 8 | u128::from(byte));
                let table = &self.model.sboxes[index].table;
                (
                    [0; 8],
                    table.chance(self.model.carried, input, output) as f32,
                )
            }
        };
        (middle, FORBIDDEN.min(-libm::log2(chance.into())))
    }

    /// One descent from a random start. Gives the trail's weight in bits, and the value of each byte.
    fn improve(&mut self, random: &mut Random, stop: Stop<'_>) -> (f64, Vec<Element>) {
        let field = &self.model.field;
        let mut values = vec![0; self.unknowns[0].len()];
        for column in &self.unknowns {
            field.add_multiple(&mut values, 1 + random.below(255), column);
        }
        let mut is_improving = true;
        while core::mem::take(&mut is_improving) {
            for column in self.unknowns.iter().take_while(|_| !stop()) {
                let is_touched = |active: &&ActiveBox| active.bytes.iter().any(|&i| column[i] != 0);
                let touched = Vec::from_iter(self.boxes.iter().filter(is_touched));
                let weight = |change: Element| -> f64 {
                    let value = |i: usize| values[i] ^ field.mul(change, column[i]);
                    touched
                        .iter()
                        .map(|active| self.weigh(active, value).1)
                        .sum()
                };
                // Among equals this takes the first, which is no change.
                let changes = field.elements().map(|change| (weight(change), change));
                let (_, change) = changes
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                    .unwrap_or_default();
                field.add_multiple(&mut values, change, column);
                is_improving |= change != 0;
            }
        }
        let weights = self
            .boxes
            .iter()
            .map(|active| self.weigh(active, |i| values[i]).1);
        (weights.sum(), values)
    }

    /// The trail in the cipher's own direction.
    fn rounds(&self, system: &System<'_>, values: &[Element]) -> Vec<TrailRound> {
        let (model, count) = (self.model, system.layers() / 2);
        let is_backwards = model.carried == Carried::Masks;
        let on_bits = |place: usize| self.on_bits[usize::from(values[place])];
        let state = |layer| Vec::from_iter(system.state(layer).map(on_bits));
        let mut rounds = Vec::from_iter((0..count).map(|round| TrailRound {
            input: state(2 * round + usize::from(is_backwards)),
            boxes: [(); 4].map(|()| vec![0; model.len]),
            output: state(2 * round + usize::from(!is_backwards)),
            sboxes_in_f: 0,
            sboxes_in_psi: 0,
            bits: 0.0,
        }));
        for active in &self.boxes {
            let (middle, bits) = self.weigh(active, |i| values[i]);
            if active.index >= model.words() {
                let round = &mut rounds[active.round + usize::from(is_backwards)];
                round.sboxes_in_psi += 1;
                round.bits += bits;
                continue;
            }
            let (round, mut word) = (&mut rounds[active.round], active.index);
            let ends = Vec::from_iter(active.bytes.iter().map(|&place| on_bits(place)));
            let mut stages = [&ends[..4], &middle[..4], &middle[4..], &ends[4..]];
            if is_backwards {
                stages.reverse();
                word = model.word_written(word);
            }
            for (all, stage) in round.boxes.iter_mut().zip(stages) {
                all[4 * word..][..4].copy_from_slice(stage);
            }
            round.sboxes_in_f += ends.iter().filter(|&&byte| byte != 0).count();
            round.bits += bits;
        }
        if is_backwards {
            rounds.reverse();
        }
        rounds
    }
}
