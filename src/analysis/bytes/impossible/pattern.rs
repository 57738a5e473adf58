//! The ends of an impossible transition, and how one pair of them widens to a family.

use alloc::vec::Vec;
use core::fmt;

use crate::analysis::{
    Carried,
    bytes::{model::Model, system::System, table::bit_mask},
};

const MAX_BLOCK_LEN: usize = 2 * Model::MAX_LEN;
const LETTERS: usize = 26;

/// The differences or masks at one end: a family in which some bytes are zero and some are equal, or
/// else a [single](Self::is_single) value.
///
/// `Display` gives a family with a letter or a 0 for each byte, as in `0000 a000 0000 a000`, and a
/// single value in hex, as in `00000000 01000000`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    witness: [u8; MAX_BLOCK_LEN],
    numbers: [Option<u8>; MAX_BLOCK_LEN],
    is_single: bool,
    word_len: usize,
    block_len: usize,
}

impl Pattern {
    /// One difference of the pattern, or one mask on the bits of a block.
    pub fn witness(&self) -> &[u8] {
        &self.witness[..self.block_len]
    }

    /// Whether only the [witness](Self::witness) is claimed. That is so if the two ends are tied to
    /// each other, or their bytes are related by more than being equal.
    pub fn is_single(&self) -> bool {
        self.is_single
    }

    /// For each byte of the block, `None` if it is zero. Bytes with the same number are equal. Unless
    /// the pattern [is single](Self::is_single), any values will do if one of them is not zero.
    pub fn bytes(&self) -> Vec<Option<usize>> {
        let numbers = self.numbers[..self.block_len].iter();
        numbers.map(|number| number.map(usize::from)).collect()
    }

    /// The pattern of the witness alone.
    pub(crate) fn single(mut self) -> Self {
        self.is_single = true;
        self.numbered_by(1)
    }

    /// The bytes that can be chosen freely.
    pub(super) fn free_bytes(&self) -> usize {
        let last = self
            .numbers
            .iter()
            .flatten()
            .max()
            .filter(|_| !self.is_single);
        last.map_or(0, |&last| usize::from(last) + 1)
    }

    /// The witness is of elements of the model's field.
    fn of(model: &Model, elements: &[u8]) -> Self {
        let mut witness = [0; MAX_BLOCK_LEN];
        for (byte, &element) in witness.iter_mut().zip(elements) {
            *byte = match model.carried {
                Carried::Differences => element,
                Carried::Masks => bit_mask(&model.field, element.into()),
            };
        }
        let pattern = Self {
            witness,
            numbers: [None; MAX_BLOCK_LEN],
            is_single: true,
            word_len: model.word_len,
            block_len: elements.len(),
        };
        pattern.single()
    }

    /// Cuts the witness into pieces of `len` bytes, and gives equal pieces the same numbers.
    fn numbered_by(mut self, len: usize) -> Self {
        let mut seen = Vec::new();
        for (piece, numbers) in self.witness.chunks(len).zip(self.numbers.chunks_mut(len)) {
            numbers.fill(None);
            if piece.iter().any(|&byte| byte != 0) {
                let known = seen.iter().position(|&other| other == piece);
                let first = len * known.unwrap_or(seen.len());
                seen.extend(known.is_none().then_some(piece));
                (numbers.iter_mut().zip(first..)).for_each(|(number, i)| *number = Some(i as u8));
            }
        }
        self
    }

    /// The families around the witness: by its words, and by its bytes.
    fn families(mut self) -> impl Iterator<Item = Self> {
        self.is_single = false;
        let families = [self.word_len, 1].map(|len| self.numbered_by(len));
        (families.into_iter()).filter(|family| family.bytes().iter().all(|&n| n < Some(LETTERS)))
    }

    /// Confines the state after the system's last layer.
    fn confine(self, system: &mut System<'_>) {
        let mut first_with = [None; LETTERS];
        for (byte, number) in system.state(system.layers() - 1).zip(self.bytes()) {
            // Nothing is assumed to be active, so these cannot fail.
            match number {
                None => system.require_zero(byte),
                Some(number) => system.require_equal(byte, *first_with[number].get_or_insert(byte)),
            };
        }
    }
}

/// The widest families around two witnesses that no trail joins, or else the witnesses.
pub(super) fn widen(model: &Model, rounds: usize, witness: &[Vec<u8>; 2]) -> [Pattern; 2] {
    let ends = witness.each_ref().map(|end| Pattern::of(model, end));
    let with_input = |input| ends[1].families().map(move |output| [input, output]);
    let mut pairs = ends[0].families().flat_map(with_input);
    let pair = pairs.find(|&pair| has_no_trail(model, rounds, pair) == Some(true));
    pair.unwrap_or(ends)
}

/// `None` if the system has too few unknowns to tell.
fn has_no_trail(model: &Model, rounds: usize, [input, output]: [Pattern; 2]) -> Option<bool> {
    let mut system = System::new(model);
    input.confine(&mut system);
    system.add_f().ok()?;
    for _ in 1..rounds {
        system.add_psi().ok()?;
        system.add_f().ok()?;
    }
    output.confine(&mut system);
    // Rounds are permutations and Ψ is complete, so no trail has a zero state, or two inactive F's in a row.
    let is_zero = |layer| system.state(layer).all(|byte| system.bytes.is_zero(byte));
    let is_inactive = |round| {
        (0..model.words()).all(|word| system.zeros_to_spare(model.gate(round, word)).is_none())
    };
    let is_inactive_twice = (1..rounds).any(|round| is_inactive(round - 1) && is_inactive(round));
    Some(is_inactive_twice || (0..system.layers()).any(is_zero))
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (i, (byte, number)) in self.witness().iter().zip(self.numbers).enumerate() {
            if i > 0 && i % self.word_len == 0 {
                f.write_str(" ")?;
            }
            match number {
                _ if self.is_single => write!(f, "{byte:02x}"),
                Some(number) => write!(f, "{}", char::from(b'a' + number)),
                None => f.write_str("0"),
            }?;
        }
        Ok(())
    }
}
