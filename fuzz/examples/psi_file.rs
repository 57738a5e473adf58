//! A Ψ file is refused or read; what is read can be written back, and its verdict is right.
#![no_main]

use std::collections::HashSet;

use lai_massey::{
    algebra::Element,
    permutation::{Error, Finding, Map, PsiFile, Shift, limits::Limit},
};

fn points(map: &Map, dimension: usize) -> u64 {
    u64::from(map.field().order()).saturating_pow(dimension as u32)
}

fn point(map: &Map, index: u64) -> Vec<Element> {
    let coordinate = |i| index / points(map, i) % u64::from(map.field().order());
    (0..map.n()).map(|i| coordinate(i) as Element).collect()
}

/// A "no" by its collision; a "yes" by brute force where that is quick, and by the inverse.
fn confirm(map: &Map, finding: &Finding) {
    if let Some(collision) = &finding.collision {
        // A collision of Ψ itself answers all three questions.
        assert!([Shift::None, finding.shift].contains(&collision.shift));
        let image = |x: &[Element]| map.evaluate_shifted(collision.shift, x).unwrap();
        assert_ne!(collision.first, collision.second);
        assert_eq!(image(&collision.first), collision.image);
        assert_eq!(image(&collision.second), collision.image);
        return;
    }
    let image = |x: &[Element]| map.evaluate_shifted(finding.shift, x).unwrap();
    let count = points(map, map.n());
    if count <= 256 {
        let images: HashSet<_> = (0..count).map(|i| image(&point(map, i))).collect();
        assert_eq!(images.len() as u64, count);
    }
    let x = point(map, 0x9e37_79b9_7f4a_7c15);
    assert_eq!(
        map.inverse(finding.shift)
            .unwrap()
            .evaluate(&image(&x))
            .unwrap(),
        x
    );
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    let file = match text.parse::<PsiFile>() {
        Ok(file) => file,
        Err(error) => {
            assert!(!error.to_string().is_empty());
            assert!(
                error
                    .line
                    .is_none_or(|line| (1..=text.split(['\r', '\n']).count()).contains(&line))
            );
            return;
        }
    };
    let map = file.map();
    if points(map, map.m()) > 1 << 12 {
        return;
    }
    let x = point(map, 0x2545_f491_4f6c_dd1d);
    match map.to_toml() {
        Ok(written) => {
            let reread = Map::from_toml(&written).unwrap();
            assert_eq!(reread.evaluate(&x).unwrap(), map.evaluate(&x).unwrap());
        }
        // A short formula is written as a long table.
        Err(error) => assert_eq!(error, Error::TooLarge(Limit::FileBytes)),
    }
    if let Some(generator) = file.generator() {
        let written = map.field().element_polynomial(x[0], generator);
        assert_eq!(file.parse_element(&written), Ok(x[0]));
        // A generator needs a stated modulus.
        assert_eq!(file.modulus_note(), None);
    }

    let verdict = map.check().unwrap();
    for finding in [
        &verdict.permutation,
        &verdict.complete,
        verdict.orthomorphism.as_ref().unwrap(),
    ] {
        confirm(map, finding);
    }
});
