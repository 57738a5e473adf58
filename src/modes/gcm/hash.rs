//! GHASH on carry-less multiplication.
//!
//! A *run* is eight vectors of blocks. Each block is multiplied by its own power of the key, and the
//! sum of a run's products is reduced once.
//!
//! With each block's bytes reversed and the key multiplied by x, GHASH is POLYVAL (RFC 8452,
//! appendix A), whose bits have the order that the instructions want.

use super::key::{HashKey, POWERS};
use crate::{
    backend::{
        Lanes,
        carryless::{Carryless, Lane, Vector},
    },
    primitives::skew::permute,
    standard::{Alongside, Block},
};

const REVERSE: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];
/// The terms x^127 + x^126 + x^121 of the modulus, which also has x^128 and 1.
const MIDDLE_TERMS: u128 = 0xc2 << 120;

/// The entries of the key from a power of H back to the XOR of its halves.
const SUMS_BEFORE: usize = POWERS / 2;

/// A sum of products in each lane, not yet reduced: low + middle · x^64 + high · x^128.
#[derive(Clone, Copy)]
struct Products<C: Carryless> {
    c: C,
    low: Vector<C>,
    middle: Vector<C>,
    high: Vector<C>,
}

impl<C: Carryless> Products<C> {
    #[inline(always)]
    fn zero(c: C) -> Self {
        let zero = c.lanes().splat(0);
        Self {
            c,
            low: zero,
            middle: zero,
            high: zero,
        }
    }

    #[inline(always)]
    fn add(&mut self, factors: [Vector<C>; 2]) {
        for quarter in 0..4 {
            self.add_quarter(quarter, factors);
        }
    }

    /// Adds one of the four products of halves. Between the rounds, this order is 3% faster than others.
    #[inline(always)]
    fn add_quarter(&mut self, quarter: usize, [a, b]: [Vector<C>; 2]) {
        let (c, l) = (self.c, self.c.lanes());
        match quarter {
            0 => self.middle = l.xor(self.middle, c.multiply::<1, 0>(a, b)),
            1 => self.low = l.xor(self.low, c.multiply::<0, 0>(a, b)),
            2 => self.high = l.xor(self.high, c.multiply::<1, 1>(a, b)),
            _ => self.middle = l.xor(self.middle, c.multiply::<0, 1>(a, b)),
        }
    }

    /// Adds a product in three multiplications, given the XOR of `b`'s halves. `middle` also gains
    /// the low and the high product, which [`Products::end_karatsuba`] takes out of the whole sum.
    #[inline(always)]
    fn add_by_karatsuba(&mut self, [a, b]: [Vector<C>; 2], b_sum: Vector<C>) {
        let (c, l) = (self.c, self.c.lanes());
        self.low = l.xor(self.low, c.multiply::<0, 0>(a, b));
        self.high = l.xor(self.high, c.multiply::<1, 1>(a, b));
        self.middle = l.xor(self.middle, c.multiply::<0, 0>(sum_of_halves(c, a), b_sum));
    }

    #[inline(always)]
    fn end_karatsuba(&mut self) {
        self.middle = self.c.lanes().xor3(self.middle, self.low, self.high);
    }

    /// Divides by x^128 in the field: each step adds the multiple of the modulus that clears 64 bits.
    #[inline(always)]
    fn reduce(self) -> Vector<C> {
        let (c, l) = (self.c, self.c.lanes());
        let terms = l.repeat(&(MIDDLE_TERMS >> 64).to_le_bytes());
        let middle = l.xor3(
            self.middle,
            c.swap_halves(self.low),
            c.multiply::<0, 0>(self.low, terms),
        );
        l.xor3(
            self.high,
            c.swap_halves(middle),
            c.multiply::<0, 0>(middle, terms),
        )
    }
}

#[inline(always)]
fn sum_of_halves<C: Carryless>(c: C, x: Vector<C>) -> Vector<C> {
    c.lanes().xor(x, c.swap_halves(x))
}

/// The hash of a message so far.
pub(super) struct Hash<'a, C: Carryless> {
    key: &'a HashKey,
    /// The hash of the runs that have ended, until it is added to the next run's first block.
    state: Lane<C>,
    run: Products<C>,
    /// The blocks and the powers that are being multiplied.
    factors: [Vector<C>; 2],
}

impl<'a, C: Carryless> Hash<'a, C> {
    const VECTOR_LEN: usize = <C::Lanes>::BYTES;
    /// The bytes between two reductions.
    const RUN_LEN: usize = Self::RUN * Self::VECTOR_LEN;

