//! The family's F on half blocks that lie one after another.

use core::array::from_fn;

#[cfg(vector_backends)]
use crate::backend::Lanes;
#[cfg(vector_backends)]
use crate::primitives::skew::SKEW;
#[cfg(vector_backends)]
use crate::primitives::skew::UNSKEW;
#[cfg(vector_backends)]
use crate::primitives::skew::permute;
use crate::{
    backend::{Backend, Portable, dispatch},
    primitives::packed,
};

/// Four words: one to four half blocks.
pub(super) type Lane = [u8; 16];

/// Adds F(Δ) to L, for half blocks of `HALF` bytes.
pub(super) fn add_f<const HALF: usize>(
    backend: Backend,
    round_key: &[u8],
    delta: &[Lane],
    left: &mut [Lane],
) {
    let (p, q) = round_key[..2 * HALF].split_at(HALF);
    dispatch!(backend, kernel => {
        let (p, q) = (from_fn(|i| p[i % HALF]), from_fn(|i| q[i % HALF]));
        for (left, delta) in left.iter_mut().zip(delta) {
            kernel.add_boxes::<HALF>(delta, &p, &q, left);
        }
    });
}

/// The byte of the boxes' output that byte `i` of F takes: each word takes the next one's.
const fn next_word<const HALF: usize>(i: usize) -> usize {
    i - i % HALF + (i + 4) % HALF
}

trait Boxes: Copy {
    fn add_boxes<const HALF: usize>(self, delta: &Lane, p: &Lane, q: &Lane, left: &mut Lane);
}

impl Boxes for Portable {
    fn add_boxes<const HALF: usize>(self, delta: &Lane, p: &Lane, q: &Lane, left: &mut Lane) {
        let boxes = [0, 1].map(|i| {
            let [delta, p, q] = [delta, p, q].map(|lane| u64::from_le_bytes(lane.as_chunks().0[i]));
            packed::boxes(delta, p, q).to_le_bytes()
        });
        for (i, byte) in left.iter_mut().enumerate() {
            *byte ^= boxes.as_flattened()[next_word::<HALF>(i)];
        }
    }
}

#[cfg(vector_backends)]
impl<L: Lanes> Boxes for L {
    #[inline(always)]
    fn add_boxes<const HALF: usize>(self, delta: &Lane, p: &Lane, q: &Lane, left: &mut Lane) {
        let placement = const {
            let mut indices = [0; 16];
            let mut i = 0;
            while i < 16 {
                indices[i] = UNSKEW[next_word::<HALF>(i)];
                i += 1;
            }
            indices
        };
        let l = self.narrow();
        let skewed = permute(l, l.xor(l.load(delta), l.load(p)), &SKEW);
        let boxes = l.inv_sub_shift(l.sub_shift_mix(skewed, l.load(q)), l.splat(0));
        l.store(l.xor(l.load(left), permute(l, boxes, &placement)), left);
    }
}
