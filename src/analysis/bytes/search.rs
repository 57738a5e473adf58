//! Branch and bound over which gates and bytes of a trail are active, after Matsui.
//!
//! Each choice makes a byte zero or assumes that it is not. A branch is dropped if its choices
//! contradict each other, if F is inactive twice in a row, or if its weight so far plus the bound for
//! the remaining rounds is over the limit. No real trail under the limit is lost that way.

use alloc::{vec, vec::Vec};
use core::ops::ControlFlow::{self, Break, Continue};

use super::{
    keyed::{KeyedCredit, Uniform},
    model::Model,
    system::System,
    weight::AES_SBOX,
};
use crate::analysis::Stop;

/// Up to this many rounds, all gates are chosen before any byte of a box B.
const SHORT: usize = 9;

/// What a branch costs apart from its eliminations.
const WORK_PER_BRANCH: u64 = 50;

/// What a trail is charged, in hundredths of a bit.
#[derive(Clone, Copy)]
pub(super) struct Prices {
    /// For an active box B with the fewest active S-boxes that it can have.
    pub(super) box_b: u32,
    /// For each S-box of B beyond those.
    pub(super) extra_sbox: u32,
    pub(super) psi: PsiCredit,
}

impl Prices {
    /// Each S-box of F at its least weight.
    pub(super) fn of_sboxes(model: &Model, psi: PsiCredit) -> Self {
        Self {
            box_b: (model.word_len as u32 + 1) * AES_SBOX,
            extra_sbox: AES_SBOX,
            psi,
        }
    }
}

/// Which of Ψ's active S-boxes are charged their weight.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PsiCredit {
    None,
    /// Those whose inputs the plaintext and the round keys make independent.
    Keyed,
    /// The same without the plaintext, for rounds in the middle of a trail.
    KeyedInside,
    All,
}

/// One search, for trails of `tails.len()` rounds.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) model: &'a Model,
    pub(super) prices: Prices,
    /// Entry r is a lower bound on any r rounds within the trail.
    pub(super) tails: &'a [u32],
    pub(super) max_work: u64,
    pub(super) stop: Stop<'a>,
}

/// Why a search ended before it had tried everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// The caller has the trail that it wanted.
    Satisfied,
    /// It ran out of work or of unknowns, or was told to stop. That rules nothing out.
    GaveUp,
}

/// Called with each trail within the limit, and its weight. It returns the limit for the rest of the search.
pub(super) type Visit<'v> = &'v mut dyn FnMut(&mut System<'_>, u32) -> ControlFlow<Halt, u32>;

#[derive(Clone, Copy)]
enum Step {
    AddF,
    AddPsi,
    /// Is this gate of this round active? The gates of F come first, and then those of Ψ.
    Gate {
        round: usize,
        index: usize,
    },
    /// Is this byte of this box B zero?
    Byte {
        round: usize,
        index: usize,
        byte: usize,
    },
    /// The weight of this round can no longer change.
    Settle(usize),
}

/// What has been chosen to be active in one round.
#[derive(Clone, Copy, Default)]
struct Round {
    f_weight: u32,
    psi_weight: u32,
    /// A bit for each S-box of Ψ.
    psi_boxes: u32,
    /// For each box B, how many bytes.
    bytes: [u8; 4],
}

/// How far one branch has come.
#[derive(Clone, Copy, Default)]
struct Position {
    step: usize,
    settled_rounds: usize,
    settled_weight: u32,
}

pub(super) struct Search<'a> {
    task: Task<'a>,
    system: System<'a>,
    steps: Vec<Step>,
    rounds: Vec<Round>,
    keyed: KeyedCredit<'a>,
    limit: u32,
    /// The least bound among the branches that were over the limit.
    least_dropped: u32,
}