    /// Stores as many powers of `h` as a run has blocks, doubling their number with each pass.
    #[inline(always)]
    pub(super) fn expand_key(c: C, h: Block, key: &mut HashKey) {
        const { assert!(Self::RUN_LEN <= 16 * POWERS) };
        let (l, end) = (c.lanes(), 16 * POWERS);
        let h = u128::from_be_bytes(h);
        let overflow = (h.cast_signed() >> 127).cast_unsigned();
        let h_times_x = h << 1 ^ overflow & (MIDDLE_TERMS | 1);
        let powers = key.0.as_flattened_mut();
        l.store(
            l.repeat(&h_times_x.to_le_bytes()),
            &mut powers[end - Self::VECTOR_LEN..],
        );
        let mut known = 16;
        while known < Self::RUN_LEN {
            let highest = l.repeat(&powers.as_chunks().0[POWERS - known / 16]);
            // While fewer powers are known than a vector holds, its first lanes get wrong values.
            // A later pass overwrites them.
            for vector in 1..=known.div_ceil(Self::VECTOR_LEN) {
                let start = end - vector * Self::VECTOR_LEN;
                let mut product = Products::zero(c);
                product.add([l.load(&powers[start..]), highest]);
                l.store(product.reduce(), &mut powers[start - known..]);
            }
            known *= 2;
        }
        if C::KARATSUBA {
            const { assert!(!C::KARATSUBA || Self::RUN_LEN <= 16 * SUMS_BEFORE) };
            for vector in 1..=Self::RUN {
                let start = end - vector * Self::VECTOR_LEN;
                let sums = sum_of_halves(c, l.load(&powers[start..]));
                l.store(sums, &mut powers[start - 16 * SUMS_BEFORE..]);
            }
        }
    }

    #[inline(always)]
    pub(super) fn new(c: C, key: &'a HashKey) -> Self {
        Self {
            key,
            state: c.lanes().narrow().splat(0),
            run: Products::zero(c),
            factors: [c.lanes().splat(0); 2],
        }
    }

    /// Finds the factors for a vector of the run, which has `remaining` bytes from there to its end.
    #[inline(always)]
    fn prepare(&mut self, blocks: Vector<C>, remaining: usize) {
        let l = self.run.c.lanes();
        let powers = &self.key.0.as_flattened()[16 * POWERS - remaining..];
        self.factors = [permute(l, blocks, &REVERSE), l.load(powers)];
    }

    /// Moves the state into the prepared blocks. After that it is zero until the run ends.
    #[inline(always)]
    fn add_state(&mut self) {
        let (c, l) = (self.run.c, self.run.c.lanes());
        self.factors[0] = l.xor(self.factors[0], c.widen(self.state));
        self.state = l.narrow().splat(0);
    }

    /// Adds the run's next vector.
    #[inline(always)]
    fn add(&mut self, blocks: Vector<C>, remaining: usize) {
        self.prepare(blocks, remaining);
        self.add_state();
        if C::KARATSUBA {
            let sums = &self.key.0.as_flattened()[16 * (POWERS - SUMS_BEFORE) - remaining..];
            self.run
                .add_by_karatsuba(self.factors, self.run.c.lanes().load(sums));
        } else {
            self.run.add(self.factors);
        }
    }

    /// Hashes `data`, padded with zeros to whole blocks, and then `last`, if there is one.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn update(&mut self, mut data: &[u8], last: Option<Block>) {
        let (c, l) = (self.run.c, self.run.c.lanes());
        while let Some((run, rest)) = data.split_at_checked(Self::RUN_LEN) {
            for start in (0..Self::RUN).map(|index| index * Self::VECTOR_LEN) {
                self.add(l.load(&run[start..]), Self::RUN_LEN - start);
            }
            self.end_run();
            data = rest;
        }
        let mut remaining = data.len().next_multiple_of(16);
        let last_joins_run = last.is_some() && remaining < Self::RUN_LEN;
        remaining += 16 * usize::from(last_joins_run);
        if !data.is_empty() {
            while let Some((vector, rest)) = data.split_at_checked(Self::VECTOR_LEN) {
                self.add(l.load(vector), remaining);
                (data, remaining) = (rest, remaining - Self::VECTOR_LEN);
            }
            if !data.is_empty() {
                self.add(l.load_partial(data), remaining);
            }
            if !last_joins_run {
                self.end_run();
            }
        }
        if let Some(last) = last {
            self.add(c.widen(l.narrow().load(&last)), 16);
            self.end_run();
        }
    }

    /// The hash plus `mask`.
    #[inline(always)]
    pub(super) fn tag(&self, mut mask: Block) -> Block {
        let l = self.run.c.lanes().narrow();
        l.store(
            l.xor(permute(l, self.state, &REVERSE), l.load(&mask)),
            &mut mask,
        );
        mask
    }
}

impl<C: Carryless> Alongside for Hash<'_, C> {
    /// On AMD's CPUs a multiplication is microcoded, and four in a row would starve the rounds.
    #[inline(always)]
    fn quarter(&mut self, quarter: usize, step: usize, run: &[u8]) {
        debug_assert!(!C::KARATSUBA);
        if quarter == 0 {
            // From the last vector to the first, which alone must wait for the previous run.
            let remaining = (step + 1) * Self::VECTOR_LEN;
            self.prepare(
                self.run.c.lanes().load(&run[Self::RUN_LEN - remaining..]),
                remaining,
            );
            if remaining == Self::RUN_LEN {
                self.add_state();
            }
        }
        self.run.add_quarter(quarter, self.factors);
    }

    #[inline(always)]
    fn end_run(&mut self) {
        let c = self.run.c;
        if C::KARATSUBA {
            self.run.end_karatsuba();
        }
        self.state = c.sum_lanes(self.run.reduce());
        self.run = Products::zero(c);
    }
}
