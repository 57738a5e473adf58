//! The report as text: the conclusion, and then what it rests on.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt::{self, Display, Formatter};

use super::{Analysis, study::CipherReport};
use crate::analysis::{
    affinity::TRIPLES,
    assessment::{Assessment, Comparison},
    distinguishers::{Distinguisher, Test},
    trails::{BITS_PER_BOX, Method, ROUNDS},
};

impl Display for Analysis {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.cipher {
            Ok(cipher) => conclusion(f, cipher)?,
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
            trail_bounds(f, cipher, without_swap)?;
        }
        figures(f, self)?;
        match &self.cipher {
            Ok(cipher) => avalanche(f, cipher),
            Err(cause) => writeln!(f, "\nAvalanche not measured: {cause}"),
        }
    }
}

fn conclusion(f: &mut Formatter<'_>, cipher: &CipherReport) -> fmt::Result {
    let CipherReport { own, linear, .. } = cipher;
    let (broken, bits) = (own.rounds_distinguished(), own.bounds().block_bits());
    let needed = own.bounds().rounds_needed();
    writeln!(
        f,
        "Conclusion: with this Ψ, {broken} rounds are broken, and trails are bounded from {needed} rounds on.\n"
    )?;
    let mut row = |name: String, own: &dyn Display, linear: &dyn Display| {
        writeln!(f, "  {name:<50}{own:>6}{linear:>11}")
    };
    row(format!("{}-byte blocks", bits / 8), &"this Ψ", &"linear Ψ")?;
    row(
        "rounds broken by the tests below".into(),
        &broken,
        &linear.rounds_distinguished(),
    )?;
    row(
        format!("rounds after which no single trail beats 2^-{bits}"),
        &needed,
        &linear.bounds().rounds_needed(),
    )?;
    row("rounds used".into(), &ROUNDS, &ROUNDS)?;

    let (verdict, but) = match own.compare(linear) {
        _ if cipher.is_linear_psi => ("This is", ""),
        Comparison::Better => ("By these figures, this Ψ is better than", ""),
        Comparison::NoBetter => ("By these figures, this Ψ is no better than", ""),
        Comparison::Mixed if broken < linear.rounds_distinguished() => (
            "Fewer rounds are broken with this Ψ than with",
            ",\nbut its proven bounds are no better: they give no credit for Ψ's own nonlinearity",
        ),
        Comparison::Mixed => (
            "Trails are bounded sooner with this Ψ than with",
            ",\nbut against the tests it is no better: more rounds are broken",
        ),
    };
    writeln!(f, "\n{verdict} the linear Ψ, (a, b) → (b, a + b){but}.")?;
    if broken < ROUNDS {
        let next = broken + 1;
        writeln!(
            f,
            "With {next} rounds the cipher is not distinguished by these tests. A higher --effort or another\n\
             attack may break more, and the bounds say nothing of many trails taken together."
        )?;
    }
    Ok(())
}

fn distinguishers(f: &mut Formatter<'_>, cipher: &CipherReport) -> fmt::Result {
    writeln!(
        f,
        "\nMost rounds broken by each test, at effort {}, with the last Ψ undone",
        cipher.effort
    )?;
    writeln!(
        f,
        "  test                rounds       texts   false alarm   rounds with the linear Ψ"
    )?;
    for &test in Test::ALL {
        let linear = longest(&cipher.linear, test).map_or(0, |found| found.rounds);
        let Some(found) = longest(&cipher.own, test) else {
            writeln!(f, "  {test:<18}{:>8}{:>26}   {linear}", 0, "")?;
            continue;
        };
        let (rounds, texts) = (found.rounds, found.texts);
        let chance = format!("≤ 2^{}", libm::ceil(found.false_alarm_log2));
        writeln!(
            f,
            "  {test:<18}{rounds:>8}{texts:>12}{chance:>14}   {linear}"
        )?;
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

fn trail_bounds(
    f: &mut Formatter<'_>,
    cipher: &CipherReport,
    without_swap: Option<&[u32]>,
) -> fmt::Result {
    let row = |f: &mut Formatter<'_>, name: &str, counts: &[u32]| {
        let cells = String::from_iter(counts.iter().map(|count| format!("{count:>3}")));
        writeln!(f, "  {name:<26}{cells}")
    };
    let table = |f: &mut Formatter<'_>, name: &str, assessment: &Assessment| {
        let bounds = assessment.bounds();
        let method = match bounds.method() {
            Method::Completeness => "the general bound ⌊r/2⌋, from completeness",
            _ => "the search on words",
        };
        writeln!(f, "  {name}, by {method}")?;
        row(f, "  differential", bounds.differential())?;
        row(f, "  linear", bounds.linear())
    };
    writeln!(
        f,
        "\nProven lower bounds on active B boxes, each of which costs a trail 2^-{BITS_PER_BOX}"
    )?;
    row(f, "rounds", &Vec::from_iter(1..=ROUNDS as u32))?;
    table(f, "this Ψ", &cipher.own)?;
    if let Some(counts) = without_swap {
        row(f, "  differential, no swap", counts)?;
    }
    if !cipher.is_linear_psi {
        table(f, "the linear Ψ", &cipher.linear)?;
    }
    Ok(())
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
