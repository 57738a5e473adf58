//! A network's layers as operations on planes, which hold one byte of many blocks each.
//!
//! Planes live in memory, and storing one costs more than most arithmetic on it. So every operand is
//! a sum of planes, and a byte of the registers is stored only when a box or a linear map adds to it.
//!
//! With h bytes in a half block, the planes are:
//!
//! | slots | hold |
//! |---|---|
//! | 0 to h − 1 | Δ = L + R; then spare |
//! | h to 2h − 1 | R, which is only read |
//! | 2h to 3h − 1 | the output, which ends as Ψ(L) + R |
//! | 3h to 4h − 1 | the scratch |
//! | 4h | zero |
//! | the rest | spare |
//!
//! The output is the next round's Δ, so those two ranges change places in odd rounds.

use alloc::{boxed::Box, vec, vec::Vec};
use core::{array::from_fn, mem, ops::BitXor};

use super::layer::{Index, Layer, Term, Value, scratch_start};
use crate::{
    backend::look_up::{ByteTable, LinearMap},
    shared::Shared,
};

/// The terms whose values are held in vector registers together.
pub(in crate::custom) const TILE_TERMS: usize = 4;

/// The planes that a schedule may touch. The last value of a tile can need two spare ones.
pub(in crate::custom) const fn slots(half_len: usize) -> usize {
    4 * half_len + 1 + TILE_TERMS + 1
}

/// The number of a plane in even rounds and in odd ones.
pub(in crate::custom) type Slot = [u8; 2];

pub(in crate::custom) struct PlaneSum {
    pub(in crate::custom) constant: u8,
    pub(in crate::custom) first: Slot,
    pub(in crate::custom) rest: Box<[Slot]>,
}

/// Each reads all that it needs for a target before it writes there.
#[repr(u8)]
pub(in crate::custom) enum Operation {
    Store {
        target: Slot,
        sum: PlaneSum,
    },
    LookUp {
        target: Slot,
        index: PlaneSum,
        table: Box<ByteTable>,
        addends: Box<[Slot]>,
    },
    /// The second index chooses the page.
    LookUpPages {
        target: Slot,
        indices: [PlaneSum; 2],
        pages: Shared<[ByteTable]>,
    },
    /// A block of a dense matrix.
    Tile {
        sources: [PlaneSum; TILE_TERMS],
        rows: Vec<Row<TILE_TERMS>>,
    },
    /// One column of a sparse matrix.
    Column {
        source: PlaneSum,
        rows: Vec<Row<1>>,
    },
}

/// Sets `target` to `constant` plus `addend` plus a linear map of each of `N` sources.
pub(in crate::custom) struct Row<const N: usize> {
    pub(in crate::custom) target: Slot,
    pub(in crate::custom) addend: Slot,
    pub(in crate::custom) constant: u8,
    pub(in crate::custom) maps: [LinearMap; N],
}

pub(super) fn schedule(layers: &[Layer], half_len: usize) -> Vec<Operation> {
    let right = (half_len..2 * half_len).map(Pending::plane);
    let input = right.clone().enumerate();
    let mut scheduler = Scheduler {
        half_len,
        registers: right.chain(vec![Pending::ZERO; half_len]).collect(),
        source: input.map(|(delta, r)| Pending::plane(delta) ^ r).collect(),
        values: 0,
        operations: Vec::new(),
    };
    for (depth, layer) in layers.iter().enumerate() {
        if depth > 0 {
            scheduler.hold_scratch(&layers[depth..]);
        }
        scheduler.add_layer(layer);
    }
    (0..half_len).for_each(|byte| scheduler.store(byte, scheduler.home(byte)));
    scheduler.operations
}

/// A sum that is still to be worked out.
#[derive(Clone, Copy, PartialEq)]
struct Pending {
    constant: u8,
    /// A bit for each slot.
    planes: u128,
}

impl Pending {
    const ZERO: Self = Self {
        constant: 0,
        planes: 0,
    };

    fn plane(slot: usize) -> Self {
        Self {
            constant: 0,
            planes: 1 << slot,
        }
    }
}

impl BitXor for Pending {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self {
            constant: self.constant ^ other.constant,
            planes: self.planes ^ other.planes,
        }
    }
}

fn planes_of(sums: &[Pending]) -> u128 {
    sums.iter().fold(0, |planes, sum| planes | sum.planes)
}

struct Scheduler {
    half_len: usize,
    /// The bytes of the output, then of the scratch.
    registers: Vec<Pending>,
    /// The bytes that the current layer reads. They keep at most h spare planes in use.
    source: Vec<Pending>,
    /// The spare planes that the values of the current tile keep in use.
    values: u128,
    operations: Vec<Operation>,
}

