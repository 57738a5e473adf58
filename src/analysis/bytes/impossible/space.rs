//! All trails of the model over some rounds, as a vector space whose two ends are unknowns too.
//!
//! A *column* is one byte of a trail, and a *row* is a trail of the basis. The *inner* rows are zero
//! at both ends, so a byte depends on the ends alone exactly when no inner row has it. The other rows
//! have independent ends. [`System`](super::super::system::System) holds the same model as forms, but
//! has too few unknowns for long trails with free ends.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::{
    algebra::Field,
    analysis::bytes::{model::Model, system::Gate},
};

/// Every pair of ends that is left, and in which one of these columns is not zero, has no trail.
pub(super) struct Conflict(pub(super) Range<usize>);

pub(super) struct Space<'a> {
    field: &'a Field,
    /// The bytes in a block. The input, the output and the gap between the output and the last state
    /// are the first three blocks of columns.
    block_len: usize,
    pub(super) gates: Vec<Gate>,
    /// For each round, the columns of all its boxes B.
    pub(super) f_columns: Vec<Range<usize>>,
    width: usize,
    /// The rows before this one have ends.
    first_inner: usize,
    entries: Vec<u8>,
    /// For each column, the rows that have it: those with ends, and the inner ones.
    counts: Vec<[u16; 2]>,
    /// Each row and column that was overwritten, with its old entry.
    history: Vec<(u16, u16, u8)>,
    /// Grows with the time spent, as for [`Forms`](super::super::forms::Forms).
    pub(super) work: u64,
}

impl<'a> Space<'a> {
    /// The ends are free, and not yet [joined](Self::join).
    pub(super) fn new(model: &'a Model, rounds: usize) -> Self {
        let block_len = 2 * model.len;
        let unknowns = 2 * block_len + rounds * model.len + (rounds - 1) * model.outputs();
        let rows = Vec::from_iter((0..unknowns).map(|unknown| Row::of(model, rounds, unknown)));
        let Row {
            bytes,
            gates,
            f_columns,
        } = &rows[0];
        let mut space = Self {
            field: &model.field,
            block_len,
            gates: gates.clone(),
            f_columns: f_columns.clone(),
            width: bytes.len(),
            first_inner: 2 * block_len,
            entries: vec![0; unknowns * bytes.len()],
            counts: vec![[0; 2]; bytes.len()],
            history: Vec::new(),
            work: 0,
        };
        for (row, Row { bytes, .. }) in rows.iter().enumerate() {
            (bytes.iter().enumerate()).for_each(|(column, &byte)| space.put(row, column, byte));
        }
        space
    }

    fn input(&self) -> Range<usize> {
        0..self.block_len
    }

    fn output(&self) -> Range<usize> {
        self.block_len..2 * self.block_len
    }

    /// Makes the last state equal to the output.
    pub(super) fn join(&mut self) -> Result<(), Conflict> {
        self.force(2 * self.block_len..3 * self.block_len)
    }

    #[inline]
    pub(super) fn is_zero(&self, column: usize) -> bool {
        self.counts[column] == [0; 2]
    }

    fn are_zero(&self, mut columns: Range<usize>) -> bool {
        columns.all(|column| self.is_zero(column))
    }

    /// Whether the byte depends on the ends alone, and is not zero.
    #[inline]
    pub(super) fn can_cut(&self, column: usize) -> bool {
        matches!(self.counts[column], [with_ends, 0] if with_ends > 0)
    }

    /// Keeps only the ends that make this byte zero.
    pub(super) fn cut(&mut self, column: usize) {
        debug_assert!(self.can_cut(column));
        self.eliminate(column);
    }

    /// Whether neither the input nor the output is zero.
    pub(super) fn has_both_ends(&self) -> bool {
        !self.are_zero(self.input()) && !self.are_zero(self.output())
    }

