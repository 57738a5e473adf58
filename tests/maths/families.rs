//! The paper's families and examples, with their counts.

use lai_massey::{
    algebra::{Element, Field, Matrix},
    permutation::{Case, Function, Map, Shift, Theorem, families::*},
};

use crate::support::{
    Random, all_points, checked, expressions, first_coordinates, gf, is_complete, permutes,
    refusal, rows,
};

/// Whether the map is complete, by the theorem's case and by brute force alike.
#[track_caller]
fn decided(map: &Map, theorem: Theorem, case: Case) -> bool {
    let finding = checked(map).complete;
    assert_eq!((finding.theorem, finding.case), (theorem, Some(case)));
    assert_eq!(finding.holds(), is_complete(map));
    finding.holds()
}

#[test]
fn the_default_has_the_specified_value() {
    let psi = default_psi(8).unwrap();
    let x = [0x00, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77];
    let y = [0x44, 0x55, 0x66, 0x77, 0xc6, 0xc6, 0xa5, 0x14];
    assert_eq!(psi.evaluate(&x).unwrap(), y);
    assert_eq!(psi.invert(&y).unwrap(), x);
}

#[test]
fn the_linear_map_is_complete_and_an_orthomorphism_over_every_field() {
    for field in [2, 3, 4, 5].map(gf) {
        let psi = linear_orthomorphism(&field, 4).unwrap();
        assert_eq!(
            psi.evaluate(&[1, 0, 1, 1]).unwrap(),
            [1, 1, field.add(1, 1), 1]
        );
        assert!(is_complete(psi.map()) && permutes(psi.map(), Shift::MinusIdentity));
    }
}

#[test]
fn example_3_6_is_complete_for_each_phi_that_it_allows() {
    for (order, n, factorial) in [(2, 3, 2), (2, 6, 2), (4, 4, 24)] {
        let field = gf(order);
        let phis = all_points(&field, order as usize);
        let maps = Vec::from_iter(
            phis.iter()
                .filter_map(|phi| example_3_6(&field, n, phi).ok()),
        );
        assert_eq!(maps.len(), factorial);
        assert!(
            maps.iter()
                .all(|map| decided(map, Theorem::Theorem3_5, Case::FullRank))
        );
    }
}

#[test]
fn examples_3_7_and_3_8_are_complete_by_cases_2_and_3() {
    for field in [2, 3, 4, 5].map(gf) {
        let mut random = Random::new(&field, 1);
        for n in [4, 5] {
            let map = example_3_7(&field, n, &random.permutation(), &random.permutation()).unwrap();
            assert!(decided(&map, Theorem::Theorem3_5, Case::LeastRank));
        }
        for alpha in field.elements().filter(|&alpha| alpha != field.neg(1)) {
            let phis = [random.permutation(), random.vector(field.order() as usize)];
            let map =
                example_3_8(&field, &phis[..1 + usize::from(field.order() < 5)], alpha).unwrap();
            assert!(decided(&map, Theorem::Theorem3_5, Case::Between));
        }
    }
}

#[test]
fn example_4_4_has_56_instances_and_the_printed_condition_misjudges_64() {
    let field = gf(2);
    let (mut complete, mut misjudged) = (0, 0);
    for entries in all_points(&field, 9) {
        let [a1, a2, a3, b1, b2, b3, c1, c2, c3] = entries[..].try_into().unwrap();
        let d = [[a1, a2, a3], [b1, b2, b3], [c1, c2, c3]];
        let holds = decided(
            &example_4_4(&field, 4, d).unwrap(),
            Theorem::Theorem4_3,
            Case::FullRank,
        );
        let d = Matrix::from_rows(&field, &d).unwrap();
        let identity = Matrix::identity(&field, 3).unwrap();
        let passes = |matrix: &Matrix| matrix.add(&identity).unwrap().rank() == 3;
        let q = rows(&field, &[&[1, 0, 0], &[1, 1, 0], &[1, 1, 1]]);
        assert_eq!(holds, passes(&d) && passes(&q.mul(&d).unwrap()));

        let printed = a3 * b1
            + a1 * b3
            + a2 * c1
            + a3 * c1
            + a1 * c2
            + a3 * c2
            + b3 * c2
            + a1 * c3
            + a2 * c3
            + b2 * c3
            + a1
            + a3
            + b3
            + c2
            + c3
            + 1;
        complete += usize::from(holds);
        misjudged += usize::from(holds != (passes(&d) && d.determinant() != Ok(printed % 2)));
    }
    assert_eq!((complete, misjudged), (56, 64));
}

