//! B on bitsliced bytes, and the transposition that slices them.

use super::circuit;
use crate::backend::plane::Plane;

/// Bytes as one plane for each bit, the least significant first.
pub(crate) type Sliced<P> = [P; 8];

/// `operation` on each pair of planes. Unlike `array::from_fn`, this is always inlined.
#[inline(always)]
pub(crate) fn zip<P: Plane>(
    mut a: Sliced<P>,
    b: &Sliced<P>,
    operation: impl Fn(P, P) -> P,
) -> Sliced<P> {
    for bit in 0..8 {
        a[bit] = operation(a[bit], b[bit]);
    }
    a
}

/// `S⁻¹(MC(S(x)) + q)`, which is B of words that already carry p.
///
/// `next` and `opposite` give each byte the one that is one or two places further on in its word.
#[inline(always)]
pub(crate) fn mix_box<P: Plane>(
    x: &Sliced<P>,
    q: &Sliced<P>,
    next: impl Fn(P) -> P,
    opposite: impl Fn(P) -> P,
) -> Sliced<P> {
    // MixColumns takes byte a, followed by b, c and d, to 2(a + b) + b + (c + d).
    let mut mixed = circuit::forward(*x);
    let mut pairs = mixed;
    for bit in 0..8 {
        let b = next(mixed[bit]);
        pairs[bit] = mixed[bit] ^ b;
        mixed[bit] = b ^ opposite(pairs[bit]) ^ q[bit];
    }
    let [p0, p1, p2, p3, p4, p5, p6, carry] = pairs;
    let doubled = [carry, p0 ^ carry, p1, p2 ^ carry, p3 ^ carry, p4, p5, p6];
    circuit::inverse(zip(mixed, &doubled, P::bitxor))
}

/// In each byte position, swaps bit b of `x[k]` with bit k of `x[b]`. That turns eight registers of
/// bytes into planes, and back.
#[inline(always)]
pub(crate) fn transpose<P: Plane>(x: &mut [P; 8]) {
    #[inline(always)]
    fn swap_bits<const DISTANCE: i32, P: Plane>(x: &mut [P; 8], mask: u8, rows: [usize; 4]) {
        for low in rows {
            let high = low + DISTANCE as usize;
            let change = (x[low].shift_down::<DISTANCE>() ^ x[high]) & P::splat(mask);
            x[low] = x[low] ^ change.shift_up::<DISTANCE>();
            x[high] = x[high] ^ change;
        }
    }
    swap_bits::<1, P>(x, 0x55, [0, 2, 4, 6]);
    swap_bits::<2, P>(x, 0x33, [0, 1, 4, 5]);
    swap_bits::<4, P>(x, 0x0f, [0, 1, 2, 3]);
}
