//! The parts of an expression that are not sums, each packed into one array of 16-bit words.
//!
//! A tree with an allocation for each node would take up to forty times as much memory as its text.
//!
//! ```text
//! atom     = VARIABLE index | PRODUCT operands | POWER sum exponent
//!          | CALL map-high map-low operands | TRACE sum
//! operands = (repeats sum)* END
//! sum      = constant (atom factor)* END
//! ```

use alloc::{boxed::Box, vec, vec::Vec};

use crate::algebra::{Element, Field};

const END: u16 = 0;
/// The `repeats` of a call's argument. Only a product's factors can have more.
const ONCE: u16 = 1;

const VARIABLE: u16 = 1;
const PRODUCT: u16 = 2;
const POWER: u16 = 3;
const CALL: u16 = 4;
const TRACE: u16 = 5;

/// What a trace counts for in [`Atom::variables_and_size`]: it is a sum of up to 16 powers.
const TRACE_SIZE: u64 = 16;

/// A variable, a product, a power, a call of a named map or a trace.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Atom(Box<[u16]>);

/// A constant plus multiples of atoms, packed to go inside an [`Atom`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PackedSum(Vec<u16>);

/// The factors of a product or the arguments of a call.
#[derive(Default)]
pub(super) struct Operands(Vec<u16>);

impl Operands {
    pub(super) fn push(&mut self, operand: &PackedSum, mut repeats: usize) {
        while repeats > 0 {
            let now = u16::try_from(repeats).unwrap_or(u16::MAX);
            self.0.push(now);
            self.0.extend(&operand.0);
            repeats -= usize::from(now);
        }
    }
}

impl PackedSum {
    pub(super) fn new(constant: Element) -> Self {
        Self(vec![constant, END])
    }

    pub(super) fn multiple_of(atom: &Atom, factor: Element) -> Self {
        Self([&[0], &*atom.0, &[factor, END]].concat())
    }

    pub(super) fn add(&mut self, atom: &Atom, factor: Element) {
        self.0.pop();
        self.0.reserve(atom.0.len() + 2);
        self.0.extend(&atom.0);
        self.0.extend([factor, END]);
    }

    pub(super) fn evaluate(
        &self,
        field: &Field,
        maps: &[Vec<Element>],
        point: &[Element],
    ) -> Element {
        Evaluator { field, maps, point }.sum(&mut Words(&self.0))
    }
}

impl Atom {
    fn from_parts(parts: &[&[u16]]) -> Self {
        Self(parts.concat().into())
    }

    pub(super) fn variable(index: usize) -> Self {
        Self([VARIABLE, index as u16].into())
    }

    pub(super) fn product(factors: &Operands) -> Self {
        Self::from_parts(&[&[PRODUCT], &factors.0, &[END]])
    }

    pub(super) fn power(base: &PackedSum, exponent: u16) -> Self {
        Self::from_parts(&[&[POWER], &base.0, &[exponent]])
    }

    /// `map` is a position among the function's named maps.
    pub(super) fn call(map: usize, arguments: &Operands) -> Self {
        Self::from_parts(&[
            &[CALL, (map >> 16) as u16, map as u16],
            &arguments.0,
            &[END],
        ])
    }

    pub(super) fn trace(argument: &PackedSum) -> Self {
        Self::from_parts(&[&[TRACE], &argument.0])
    }

    pub(super) fn as_variable(&self) -> Option<usize> {
        (self.0[0] == VARIABLE).then(|| self.0[1].into())
    }

    pub(super) fn called_map(&self) -> Option<usize> {
        (self.0[0] == CALL).then(|| Words(&self.0[1..]).map())
    }

    pub(super) fn is_trace(&self) -> bool {
        self.0[0] == TRACE
    }

    /// The exponent, if the atom is a power.
    pub(super) fn exponent_mut(&mut self) -> Option<&mut u16> {
        match &mut *self.0 {
            [POWER, .., exponent] => Some(exponent),
            _ => None,
        }
    }

    pub(super) fn evaluate(
        &self,
        field: &Field,
        maps: &[Vec<Element>],
        point: &[Element],
    ) -> Element {
        Evaluator { field, maps, point }.atom(&mut Words(&self.0))
    }

