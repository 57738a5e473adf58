//! GF(p^k) by logarithm tables.

use alloc::{string::String, vec, vec::Vec};
use core::fmt;

use super::{
    FieldError,
    conway::conway_polynomial,
    polynomial::{product_modulo, smallest_factor, to_text},
};
use crate::shared::Shared;

/// An element of GF(p^k): the integer whose base-p digits are its coefficients.
pub type Element = u16;

/// A finite field. Clones share their tables.
///
/// Arithmetic never panics. An operand outside the field gives a result outside the field, so the
/// mistake is reported where that result goes into a matrix or a function.
///
/// ```
/// use lai_massey::algebra::Field;
///
/// // In GF(9), 3 is the class of x. Its square depends on the modulus.
/// let (smallest, conway) = (Field::new(9)?, Field::conway(9)?);
/// assert_eq!((smallest.mul(3, 3), conway.mul(3, 3)), (2, 4));
/// assert_eq!(conway.modulus_polynomial(), "x^2 + 2*x + 2");
/// # Ok::<(), lai_massey::algebra::FieldError>(())
/// ```
#[derive(Clone)]
pub struct Field(Shared<Tables>);

struct Tables {
    order: u32,
    characteristic: u32,
    modulus: u32,
    /// Zero gets the logarithm 2(q − 1), so that a product with it lands in the zeros of `powers`.
    logarithms: Vec<u32>,
    /// The generator's powers twice over, so that a sum of logarithms needs no reduction, then zeros.
    powers: Vec<Element>,
}

/// The result for an operand outside the field. Only GF(65536) has this element, and there every
/// operand is inside.
const OUTSIDE: Element = Element::MAX;

impl Field {
    /// The largest order.
    pub const MAX_ORDER: u32 = 1 << 16;

    /// GF(`order`) with the smallest irreducible modulus, which for order 256 is AES's `0x11b`.
    ///
    /// # Errors
    /// If `order` is not a prime power up to [`Self::MAX_ORDER`].
    pub fn new(order: u32) -> Result<Self, FieldError> {
        let p = characteristic_of(order)?;
        let mut modulus = order;
        while smallest_factor(modulus, p).is_some() {
            modulus += 1;
        }
        Ok(Self::tabulate(order, p, modulus))
    }

