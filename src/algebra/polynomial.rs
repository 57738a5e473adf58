//! Polynomials over GF(p), each written as the integer whose base-p digits are its coefficients.

use alloc::{format, string::String, vec::Vec};

/// Room for the product of two elements of the largest field.
type Coefficients = [u32; 32];

/// The coefficients from the constant up, and how many there are.
fn unpack(mut polynomial: u32, p: u32) -> (Coefficients, usize) {
    let (mut coefficients, mut len) = ([0; 32], 0);
    while polynomial > 0 {
        coefficients[len] = polynomial % p;
        polynomial /= p;
        len += 1;
    }
    (coefficients, len)
}

fn remainder(dividend: &mut [u32], monic: u32, p: u32) -> u32 {
    let (divisor, len) = unpack(monic, p);
    for top in (len - 1..dividend.len()).rev() {
        if dividend[top] != 0 {
            let factor = p - dividend[top];
            for (digit, term) in dividend[top + 1 - len..=top].iter_mut().zip(divisor) {
                *digit = (*digit + factor * term) % p;
            }
        }
    }
    dividend.iter().rev().fold(0, |sum, digit| sum * p + digit)
}

pub(super) fn product_modulo(a: u32, b: u32, modulus: u32, p: u32) -> u32 {
    let ((a, a_len), (b, b_len)) = (unpack(a, p), unpack(b, p));
    let mut product: Coefficients = [0; 32];
    for (shift, factor) in b[..b_len].iter().enumerate() {
        for (digit, term) in product[shift..].iter_mut().zip(&a[..a_len]) {
            *digit = (*digit + factor * term) % p;
        }
    }
    remainder(&mut product[..a_len + b_len], modulus, p)
}

pub(super) fn power_modulo(base: u32, exponent: u32, modulus: u32, p: u32) -> u32 {
    (0..u32::BITS - exponent.leading_zeros()).rfold(1, |power, bit| {
        let square = product_modulo(power, power, modulus, p);
        match exponent >> bit & 1 {
            0 => square,
            _ => product_modulo(square, base, modulus, p),
        }
    })
}

/// The value of `polynomial` at another polynomial, by Horner's rule.
pub(super) fn value_modulo(polynomial: u32, at: u32, modulus: u32, p: u32) -> u32 {
    let (coefficients, len) = unpack(polynomial, p);
    coefficients[..len].iter().rfold(0, |value, coefficient| {
        let value = product_modulo(value, at, modulus, p);
        // A constant changes the lowest digit alone.
        value - value % p + (value + coefficient) % p
    })
}

/// The smallest monic proper factor, or `None` for an irreducible polynomial.
pub(super) fn smallest_factor(polynomial: u32, p: u32) -> Option<u32> {
    let (coefficients, len) = unpack(polynomial, p);
    (1..=(len as u32 - 1) / 2)
        .flat_map(|degree| p.pow(degree)..2 * p.pow(degree))
        .find(|&monic| {
            let mut dividend = coefficients;
            remainder(&mut dividend[..len], monic, p) == 0
        })
}

/// As people write it, highest power first: `x^2 + 2*x + 2`.
pub(crate) fn to_text(polynomial: u32, p: u32, variable: &str) -> String {
    let (coefficients, len) = unpack(polynomial, p);
    let terms = (0..len).rev().filter_map(|degree| {
        Some(match (coefficients[degree], degree) {
            (0, _) => return None,
            (coefficient, 0) => format!("{coefficient}"),
            (1, 1) => variable.into(),
            (1, _) => format!("{variable}^{degree}"),
            (coefficient, 1) => format!("{coefficient}*{variable}"),
            (coefficient, _) => format!("{coefficient}*{variable}^{degree}"),
        })
    });
    match polynomial {
        0 => "0".into(),
        _ => Vec::from_iter(terms).join(" + "),
    }
}
