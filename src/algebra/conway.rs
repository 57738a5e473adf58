//! Conway polynomials, computed from their definition.

use alloc::vec::Vec;

use super::polynomial::{power_modulo, value_modulo};

/// The Conway polynomial of this degree over GF(p).
///
/// Write a candidate as xⁿ − a₁xⁿ⁻¹ + a₂xⁿ⁻² − …. Its root must generate the field's units, and the root's
/// norm in each subfield must be a root of that subfield's Conway polynomial. Of those candidates, take
/// the one with the least (a₁, a₂, …).
pub(crate) fn conway_polynomial(p: u32, degree: u32) -> u32 {
    let order = p.pow(degree);
    let units = order - 1;
    let primes = prime_factors(units);
    // The largest subfields are enough, as they agree with their own subfields.
    let subfields = Vec::from_iter(prime_factors(degree).into_iter().map(|prime| {
        let degree = degree / prime;
        (p.pow(degree) - 1, conway_polynomial(p, degree))
    }));
    let x = p;
    (0..order)
        .map(|rank| order + alternate_signs(rank, p, degree))
        .find(|&modulus| {
            let x_to = |exponent| power_modulo(x, exponent, modulus, p);
            // Modulo a reducible polynomial there are too few units for x to have this order.
            x_to(units) == 1
                && primes.iter().all(|prime| x_to(units / prime) != 1)
                && subfields.iter().all(|&(subfield_units, conway)| {
                    value_modulo(conway, x_to(units / subfield_units), modulus, p) == 0
                })
        })
        .expect("every finite field has a Conway polynomial")
}

/// Negates the first, third, fifth… of `count` base-p digits, counted from the highest.
fn alternate_signs(digits: u32, p: u32, count: u32) -> u32 {
    (1..=count).fold(0, |result, place| {
        let digit = digits / p.pow(count - place) % p;
        result * p
            + if place % 2 == 1 {
                (p - digit) % p
            } else {
                digit
            }
    })
}

fn prime_factors(mut number: u32) -> Vec<u32> {
    let mut primes = Vec::new();
    while let Some(prime) = (2..=number).find(|&prime| number.is_multiple_of(prime)) {
        primes.push(prime);
        while number.is_multiple_of(prime) {
            number /= prime;
        }
    }
    primes
}
