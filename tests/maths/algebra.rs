//! Fields and matrices.

use lai_massey::algebra::{Element, Field, FieldError, Matrix, MatrixError};

use crate::support::{Random, all_points, gf, rows};

/// The sum and the product by schoolbook arithmetic on the digits.
fn by_digits(field: &Field, a: Element, b: Element) -> (Element, Element) {
    let (p, k) = (u64::from(field.characteristic()), field.degree());
    let digits = |value: u32| Vec::from_iter((0..k).map(|i| u64::from(value) / p.pow(i) % p));
    let pack =
        |digits: &[u64]| digits.iter().rfold(0, |value, digit| value * p + digit % p) as Element;
    let (a, b, modulus) = (digits(a.into()), digits(b.into()), digits(field.modulus()));
    let mut product = vec![0; a.len()];
    for factor in b.iter().rev() {
        product.rotate_right(1);
        let overflow = std::mem::take(&mut product[0]);
        for (i, digit) in product.iter_mut().enumerate() {
            *digit = (*digit + (p - overflow) * modulus[i] + factor * a[i]) % p;
        }
    }
    (
        pack(&Vec::from_iter(a.iter().zip(&b).map(|(a, b)| a + b))),
        pack(&product),
    )
}

#[test]
fn arithmetic_is_that_of_polynomials_in_every_extension_field_and_some_prime_ones() {
    let primes = (2..256u32).filter(|&p| (2..p).all(|d| p % d != 0));
    let powers = primes.flat_map(|p| (1..=65536u32.ilog(p)).map(move |k| p.pow(k)));
    for order in powers.chain([257, 32771, 65521]) {
        let field = gf(order);
        assert_eq!(field.characteristic().pow(field.degree()), order);
        let mut random = Random::new(&field, 1);
        for _ in 0..200 {
            let (a, b) = (random.element(), random.element());
            assert_eq!(
                (field.add(a, b), field.mul(a, b)),
                by_digits(&field, a, b),
                "{field}"
            );
            assert_eq!(field.add(field.sub(a, b), b), a);
            assert_eq!(field.add(a, field.neg(a)), 0);
            assert_eq!(
                field.inv(a).map(|inverse| field.mul(a, inverse)),
                (a != 0).then_some(1)
            );
            assert_eq!(field.pow(a, 3), field.mul(a, field.mul(a, a)));
            assert_eq!((field.pow(a, 0), field.pow(a, order.into())), (1, a));
        }
    }
}

#[test]
fn default_moduli_are_the_smallest_irreducible() {
    let moduli = [4, 8, 9, 16, 256, 65536].map(|order| gf(order).modulus());
    assert_eq!(moduli, [0b111, 0b1011, 10, 0x13, 0x11b, 0x1002b]);
}

#[test]
fn conway_polynomials_are_those_that_galois_lists() {
    for (order, modulus) in [
        (16, 19),
        (64, 91),
        (256, 285),
        (4096, 4331),
        (32768, 32821),
        (65536, 65581),
        (9, 17),
        (81, 137),
        (729, 908),
        (59049, 61160),
        (25, 47),
        (15625, 16777),
        (49, 94),
        (28561, 29226),
        (63001, 123749),
    ] {
        assert_eq!(
            Field::conway(order).unwrap().modulus(),
            modulus,
            "GF({order})"
        );
    }
    assert_eq!(Field::conway(65521), Field::new(65521));
    assert_eq!(
        Field::conway(6),
        Err(FieldError::NotPrimePower { order: 6 })
    );
}

#[test]
fn every_modulus_reads_back_from_its_polynomial() {
    for order in [2, 7, 16, 27, 25] {
        for field in (order..2 * order).flat_map(|modulus| Field::with_modulus(order, modulus)) {
            let text = field.modulus_polynomial();
            assert_eq!(
                Field::parse(&field.to_string(), Some(&text)),
                Ok(field),
                "{text}"
            );
        }
    }
}

#[test]
fn exactly_the_irreducible_moduli_are_accepted() {
    // Gauss's count of the monic irreducible polynomials.
    for (order, count) in [(16, 3), (256, 30), (81, 18), (125, 40), (7, 7)] {
        let fields = (0..3 * order).filter_map(|modulus| Field::with_modulus(order, modulus).ok());
        let agree = |field: &Field| field.mul(5, 6) == by_digits(field, 5, 6).1;
        assert_eq!(fields.inspect(|field| assert!(agree(field))).count(), count);
    }
    assert_eq!(
        Field::with_modulus(4, 5),
        Err(FieldError::Reducible {
            modulus: 5,
            factor: 3
        })
    );
    assert_eq!(
        Field::with_modulus(4, 11),
        Err(FieldError::ModulusDegree {
            modulus: 11,
            order: 4
        })
    );
}

