//! What the report warns of.

use alloc::{format, string::String, vec::Vec};

use super::{Analysis, study::CipherReport};
use crate::analysis::{affinity::TRIPLES, trails::ROUNDS};

impl Analysis {
    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.measurements.affine == Some(true) {
            warnings.push("Ψ is affine, so all of the cipher's nonlinearity is in F".into());
        } else if self.cipher.is_ok() && self.affine_triples >= TRIPLES / 2 {
            // On a tiny field every map passes that often, but those make no cipher.
            warnings.push(format!(
                "Ψ is nearly affine, so it adds little nonlinearity to F: Ψ(x + y + z) = Ψ(x) + Ψ(y) + \
                 Ψ(z) held for {} of {TRIPLES} samples",
                self.affine_triples
            ));
        }
        match self.steps_to_mix {
            None => warnings.push("Ψ diffuses badly: some of its elements never reach others".into()),
            Some(steps) if steps > ROUNDS => warnings.push(format!(
                "Ψ diffuses badly: it takes {steps} applications to mix, and the cipher has {ROUNDS} rounds"
            )),
            Some(_) => {}
        }
        warnings.extend(self.cipher.iter().flat_map(CipherReport::warnings));
        warnings
    }
}

impl CipherReport {
    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(last) = self.avalanche.last()
            && last.rounds() >= ROUNDS / 2
            && !last.looks_random()
        {
            let rounds = last.rounds();
            warnings.push(format!(
                "the cipher diffuses badly: avalanche is still biased after {rounds} rounds"
            ));
        }
        let (broken, bounds) = (self.own.rounds_distinguished(), self.own.bounds());
        if broken >= ROUNDS / 2 {
            warnings.push(format!(
                "the cipher is broken through {broken} rounds, and has only {ROUNDS}"
            ));
        }
        let (needed, bits) = (self.own.rounds_needed(), bounds.block_bits());
        if needed > ROUNDS {
            warnings.push(format!(
                "the proof needs {needed} rounds to bound every trail by 2^-{bits}, which is more than \
                 the cipher's {ROUNDS}"
            ));
        }
        warnings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        algebra::Field,
        analysis::{assessment::Assessment, hulls, trails::bounds},
        permutation::families::generate,
    };

    /// A whole analysis at this block size would take long.
    #[test]
    fn the_general_bound_is_too_weak_for_32_byte_blocks() {
        let psi = generate(&Field::new(256).unwrap(), 16, 8, 1).unwrap();
        let own = Assessment::new(bounds(&psi).unwrap(), Vec::new());
        let report = CipherReport {
            linear_part: None,
            linear: own.clone(),
            own,
            is_linear_psi: false,
            unsupported: None,
            hulls: hulls::bounds(&psi),
            trails: Vec::new(),
            effort: 0,
            samples: 0,
            avalanche: Vec::new(),
        };
        assert!(report.warnings()[0].starts_with("the proof needs 18 rounds"));
    }
}