    /// GF(`order`) modulo its Conway polynomial, as SageMath, Magma, GAP and `galois` make it.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn conway(order: u32) -> Result<Self, FieldError> {
        let p = characteristic_of(order)?;
        Self::with_modulus(order, conway_polynomial(p, order.ilog(p)))
    }

    /// GF(`order`) modulo a monic polynomial, written as elements are.
    ///
    /// # Errors
    /// As [`Self::new`], and if the modulus is reducible or not monic of the field's degree.
    pub fn with_modulus(order: u32, modulus: u32) -> Result<Self, FieldError> {
        let p = characteristic_of(order)?;
        if !(order..2 * order).contains(&modulus) {
            return Err(FieldError::ModulusDegree { modulus, order });
        }
        if let Some(factor) = smallest_factor(modulus, p) {
            return Err(FieldError::Reducible { modulus, factor });
        }
        // Every modulus of degree 1 gives the same arithmetic.
        Ok(Self::tabulate(
            order,
            p,
            if order == p { p } else { modulus },
        ))
    }

    fn tabulate(order: u32, characteristic: u32, modulus: u32) -> Self {
        let units = order as usize - 1;
        let mut powers = Vec::with_capacity(4 * units + 1);
        let mut generator = 0;
        while powers.len() < units {
            generator += 1;
            powers.clear();
            powers.push(1);
            let mut power = generator;
            while power != 1 {
                powers.push(power as Element);
                power = product_modulo(power, generator, modulus, characteristic);
            }
        }
        let mut logarithms = vec![2 * units as u32; units + 1];
        for (exponent, &power) in (0..).zip(&powers) {
            logarithms[usize::from(power)] = exponent;
        }
        powers.extend_from_within(..);
        powers.resize(4 * units + 1, 0);
        Self(Shared::new(Tables {
            order,
            characteristic,
            modulus,
            logarithms,
            powers,
        }))
    }

    /// The number of elements, q = p^k.
    pub fn order(&self) -> u32 {
        self.0.order
    }

    /// The prime p.
    pub fn characteristic(&self) -> u32 {
        self.0.characteristic
    }

    /// The degree k over the prime field.
    pub fn degree(&self) -> u32 {
        self.0.order.ilog(self.0.characteristic)
    }

    /// The modulus, written as elements are.
    pub fn modulus(&self) -> u32 {
        self.0.modulus
    }

    /// The modulus as a polynomial in x, which a Ψ file takes as its `modulus`. It is `x` for a prime
    /// field.
    ///
    /// ```
    /// let field = lai_massey::algebra::Field::new(256)?;
    /// assert_eq!(field.modulus_polynomial(), "x^8 + x^4 + x^3 + x + 1");
    /// # Ok::<(), lai_massey::algebra::FieldError>(())
    /// ```
    pub fn modulus_polynomial(&self) -> String {
        to_text(self.0.modulus, self.0.characteristic, "x")
    }

    /// Whether `a` is an element.
    pub fn contains(&self, a: Element) -> bool {
        u32::from(a) < self.0.order
    }

    /// Every element, from 0 up.
    pub fn elements(&self) -> impl Iterator<Item = Element> + Clone + use<> {
        0..=(self.0.order - 1) as Element
    }

    /// a + b.
    #[inline]
    pub fn add(&self, a: Element, b: Element) -> Element {
        let (p, log) = (self.0.characteristic, &self.0.logarithms);
        if !self.contains(a.max(b)) {
            OUTSIDE
        } else if p == 2 || a == 0 {
            a ^ b
        } else if p == self.0.order {
            let sum = u32::from(a) + u32::from(b);
            (if sum < p { sum } else { sum - p }) as Element
        } else {
            // a + b = a(b/a + 1), and adding 1 changes the lowest digit alone.
            let exponent = log[usize::from(b)] + self.0.order - 1 - log[usize::from(a)];
            let next = u32::from(self.0.powers[exponent as usize]) + 1;
            self.mul(a, (if next % p == 0 { next - p } else { next }) as Element)
        }
    }

    /// −a.
    #[inline]
    pub fn neg(&self, a: Element) -> Element {
        self.mul(a, (self.0.characteristic - 1) as Element)
    }

    /// a − b.
    #[inline]
    pub fn sub(&self, a: Element, b: Element) -> Element {
        self.add(
            a,
            if self.0.characteristic == 2 {
                b
            } else {
                self.neg(b)
            },
        )
    }

    /// ab.
    #[inline]
    pub fn mul(&self, a: Element, b: Element) -> Element {
        let log = &self.0.logarithms;
        match (log.get(usize::from(a)), log.get(usize::from(b))) {
            (Some(a), Some(b)) => self.0.powers[(a + b) as usize],
            _ => OUTSIDE,
        }
    }

    /// 1/a, or `None` if `a` is zero or outside the field.
    pub fn inv(&self, a: Element) -> Option<Element> {
        (a != 0 && self.contains(a)).then(|| self.reciprocal(a))
    }

    /// a to a power, with 0^0 = 1.
    pub fn pow(&self, a: Element, exponent: u64) -> Element {
        let units = u64::from(self.0.order - 1);
        match self.0.logarithms.get(usize::from(a)) {
            None => OUTSIDE,
            Some(_) if a == 0 => Element::from(exponent == 0),
            Some(&log) => self.0.powers[(u64::from(log) * (exponent % units) % units) as usize],
        }
    }

    /// The absolute trace a + a^p + … + a^(p^(k − 1)), which lies in the prime field.
    pub fn trace(&self, a: Element) -> Element {
        let (p, mut conjugate, mut sum) = (self.0.characteristic.into(), a, 0);
        for _ in 0..self.degree() {
            sum = self.add(sum, conjugate);
            conjugate = self.pow(conjugate, p);
        }
        sum
    }

    /// 1/a for an `a` known not to be zero.
    pub(crate) fn reciprocal(&self, a: Element) -> Element {
        self.pow(a, u64::from(self.0.order - 2))
    }

    /// sum += factor · vector.
    #[inline]
    pub(crate) fn add_multiple(&self, sum: &mut [Element], factor: Element, vector: &[Element]) {
        if factor == 0 {
            return;
        }
        let (p, logarithms) = (self.0.characteristic, &self.0.logarithms[..]);
        let multiples = &self.0.powers[logarithms[usize::from(factor)] as usize..];
        let times = |term: Element| multiples[logarithms[usize::from(term)] as usize];
        let pairs = sum.iter_mut().zip(vector);
        match (p, factor) {
            (2, 1) => pairs.for_each(|(sum, term)| *sum ^= term),
            (2, _) => pairs.for_each(|(sum, &term)| *sum ^= times(term)),
            _ if p == self.0.order => pairs.for_each(|(sum, &term)| {
                *sum = ((u32::from(*sum) + u32::from(factor) * u32::from(term)) % p) as Element;
            }),
            _ => pairs
                .filter(|(_, term)| **term != 0)
                .for_each(|(sum, &term)| *sum = self.add(*sum, times(term))),
        }
    }

    /// difference −= vector.
    #[inline]
    pub(crate) fn subtract(&self, difference: &mut [Element], vector: &[Element]) {
        self.add_multiple(difference, self.neg(1), vector);
    }

    /// q^dimension, or `u64::MAX` if that is larger.
    pub(crate) fn points(&self, dimension: usize) -> u64 {
        u64::from(self.0.order).saturating_pow(dimension.min(64) as u32)
    }

    /// A point's index in a table: y1 + q·y2 + ….
    #[inline]
    pub(crate) fn index_of(&self, point: impl DoubleEndedIterator<Item = Element>) -> usize {
        point.rfold(0, |index, y| index * self.0.order as usize + usize::from(y))
    }

    /// The coordinates of the point with this index, followed by endless zeros.
    pub(crate) fn point_at(&self, mut index: usize) -> impl Iterator<Item = Element> + use<> {
        let q = self.0.order as usize;
        core::iter::repeat_with(move || {
            let coordinate = index % q;
            index /= q;
            coordinate as Element
        })
    }

    /// Counts a point up by one, like an odometer whose wheels are `coordinates`, fastest first.
    ///
    /// Gives the position in `coordinates` of the last one changed, or `None` on wrapping to zero.
    #[inline]
    pub(crate) fn advance(&self, point: &mut [Element], coordinates: &[usize]) -> Option<usize> {
        coordinates.iter().position(|&i| {
            let next = u32::from(point[i]) + 1;
            point[i] = if next < self.0.order {
                next as Element
            } else {
                0
            };
            point[i] != 0
        })
    }
}

pub(crate) fn characteristic_of(order: u32) -> Result<u32, FieldError> {
    if order > Field::MAX_ORDER {
        return Err(FieldError::TooLarge { order });
    }
    (2..=order)
        .find(|&p| order.is_multiple_of(p))
        .filter(|&p| p.pow(order.ilog(p)) == order)
        .ok_or(FieldError::NotPrimePower { order })
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        (self.order(), self.modulus()) == (other.order(), other.modulus())
    }
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.order())
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} modulo {}", self.modulus())
    }
}