    /// Clears each gate that has too many zeros to be active, until nothing more follows.
    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        loop {
            let before = self.mark();
            self.work += self.width as u64;
            for i in 0..self.gates.len() {
                if self.gates[i]
                    .zeros_to_spare(|byte| self.is_zero(byte))
                    .is_none()
                {
                    self.force(self.gates[i].bytes.clone())?;
                }
            }
            if self.mark() == before {
                break;
            }
        }
        // As Ψ is complete, only the zero trail has F inactive twice in a row.
        let is_inactive = |f: &Range<usize>| self.are_zero(f.clone());
        if (self.f_columns.windows(2)).any(|pair| pair.iter().all(is_inactive)) {
            return Err(Conflict(self.input()));
        }
        Ok(())
    }

    /// Makes bytes zero that every trail has zero. That must not cost the ends any freedom.
    fn force(&mut self, columns: Range<usize>) -> Result<(), Conflict> {
        for column in columns {
            match self.counts[column] {
                [0, 0] => {}
                [_, 0] => return Err(Conflict(column..column + 1)),
                _ => self.eliminate(column),
            }
        }
        Ok(())
    }

    /// Clears a column with the last row that has it, and then that row. So it spends an inner row if it can.
    fn eliminate(&mut self, column: usize) {
        let height = self.entries.len() / self.width;
        let rows = Vec::from_iter((0..height).filter(|&row| self.row(row)[column] != 0));
        let pivot = self.row(*rows.last().expect("the column is not zero"));
        let (field, scale) = (self.field, self.field.reciprocal(pivot[column].into()));
        let terms = pivot.iter().enumerate().filter(|&(_, &entry)| entry != 0);
        let terms = Vec::from_iter(terms.map(|(at, &entry)| (at, field.mul(entry.into(), scale))));
        self.work += (height + self.width + 8 * rows.len() * terms.len()) as u64;
        for row in rows {
            let factor = self.row(row)[column].into();
            for &(at, term) in &terms {
                let old = self.row(row)[at];
                self.history.push((row as u16, at as u16, old));
                self.put(row, at, old ^ field.mul(factor, term) as u8);
            }
        }
    }

    #[inline]
    fn row(&self, row: usize) -> &[u8] {
        &self.entries[row * self.width..][..self.width]
    }

    #[inline]
    fn put(&mut self, row: usize, column: usize, entry: u8) {
        let old = core::mem::replace(&mut self.entries[row * self.width + column], entry);
        let count = &mut self.counts[column][usize::from(row >= self.first_inner)];
        *count = *count + u16::from(entry != 0) - u16::from(old != 0);
    }

    /// Drops the rows that are spent, for speed. No earlier mark is valid after it.
    pub(super) fn settle(&mut self) {
        let is_live = |row: &&[u8]| row.iter().any(|&entry| entry != 0);
        let rows = || self.entries.chunks(self.width);
        self.first_inner = rows().take(self.first_inner).filter(is_live).count();
        self.entries = Vec::from_iter(rows().filter(is_live)).concat();
        self.history.clear();
    }

    /// A moment to go back to.
    pub(super) fn mark(&self) -> usize {
        self.history.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for i in (mark..self.history.len()).rev() {
            let (row, column, old) = self.history[i];
            self.put(row.into(), column.into(), old);
        }
        self.history.truncate(mark);
    }

    /// An input and an output, neither of them zero, that are in this conflict.
    pub(super) fn witness(&self, Conflict(columns): Conflict) -> [Vec<u8>; 2] {
        let wanted = [columns, self.input(), self.output()];
        let has = |row: &[u8], part: &Range<usize>| row[part.clone()].iter().any(|&byte| byte != 0);
        let mut sum = vec![0; self.width];
        for (i, part) in wanted.iter().enumerate() {
            let rows = (0..self.first_inner).map(|row| self.row(row));
            let sparsest = (rows.filter(|row| has(row, part))).min_by_key(|row| {
                row[..2 * self.block_len]
                    .iter()
                    .filter(|&&byte| byte != 0)
                    .count()
            });
            let row = sparsest.expect("no cut made an end zero");
            let plus = |factor| {
                let terms = row
                    .iter()
                    .map(|&byte| self.field.mul(factor, byte.into()) as u8);
                Vec::from_iter(terms.zip(&sum).map(|(term, byte)| term ^ byte))
            };
            let mut sums = self.field.elements().map(plus);
            sum = (sums.find(|sum| wanted[..=i].iter().all(|part| has(sum, part))))
                .expect("each of three parts is zero for at most one factor");
        }
        [self.input(), self.output()].map(|end| sum[end].to_vec())
    }
}

/// The trail in which one unknown is 1 and the others are 0, and which of its bytes belong to which gate.
struct Row {
    bytes: Vec<u8>,
    gates: Vec<Gate>,
    f_columns: Vec<Range<usize>>,
}

impl Row {
    /// The unknowns are the input, the output, and then what each gate puts out.
    fn of(model: &Model, rounds: usize, unknown: usize) -> Self {
        let (len, word_len, field) = (model.len, model.word_len, &model.field);
        let times = |a: u8, b: u8| field.mul(a.into(), b.into()) as u8;
        let dot = |a: &[u8], b: &[u8]| a.iter().zip(b).fold(0, |sum, (&a, &b)| sum ^ times(a, b));
        let mut unknowns = (0..).map(|i| u8::from(i == unknown));
        let mut bytes = Vec::from_iter(unknowns.by_ref().take(4 * len));
        bytes.extend_from_within(2 * len..);
        let (mut left, mut right) = (bytes[..len].to_vec(), bytes[len..2 * len].to_vec());
        let (mut gates, mut f_columns) = (Vec::new(), Vec::new());
        for round in 0..rounds {
            if round > 0 {
                let mut image = Vec::from_iter(model.linear.iter().map(|row| dot(row, &left)));
                for sbox in &model.sboxes {
                    let outputs = Vec::from_iter(unknowns.by_ref().take(sbox.writes.len()));
                    let start = bytes.len();
                    gates.push(Gate::of_sbox(sbox, start));
                    bytes.extend(sbox.reads.iter().map(|row| dot(row, &left)));
                    for &multiple in &sbox.multiples {
                        bytes.push(outputs[0] ^ times(multiple, bytes[start]));
                    }
                    for (column, &output) in sbox.writes.iter().zip(&outputs) {
                        (image.iter_mut().zip(column)).for_each(|(x, &c)| *x ^= times(c, output));
                    }
                    bytes.extend(outputs);
                }
                left = image;
            }
            let (start, added) = (bytes.len(), Vec::from_iter(unknowns.by_ref().take(len)));
            for word in 0..model.words() {
                gates.push(Gate::of_b(word_len, bytes.len()));
                bytes.extend(
                    (word * word_len..)
                        .take(word_len)
                        .map(|i| left[i] ^ right[i]),
                );
                bytes.extend(&added[model.word_written(word) * word_len..][..word_len]);
            }
            f_columns.push(start..bytes.len());
            for half in [&mut left, &mut right] {
                half.iter_mut().zip(&added).for_each(|(x, t)| *x ^= t);
            }
        }
        let gap = bytes[4 * len..].iter_mut();
        (gap.zip(left.iter().chain(&right))).for_each(|(gap, byte)| *gap ^= byte);
        Self {
            bytes,
            gates,
            f_columns,
        }
    }
}
