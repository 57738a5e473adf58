//! What `analyze` found, and what it warns of.

use lai_massey::{
    analysis::{
        affinity::TRIPLES, assessment::Assessment, avalanche::Avalanche, psi::Measurements,
        trails::ROUNDS,
    },
    permutation::Map,
};

use crate::error::Result;

pub struct Report {
    pub map: Map,
    /// Without a Ψ file: differential, linear, and differential if F did not swap its words.
    pub standard_active_boxes: Option<[Vec<u32>; 3]>,
    pub measurements: Measurements,
    pub steps_to_mix: Option<usize>,
    pub affine_triples: u32,
    /// Or why Ψ makes no cipher.
    pub cipher: Result<CipherReport>,
    /// If Ψ is not complete and the default modulus may be to blame.
    pub modulus_note: Option<String>,
}

pub struct CipherReport {
    pub own: Assessment,
    /// Of (a, b) → (b, a + b) at the same block size.
    pub linear: Assessment,
    pub is_linear_psi: bool,
    pub effort: u32,
    pub samples: u32,
    pub avalanche: Vec<Avalanche>,
}

impl Report {
    pub fn warnings(&self) -> Vec<String> {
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
        let (needed, bits) = (bounds.rounds_needed(), bounds.block_bits());
        if needed > ROUNDS {
            warnings.push(format!(
                "the proof needs {needed} rounds to bound every trail by 2^-{bits}, which is more than \
                 the cipher's {ROUNDS}"
            ));
        }
        warnings
    }
}
