//! A network's layers as operations on planes, which hold one byte of many blocks each.
//!
//! Planes live in memory, and storing one costs more than most arithmetic on it. So a byte of the
//! registers is kept as a list of planes still to be summed, for as long as it can be.
//!
//! With h bytes in a half block, the planes are:
//!
//! | slots | hold |
//! |---|---|
//! | 0 to h − 1 | L, the input; then values |
//! | h to 2h − 1 | R, which is only read |
//! | 2h to 3h − 1 | the output, which ends as Ψ(L) + R |
//! | 3h to 4h − 1 | the scratch |
//! | 4h | zero |
//! | the rest | values |

use alloc::{vec, vec::Vec};
use core::{array::from_fn, mem};

use super::layer::{Index, Layer, MAX_HALF_LEN, Term, Value, scratch_start};
use crate::backend::look_up::LinearMap;

/// The terms whose values are held in vector registers together.
pub(in crate::custom) const TILE_TERMS: usize = 4;

/// This leaves room for all that one layer reads, and for the values of one tile.
pub(in crate::custom) const MAX_SLOTS: usize = 4 * MAX_HALF_LEN + 1 + TILE_TERMS;

/// The number of a plane.
pub(in crate::custom) type Slot = u8;

pub(in crate::custom) struct Schedule {
    pub(in crate::custom) operations: Vec<Operation>,
    /// They touch only the planes below this one.
    pub(in crate::custom) slots: usize,
}

#[repr(u8)]
pub(in crate::custom) enum Operation {
    /// The bytes that the value reads are slots here.
    Evaluate { target: Slot, value: Value },
    Sum {
        target: Slot,
        constant: u8,
        sources: Vec<Slot>,
    },
    /// A block of a matrix.
    Tile {
        sources: [Slot; TILE_TERMS],
        rows: Vec<Row>,
    },
}

/// Sets `target` to `addend` plus a linear map of each of a tile's sources.
pub(in crate::custom) struct Row {
    pub(in crate::custom) target: Slot,
    pub(in crate::custom) addend: Slot,
    pub(in crate::custom) maps: [LinearMap; TILE_TERMS],
}

impl Schedule {
    pub(super) fn new(layers: &[Layer], half_len: usize) -> Self {
        let mut registers = vec![Pending::default(); 2 * half_len];
        for (output, right) in registers[..half_len].iter_mut().zip(half_len as Slot..) {
            output.sources.push(right);
        }
        let mut scheduler = Scheduler {
            half_len,
            registers,
            held: (0..half_len as Slot).collect(),
            schedule: Self {
                operations: Vec::new(),
                slots: 4 * half_len + 1,
            },
        };
        for (depth, layer) in layers.iter().enumerate() {
            let mut values: Vec<Value> =
                layer.terms.iter().map(|term| term.value.clone()).collect();
            if depth > 0 {
                scheduler.hold_scratch(&mut values, &layers[depth..]);
            }
            scheduler.add_layer(layer, &values);
        }
        (0..half_len).for_each(|byte| scheduler.sum_into(scheduler.home(byte), byte));
        scheduler.schedule
    }
}

/// A byte of the registers, as a sum that is still to be worked out.
#[derive(Clone, Default)]
struct Pending {
    constant: u8,
    sources: Vec<Slot>,
}

struct Scheduler {
    half_len: usize,
    /// The bytes of the output, then of the scratch.
    registers: Vec<Pending>,
    /// The planes that the current layer reads, then the values of its current tile.
    held: Vec<Slot>,
    schedule: Schedule,
}

impl Scheduler {
    /// The plane that belongs to a byte of the registers. Nothing else refers to it while that byte
    /// can still change.
    fn home(&self, byte: usize) -> Slot {
        (2 * self.half_len + byte) as Slot
    }

    fn zero(&self) -> Slot {
        (4 * self.half_len) as Slot
    }

    /// Where a byte of the registers is in a layer's constant and columns.
    fn position(&self, byte: usize) -> usize {
        byte % self.half_len + byte / self.half_len * scratch_start(self.half_len)
    }

    /// Makes the values of the first of `layers` read planes in place of bytes of the scratch.
    fn hold_scratch(&mut self, values: &mut [Value], layers: &[Layer]) {
        self.held.clear();
        let mut slots = [None; MAX_HALF_LEN];
        for read in values.iter_mut().flat_map(bytes_read) {
            let byte = usize::from(*read);
            *read = *slots[byte].get_or_insert_with(|| self.hold(self.half_len + byte, layers));
        }
    }

