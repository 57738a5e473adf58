//! The report as text: the conclusion, and then what it rests on.

mod conclusion;
mod proofs;

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt::{self, Display, Formatter};

use super::{Analysis, study::CipherReport};
use crate::analysis::{
    affinity::TRIPLES,
    assessment::Assessment,
    distinguishers::{Distinguisher, Test},
};

/// The longest line of running text.
const WIDTH: usize = 100;

impl Display for Analysis {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.cipher {
            Ok(cipher) => conclusion::write(f, cipher, self.measurements.affine == Some(true))?,
            Err(cause) => writeln!(f, "Conclusion: this Ψ makes no cipher: {cause}")?,
        }
        if let Some(note) = &self.modulus_note {
            writeln!(f, "\nnote: {note}")?;
        }
        let mut gap = "\n";
        for warning in self.warnings() {
            writeln!(f, "{gap}warning: {warning}")?;
            gap = "";
        }
        if let Ok(cipher) = &self.cipher {
            distinguishers(f, cipher)?;
            let without_swap = self
                .standard_active_boxes
                .as_ref()
                .map(|[.., counts]| &counts[..]);
            proofs::write(f, cipher, without_swap)?;
        }
        figures(f, self)?;
        match &self.cipher {
            Ok(cipher) => avalanche(f, cipher),
            Err(cause) => writeln!(f, "\nAvalanche not measured: {cause}"),
        }
    }
}

/// Writes `text` in lines of at most [`WIDTH`] characters, each after `indent`.
fn paragraph(f: &mut Formatter<'_>, indent: &str, text: &str) -> fmt::Result {
    let mut line = String::new();
    for word in text.split(' ') {
        if indent.len() + line.chars().count() + word.chars().count() > WIDTH {
            writeln!(f, "{indent}{}", line.trim_end())?;
            line.clear();
        }
        line += word;
        line.push(' ');
    }
    writeln!(f, "{indent}{}", line.trim_end())
}

/// Rounds a weight down, so that it stays a bound.
fn tenths(bits: f64) -> f64 {
    libm::floor(10.0 * bits + 0.01) / 10.0
}

fn distinguishers(f: &mut Formatter<'_>, cipher: &CipherReport) -> fmt::Result {
    writeln!(
        f,
        "\nMost rounds broken by each test, at effort {}, with the last Ψ undone",
        cipher.effort
    )?;
    let baselines = &cipher.columns()[1..];
    let names = String::from_iter(baselines.iter().map(|(name, _)| format!("{name:>11}")));
    writeln!(
        f,
        "  test                rounds       texts   false alarm{names}"
    )?;
    for &test in Test::ALL {
        let rounds = |assessment| longest(assessment, test).map_or(0, |found| found.rounds);
        let others = baselines
            .iter()
            .map(|(_, baseline)| format!("{:>11}", rounds(baseline)));
        let others = String::from_iter(others);
        let Some(found) = longest(&cipher.own, test) else {
            writeln!(f, "  {test:<18}{:>8}{:>26}{others}", 0, "")?;
            continue;
        };
        let (rounds, texts) = (found.rounds, found.texts);
        let chance = format!("≤ 2^{}", libm::ceil(found.false_alarm_log2));
        writeln!(f, "  {test:<18}{rounds:>8}{texts:>12}{chance:>14}{others}")?;
        let places = Vec::from_iter(found.places.iter().map(ToString::to_string));
        writeln!(f, "      vary {}:", places.join(" and "))?;
        writeln!(f, "      {}", found.evidence)?;
    }
    writeln!(
        f,
        "  The chance of a false alarm allows for every test that the search could have run."
    )
}

fn longest(assessment: &Assessment, test: Test) -> Option<&Distinguisher> {
    let of_test = assessment
        .distinguishers()
        .iter()
        .filter(|found| found.test == test);
    of_test.max_by_key(|found| found.rounds)
}

fn figures(f: &mut Formatter<'_>, report: &Analysis) -> fmt::Result {
    let (map, figures) = (&report.map, &report.measurements);
    let (q, n, m) = (map.field().order(), map.n(), map.m());
    writeln!(
        f,
        "\nΨ on GF({q})^{n} with m = {m}: {} points",
        figures.points
    )?;
    let field = match map.field().degree() {
        1 => format!("GF({q})"),
        _ => format!("GF({q}) modulo {}", map.field().modulus_polynomial()),
    };
    let steps = report
        .steps_to_mix
        .map_or("never".into(), |steps| steps.to_string());
    let affine = format!("{} of {TRIPLES}", report.affine_triples);
    let rows: [(&str, &dyn Display); 9] = [
        ("field", &field),
        ("fixed points", &figures.fixed_points),
        ("differential uniformity", &figures.differential_uniformity),
        (
            "  largest entry below q^n",
            &figures.nontrivial_differential_uniformity,
        ),
        ("linearity", &figures.linearity),
        ("  largest value below q^n", &figures.nontrivial_linearity),
        ("algebraic degree", &figures.degree),
        ("triples that add linearly", &affine),
        ("applications to mix", &steps),
    ];
    for (name, value) in rows {
        writeln!(f, "  {name:<28}{value}")?;
    }
    Ok(())
}

fn avalanche(f: &mut Formatter<'_>, cipher: &CipherReport) -> fmt::Result {
    writeln!(
        f,
        "\nAvalanche over {} plaintexts (ideal: mean 0.5, no bias), which broken ciphers pass too",
        cipher.samples
    )?;
    writeln!(f, "  rounds    mean  worst bias  bias found")?;
    for avalanche in &cipher.avalanche {
        let (rounds, mean, bias) = (avalanche.rounds(), avalanche.mean(), avalanche.worst_bias());
        let found = if avalanche.looks_random() {
            "no"
        } else {
            "yes"
        };
        writeln!(f, "  {rounds:>6}  {mean:.4}  {bias:>10.4}  {found}")?;
    }
    Ok(())
}
