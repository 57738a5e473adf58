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
  field = 4
  M = [[0, 1, 0], [0, 0, 1], [1, 0, 1]]
  A = [[1, 0, 0], [0, 1, 0]]
  psi = ["phi(x2)", "0", "0"]
  [maps]
  phi = [0, 2, 3, 1]"#)]
pub struct Args {
    /// The Ψ file, or - for standard input
    file: PathBuf,
    /// Report in JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Args { file, json }: Args) -> Result<Status> {
    let map = psi_file::load(&file)?;
    let verdict = map.check().map_err(blame(&file))?;
    if json {
        output::json(&report(&map, &verdict))?;
    } else {
        output::line(explain::verdict(&map, &verdict))?;
    }
    Ok(verdict.is_complete().into())
}

fn report(map: &Map, verdict: &Verdict) -> Value {
    let orthomorphism = match &verdict.orthomorphism {
        Ok(finding) => grounds(finding),
        Err(limit) => json!({ "undecided": limit.to_string() }),
    };
    json!({
        "field": map.field().order(),
        "modulus": map.field().modulus(),
        "n": map.n(),
        "m": map.m(),
        "permutation": verdict.is_permutation(),
        "complete": verdict.is_complete(),
        "orthomorphism": verdict.is_orthomorphism(),
        "reasons": {
            "permutation": grounds(&verdict.permutation),
            "complete": grounds(&verdict.complete),
            "orthomorphism": orthomorphism,
        },
    })
}

fn grounds(finding: &Finding) -> Value {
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
