//! Merges look-ups into few tables. It works on bits, and knows nothing of fields.

use alloc::{boxed::Box, vec, vec::Vec};

use super::{
    limits::Limits,
    program::{Entry, Program, Step, gather, single_bits},
};
use crate::custom::error::Error;

/// A look-up on the scratch, not yet tabulated.
pub(super) struct Lookup<'a> {
    /// The bits of the scratch that it reads.
    pub(super) mask: u128,
    /// Whether the entry is known to be linear in the index. Such a look-up needs no table.
    pub(super) is_linear: bool,
    /// Computes the entry from the scratch, which it gets with only the mask's bits.
    pub(super) entry: Box<dyn Fn(u128) -> Entry + 'a>,
}

/// A program whose tables are not filled yet. No look-up may change a bit of the scratch that an earlier one reads.
pub(super) struct Outline<'a> {
    pub(super) constant: Entry,
    /// What each bit of the input adds.
    pub(super) input_bits: Vec<Entry>,
    pub(super) lookups: Vec<Lookup<'a>>,
}

impl Outline<'_> {
    /// Checks the tables' sizes against the limits, from the masks alone. Assembly may need fewer tables.
    pub(super) fn require(&self, limits: Limits) -> Result<(), Error> {
        let mut masks: Vec<u128> = Vec::new();
        for lookup in self.lookups.iter().filter(|lookup| !lookup.is_linear) {
            let mut mask = lookup.mask;
            while let Some(previous) = masks.pop_if(|previous| can_share(*previous, mask)) {
                mask |= previous;
            }
            masks.push(mask);
        }
        let widths = masks.iter().map(|&mask| widened(mask).count_ones());
        limits.require(widths.chain(vec![8; self.input_bits.len() / 8]))
    }

    pub(super) fn assemble(self) -> Program {
        let bytes = self.input_bits.chunks(8).enumerate().map(|(byte, bits)| {
            Draft::new(0xff << (8 * byte), |input| {
                linear(bits, (input >> (8 * byte)) as usize)
            })
        });
        let mut assembly = Assembly {
            constant: self.constant,
            input: bytes.collect(),
            scratch: Vec::new(),
        };
        for Lookup {
            mask,
            is_linear,
            entry,
        } in self.lookups
        {
            if is_linear {
                let bits: Vec<Entry> = single_bits(mask).map(entry).collect();
                assembly.absorb(mask, &bits);
            } else {
                assembly.push(Draft::new(mask, entry));
            }
        }
        assembly.finish()
    }
}

struct Assembly {
    constant: Entry,
    /// A table for each byte of the input.
    input: Vec<Draft>,
    scratch: Vec<Draft>,
}

impl Assembly {
    /// Adds a look-up, merged into earlier tables where that is possible.
    fn push(&mut self, mut table: Draft) {
        let at_zero = table.entries[0];
        let bits: Vec<Entry> = single_bits(table.mask)
            .map(|bit| table.get(bit) ^ at_zero)
            .collect();
        if table
            .entries
            .iter()
            .enumerate()
            .all(|(i, &entry)| entry ^ at_zero == linear(&bits, i))
        {
            self.absorb(table.mask, &bits);
            self.constant = self.constant ^ at_zero;
            return;
        }
        if !self
            .scratch
            .iter()
            .any(|earlier| earlier.writes(table.mask))
        {
            let mut feeders = self.input.iter_mut().filter(|byte| byte.writes(table.mask));
            if let (Some(byte), None) = (feeders.next(), feeders.next()) {
                // The index depends on one input byte, whose table can do this work too.
                for entry in &mut byte.entries {
                    *entry = *entry ^ table.get(entry.scratch ^ self.constant.scratch);
                }
                return;
            }
        }
        while let Some(first) = self
            .scratch
            .pop_if(|first| can_share(first.mask, table.mask))
        {
            table = Draft::new(first.mask | table.mask, |scratch| {
                let entry = first.get(scratch);
                entry ^ table.get(scratch ^ entry.scratch)
            });
        }
        self.scratch.push(table);
    }

    /// Folds a linear look-up into the earlier tables. Its index is the XOR of what they add to the
    /// scratch, so it can be applied to each of their entries instead.
    fn absorb(&mut self, mask: u128, bits: &[Entry]) {
        let tables = self.input.iter_mut().chain(&mut self.scratch);
        for entry in tables
            .flat_map(|table| &mut table.entries)
            .chain([&mut self.constant])
        {
            if entry.scratch & mask != 0 {
                *entry = *entry ^ linear(bits, gather(entry.scratch, mask));
            }
        }
    }

    fn finish(mut self) -> Program {
        let half_len = self.input.len();
        self.input[0]
            .entries
            .iter_mut()
            .for_each(|entry| *entry = *entry ^ self.constant);
        let (mut scratch, mut read_later) = (Vec::new(), 0);
        for table in self.scratch.into_iter().rev() {
            let table = table.writing_only(read_later);
            if table.entries.iter().any(|&entry| entry != Entry::default()) {
                read_later |= table.mask;
                scratch.push(table.into_step(half_len));
            }
        }
        scratch.reverse();
        let input = self.input.into_iter();
        let input = input.map(|table| table.writing_only(read_later).into_step(half_len));
        Program {
            input: input.collect(),
            scratch,
        }
    }
}

/// A step that can still be changed.
struct Draft {
    mask: u128,
    entries: Vec<Entry>,
}

impl Draft {
    fn new(mask: u128, entry: impl Fn(u128) -> Entry) -> Self {
        Self {
            mask,
            entries: subsets(mask).map(entry).collect(),
        }
    }

    fn get(&self, register: u128) -> Entry {
        self.entries[gather(register, self.mask)]
    }

    /// Drops its writes to the scratch outside `mask`, which nothing reads.
    fn writing_only(mut self, mask: u128) -> Self {
        (self.entries.iter_mut()).for_each(|entry| entry.scratch &= mask);
        self
    }

    fn into_step(self, half_len: usize) -> Step {
        let mask = widened(self.mask);
        Step::new(mask, half_len, subsets(mask).map(|bits| self.get(bits)))
    }

    fn writes(&self, mask: u128) -> bool {
        self.entries.iter().any(|entry| entry.scratch & mask != 0)
    }
}

/// Whether two consecutive look-ups can share a table that is no larger than the larger of theirs.
fn can_share(first: u128, second: u128) -> bool {
    let both = first | second;
    both == first || both == second || widened(first) == widened(second)
}

/// The whole byte if the mask lies within one, as a whole byte is the cheapest index.
fn widened(mask: u128) -> u128 {
    let byte = 0xff << (mask.trailing_zeros() / 8 * 8);
    if mask & !byte == 0 { byte } else { mask }
}

/// The sum of the entries that the bits of `index` choose.
fn linear(bits: &[Entry], index: usize) -> Entry {
    let chosen = bits
        .iter()
        .enumerate()
        .filter(|(bit, _)| index >> bit & 1 == 1);
    chosen.fold(Entry::default(), |sum, (_, &entry)| sum ^ entry)
}

/// Every value of the mask's bits, in the order of their indices.
fn subsets(mask: u128) -> impl Iterator<Item = u128> {
    core::iter::successors(Some(0u128), move |&bits| {
        (bits != mask).then(|| bits.wrapping_sub(mask) & mask)
    })
}