#[test]
fn example_4_5_has_its_counts_and_its_condition() {
    for (order, count) in [(2, 2), (3, 30), (4, 132), (5, 380)] {
        let field = gf(order);
        let complete = all_points(&field, 4).into_iter().filter(|d| {
            let map = example_4_5(&field, 4, [[d[0], d[1]], [d[2], d[3]]]).unwrap();
            let holds = decided(&map, Theorem::Theorem4_3, Case::LeastRank);
            assert_eq!(
                holds,
                field.add(d[0], 1) != 0 && field.mul(d[0], d[3]) != field.mul(d[1], d[2])
            );
            holds
        });
        assert_eq!(complete.count(), count);
    }
}

/// T, A and B with ABᵗ = I_k padded with zeros.
fn frame(field: &Field, n: usize, m: usize, k: usize) -> (Matrix, Matrix, Matrix) {
    let b = Matrix::from_fn(field, n - m, n, |i, j| {
        Element::from(j == if i < k { i } else { m + i })
    });
    (
        Random::new(field, 1).full_rank(n, n),
        first_coordinates(field, m, n),
        b.unwrap(),
    )
}

#[test]
fn remark_3_4_counts_the_family_of_theorem_3_3() {
    // (q^k)! · q^((n − m − k) q^m) with q = 2, n = 4, m = 2 and k = 1.
    let (field, expected) = (gf(2), 2 * 2usize.pow(4));
    let function = |inputs, values: &[Element]| {
        Function::from_table(&field, inputs, &Vec::from_iter(values.chunks(1)))
    };
    let mut functions = Vec::new();
    for g in all_points(&field, 2) {
        for h in all_points(&field, 4) {
            let (t, a, b) = frame(&field, 4, 2, 1);
            if let Ok(map) = theorem_3_3(
                t,
                a,
                b,
                &function(1, &g).unwrap(),
                &function(2, &h).unwrap(),
            ) {
                assert!(permutes(&map, Shift::None) && !functions.contains(map.function()));
                functions.push(map.function().clone());
            }
        }
    }
    assert_eq!(functions.len(), expected);
}

#[test]
fn theorem_3_3_keeps_apart_maps_of_one_name() {
    let field = gf(3);
    let g = Function::from_expressions(&field, 2, &["p(x2)", "x1 + x2^2"], &[("p", &[1, 0, 2])])
        .unwrap();
    let h = Function::from_expressions(&field, 3, &["p(x1*x3)"], &[("p", &[2, 2, 0])]).unwrap();
    let (t, a, b) = frame(&field, 6, 3, 2);
    let map = theorem_3_3(t, a, b, &g, &h).unwrap();
    assert_eq!(map.function().evaluate(&[1, 0, 1]).unwrap(), [0, 1, 2]);
    assert!(checked(&map).is_permutation() && permutes(&map, Shift::None));
}

