//! A list of linear forms in up to 128 unknown bytes, with substitutions that can be taken back.

use alloc::vec::Vec;

use crate::algebra::{Element, Field};

/// The unknowns that a form has room for.
pub(super) const UNKNOWNS: usize = u128::BITS as usize;

/// Logarithms in a field of characteristic 2 and at most 256 elements.
#[derive(Clone, Debug)]
pub(super) struct Logarithms {
    /// The nonzero elements.
    units: usize,
    logarithms: [u8; 256],
    /// Long enough for the sum of two logarithms.
    powers: [u8; 512],
}

impl Logarithms {
    pub(super) fn of(field: &Field) -> Self {
        let units = field.order() as usize - 1;
        let generates = |&g: &Element| (1..units as u64).all(|i| field.pow(g, i) != 1);
        let generator = field.elements().skip(1).find(generates);
        let generator = generator.expect("a finite field has a generator");
        let powers = core::array::from_fn(|i| field.pow(generator, i as u64) as u8);
        let mut logarithms = [0; 256];
        (0..units).for_each(|i| logarithms[usize::from(powers[i])] = i as u8);
        Self {
            units,
            logarithms,
            powers,
        }
    }

    #[inline]
    fn log(&self, nonzero: u8) -> u8 {
        self.logarithms[usize::from(nonzero)]
    }

    /// The product of the elements with these logarithms.
    #[inline]
    fn product(&self, a: u8, b: u8) -> u8 {
        self.powers[usize::from(a) + usize::from(b)]
    }

    /// The logarithm of a/b.
    #[inline]
    fn log_of_quotient(&self, a: u8, b: u8) -> u8 {
        let (a, b) = (usize::from(self.log(a)), usize::from(self.log(b)));
        (if a < b { a + self.units - b } else { a - b }) as u8
    }
}

/// A moment to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    forms: usize,
    old_supports: usize,
    old_coefficients: usize,
}

/// Forms are named by their place in the list. Most have few unknowns, so the work goes by those.
pub(super) struct Forms<'a> {
    /// `None` if all coefficients are 0 or 1. The supports then say everything, which is faster.
    field: Option<&'a Logarithms>,
    /// For each form, a bit for each unknown whose coefficient is not zero.
    supports: Vec<u128>,
    /// [`UNKNOWNS`] for each form. It never shrinks, and is zero past the last form.
    coefficients: Vec<u8>,
    /// What substitutions have overwritten, and where.
    old_supports: Vec<(usize, u128)>,
    old_coefficients: Vec<(u32, u8)>,
    /// Grows with the time spent, by about one for each nanosecond, and is the same on every machine.
    pub(super) work: u64,
}

