//! Ψ in constant time on plain integers: masks choose a table's entry and a linear map's columns.

use core::{array::from_fn, hint::black_box};

use super::{halves, job::Job};
use crate::{
    backend::{Backend, bytes::Bytes, look_up::ByteTable},
    custom::compile::{Index, Network, Value, scratch_start},
};

#[inline(never)]
pub(super) fn run(network: &Network, job: Job<'_>, blocks: Bytes<'_, '_>) {
    match network.half_len {
        4 => rounds::<4>(network, job, blocks),
        8 => rounds::<8>(network, job, blocks),
        _ => rounds::<16>(network, job, blocks),
    }
}

fn rounds<const HALF: usize>(network: &Network, job: Job<'_>, blocks: Bytes<'_, '_>) {
    let masks = Masks { one: black_box(1) };
    halves::run::<HALF>(Backend::PORTABLE, job, blocks, |halves| {
        for half in halves {
            psi(masks, network, half);
        }
    });
}

/// Replaces `half` with its image. In between, `half` holds the current layer's source.
fn psi<const HALF: usize>(masks: Masks, network: &Network, half: &mut [u8; HALF]) {
    // The registers as little-endian words.
    let mut words = [0u64; 4];
    let used = scratch_start(HALF) / 4;
    let word = |lane: &[u8; 16], i: usize| u64::from_le_bytes(lane.as_chunks().0[i % 2]);
    let write = |half: &mut [u8; HALF], words: &[u64]| {
        for (bytes, word) in half.chunks_mut(8).zip(words) {
            bytes.copy_from_slice(&word.to_le_bytes()[..bytes.len()]);
        }
    };
    for layer in &network.layers {
        for term in &layer.terms {
            let value = masks.evaluate(&term.value, half);
            for bit in 0..8 {
                let mask = masks.of_bit(value, bit);
                for (i, sum) in words[..used].iter_mut().enumerate() {
                    *sum ^= mask & word(&term.columns[i / 2].0[bit], i);
                }
            }
        }
        for (i, sum) in words[..used].iter_mut().enumerate() {
            *sum ^= word(&layer.constant[i / 2], i);
        }
        write(half, &words[used / 2..]);
    }
    write(half, &words);
}

/// Makes words of all zeros or all ones from secret bits.
#[derive(Clone, Copy)]
struct Masks {
    /// 1, hidden from the optimiser. It cannot then tell that a mask has only two values, and turn the
    /// mask's use into a branch.
    one: u64,
}

impl Masks {
    #[inline(always)]
    fn of_bit(self, x: u64, bit: usize) -> u64 {
        (x >> bit & self.one).wrapping_neg()
    }

    /// The value, in the lowest byte.
    #[inline(always)]
    fn evaluate(self, value: &Value, source: &[u8]) -> u64 {
        match value {
            Value::Plain(index) => self.gather(index, source),
            Value::Table(index, table) => self.look_up(table, self.gather(index, source)),
            Value::PagedTable([index, page], pages) => {
                let (index, wanted) = (self.gather(index, source), self.gather(page, source));
                pages.iter().zip(0..).fold(0, |value, (page, number)| {
                    // Subtracting 1 sets bit 8 only if the page numbers are equal.
                    let on_this_page = self.of_bit((wanted ^ number).wrapping_sub(1), 8);
                    value ^ on_this_page & self.look_up(page, index)
                })
            }
        }
    }

    #[inline(always)]
    fn gather(self, index: &Index, source: &[u8]) -> u64 {
        let read = |byte: u8| u64::from(source[usize::from(byte)]);
        match index {
            Index::Byte(byte) => read(*byte),
            Index::Bits(parts) => parts.iter().fold(0, |index, (byte, map)| {
                (0..8).fold(index, |index, bit| {
                    index ^ self.of_bit(read(*byte), bit) & u64::from(map.images[bit])
                })
            }),
        }
    }

    /// The entry, in the lowest byte. Each bit of the index halves what is left of the table.
    fn look_up(self, table: &ByteTable, index: u64) -> u64 {
        let masks: [u64; 8] = from_fn(|bit| self.of_bit(index, bit));
        let choose = |bit: usize, clear: u64, set: u64| clear ^ (clear ^ set) & masks[bit];
        let word = |i: usize| u64::from_le_bytes(table.entries.as_chunks().0[i]);
        let of_2 = |i| choose(3, word(i), word(i + 1));
        let of_4 = |i| choose(4, of_2(i), of_2(i + 2));
        let of_8 = |i| choose(5, of_4(i), of_4(i + 4));
        let of_16 = |i| choose(6, of_8(i), of_8(i + 8));
        let word = choose(7, of_16(0), of_16(16));
        (0..3).fold(word, |word, bit| choose(bit, word, word >> (8 << bit)))
    }
}
