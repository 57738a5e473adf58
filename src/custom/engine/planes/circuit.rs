//! A [`Program`] as sums of functions of single bytes, which vectors can apply to many blocks at once.

use alloc::{vec, vec::Vec};
use core::{array::from_fn, mem};

use crate::{
    backend::look_up::LinearMap,
    custom::program::{Program, Source, Step},
};

/// The number of a byte-sized value: the input's bytes come first, then each [`Sum`] in order.
pub(super) type Wire = usize;

pub(in crate::custom) struct Circuit {
    pub(super) half_len: usize,
    /// The last `half_len` of them are the output.
    pub(super) sums: Vec<Sum>,
}

#[derive(Clone, Default)]
pub(super) struct Sum {
    pub(super) constant: u8,
    pub(super) copies: Vec<Wire>,
    pub(super) linear: Vec<(Wire, LinearMap)>,
    pub(super) tables: Vec<(Wire, [u8; 256])>,
    pub(super) paged: Vec<Paged>,
}

/// A table with more than 256 entries.
#[derive(Clone)]
pub(super) struct Paged {
    pub(super) page_number: Wire,
    pub(super) index: Wire,
    pub(super) pages: Vec<[u8; 256]>,
}

impl Sum {
    /// Adds the linear map that takes bit i of `wire` to `images[i]`.
    fn add_linear(&mut self, wire: Wire, images: [u8; 8]) {
        if images == from_fn(|bit| 1 << bit) {
            self.copies.push(wire);
        } else if images != [0; 8] {
            self.linear.push((wire, LinearMap::new(images)));
        }
    }

    fn as_wire(&self) -> Option<Wire> {
        let no_more = self.linear.is_empty() && self.tables.is_empty() && self.paged.is_empty();
        match self.copies[..] {
            [wire] if self.constant == 0 && no_more => Some(wire),
            _ => None,
        }
    }
}

impl Circuit {
    pub(in crate::custom) fn new(program: &Program) -> Self {
        let half_len = program.half_len;
        let mut circuit = Self {
            half_len,
            sums: Vec::new(),
        };
        // The bytes of the output, then of the scratch. One is summed only when it is read.
        let mut pending = vec![Sum::default(); 2 * half_len];
        for step in &program.steps {
            let index = circuit.index(step, &mut pending[half_len..]);
            let count = step.table.len() / pending.len();
            for (byte, sum) in pending.iter_mut().enumerate() {
                let at = |i: usize| {
                    if i < count {
                        step.table[2 * half_len * i + byte]
                    } else {
                        0
                    }
                };
                let page = |number: usize| from_fn(|i| at(256 * number + i));
                if step.is_affine(2 * half_len, byte) {
                    sum.constant ^= at(0);
                    for (&wire, first_bit) in index.iter().zip([0, 8]) {
                        let image = |i| if i < count { at(i) ^ at(0) } else { 0 };
                        sum.add_linear(wire, from_fn(|bit| image(1 << (first_bit + bit))));
                    }
                } else if let [index, page_number] = index[..] {
                    let pages = (0..count / 256).map(page).collect();
                    sum.paged.push(Paged {
                        page_number,
                        index,
                        pages,
                    });
                } else {
                    sum.tables.push((index[0], page(0)));
                }
            }
        }
        circuit.sums.extend(pending.into_iter().take(half_len));
        circuit
    }

    fn wire(&mut self, sum: Sum) -> Wire {
        sum.as_wire().unwrap_or_else(|| {
            self.sums.push(sum);
            self.half_len + self.sums.len() - 1
        })
    }

    /// The one or two bytes of a step's index.
    fn index(&mut self, step: &Step, scratch: &mut [Sum]) -> Vec<Wire> {
        let mut index = vec![Sum::default(); step.mask.count_ones().div_ceil(8) as usize];
        let mut place = 0;
        for (byte, mask) in step.mask.to_le_bytes().into_iter().enumerate() {
            if mask == 0 {
                continue;
            }
            let wire = match step.source {
                Source::Input => byte,
                Source::Scratch => {
                    let wire = self.wire(mem::take(&mut scratch[byte]));
                    scratch[byte].copies.push(wire);
                    wire
                }
            };
            let images: [u16; 8] = from_fn(|bit| {
                let selected = mask >> bit & 1;
                let image = if selected == 1 { 1 << place } else { 0 };
                place += selected;
                image
            });
            for (i, sum) in index.iter_mut().enumerate() {
                sum.add_linear(wire, images.map(|image| image.to_le_bytes()[i]));
            }
        }
        index.into_iter().map(|sum| self.wire(sum)).collect()
    }
}
