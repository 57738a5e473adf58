//! The report as JSON.

use alloc::{
    string::{String, ToString},
    vec::Vec,
};
use core::fmt::Display;

use serde_json::{Value, json};

use super::{Analysis, study::CipherReport};
use crate::analysis::{
    affinity::TRIPLES,
    assessment::{Assessment, Comparison},
    avalanche::Avalanche,
    bytes::{ActiveSboxes, Bound, Impossible, Kind, Trail},
    distinguishers::{Distinguisher, Evidence},
    hulls,
    psi::Figure,
    trails::{Method, ROUNDS},
};

pub(super) fn report(report: &Analysis) -> Value {
    let cipher = report.cipher.as_ref().ok();
    let mut all = assessment(cipher.map(|cipher| &cipher.own));
    all["linear_psi"] = json!(cipher.map(|cipher| assessment(Some(&cipher.linear))));
    let linear_part = cipher.and_then(|cipher| cipher.linear_part.as_ref());
    all["linear_part"] = json!(linear_part.map(|part| assessment(Some(part))));
    all["byte_search_note"] =
        json!(cipher.and_then(|cipher| Some(cipher.unsupported?.to_string())));
    let sought = cipher.iter().flat_map(|cipher| &cipher.trails);
    all["trails"] = sought
        .filter_map(|sought| sought.found.as_ref())
        .map(trail)
        .collect();
    let verdict = cipher.and_then(CipherReport::beside_linear_psi);
    all["beside_linear_psi"] = json!(verdict.map(|verdict| match verdict {
        Comparison::Better => "better",
        Comparison::Mixed => "mixed",
        Comparison::NoBetter => "no_better",
    }));
    all["trails_compared"] = json!(cipher.map(CipherReport::compares_trails));
    let hulls = cipher.map(|cipher| cipher.hulls.as_ref());
    all["hull_bounds"] = json!(hulls.and_then(Result::ok).map(|bounds| json!({
        "rounds": hulls::MIN_ROUNDS,
        "differential_bits": bounds.differential_bits(),
        "linear_bits": bounds.linear_bits(),
    })));
    all["hull_note"] = json!(hulls.and_then(Result::err).map(ToString::to_string));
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
        "active_sboxes": assessment.and_then(Assessment::active_sboxes).map(|active| active_sboxes(active, ROUNDS)),
        "impossible_differential": assessment.and_then(Assessment::impossible_differential).map(impossible),
        "zero_correlation": assessment.and_then(Assessment::zero_correlation).map(impossible),
    })
}

/// A name in lower case with underscores.
fn key(name: impl Display) -> String {
    name.to_string().replace([' ', '-'], "_")
}

/// The lists end at `rounds`, unless that is all 16: clustered bounds may need more.
pub(in crate::report) fn active_sboxes(active: &ActiveSboxes, rounds: usize) -> Value {
    let by_kind = |value: fn(Bound) -> Value| {
        let list =
            |kind| Value::from_iter(active.bounds(kind)[..rounds].iter().copied().map(value));
        Value::from_iter(Kind::ALL.iter().map(|&kind| (key(kind), list(kind))))
    };
    let most = if rounds < ROUNDS { rounds } else { usize::MAX };
    let clustered = |kind| {
        Vec::from_iter(
            active
                .clustered(kind)
                .iter()
                .take(most)
                .map(|bound| bound.bits()),
        )
    };
    let mut all = by_kind(|bound| bound.sboxes().into());
    all["bits"] = by_kind(|bound| bound.bits().into());
    all["exact"] = by_kind(|bound| bound.is_exact().into());
    all["exact"]["rounds_needed"] = active.is_rounds_needed_exact().into();
    all["sboxes_needed"] = active.sboxes_needed().into();
    all["rounds_needed"] = active.rounds_needed().into();
    all["clustered"] = json!({
        "keyed_differential": clustered(Kind::KeyedDifferential),
        "linear": clustered(Kind::Linear),
        "rounds_needed": active.rounds_needed_with_clustering(),
    });
    all
}

fn impossible(found: Impossible) -> Value {
    json!({
        "rounds": found.rounds,
        "input": found.input.to_string(),
        "output": found.output.to_string(),
        "single": found.input.is_single(),
        "witness": {
            "input": hex::encode(found.input.witness()),
            "output": hex::encode(found.output.witness()),
        },
        "cut_short": found.is_cut_short,
    })
}

fn trail(trail: &Trail) -> Value {
    let by_round = trail.rounds.iter().map(|round| {
        json!({
            "input": hex::encode(&round.input),
            "boxes": round.boxes.each_ref().map(hex::encode),
            "output": hex::encode(&round.output),
            "sboxes_in_f": round.sboxes_in_f,
            "sboxes_in_psi": round.sboxes_in_psi,
            "bits": round.bits,
        })
    });
    json!({
        "kind": key(trail.kind),
        "sboxes": trail.sboxes(),
        "bits": trail.bits(),
        "by_round": Value::from_iter(by_round),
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
        Evidence::Relation { bits, trials } => json!({ "bits": bits, "trials": trials }),
        Evidence::GuessedZeroSums { bytes, sums, sets } => {
            json!({ "bytes_read": bytes, "sums": sums, "sets": sets })
        }
    };
    // Rounded up, so that it stays a bound and is never 0.
    let false_alarm = libm::exp2(found.false_alarm_log2).max(f64::MIN_POSITIVE);
    json!({
        "test": key(found.test),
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

/// Values are strings, as a count may be too large for a JSON number.
fn figure(figure: &Figure<impl Display>) -> Value {
    match figure {
        Figure::Exact(value) => json!({ "exact": value.to_string() }),
        Figure::AtMost(bound) => json!({ "at_most": bound.to_string() }),
        Figure::NotComputed(obstacle) => json!({ "not_computed": obstacle.to_string() }),
    }
}