    fn add_layer(&mut self, layer: &Layer, values: &[Value]) {
        for byte in 0..self.registers.len() {
            self.registers[byte].constant ^= layer.constant.as_flattened()[self.position(byte)];
        }
        let read = self.held.len();
        for (terms, values) in layer
            .terms
            .chunks(TILE_TERMS)
            .zip(values.chunks(TILE_TERMS))
        {
            let sources = from_fn(|i| match values.get(i).cloned() {
                None => self.zero(),
                Some(Value::Plain(Index::Byte(slot))) => slot,
                Some(value) => {
                    let target = self.hold_free_slot();
                    (self.schedule.operations).push(Operation::Evaluate { target, value });
                    target
                }
            });
            self.add_tile(terms, sources);
            self.held.truncate(read);
        }
    }

    fn add_tile(&mut self, terms: &[Term], sources: [Slot; TILE_TERMS]) {
        let mut rows = Vec::new();
        for byte in 0..self.registers.len() {
            let (at, target, zero) = (self.position(byte), self.home(byte), self.zero());
            let images = |term| images(term, at);
            let images: [_; TILE_TERMS] = from_fn(|i| terms.get(i).map_or([0; 8], images));
            let used = (0..TILE_TERMS).filter(|&i| images[i] != [0; 8]);
            let pending = &mut self.registers[byte].sources;
            if used.clone().all(|i| images[i] == from_fn(|bit| 1 << bit)) {
                pending.extend(used.map(|i| sources[i]));
                continue;
            }
            // The row overwrites the home plane, so it must take that along if it counts.
            pending.sort_by_key(|&slot| slot == target);
            rows.push(Row {
                target,
                addend: pending.pop().unwrap_or(zero),
                maps: images.map(LinearMap::new),
            });
            pending.push(target);
        }
        if !rows.is_empty() {
            (self.schedule.operations).push(Operation::Tile { sources, rows });
        }
    }

    /// A plane with a byte of the registers as it is now, which lasts through the first of `layers`.
    fn hold(&mut self, byte: usize, layers: &[Layer]) -> Slot {
        let at = self.position(byte);
        let changes = |layer: &Layer| {
            let mut terms = layer.terms.iter();
            layer.constant.as_flattened()[at] != 0 || terms.any(|term| images(term, at) != [0; 8])
        };
        let Pending { constant, sources } = &self.registers[byte];
        if let (0, &[slot]) = (*constant, &sources[..])
            && !(slot == self.home(byte) && layers.iter().any(changes))
        {
            if !self.held.contains(&slot) {
                self.held.push(slot);
            }
            return slot;
        }
        let slot = self.hold_free_slot();
        self.sum_into(slot, byte);
        slot
    }

    fn hold_free_slot(&mut self) -> Slot {
        let is_free = |this: &Self, slot: &Slot| {
            let mut pending = this.registers.iter().flat_map(|byte| &byte.sources);
            !this.held.contains(slot) && !pending.any(|source| source == slot)
        };
        let mut slots = (0..self.half_len as Slot).chain(self.zero() + 1..MAX_SLOTS as Slot);
        if !slots.clone().any(|slot| is_free(self, &slot)) {
            (0..self.registers.len()).for_each(|byte| self.sum_into(self.home(byte), byte));
        }
        let slot = slots.find(|slot| is_free(self, slot));
        let slot = slot.expect("MAX_SLOTS leaves room for all that is held");
        self.schedule.slots = self.schedule.slots.max(usize::from(slot) + 1);
        self.held.push(slot);
        slot
    }

    fn sum_into(&mut self, target: Slot, byte: usize) {
        let Pending { constant, sources } = mem::take(&mut self.registers[byte]);
        self.registers[byte].sources.push(target);
        if constant != 0 || sources != [target] {
            self.schedule.operations.push(Operation::Sum {
                target,
                constant,
                sources,
            });
        }
    }
}

/// What each bit of a term's value adds at this position of the registers.
fn images(term: &Term, at: usize) -> [u8; 8] {
    term.columns[at / 16].0.map(|lane| lane[at % 16])
}

fn bytes_read(value: &mut Value) -> impl Iterator<Item = &mut u8> {
    let indices = match value {
        Value::Plain(index) | Value::Box(index, _) => core::slice::from_mut(index),
        Value::PagedBox(indices, _) => indices,
    };
    indices.iter_mut().flat_map(|index| match index {
        Index::Byte(byte) => vec![byte],
        Index::Bits(parts) => parts.iter_mut().map(|(byte, _)| byte).collect(),
    })
}