impl<'a> Forms<'a> {
    pub(super) fn new(field: Option<&'a Logarithms>) -> Self {
        Self {
            field,
            supports: Vec::new(),
            coefficients: Vec::new(),
            old_supports: Vec::new(),
            old_coefficients: Vec::new(),
            work: 0,
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.supports.len()
    }

    /// A bit for each unknown that occurs in the form.
    #[inline]
    pub(super) fn support(&self, form: usize) -> u128 {
        self.supports[form]
    }

    #[inline]
    pub(super) fn is_zero(&self, form: usize) -> bool {
        self.supports[form] == 0
    }

    pub(super) fn coefficient(&self, form: usize, unknown: usize) -> u8 {
        match self.field {
            Some(_) => self.coefficients[UNKNOWNS * form + unknown],
            None => (self.supports[form] >> unknown & 1) as u8,
        }
    }

    /// Appends the sum of the unknowns whose bits are set.
    #[inline]
    pub(super) fn push(&mut self, unknowns: u128) {
        let start = UNKNOWNS * self.len();
        self.supports.push(unknowns);
        self.work += 8;
        if self.field.is_some() {
            if self.coefficients.len() == start {
                self.coefficients.resize(start + UNKNOWNS, 0);
            }
            set_bits(unknowns).for_each(|unknown| self.coefficients[start + unknown] = 1);
        }
    }

    /// Adds a multiple of an earlier form to the last one, which must be newer than every mark.
    #[inline]
    pub(super) fn add_to_last(&mut self, factor: u8, form: usize) {
        let last = self.len() - 1;
        match self.field {
            _ if factor == 0 => {}
            None => self.supports[last] ^= self.supports[form],
            Some(field) => {
                let mut support = self.supports[last] | self.supports[form];
                for unknown in set_bits(self.supports[form]) {
                    let term = field.log(self.coefficients[UNKNOWNS * form + unknown]);
                    let sum = &mut self.coefficients[UNKNOWNS * last + unknown];
                    *sum ^= field.product(field.log(factor), term);
                    if *sum == 0 {
                        support ^= 1 << unknown;
                    }
                    self.work += 6;
                }
                self.supports[last] = support;
            }
        }
    }

    /// Adds Σ `factors[i]` · (form `first` + i) to the last form.
    #[inline]
    pub(super) fn add_row_to_last(&mut self, factors: &[u8], first: usize) {
        for (i, &factor) in factors.iter().enumerate() {
            self.add_to_last(factor, first + i);
        }
    }

    /// Solves "`equation` = 0" for one of its unknowns, and substitutes that in each form from `first` on.
    ///
    /// It shows `allows_zero` each form that becomes zero. If that refuses one, it stops half way and
    /// gives false, and the caller must [`undo`](Self::undo).
    #[inline]
    pub(super) fn substitute(
        &mut self,
        equation: usize,
        unknown: usize,
        first: usize,
        mut allows_zero: impl FnMut(usize) -> bool,
    ) -> bool {
        let (bit, added) = (1 << unknown, self.supports[equation]);
        // Each unknown of the equation, and the logarithm of its coefficient over that of `unknown`.
        let (mut terms, mut count) = ([(0, 0); UNKNOWNS], 0);
        if let Some(field) = self.field {
            let row = &self.coefficients[UNKNOWNS * equation..][..UNKNOWNS];
            for other in set_bits(added) {
                terms[count] = (other as u8, field.log_of_quotient(row[other], row[unknown]));
                count += 1;
            }
        }
        self.work += (32 + self.len() - first) as u64;
        for form in first..self.len() {
            let old = self.supports[form];
            if old & bit == 0 {
                continue;
            }
            self.old_supports.push((form, old));
            self.work += 6 + 3 * count as u64;
            self.supports[form] = match self.field {
                None => old ^ added,
                Some(field) => (old | added) ^ self.cancel(field, form, unknown, &terms[..count]),
            };
            if self.is_zero(form) && !allows_zero(form) {
                return false;
            }
        }
        true
    }

    /// Adds the multiple of `terms` that removes `unknown` from a form. Gives all unknowns that it removed.
    #[inline]
    fn cancel(
        &mut self,
        field: &Logarithms,
        form: usize,
        unknown: usize,
        terms: &[(u8, u8)],
    ) -> u128 {
        let start = UNKNOWNS * form;
        let row = &mut self.coefficients[start..][..UNKNOWNS];
        let (factor, mut removed) = (field.log(row[unknown]), [0u64; 2]);
        self.old_coefficients
            .extend(terms.iter().map(|&(other, term)| {
                let other = usize::from(other) % UNKNOWNS;
                let old = row[other];
                row[other] ^= field.product(factor, term);
                removed[other / 64] |= u64::from(row[other] == 0) << (other % 64);
                ((start + other) as u32, old)
            }));
        u128::from(removed[1]) << 64 | u128::from(removed[0])
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark {
            forms: self.len(),
            old_supports: self.old_supports.len(),
            old_coefficients: self.old_coefficients.len(),
        }
    }

    /// Takes back every substitution and every new form since `mark`.
    pub(super) fn undo(&mut self, mark: Mark) {
        for &(form, old) in self.old_supports[mark.old_supports..].iter().rev() {
            self.supports[form] = old;
        }
        for &(place, old) in self.old_coefficients[mark.old_coefficients..].iter().rev() {
            self.coefficients[place as usize] = old;
        }
        if self.field.is_some() && mark.forms < self.len() {
            self.coefficients[UNKNOWNS * mark.forms..UNKNOWNS * self.supports.len()].fill(0);
        }
        self.old_supports.truncate(mark.old_supports);
        self.old_coefficients.truncate(mark.old_coefficients);
        self.supports.truncate(mark.forms);
    }
}

/// The positions of the set bits, lowest first.
#[inline]
pub(super) fn set_bits(mut bits: u128) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}
