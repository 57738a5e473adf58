//! Random networks, for tests. They combine more kinds of term than any real Ψ, and exhaust the spare planes.

use alloc::{boxed::Box, vec::Vec};
use core::array::from_fn;

use fastrand::Rng;

use super::{
    layer::{Columns, Index, Layer, Term, Value, scratch_start},
    network::Network,
};
use crate::backend::look_up::{ByteTable, LinearMap};

pub(in crate::custom) fn random_network(half_len: usize, seed: u64) -> Network {
    let mut sampler = Sampler {
        rng: Rng::with_seed(seed),
        half_len,
    };
    let layers = (0..sampler.rng.usize(1..6)).map(|_| sampler.layer());
    Network::of_layers(layers.collect(), half_len)
}

struct Sampler {
    rng: Rng,
    half_len: usize,
}

impl Sampler {
    fn layer(&mut self) -> Layer {
        let mut constant = [[0; 16]; 2];
        for _ in 0..self.rng.usize(..3) {
            constant.as_flattened_mut()[self.position()] = self.rng.u8(..);
        }
        // Out of four: how many of the maps are more than copies.
        let mapped = self.rng.u8(..=4);
        let terms = (0..self.rng.usize(..=3 * self.half_len)).map(|_| self.term(mapped));
        Layer {
            constant,
            terms: terms.collect(),
        }
    }

    fn term(&mut self, mapped: u8) -> Term {
        let mut columns: [Columns; 2] = from_fn(|_| Columns([[0; 16]; 8]));
        for _ in 0..[1, 1, 2, 3 * self.half_len][self.rng.usize(..4)] {
            let (at, is_copy) = (self.position(), self.rng.u8(..4) >= mapped);
            for (bit, lane) in columns[at / 16].0.iter_mut().enumerate() {
                lane[at % 16] = if is_copy { 1 << bit } else { self.rng.u8(..) };
            }
        }
        let value = match self.rng.u8(..8) {
            0..3 => Value::Plain(self.index()),
            3..7 => Value::Table(self.index(), Box::new(self.table())),
            _ => Value::PagedTable(
                [self.index(), self.bits(1)],
                [self.table(), self.table()].into(),
            ),
        };
        Term { value, columns }
    }

    fn index(&mut self) -> Index {
        match self.rng.u8(..4) {
            0 => self.bits(0xff),
            _ => Index::Byte(self.byte()),
        }
    }

    fn bits(&mut self, mask: u8) -> Index {
        let parts = (0..self.rng.usize(1..4)).map(|_| {
            let map = LinearMap::new(from_fn(|_| self.rng.u8(..) & mask));
            (self.byte(), map)
        });
        Index::Bits(Vec::from_iter(parts).into())
    }

    fn table(&mut self) -> ByteTable {
        ByteTable::new(from_fn(|_| self.rng.u8(..)))
    }

    fn byte(&mut self) -> u8 {
        self.rng.usize(..self.half_len) as u8
    }

    /// A byte of the output or of the scratch.
    fn position(&mut self) -> usize {
        usize::from(self.byte()) + self.rng.usize(..2) * scratch_start(self.half_len)
    }
}
