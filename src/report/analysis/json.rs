//! The report as JSON.

use alloc::{string::ToString, vec::Vec};
use core::fmt::Display;

use serde_json::{Value, json};

use super::Analysis;
use crate::analysis::{
    affinity::TRIPLES,
    assessment::{Assessment, Comparison},
    avalanche::Avalanche,
    distinguishers::{Distinguisher, Evidence},
    psi::Figure,
    trails::{Method, ROUNDS},
};

pub(super) fn report(report: &Analysis) -> Value {
    let cipher = report.cipher.as_ref().ok();
    let mut all = assessment(cipher.map(|cipher| &cipher.own));
    all["linear_psi"] = json!(cipher.map(|cipher| assessment(Some(&cipher.linear))));
    all["beside_linear_psi"] = json!(cipher.map(
        |cipher| match cipher.own.compare(&cipher.linear) {
            Comparison::Better => "better",
            Comparison::Mixed => "mixed",
            Comparison::NoBetter => "no_better",
        }
    ));
    all["effort"] = json!(cipher.map(|cipher| cipher.effort));
    all["rounds_used"] = json!(cipher.map(|_| ROUNDS));
    all["psi"] = psi(report);
    all["active_boxes"] = match &report.standard_active_boxes {
        Some([differential, linear, without_swap]) => json!({
            "differential": differential,
            "linear": linear,
            "differential_without_swap": without_swap,
        }),
        None => Value::Null,
    };
    all["avalanche"] = match &report.cipher {
        Ok(cipher) => json!({
            "samples": cipher.samples,
            "by_round": Vec::from_iter(cipher.avalanche.iter().map(avalanche)),
        }),
        Err(cause) => json!({ "not_computed": cause }),
    };
    all["modulus_note"] = json!(report.modulus_note);
    all["warnings"] = json!(report.warnings());
    all
}

fn assessment(assessment: Option<&Assessment>) -> Value {
    json!({
        "rounds_distinguished": assessment.map(Assessment::rounds_distinguished),
        "distinguishers": assessment
            .map(|assessment| Vec::from_iter(assessment.distinguishers().iter().map(distinguisher))),
        "trail_bounds": assessment.map(Assessment::bounds).map(|bounds| json!({
            "differential": bounds.differential(),
            "linear": bounds.linear(),
            "method": match bounds.method() {
                Method::Completeness => "completeness",
                _ => "word_search",
            },
            "block_bits": bounds.block_bits(),
            "rounds_needed": bounds.rounds_needed(),
        })),
    })
}

fn distinguisher(found: &Distinguisher) -> Value {
    let evidence = match &found.evidence {
        Evidence::Rank { rank, bits, pairs } => {
            json!({ "rank": rank, "bits": bits, "pairs": pairs })
        }
        Evidence::ZeroSums { bytes, sets } => {
            let bytes = bytes
                .iter()
                .map(|(half, byte)| json!({ "half": half.to_string(), "byte": byte }));
            json!({ "bytes": Vec::from_iter(bytes), "sets": sets })
        }
        Evidence::ZeroBytes {
            half,
            word,
            pairs,
            counted,
            expected,
        } => json!({
            "half": half.to_string(),
            "word": word,
            "pairs": pairs,
            "counted": counted,
            "expected": expected,
        }),
    };
    // Rounded up, so that it stays a bound and is never 0.
    let false_alarm = libm::exp2(found.false_alarm_log2).max(f64::MIN_POSITIVE);
    json!({
        "test": found.test.to_string().replace([' ', '-'], "_"),
        "rounds": found.rounds,
        "texts": found.texts,
        "false_alarm": false_alarm,
        "false_alarm_log2": found.false_alarm_log2,
        "input": Vec::from_iter(found.places.iter().map(ToString::to_string)),
        "differences": Vec::from_iter(found.differences.iter().map(hex::encode)),
        "output": found.evidence.to_string(),
        "evidence": evidence,
    })
}

fn psi(report: &Analysis) -> Value {
    let (map, figures) = (&report.map, &report.measurements);
    json!({
        "field": map.field().order(),
        "modulus": map.field().modulus(),
        "modulus_polynomial": map.field().modulus_polynomial(),
        "n": map.n(),
        "m": map.m(),
        "affine": figures.affine,
        "affine_share": f64::from(report.affine_triples) / f64::from(TRIPLES),
        "fixed_points": figure(&figures.fixed_points),
        "differential_uniformity": figure(&Figure::Exact(figures.differential_uniformity)),
        "nontrivial_differential_uniformity": figure(&figures.nontrivial_differential_uniformity),
        "linearity": figure(&figures.linearity),
        "nontrivial_linearity": figure(&figures.nontrivial_linearity),
        "degree": figure(&figures.degree),
        "steps_to_mix": report.steps_to_mix,
    })
}

fn avalanche(avalanche: &Avalanche) -> Value {
    json!({
        "rounds": avalanche.rounds(),
        "mean": avalanche.mean(),
        "worst_bias": avalanche.worst_bias(),
        "looks_random": avalanche.looks_random(),
    })
}

/// Values are strings, as a count can pass any number type.
fn figure(figure: &Figure<impl Display>) -> Value {
    match figure {
        Figure::Exact(value) => json!({ "exact": value.to_string() }),
        Figure::AtMost(bound) => json!({ "at_most": bound.to_string() }),
        Figure::NotComputed(obstacle) => json!({ "not_computed": obstacle.to_string() }),
    }
}
