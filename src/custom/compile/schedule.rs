//! Turns a network's layers into [operations](super::operation) on planes, with few stores.
//!
//! Planes live in memory, and storing one costs more than XORing it. So the scheduler puts XORs off: it
//! tracks each byte of the output and the scratch as a [`Pending`] sum of planes. Copying a byte only
//! changes such a sum. An operation is emitted for a byte table or a linear map, and at the end for each byte
//! of the output that is still a sum.
//!
//! # An example
//!
//! The default Ψ on four bytes is (L₀, L₁, L₂, L₃) ↦ (L₂, L₃, S(L₁) + L₂, S(L₀) + L₃). Write `p5` for the
//! plane in slot 5. Then Δ is `p0` to `p3` and R is `p4` to `p7`, so L₀ is `p0 + p4`, L₁ is `p1 + p5`, and
//! so on. Ψ(L) + R must end up in `p8` to `p11`.
//!
//! | byte of the output | starts as R | after the copies of L₂ and L₃ |
//! |---|---|---|
//! | 0 | `p4` | `p2 + p4 + p6` |
//! | 1 | `p5` | `p3 + p5 + p7` |
//! | 2 | `p6` | `p2`, as `p6` cancels |
//! | 3 | `p7` | `p3` |
//!
//! Nothing has been emitted so far. Each byte table is then one look-up, which also adds its byte's sum, and
//! the other two bytes are stored. That is four stores in all, and L itself is never in memory:
//!
//! ```text
//! p11 = S(p0 + p4) + p3
//! p10 = S(p1 + p5) + p2
//! p8 = p2 + p4 + p6
//! p9 = p3 + p5 + p7
//! ```
//!
//! In a dense Ψ each term reaches most bytes, through a different linear map for each. Those terms go
//! four at a time into an [`Operation::Tile`], which stores each byte once for all four.

use alloc::{boxed::Box, vec, vec::Vec};
use core::{array::from_fn, mem, ops::BitXor};

use super::{
    layer::{Index, Layer, Term, Value, scratch_start},
    operation::{Operation, PlaneSum, Row, Slot, TILE_TERMS, slots},
};
use crate::{
    backend::look_up::{ByteTable, LinearMap},
    shared::Shared,
};

/// The zero map and the identity, as the images of a byte's eight bits.
const NOTHING: [u8; 8] = [0; 8];
const COPY: [u8; 8] = [1, 2, 4, 8, 16, 32, 64, 128];

pub(super) fn schedule(layers: &[Layer], half_len: usize) -> Vec<Operation> {
    let right = (half_len..2 * half_len).map(Pending::plane);
    let input = right.clone().enumerate();
    let mut scheduler = Scheduler {
        half_len,
        registers: right.chain(vec![Pending::ZERO; half_len]).collect(),
        source: input.map(|(delta, r)| Pending::plane(delta) ^ r).collect(),
        reserved: 0,
        operations: Vec::new(),
    };
    for (depth, layer) in layers.iter().enumerate() {
        if depth > 0 {
            scheduler.read_scratch(&layers[depth..]);
        }
        scheduler.add_layer(layer);
    }
    (0..half_len).for_each(|byte| scheduler.store(byte, scheduler.home(byte)));
    scheduler.operations
}

