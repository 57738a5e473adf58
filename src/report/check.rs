//! The report of `psi check`.

use alloc::{
    string::{String, ToString},
    vec::Vec,
};

use serde_json::{Value, json};

use crate::permutation::{
    Case, Error, Failure, Finding, Map, PartialVerdict, Shift, Verdict, limits::Limit,
};

/// A map and its [`Verdict`]. [`PartialCheck`] also serves a map that has none.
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
    report: PartialCheck,
    verdict: Verdict,
}

impl Check {
    /// Runs [`Map::check`].
    ///
    /// # Errors
    /// As [`Map::check`].
    pub fn run(map: &Map) -> Result<Self, Error> {
        let report = PartialCheck::run(map, None);
        let verdict = report.verdict.to_verdict()?;
        Ok(Self { report, verdict })
    }

    /// Adds the `modulus_note` of the Ψ file that the map came from. It is kept only if the verdict
    /// has a "no".
    #[must_use]
    pub fn with_modulus_note(mut self, note: Option<String>) -> Self {
        self.report.keep_note(note);
        self
    }

    /// The verdict.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The note, if one was kept.
    pub fn modulus_note(&self) -> Option<&str> {
        self.report.modulus_note()
    }

    /// The report of `psi check --json`.
    pub fn to_json(&self) -> Value {
        self.report.to_json()
    }
}

/// A map and its [`PartialVerdict`]: the report of `psi check` even where a question stays open.
#[derive(Clone, Debug)]
pub struct PartialCheck {
    map: Map,
    verdict: PartialVerdict,
    modulus_note: Option<String>,
}

impl PartialCheck {
    /// Runs [`Map::check_partly`]. The `modulus_note` is as in [`Check::with_modulus_note`].
    pub fn run(map: &Map, modulus_note: Option<String>) -> Self {
        let mut check = Self {
            map: map.clone(),
            verdict: map.check_partly(),
            modulus_note: None,
        };
        check.keep_note(modulus_note);
        check
    }

    fn keep_note(&mut self, note: Option<String>) {
        let has_a_no = self
            .answers()
            .iter()
            .flatten()
            .any(|finding| !finding.holds());
        self.modulus_note = note.filter(|_| has_a_no);
    }

    /// The answers that there are.
    pub fn verdict(&self) -> &PartialVerdict {
        &self.verdict
    }

    /// The note, if one was kept.
    pub fn modulus_note(&self) -> Option<&str> {
        self.modulus_note.as_deref()
    }

    /// The report of `psi check --json`. An open question has null for its answer.
    pub fn to_json(&self) -> Value {
        let (map, answers) = (&self.map, self.answers());
        let holds = answers.map(|answer| answer.ok().map(Finding::holds));
        let reasons = answers.map(|answer| match answer {
            Ok(finding) => reason(finding),
            Err(limit) => json!({ "undecided": limit.to_string() }),
        });
        json!({
            "field": map.field().order(),
            "modulus": map.field().modulus(),
            "modulus_polynomial": map.field().modulus_polynomial(),
            "modulus_note": self.modulus_note,
            "n": map.n(),
            "m": map.m(),
            "permutation": holds[0],
            "complete": holds[1],
            "orthomorphism": holds[2],
            "reasons": {
                "permutation": reasons[0],
                "complete": reasons[1],
                "orthomorphism": reasons[2],
            },
        })
    }

    fn answers(&self) -> [Result<&Finding, &Limit>; 3] {
        let verdict = &self.verdict;
        [
            &verdict.permutation,
            &verdict.complete,
            &verdict.orthomorphism,
        ]
        .map(Result::as_ref)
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