#[test]
fn gravel_panario_and_theorem_3_2_extend_functions_to_permutations() {
    let field = gf(3);
    let any = Function::from_table(
        &field,
        2,
        &Random::new(&field, 4)
            .matrix(9, 2)
            .rows()
            .collect::<Vec<_>>(),
    )
    .unwrap();
    let (t, a, b) = frame(&field, 4, 2, 0);
    let map = gravel_panario(t, a, b, any.clone()).unwrap();
    let finding = checked(&map).permutation;
    assert_eq!(
        (finding.theorem, finding.special_case),
        (Theorem::Theorem3_1, Some(Theorem::Lemma2_3))
    );
    assert!(finding.holds() && permutes(&map, Shift::None));

    let (t, a, b) = frame(&field, 4, 2, 1);
    let map = theorem_3_2(
        t.clone(),
        a.clone(),
        b.clone(),
        expressions(&field, 2, &["2", "x1*x2"]),
    )
    .unwrap();
    assert!(checked(&map).permutation.special_case.is_none() && permutes(&map, Shift::None));
    assert!(
        refusal(theorem_3_2(t.clone(), a.clone(), b.clone(), any.clone()))
            .contains("kernel of ABᵗ")
    );
    assert_eq!(
        refusal(gravel_panario(t, a, b, any)),
        "this family needs ABᵗ = 0"
    );
}

#[test]
fn lemma_2_4_as_printed_describes_orthomorphisms() {
    let (field, mut differ) = (gf(5), 0);
    let mut random = Random::new(&field, 6);
    for _ in 0..300 {
        let (outer, a, table) = (
            random.full_rank(2, 2),
            random.full_rank(1, 2),
            random.table(1, 2),
        );
        let less_identity = outer.add(&rows(&field, &[&[4, 0], &[0, 4]])).unwrap();
        let Ok(inverse) = less_identity.inverse() else {
            continue;
        };
        let permutes_with = |row: &Matrix| {
            let image = |(x, psi): (Element, &Vec<_>)| field.add(x, row.apply(psi).unwrap()[0]);
            std::collections::HashSet::<_>::from_iter(field.elements().zip(&table).map(image)).len()
                == 5
        };
        let printed =
            permutes_with(&a) && permutes_with(&a.add(&a.mul(&inverse).unwrap()).unwrap());
        let psi = Function::from_table(&field, 1, &table).unwrap();
        let verdict = checked(&sun_li_guo_qu(outer, a.row(0).unwrap(), psi).unwrap());
        assert_eq!(verdict.complete.special_case, Some(Theorem::Lemma2_4));
        assert_eq!(verdict.is_orthomorphism(), Some(printed));
        differ += usize::from(verdict.is_complete() != printed);
    }
    assert!(differ > 0);
}

#[test]
fn unmet_hypotheses_are_named() {
    let (even, odd) = (gf(2), gf(3));
    let (t, a, b) = frame(&odd, 4, 2, 0);
    let (g, h) = (expressions(&odd, 1, &["x1"]), expressions(&odd, 2, &["x2"]));
    for (message, part) in [
        (refusal(example_3_6(&odd, 3, &[0; 3])), "characteristic 2"),
        (refusal(example_3_6(&even, 2, &[0; 2])), "n ≥ 3"),
        (
            refusal(example_3_6(&even, usize::MAX, &[0; 2])),
            "limit of 256",
        ),
        (
            refusal(example_3_7(&odd, 4, &[0, 1, 2], &[0, 1, 1])),
            "to be permutations",
        ),
        (
            refusal(example_3_7(&odd, 4, &[0, 1, 2], &[0, 1])),
            "φ₂ has the wrong number of elements",
        ),
        (refusal(example_3_8(&odd, &[[0, 1, 2]], 2)), "α + 1 ≠ 0"),
        (
            refusal(example_4_5(&odd, 4, [[0, 3], [0, 0]])),
            "3 is not in GF(3)",
        ),
        (
            refusal(theorem_4_3(t.clone(), a.clone(), &t)),
            "D has the wrong number of rows",
        ),
        (
            refusal(theorem_3_3(t, a, b, &g, &h)),
            "I_k padded with zeros",
        ),
        (refusal(default_psi(0)), "even length"),
        (refusal(default_psi(7)), "even length"),
        (refusal(linear_orthomorphism(&odd, 1 << 30)), "limit of 256"),
    ] {
        assert!(message.contains(part), "{message}");
    }
}