/// The XOR of a constant and some planes, for which no operation has been emitted yet.
#[derive(Clone, Copy, PartialEq)]
struct Pending {
    constant: u8,
    /// Bit s is set if the plane in slot s is in the sum.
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

/// The planes that any of these sums refers to.
fn planes_of(sums: &[Pending]) -> u128 {
    sums.iter().fold(0, |planes, sum| planes | sum.planes)
}

struct Scheduler {
    half_len: usize,
    /// The current value of each byte of the output, then of the scratch.
    registers: Vec<Pending>,
    /// The bytes that the current layer reads: L for the first, the scratch for the others. Their sums
    /// refer to at most h spare planes, which leaves enough for a tile.
    source: Vec<Pending>,
    /// The spare planes that hold the values of the current tile or column.
    reserved: u128,
    operations: Vec<Operation>,
}

impl Scheduler {
    /// Sets `source` to the bytes of the scratch that the first of `layers` reads.
    ///
    /// The layer must see them as they are now. So a byte is copied to a spare plane if `layers` could
    /// overwrite a plane in its sum, or if that sum would keep too many spare planes in use.
    fn read_scratch(&mut self, layers: &[Layer]) {
        let terms = layers[0].terms.iter();
        let read = terms.fold(0, |bytes, term| bytes | term.value.bytes_read());
        self.source.fill(Pending::ZERO);
        for byte in (0..self.half_len).filter(|byte| read >> byte & 1 == 1) {
            let register = self.half_len + byte;
            let (sum, home) = (self.registers[register], self.home(register));
            let is_stable = sum.planes >> home & 1 == 0
                || (sum == Pending::plane(home) && !self.is_changed_by(layers, register));
            let in_use = (planes_of(&self.source) | sum.planes) & self.spare_planes();
            let bytes_to_come = (read >> byte).count_ones() - 1;
            let has_room = (in_use.count_ones() + bytes_to_come) as usize <= self.half_len;
            if !(is_stable && has_room) {
                self.reserved = 0;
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
        // A lone byte table is added, unchanged, to just one byte.
        let (mut spread, mut lone_boxes) = (Vec::new(), Vec::new());
        for term in &layer.terms {
            match (&term.value, self.only_copy(term)) {
                (Value::Table(index, table), Some(byte)) => lone_boxes.push((index, table, byte)),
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
        // These come last, so that the look-up's store also takes all the other terms of its byte.
        for (index, table, byte) in lone_boxes {
            self.reserved = 0;
            let (index, home) = (self.gather(index), self.home(byte));
            let addend = mem::replace(&mut self.registers[byte], Pending::plane(home));
            self.look_up(home, index, table, addend);
        }
    }

    fn add_tile(&mut self, terms: &[&Term]) {
        self.reserved = 0;
        let values = Vec::from_iter(terms.iter().map(|term| self.evaluate(&term.value)));
        let sources = from_fn(|i| self.sum(*values.get(i).unwrap_or(&Pending::ZERO)));
        let rows = self.add_values(terms, &values);
        self.operations.push(Operation::Tile { sources, rows });
    }

    fn add_column(&mut self, term: &Term) {
        self.reserved = 0;
        let value = self.evaluate(&term.value);
        let (source, rows) = (self.sum(value), self.add_values(&[term], &[value]));
        if !rows.is_empty() {
            self.operations.push(Operation::Column { source, rows });
        }
    }

    /// Adds the terms, whose values are given, to the registers. Returns a row for each byte that needs
    /// a linear map; the other bytes only have their sums changed.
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
            // A row can add only one plane of the sum, and the rest stay pending. If the plane that
            // it overwrites is in the sum, it must be that one.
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

    /// A term's value. A byte table is looked up into a spare plane.
    fn evaluate(&mut self, value: &Value) -> Pending {
        match value {
            Value::Plain(index) => self.gather(index),
            Value::Table(index, table) => {
                let before = self.reserved;
                let index = self.gather(index);
                let target = self.take_spare_after(before);
                self.look_up(target, index, table, Pending::ZERO);
                Pending::plane(target)
            }
            Value::PagedTable(indices, pages) => {
                let before = self.reserved;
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

    /// The byte that an index names. Scattered bits are collected in a spare plane.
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
        // Both constants are folded into the table. So is the index itself, as S(x) + x, if that
        // leaves fewer planes to add.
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

    /// Computes a byte of the registers into `target`, unless it is there already.
    fn store(&mut self, byte: usize, target: usize) {
        let sum = mem::replace(&mut self.registers[byte], Pending::plane(target));
        if sum != Pending::plane(target) {
            let (target, sum) = (self.slot(target), self.sum(sum));
            self.operations.push(Operation::Store { target, sum });
        }
    }

    /// The slot where a byte of the registers is normally stored. While that byte can still change, no
    /// other sum refers to this slot, so it is safe to overwrite.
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

    /// Reserves a spare plane that no sum refers to. If there is none, storing the registers frees some.
    fn take_spare(&mut self) -> usize {
        let available = self.spare_planes() & !(planes_of(&self.source) | self.reserved);
        if available & !planes_of(&self.registers) == 0 {
            (0..self.registers.len()).for_each(|byte| self.store(byte, self.home(byte)));
        }
        let slot = (available & !planes_of(&self.registers)).trailing_zeros() as usize;
        assert!(
            slot < slots(self.half_len),
            "the source and a tile never use every spare plane"
        );
        self.reserved |= 1 << slot;
        slot
    }

    /// The same for a byte table's value, which may overwrite its own index. `before` is what was reserved
    /// before that index was gathered.
    fn take_spare_after(&mut self, before: u128) -> usize {
        self.reserved = before;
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

    /// The byte of the registers that the term adds its value to, if it does so unchanged and to no other.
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
