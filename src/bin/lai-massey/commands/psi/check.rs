//! `psi check`: the verdict on a Ψ file.

use std::path::PathBuf;

use lai_massey::permutation::{Case, Failure, Finding, Map, Shift, Verdict};
use serde_json::{Value, json};

use super::{blame, explain};
use crate::{
    error::{Result, Status},
    io::{output, psi_file},
};

#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  lai-massey psi check psi/default.toml
  lai-massey psi generate | lai-massey psi check --json -

It exits with 0 only for a complete permutation.

A Ψ file for Ψ(X) = M(X + ψ(AX)):
  field = "2^8"
  modulus = "conway"
  generator = "a"
  M = [["a", 0], [0, "a"]]
  A = [[1, 0]]
  psi = ["f(x1)/a - x1", "0"]
  [maps]
  f = "a^3 * x^86""#)]
pub struct Args {
    /// The Ψ file, or - for standard input
    file: PathBuf,
    /// Report in JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Args { file: path, json }: Args) -> Result<Status> {
    let file = psi_file::read(&path)?;
    let verdict = file.map().check().map_err(blame(&path, &file))?;
    let has_a_no = !verdict.is_complete() || verdict.is_orthomorphism() == Some(false);
    if json {
        let note = file.modulus_note().filter(|_| has_a_no);
        output::json(&report(file.map(), &verdict, note))?;
    } else if has_a_no {
        output::line(psi_file::with_modulus_note(
            explain::verdict(&file, &verdict),
            &file,
        ))?;
    } else {
        output::line(explain::verdict(&file, &verdict))?;
    }
    Ok(verdict.is_complete().into())
}

fn report(map: &Map, verdict: &Verdict, modulus_note: Option<String>) -> Value {
    let orthomorphism = match &verdict.orthomorphism {
        Ok(finding) => reason(finding),
        Err(limit) => json!({ "undecided": limit.to_string() }),
    };
    json!({
        "field": map.field().order(),
        "modulus": map.field().modulus(),
        "modulus_polynomial": map.field().modulus_polynomial(),
        "modulus_note": modulus_note,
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
                _ => "fibre",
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