impl<'a> Search<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        let rounds = task.tails.len();
        Self {
            task,
            system: System::new(task.model),
            steps: steps(task.model, rounds),
            rounds: vec![Round::default(); rounds],
            keyed: KeyedCredit::new(task.model),
            limit: 0,
            least_dropped: 0,
        }
    }

    /// Visits the trails that weigh at most `limit`. If it gets through them all, it gives a lower
    /// bound on the others.
    pub(super) fn run(&mut self, limit: u32, visit: Visit<'_>) -> ControlFlow<Halt, u32> {
        (self.limit, self.least_dropped) = (limit, u32::MAX);
        self.descend(Position::default(), visit)?;
        Continue(self.least_dropped)
    }

    pub(super) fn work_left(&self) -> u64 {
        (self.task.max_work).saturating_sub(self.system.bytes.work + self.keyed.work())
    }

    /// Takes steps until one has a choice, and tries both. The caller takes back any zeros.
    fn descend(&mut self, mut at: Position, visit: Visit<'_>) -> ControlFlow<Halt> {
        self.system.bytes.work += WORK_PER_BRANCH;
        let bound = self.bound(at);
        if bound > self.limit {
            self.least_dropped = self.least_dropped.min(bound);
            return Continue(());
        }
        if self.work_left() == 0 || (self.task.stop)() {
            return Break(Halt::GaveUp);
        }
        let model = self.task.model;
        while let Some(&step) = self.steps.get(at.step) {
            at.step += 1;
            match step {
                Step::AddF | Step::AddPsi => return self.add_layer(step, at, visit),
                Step::Gate { round, index } => {
                    if self
                        .system
                        .zeros_to_spare(model.gate(round, index))
                        .is_some()
                    {
                        return self.choose_gate(round, index, at, visit);
                    }
                }
                Step::Byte { round, index, byte } => {
                    let gate = model.gate(round, index);
                    let byte = self.system.gates[gate].bytes.start + byte;
                    if !self.system.bytes.is_zero(byte)
                        && self.system.zeros_to_spare(gate) > Some(0)
                    {
                        return self.choose_byte(round, index, byte, at, visit);
                    }
                }
                Step::Settle(round) => {
                    at.settled_weight += self.rounds[round].f_weight + self.psi_weight(round);
                    at.settled_rounds += 1;
                }
            }
        }
        if !self.is_inactive_twice(self.rounds.len()) {
            self.limit = visit(&mut self.system, at.settled_weight)?;
        }
        Continue(())
    }

    fn add_layer(&mut self, step: Step, at: Position, visit: Visit<'_>) -> ControlFlow<Halt> {
        if self.is_inactive_twice(self.system.layers() / 2) {
            return Continue(());
        }
        let mark = self.system.mark();
        let added = match step {
            Step::AddF => self.system.add_f(),
            _ => self.system.add_psi(),
        };
        let flow = added.map_or(Break(Halt::GaveUp), |()| self.descend(at, visit));
        self.system.undo(mark);
        flow
    }

    /// In the last two of the first `rounds` rounds. No complete Ψ allows that.
    fn is_inactive_twice(&self, rounds: usize) -> bool {
        matches!(self.rounds[..rounds], [.., a, b] if a.f_weight + b.f_weight == 0)
    }

    fn choose_gate(
        &mut self,
        round: usize,
        index: usize,
        at: Position,
        visit: Visit<'_>,
    ) -> ControlFlow<Halt> {
        let Task { model, prices, .. } = self.task;
        let (gate, mark) = (model.gate(round, index), self.system.mark());
        let mut flow = Continue(());
        if self.system.require_inactive(gate) {
            flow = self.descend(at, visit);
        }
        self.system.undo(mark);
        flow?;

        let before = self.rounds[round];
        if let Some(sbox) = index.checked_sub(model.words()) {
            self.rounds[round].psi_weight += model.sboxes[sbox].weight;
            self.rounds[round].psi_boxes |= 1 << sbox;
        } else {
            self.rounds[round].f_weight += prices.box_b;
        }
        self.system.gates[gate].is_active = true;
        let flow = self.descend(at, visit);
        self.system.gates[gate].is_active = false;
        self.rounds[round] = before;
        flow
    }

    fn choose_byte(
        &mut self,
        round: usize,
        index: usize,
        byte: usize,
        at: Position,
        visit: Visit<'_>,
    ) -> ControlFlow<Halt> {
        let (mark, mut flow) = (self.system.mark(), Continue(()));
        if self.system.require_zero(byte) {
            flow = self.descend(at, visit);
        }
        self.system.undo(mark);
        flow?;

        let before = self.rounds[round];
        self.rounds[round].bytes[index] += 1;
        if usize::from(before.bytes[index]) > self.task.model.word_len {
            self.rounds[round].f_weight += self.task.prices.extra_sbox;
        }
        self.system.assume_nonzero(byte, true);
        let flow = self.descend(at, visit);
        self.system.assume_nonzero(byte, false);
        self.rounds[round] = before;
        flow
    }

    /// A lower bound on every trail of this branch. Further choices can only raise it.
    fn bound(&mut self, at: Position) -> u32 {
        let (tails, first) = (self.task.tails, at.settled_rounds);
        // Entry i bounds the rounds before round `first + i`.
        let mut before = [at.settled_weight; SHORT + 2];
        let mut bound = at.settled_weight + tails.get(tails.len() - first).unwrap_or(&0);
        for i in 0..self.system.layers() / 2 - first {
            let mut weight = before[i] + self.rounds[first + i].f_weight;
            for (start, earlier) in before[..i].iter().enumerate() {
                weight = weight.max(earlier + tails.get(i + 1 - start).unwrap_or(&0));
            }
            before[i + 1] = weight + self.psi_weight(first + i);
            bound = bound.max(before[i + 1] + tails[tails.len() - 1 - first - i]);
        }
        bound
    }

    fn psi_weight(&mut self, round: usize) -> u32 {
        let Round {
            psi_weight,
            psi_boxes,
            ..
        } = self.rounds[round];
        match self.task.prices.psi {
            PsiCredit::None => 0,
            PsiCredit::All => psi_weight,
            _ if psi_boxes == 0 => 0,
            PsiCredit::Keyed | PsiCredit::KeyedInside => {
                let before = round.checked_sub(1);
                let uniform = Uniform {
                    before: before.map_or(0, |before| self.uniform_bytes(before)),
                    now: self.uniform_bytes(round),
                };
                self.keyed.weight(uniform, psi_boxes)
            }
        }
    }

    /// A bit for each byte of Ψ's input that the plaintext or the round key makes uniform.
    fn uniform_bytes(&mut self, round: usize) -> u16 {
        let (model, mut uniform) = (self.task.model, 0);
        if round == 0 && self.task.prices.psi == PsiCredit::Keyed {
            return u16::MAX >> (Model::MAX_LEN - model.len);
        }
        for word in 0..model.words() {
            let outputs = self.system.gates[model.gate(round, word)].bytes.start + model.word_len;
            let target = model.word_written(word) * model.word_len;
            for i in 0..model.word_len {
                uniform |= u16::from(self.system.bytes.is_zero(outputs + i)) << (target + i);
            }
        }
        self.system.bytes.work += 2 * model.len as u64;
        uniform
    }
}