    /// The variables that appear, in order, and the number of atoms inside, which estimates the cost of
    /// an evaluation.
    pub(super) fn variables_and_size(&self) -> (Vec<usize>, u64) {
        let mut variables = Vec::new();
        let size = Words(&self.0).skip_atom(&mut |variable| {
            if let Err(place) = variables.binary_search(&variable) {
                variables.insert(place, variable);
            }
        });
        (variables, size)
    }

    /// If the atom is a function of one sum alone, in which `variable` appears just once and linearly:
    /// that sum, and the variable's factor in it.
    pub(super) fn sole_argument(&self, variable: usize) -> Option<(PackedSum, Element)> {
        let mut atom = &*self.0;
        loop {
            let sum = match atom {
                [POWER, sum @ .., _] | [TRACE, sum @ ..] => sum,
                [CALL, _, _, ONCE, arguments @ .., END] => arguments,
                _ => return None,
            };
            let (mut words, mut summands, mut uses) = (Words(&sum[1..]), 0, Vec::new());
            while !words.take_end() {
                let (start, mut is_used) = (words.0, false);
                words.skip_atom(&mut |other| is_used |= other == variable);
                let (inner, factor) = (&start[..start.len() - words.0.len()], words.take());
                uses.extend(is_used.then_some((inner, factor)));
                summands += 1;
            }
            match uses[..] {
                // The call has a second argument.
                _ if !words.0.is_empty() => return None,
                [([VARIABLE, _], factor)] => return Some((PackedSum(sum.to_vec()), factor)),
                [(inner, _)] if summands == 1 => atom = inner,
                _ => return None,
            }
        }
    }
}

/// The words of an atom that are still to be read.
struct Words<'a>(&'a [u16]);

impl Words<'_> {
    #[inline]
    fn take(&mut self) -> u16 {
        let word = self.0[0];
        self.0 = &self.0[1..];
        word
    }

    #[inline]
    fn take_end(&mut self) -> bool {
        self.0[0] == END && self.take() == END
    }

    fn map(&mut self) -> usize {
        usize::from(self.take()) << 16 | usize::from(self.take())
    }

    /// Reads past one atom, calls `visit` for each variable in it, and returns its size.
    fn skip_atom(&mut self, visit: &mut impl FnMut(usize)) -> u64 {
        let mut size = 1;
        match self.take() {
            VARIABLE => visit(self.take().into()),
            TRACE => size = TRACE_SIZE + self.skip_sum(visit),
            POWER => {
                size += self.skip_sum(visit);
                self.take();
            }
            kind => {
                if kind == CALL {
                    self.map();
                }
                while !self.take_end() {
                    size += u64::from(self.take()) * self.skip_sum(visit);
                }
            }
        }
        size
    }

    fn skip_sum(&mut self, visit: &mut impl FnMut(usize)) -> u64 {
        let mut size = 0;
        self.take();
        while !self.take_end() {
            size += self.skip_atom(visit);
            self.take();
        }
        size
    }
}

struct Evaluator<'a> {
    field: &'a Field,
    maps: &'a [Vec<Element>],
    point: &'a [Element],
}

impl Evaluator<'_> {
    fn atom(&self, words: &mut Words<'_>) -> Element {
        let field = self.field;
        match words.take() {
            VARIABLE => self.point[usize::from(words.take())],
            POWER => field.pow(self.sum(words), words.take().into()),
            TRACE => field.trace(self.sum(words)),
            PRODUCT => {
                let mut product = 1;
                while !words.take_end() {
                    let factor = match (words.take(), self.sum(words)) {
                        (ONCE, factor) => factor,
                        (repeats, factor) => field.pow(factor, repeats.into()),
                    };
                    product = field.mul(product, factor);
                }
                product
            }
            _ => {
                let (map, mut index, mut stride) = (words.map(), 0, 1);
                while words.take() == ONCE {
                    index += stride * usize::from(self.sum(words));
                    stride *= field.order() as usize;
                }
                self.maps[map][index]
            }
        }
    }

    #[inline]
    fn sum(&self, words: &mut Words<'_>) -> Element {
        // Most operands are one variable.
        if let [0, VARIABLE, index, 1, END, rest @ ..] = words.0 {
            words.0 = rest;
            return self.point[usize::from(*index)];
        }
        let mut sum = words.take();
        while !words.take_end() {
            let multiple = self.field.mul(self.atom(words), words.take());
            sum = self.field.add(sum, multiple);
        }
        sum
    }
}