impl Scheduler {
    /// Makes the source the scratch as it is now, for the first of `layers`.
    fn hold_scratch(&mut self, layers: &[Layer]) {
        let terms = layers[0].terms.iter();
        let read = terms.fold(0, |bytes, term| bytes | term.value.bytes_read());
        self.source.fill(Pending::ZERO);
        for byte in (0..self.half_len).filter(|byte| read >> byte & 1 == 1) {
            let register = self.half_len + byte;
            let (sum, home) = (self.registers[register], self.home(register));
            let is_stable = sum.planes >> home & 1 == 0
                || (sum == Pending::plane(home) && !self.is_changed_by(layers, register));
            let in_use = (planes_of(&self.source) | sum.planes) & self.spare_planes();
            let still_to_hold = (read >> byte).count_ones() - 1;
            let has_room = (in_use.count_ones() + still_to_hold) as usize <= self.half_len;
            if !(is_stable && has_room) {
                self.values = 0;
                let copy = self.take_spare();
                self.store(register, copy);
            }
            self.source[byte] = self.registers[register];
        }
    }

    fn add_layer(&mut self, layer: &Layer) {
        for byte in 0..self.registers.len() {
            self.registers[byte].constant ^= layer.constant.as_flattened()[self.position(byte)];
        }
        let (mut spread, mut lone_boxes) = (Vec::new(), Vec::new());
        for term in &layer.terms {
            match (&term.value, self.only_copy(term)) {
                (Value::Box(index, table), Some(byte)) => lone_boxes.push((index, table, byte)),
                _ => spread.push(term),
            }
        }
        for terms in spread.chunks(TILE_TERMS) {
            // A row of a tile takes about as long as two rows of columns.
            let column_rows = terms.chunks(1).map(|term| self.count_rows(term));
            if column_rows.sum::<usize>() > 2 * self.count_rows(terms) {
                self.add_tile(terms);
            } else {
                terms.iter().for_each(|term| self.add_column(term));
            }
        }
        // These come last, so that one store takes a box and all else that its byte gets.
        for (index, table, byte) in lone_boxes {
            self.values = 0;
            let (index, home) = (self.gather(index), self.home(byte));
            let addend = mem::replace(&mut self.registers[byte], Pending::plane(home));
            self.look_up(home, index, table, addend);
        }
    }

    fn add_tile(&mut self, terms: &[&Term]) {
        self.values = 0;
        let values = Vec::from_iter(terms.iter().map(|term| self.evaluate(&term.value)));
        let sources = from_fn(|i| self.sum(*values.get(i).unwrap_or(&Pending::ZERO)));
        let rows = self.add_values(terms, &values);
        self.operations.push(Operation::Tile { sources, rows });
    }

    fn add_column(&mut self, term: &Term) {
        self.values = 0;
        let value = self.evaluate(&term.value);
        let (source, rows) = (self.sum(value), self.add_values(&[term], &[value]));
        if !rows.is_empty() {
            self.operations.push(Operation::Column { source, rows });
        }
    }

    /// Adds the terms to the registers, and gives a row for each byte that gets more than copies.
    fn add_values<const N: usize>(&mut self, terms: &[&Term], values: &[Pending]) -> Vec<Row<N>> {
        let mut rows = Vec::new();
        for byte in 0..self.registers.len() {
            let (sum, home) = (self.registers[byte], self.home(byte));
            let images = Vec::from_iter(terms.iter().map(|term| self.images(term, byte)));
            if !self.needs_row(terms, byte) {
                let copied = values.iter().zip(images).filter(|(_, map)| *map == COPY);
                self.registers[byte] = copied.fold(sum, |sum, (&value, _)| sum ^ value);
                continue;
            }
            // A row adds one plane, which must be the one that it overwrites if that counts.
            let planes = match sum.planes & 1 << home {
                0 => sum.planes & sum.planes.wrapping_neg(),
                home => home,
            };
            let addend = Pending { planes, ..sum };
            self.registers[byte] = sum ^ addend ^ Pending::plane(home);
            rows.push(self.row(home, addend, &images));
        }
        rows
    }

    fn needs_row(&self, terms: &[&Term], byte: usize) -> bool {
        (terms.iter()).any(|term| !matches!(self.images(term, byte), NOTHING | COPY))
    }

    fn count_rows(&self, terms: &[&Term]) -> usize {
        let bytes = 0..self.registers.len();
        bytes.filter(|&byte| self.needs_row(terms, byte)).count()
    }

    fn evaluate(&mut self, value: &Value) -> Pending {
        match value {
            Value::Plain(index) => self.gather(index),
            Value::Box(index, table) => {
                let before = self.values;
                let index = self.gather(index);
                let target = self.take_spare_after(before);
                self.look_up(target, index, table, Pending::ZERO);
                Pending::plane(target)
            }
            Value::PagedBox(indices, pages) => {
                let before = self.values;
                let indices = indices.each_ref().map(|index| self.gather(index));
                let target = self.take_spare_after(before);
                self.operations.push(Operation::LookUpPages {
                    target: self.slot(target),
                    indices: indices.map(|index| self.sum(index)),
                    pages: Shared::clone(pages),
                });
                Pending::plane(target)
            }
        }
    }