/// The order of the choices, which changes the speed but no result.
///
/// Gates have few choices and rule out much, so they are chosen some rounds ahead of the bytes in
/// them. A long trail cannot put its bytes off for long, as it needs their weight to prune.
///
/// What the first or the last F adds can be chosen freely, so their B's can always have the fewest
/// S-boxes. Their bytes are left open.
fn steps(model: &Model, rounds: usize) -> Vec<Step> {
    let (words, word_len) = (model.words(), model.word_len);
    // By how many rounds Ψ's S-boxes, and the bytes of B, come after the boxes B.
    let (psi_delay, byte_delay) = if rounds <= SHORT { (3, SHORT) } else { (1, 3) };
    let mut steps = Vec::new();
    for time in 0..rounds + byte_delay {
        if time < rounds {
            steps.extend((time > 0).then_some(Step::AddPsi));
            steps.push(Step::AddF);
            steps.extend((0..words).map(|index| Step::Gate { round: time, index }));
        }
        if let Some(round) = time
            .checked_sub(psi_delay)
            .filter(|round| round + 1 < rounds)
        {
            let sboxes = words..words + model.sboxes.len();
            steps.extend(sboxes.map(|index| Step::Gate { round, index }));
        }
        let Some(round) = time.checked_sub(byte_delay) else {
            continue;
        };
        if (1..rounds - 1).contains(&round) {
            for side in [0..word_len, word_len..2 * word_len] {
                for index in 0..words {
                    steps.extend(side.clone().map(|byte| Step::Byte { round, index, byte }));
                }
            }
        }
        steps.push(Step::Settle(round));
    }
    steps
}