#[test]
fn other_orders_are_refused() {
    for order in [0, 1, 6, 100, 65535] {
        assert_eq!(Field::new(order), Err(FieldError::NotPrimePower { order }));
    }
    for order in [65537, u32::MAX] {
        assert_eq!(
            Field::with_modulus(order, 3),
            Err(FieldError::TooLarge { order })
        );
    }
}

#[test]
fn an_operand_outside_the_field_gives_a_result_outside_it() {
    for field in [2, 7, 9, 256, 65521].map(gf) {
        let bad = field.order() as Element;
        let results = [
            field.add(bad, bad),
            field.sub(1, bad),
            field.mul(0, bad),
            field.neg(bad),
            field.pow(bad, 0),
        ];
        assert!(results.iter().all(|&result| !field.contains(result)));
        assert_eq!(field.inv(bad), None);
    }
}

fn by_cofactors(field: &Field, rows: &[Vec<Element>]) -> Element {
    let Some((top, rest)) = rows.split_first() else {
        return 1;
    };
    (0..top.len()).rfold(0, |sum, j| {
        let minor = Vec::from_iter(rest.iter().map(|row| [&row[..j], &row[j + 1..]].concat()));
        field.sub(field.mul(top[j], by_cofactors(field, &minor)), sum)
    })
}

#[test]
fn rank_kernel_determinant_and_inverse_match_their_definitions() {
    for field in [2, 3, 4, 5, 9].map(gf) {
        let mut random = Random::new(&field, 2);
        for _ in 0..150 {
            let (height, width) = (random.rng.usize(1..5), random.rng.usize(1..5));
            let matrix = random.matrix(height, width);
            let is_null = |x: &[Element]| matrix.apply(x).unwrap() == vec![0; height];
            let null_points = all_points(&field, width)
                .iter()
                .filter(|x| is_null(x))
                .count();
            let (nullity, kernel) = (
                null_points.ilog(field.order() as usize) as usize,
                matrix.kernel(),
            );
            assert_eq!(
                (matrix.rank(), kernel.height(), kernel.rank()),
                (width - nullity, nullity, nullity)
            );
            assert!(kernel.rows().all(is_null));

            let square = random.matrix(width, width);
            let determinant = by_cofactors(&field, &Vec::from_iter(square.rows().map(Vec::from)));
            assert_eq!(square.determinant(), Ok(determinant));
            match square.inverse() {
                Ok(inverse) => assert_eq!(inverse.mul(&square), Matrix::identity(&field, width)),
                Err(error) => assert_eq!(
                    (determinant, error),
                    (
                        0,
                        MatrixError::Singular {
                            rank: square.rank()
                        }
                    )
                ),
            }
        }
    }
}

#[test]
fn bad_matrices_are_refused_with_the_place() {
    let field = gf(3);
    let wide = rows(&field, &[&[1, 2]]);
    for (error, message) in [
        (
            Matrix::from_rows(&field, &[&[1, 2][..], &[1]]).err(),
            "row 2 has length 1, but row 1 has length 2",
        ),
        (
            Matrix::from_rows(&field, &[[1, 2], [3, 0]]).err(),
            "row 2, column 1: 3 is not in GF(3)",
        ),
        (
            Matrix::identity(&field, 1 << 30).err(),
            "a matrix side of 1073741824 is past the limit of 1024",
        ),
        (
            wide.mul(&wide).err(),
            "the shapes 1 × 2 and 1 × 2 do not fit",
        ),
        (
            wide.add(&wide.transpose()).err(),
            "the shapes 1 × 2 and 2 × 1 do not fit",
        ),
        (
            wide.add(&rows(&gf(5), &[&[1, 2]])).err(),
            "the matrices are over different fields",
        ),
        (
            wide.apply(&[0, 7]).err(),
            "row 2, column 1: 7 is not in GF(3)",
        ),
        (wide.determinant().err(), "the matrix is 1 × 2, not square"),
        (wide.inverse().err(), "the matrix is 1 × 2, not square"),
    ] {
        assert_eq!(error.unwrap().to_string(), message);
    }
}
