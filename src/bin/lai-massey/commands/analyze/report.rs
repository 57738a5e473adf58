//! What `analyze` found, as text and as JSON.

use std::fmt::{self, Display};

use lai_massey::{
    analysis::{
        avalanche::Avalanche,
        psi::{Figure, Measurements},
    },
    permutation::Map,
};
use serde_json::{Value, json};

use super::ROUNDS;
use crate::error::Result;

pub struct Report {
    pub map: Map,
    /// Differential, linear, and differential without the swap.
    pub active_boxes: Option<[Vec<u32>; 3]>,
    pub measurements: Measurements,
    pub steps_to_mix: Option<usize>,
    pub samples: u32,
    pub avalanche: Result<Vec<Avalanche>>,
}

impl Report {
    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.measurements.affine == Some(true) {
            warnings.push("Ψ is affine, so all of the cipher's nonlinearity is in F".into());
        }
        match self.steps_to_mix {
            None => warnings.push("Ψ diffuses badly: some of its elements never reach others".into()),
            Some(steps) if steps > ROUNDS => warnings.push(format!(
                "Ψ diffuses badly: it takes {steps} applications to mix, and the cipher has {ROUNDS} rounds"
            )),
            Some(_) => {}
        }
        if let Ok(by_round) = &self.avalanche
            && let Some(last) = by_round.last()
            && last.rounds() >= ROUNDS / 2
            && !last.looks_random()
        {
            let rounds = last.rounds();
            warnings.push(format!(
                "the cipher diffuses badly: avalanche is still biased after {rounds} rounds"
            ));
        }
        warnings
    }

    pub fn json(&self) -> Value {
        let figures = &self.measurements;
        let rounds = |by_round: &Vec<Avalanche>| {
            Vec::from_iter(by_round.iter().map(|avalanche| {
                json!({
                    "rounds": avalanche.rounds(),
                    "mean": avalanche.mean(),
                    "worst_bias": avalanche.worst_bias(),
                    "looks_random": avalanche.looks_random(),
                })
            }))
        };
        json!({
            "psi": {
                "field": self.map.field().order(),
                "n": self.map.n(),
                "m": self.map.m(),
                "affine": figures.affine,
                "fixed_points": figure(&figures.fixed_points),
                "differential_uniformity": figure(&Figure::Exact(figures.differential_uniformity)),
                "nontrivial_differential_uniformity": figure(&figures.nontrivial_differential_uniformity),
                "linearity": figure(&figures.linearity),
                "nontrivial_linearity": figure(&figures.nontrivial_linearity),
                "degree": figure(&figures.degree),
                "steps_to_mix": self.steps_to_mix,
            },
            "active_boxes": self.active_boxes.as_ref().map(|[differential, linear, without_swap]| json!({
                "differential": differential,
                "linear": linear,
                "differential_without_swap": without_swap,
            })),
            "avalanche": match &self.avalanche {
                Ok(by_round) => json!({ "samples": self.samples, "by_round": rounds(by_round) }),
                Err(cause) => json!({ "not_computed": cause }),
            },
            "warnings": self.warnings(),
        })
    }
}

/// Values are strings, as a count can pass any number type.
fn figure(figure: &Figure<impl Display>) -> Value {
    match figure {
        Figure::Exact(value) => json!({ "exact": value.to_string() }),
        Figure::AtMost(bound) => json!({ "at_most": bound.to_string() }),
        Figure::NotComputed(obstacle) => json!({ "not_computed": obstacle.to_string() }),
        other => json!({ "not_computed": other.to_string() }),
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (map, figures) = (&self.map, &self.measurements);
        let (q, n, m) = (map.field().order(), map.n(), map.m());
        writeln!(
            f,
            "Ψ on GF({q})^{n} with m = {m}: {} points",
            figures.points
        )?;
        let steps = self
            .steps_to_mix
            .map_or("never".into(), |steps| steps.to_string());
        let rows: [(&str, &dyn Display); 7] = [
            ("fixed points", &figures.fixed_points),
            ("differential uniformity", &figures.differential_uniformity),
            (
                "  largest entry below q^n",
                &figures.nontrivial_differential_uniformity,
            ),
            ("linearity", &figures.linearity),
            ("  largest value below q^n", &figures.nontrivial_linearity),
            ("algebraic degree", &figures.degree),
            ("applications to mix", &steps),
        ];
        for (name, value) in rows {
            writeln!(f, "  {name:<28}{value}")?;
        }

        if let Some(counts) = &self.active_boxes {
            writeln!(f, "\nFewest active B boxes in a trail")?;
            let cells = |counts: &[u32]| {
                String::from_iter(counts.iter().map(|count| format!("{count:>3}")))
            };
            writeln!(
                f,
                "  {:<26}{}",
                "rounds",
                cells(&Vec::from_iter(1..=ROUNDS as u32))
            )?;
            for (name, counts) in ["differential", "linear", "differential, no swap"]
                .iter()
                .zip(counts)
            {
                writeln!(f, "  {name:<26}{}", cells(counts))?;
            }
        }

        match &self.avalanche {
            Ok(by_round) => {
                writeln!(
                    f,
                    "\nAvalanche over {} plaintexts (ideal: mean 0.5, no bias)",
                    self.samples
                )?;
                writeln!(f, "  rounds    mean  worst bias  looks random")?;
                for avalanche in by_round {
                    let (rounds, mean, bias) =
                        (avalanche.rounds(), avalanche.mean(), avalanche.worst_bias());
                    let verdict = if avalanche.looks_random() {
                        "yes"
                    } else {
                        "no"
                    };
                    writeln!(f, "  {rounds:>6}  {mean:.4}  {bias:>10.4}  {verdict}")?;
                }
            }
            Err(cause) => writeln!(f, "\nAvalanche not measured: {cause}")?,
        }

        let mut gap = "\n";
        for warning in self.warnings() {
            writeln!(f, "{gap}warning: {warning}")?;
            gap = "";
        }
        Ok(())
    }
}
