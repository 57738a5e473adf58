//! The report of `psi check`.

use alloc::{
    string::{String, ToString},
    vec::Vec,
};

use serde_json::{Value, json};

use crate::permutation::{Case, Error, Failure, Finding, Map, Shift, Verdict};

/// A map and its [`Verdict`].
///
/// ```
/// use lai_massey::{permutation::families::default_psi, report::Check};
///
/// let report = Check::run(default_psi(8)?.map())?.to_json();
/// assert_eq!(report["complete"], true);
/// assert_eq!(report["reasons"]["complete"]["theorem"], "Theorem 4.1");
/// # Ok::<(), lai_massey::permutation::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Check {
    map: Map,
    verdict: Verdict,
    modulus_note: Option<String>,
}

impl Check {
    /// Runs [`Map::check`].
    ///
    /// # Errors
    /// As [`Map::check`].
    pub fn run(map: &Map) -> Result<Self, Error> {
        Ok(Self {
            verdict: map.check()?,
            map: map.clone(),
            modulus_note: None,
        })
    }

    /// Adds the `modulus_note` of the Ψ file that the map came from. It is kept only if the verdict
    /// has a "no".
    #[must_use]
    pub fn with_modulus_note(self, note: Option<String>) -> Self {
        let has_a_no =
            !self.verdict.is_complete() || self.verdict.is_orthomorphism() == Some(false);
        Self {
            modulus_note: note.filter(|_| has_a_no),
            ..self
        }
    }

    /// The verdict.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The note, if one was kept.
    pub fn modulus_note(&self) -> Option<&str> {
        self.modulus_note.as_deref()
    }

    /// The report of `psi check --json`.
    pub fn to_json(&self) -> Value {
        let (map, verdict) = (&self.map, &self.verdict);
        let orthomorphism = match &verdict.orthomorphism {
            Ok(finding) => reason(finding),
            Err(limit) => json!({ "undecided": limit.to_string() }),
        };
        json!({
            "field": map.field().order(),
            "modulus": map.field().modulus(),
            "modulus_polynomial": map.field().modulus_polynomial(),
            "modulus_note": self.modulus_note,
            "n": map.n(),
            "m": map.m(),
            "permutation": verdict.is_permutation(),
            "complete": verdict.is_complete(),
            "orthomorphism": verdict.is_orthomorphism(),
            "reasons": {
                "permutation": reason(&verdict.permutation),
                "complete": reason(&verdict.complete),
                "orthomorphism": orthomorphism,
            },
        })
    }
}

fn reason(finding: &Finding) -> Value {
    let from_one = |group: &Vec<usize>| Vec::from_iter(group.iter().map(|i| i + 1));
    let collision = finding.collision.as_ref().map(|collision| {
        json!({
            "map": match collision.shift {
                Shift::None => "psi",
                Shift::PlusIdentity => "psi+identity",
                Shift::MinusIdentity => "psi-identity",
            },
            "fails": match collision.failure {
                Failure::G => "g",
                Failure::H => "h",
                Failure::Fibre => "fibre",
            },
            "inputs": [collision.first, collision.second],
            "image": collision.image,
        })
    });
    json!({
        "theorem": finding.theorem.to_string(),
        "special_case": finding.special_case.map(|lemma| lemma.to_string()),
        "case": finding.case.and_then(Case::number),
        "rank": finding.rank,
        "groups": Vec::from_iter(finding.groups.iter().map(from_one)),
        "collision": collision,
    })
}