    fn gather(&mut self, index: &Index) -> Pending {
        let parts = match index {
            Index::Byte(byte) => return self.source[usize::from(*byte)],
            Index::Bits(parts) => parts,
        };
        let (target, mut gathered) = (self.take_spare(), Pending::ZERO);
        for (byte, map) in parts {
            self.operations.push(Operation::Column {
                source: self.sum(self.source[usize::from(*byte)]),
                rows: vec![self.row(target, gathered, &[map.images])],
            });
            gathered = Pending::plane(target);
        }
        gathered
    }

    fn look_up(&mut self, target: usize, index: Pending, table: &ByteTable, addend: Pending) {
        // The table can add the constants for free, and its own index if that shortens the addend.
        let adds_index = (addend ^ index).planes.count_ones() < addend.planes.count_ones();
        let addend = if adds_index { addend ^ index } else { addend };
        let entries = from_fn(|planes| {
            let x = planes as u8 ^ index.constant;
            table.entries[usize::from(x)] ^ addend.constant ^ if adds_index { x } else { 0 }
        });
        self.operations.push(Operation::LookUp {
            target: self.slot(target),
            index: PlaneSum {
                constant: 0,
                ..self.sum(index)
            },
            table: Box::new(ByteTable::new(entries)),
            addends: self.slots_of(addend).into(),
        });
    }

    fn row<const N: usize>(&self, target: usize, addend: Pending, images: &[[u8; 8]]) -> Row<N> {
        Row {
            target: self.slot(target),
            addend: self.sum(addend).first,
            constant: addend.constant,
            maps: from_fn(|i| LinearMap::new(*images.get(i).unwrap_or(&NOTHING))),
        }
    }

    /// Works out a byte of the registers.
    fn store(&mut self, byte: usize, target: usize) {
        let sum = mem::replace(&mut self.registers[byte], Pending::plane(target));
        if sum != Pending::plane(target) {
            let (target, sum) = (self.slot(target), self.sum(sum));
            self.operations.push(Operation::Store { target, sum });
        }
    }

    /// The plane that belongs to a byte of the registers. Nothing else refers to it while that byte
    /// can still change.
    fn home(&self, byte: usize) -> usize {
        2 * self.half_len + byte
    }

    fn zero(&self) -> usize {
        4 * self.half_len
    }

    fn spare_planes(&self) -> u128 {
        let below = |slot: usize| (1 << slot) - 1;
        below(self.half_len) | (below(slots(self.half_len)) ^ below(self.zero() + 1))
    }

    fn take_spare(&mut self) -> usize {
        let unheld = self.spare_planes() & !(planes_of(&self.source) | self.values);
        if unheld & !planes_of(&self.registers) == 0 {
            (0..self.registers.len()).for_each(|byte| self.store(byte, self.home(byte)));
        }
        let slot = (unheld & !planes_of(&self.registers)).trailing_zeros() as usize;
        assert!(slot < slots(self.half_len), "all that is held has room");
        self.values |= 1 << slot;
        slot
    }

    /// The same for a box, which may overwrite the planes taken for its index since `values`.
    fn take_spare_after(&mut self, values: u128) -> usize {
        self.values = values;
        self.take_spare()
    }

    fn slot(&self, slot: usize) -> Slot {
        let swaps = matches!(slot / self.half_len, 0 | 2);
        [slot, slot ^ if swaps { 2 * self.half_len } else { 0 }].map(|slot| slot as u8)
    }

    fn slots_of(&self, sum: Pending) -> Vec<Slot> {
        let slots = (0..slots(self.half_len)).filter(|slot| sum.planes >> slot & 1 == 1);
        slots.map(|slot| self.slot(slot)).collect()
    }

    fn sum(&self, sum: Pending) -> PlaneSum {
        let mut slots = self.slots_of(sum);
        PlaneSum {
            constant: sum.constant,
            first: slots.pop().unwrap_or(self.slot(self.zero())),
            rest: slots.into(),
        }
    }

    /// Where a byte of the registers is in a layer's constant and columns.
    fn position(&self, byte: usize) -> usize {
        byte % self.half_len + byte / self.half_len * scratch_start(self.half_len)
    }

    /// What each bit of a term's value adds to a byte of the registers.
    fn images(&self, term: &Term, byte: usize) -> [u8; 8] {
        let at = self.position(byte);
        term.columns[at / 16].0.map(|lane| lane[at % 16])
    }

    /// The byte of the registers, if the term only adds its value to one.
    fn only_copy(&self, term: &Term) -> Option<usize> {
        let mut bytes = (0..self.registers.len()).filter(|&i| self.images(term, i) != NOTHING);
        let byte = bytes.next()?;
        (self.images(term, byte) == COPY && bytes.next().is_none()).then_some(byte)
    }

    fn is_changed_by(&self, layers: &[Layer], byte: usize) -> bool {
        layers.iter().any(|layer| {
            layer.constant.as_flattened()[self.position(byte)] != 0
                || (layer.terms.iter()).any(|term| self.images(term, byte) != NOTHING)
        })
    }
}

const NOTHING: [u8; 8] = [0; 8];
const COPY: [u8; 8] = [1, 2, 4, 8, 16, 32, 64, 128];
