//! The opening of the report: one table for Ψ and its controls, and what the nonlinearity gains.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt::{self, Display, Formatter};

use super::{CipherReport, paragraph};
use crate::analysis::{
    assessment::{Assessment, Comparison},
    bytes::Bound,
    trails::ROUNDS,
};

/// Reads one figure of an assessment, if it has that.
type Figure = fn(&Assessment) -> Option<usize>;

pub(super) fn write(f: &mut Formatter<'_>, cipher: &CipherReport, is_affine: bool) -> fmt::Result {
    let own = &cipher.own;
    let (broken, needed) = (own.rounds_distinguished(), own.rounds_needed());
    writeln!(
        f,
        "Conclusion: with this Ψ, {broken} rounds are broken, and trails are bounded from {needed} rounds on.\n"
    )?;
    let counted_rounds = most_exact_rounds(cipher);
    table(f, cipher, counted_rounds)?;
    writeln!(f)?;

    let nonlinearity = match &cipher.linear_part {
        _ if is_affine => String::from("Ψ is affine, so it has no nonlinearity to gain from."),
        Some(part) => gains(own, part, cipher.effort, counted_rounds),
        None => "M alone is not complete, so no control shows what is due to nonlinearity.".into(),
    };
    paragraph(f, "", &nonlinearity)?;
    paragraph(f, "", beside_linear_psi(cipher))?;
    let is_exact = |(_, one): &(_, &Assessment)| exact_rounds_needed(one).is_some();
    if cipher.unsupported.is_none() && !cipher.columns().iter().all(is_exact) {
        paragraph(
            f,
            "",
            "Where the table has ≤, the search ran out of work; a higher --effort may lower it.",
        )?;
    }
    if let Some(cause) = cipher.unsupported {
        let note =
            format!("The bounds count only boxes B, and none of Ψ's own nonlinearity: {cause}.");
        paragraph(f, "", &note)?;
    }
    if broken < ROUNDS {
        let caveat = format!(
            "With {} rounds the cipher is not distinguished by these tests. A higher --effort or another \
             attack may break more, and no bound here covers a whole differential or a linear hull.",
            broken + 1
        );
        paragraph(f, "", &caveat)?;
    }
    Ok(())
}

/// The most rounds for which every column has an exact count of S-boxes. Only such counts can be compared.
fn most_exact_rounds(cipher: &CipherReport) -> Option<usize> {
    let columns = cipher.columns();
    let is_exact = |rounds| {
        (columns.iter()).all(|(_, column)| fewest(column, rounds).is_some_and(Bound::is_exact))
    };
    (2..=ROUNDS).rfind(|&rounds| is_exact(rounds))
}

fn fewest(assessment: &Assessment, rounds: usize) -> Option<Bound> {
    Some(assessment.active_sboxes()?.either_kind()[rounds - 1])
}

/// `None` if more work might lower it, in which case a difference could be due to the limit on work.
fn exact_rounds_needed(assessment: &Assessment) -> Option<usize> {
    let active = assessment.active_sboxes()?;
    active
        .is_rounds_needed_exact()
        .then(|| active.rounds_needed())
}

fn impossible_rounds(assessment: &Assessment) -> Option<usize> {
    Some(assessment.impossible_differential()?.rounds)
}

fn zero_correlation_rounds(assessment: &Assessment) -> Option<usize> {
    Some(assessment.zero_correlation()?.rounds)
}

fn table(
    f: &mut Formatter<'_>,
    cipher: &CipherReport,
    counted_rounds: Option<usize>,
) -> fmt::Result {
    let (own, columns) = (&cipher.own, cipher.columns());
    let bits = own.bounds().block_bits();
    let cell = |value: &dyn Display| format!("{value:>11}");
    let names = String::from_iter(columns.iter().map(|(name, _)| cell(name)));
    writeln!(f, "  {:<48}{names}", format!("{}-byte blocks", bits / 8))?;

    // A row is left out unless every column has it.
    let mut row = |name: &str, value: &dyn Fn(&Assessment) -> Option<String>| {
        let cells = columns
            .iter()
            .map(|(_, column)| Some(cell(&value(column)?)));
        Option::<String>::from_iter(cells)
            .map_or(Ok(()), |cells| writeln!(f, "  {name:<48}{cells}"))
    };
    let show = |figure: Option<usize>| figure.map(|figure| figure.to_string());
    let at_most = |rounds, is_exact| format!("{}{rounds}", if is_exact { "" } else { "≤ " });
    row("rounds broken by the tests below", &|one| {
        show(Some(one.rounds_distinguished()))
    })?;
    row("rounds of the longest impossible differential", &|one| {
        show(impossible_rounds(one))
    })?;
    row("rounds of the longest zero correlation", &|one| {
        show(zero_correlation_rounds(one))
    })?;
    let name = format!("rounds from which no single trail beats 2^-{bits}");
    row(&name, &|one| match own.active_sboxes() {
        Some(_) => Some(at_most(
            one.rounds_needed(),
            exact_rounds_needed(one).is_some(),
        )),
        None => show(Some(one.bounds().rounds_needed())),
    })?;
    row("  the same if trails cluster inside B", &|one| {
        let active = one.active_sboxes()?;
        let is_exact = active.is_rounds_needed_with_clustering_exact();
        Some(at_most(active.rounds_needed_with_clustering(), is_exact))
    })?;
    row("rounds used", &|_| show(Some(ROUNDS)))?;
    counted_rounds.map_or(Ok(()), |rounds| {
        let name = format!("fewest active S-boxes in {rounds} rounds");
        row(&name, &|one| {
            Some(fewest(one, rounds)?.sboxes().to_string())
        })
    })
}

/// What Ψ gains and loses beside its linear part, and where the two are equal.
fn gains(
    own: &Assessment,
    part: &Assessment,
    effort: u32,
    counted_rounds: Option<usize>,
) -> String {
    let (mut gained, mut lost, mut equal) = (Vec::new(), Vec::new(), Vec::new());
    let mut sort = |gain: i64, amount: String, place: String| match gain {
        0 => equal.push(place),
        1.. => gained.push(format!("{amount} {place}")),
        _ => lost.push(format!("{amount} {place}")),
    };
    let tests = format!("against the tests at effort {effort}");
    let rounds: [(&str, Figure); 4] = [
        ("in the bound on trails", exact_rounds_needed),
        (&tests, |one| Some(one.rounds_distinguished())),
        (
            "against the longest impossible differential",
            impossible_rounds,
        ),
        (
            "against the longest zero correlation",
            zero_correlation_rounds,
        ),
    ];
    for (place, rounds) in rounds {
        if let Some((own, part)) = rounds(own).zip(rounds(part)) {
            let plural = if own.abs_diff(part) == 1 { "" } else { "s" };
            let amount = format!("{} round{plural}", own.abs_diff(part));
            sort(part as i64 - own as i64, amount, place.into());
        }
    }
    if let Some(rounds) = counted_rounds
        && let Some((own, part)) = fewest(own, rounds).zip(fewest(part, rounds))
    {
        let ratio = f64::from(own.sboxes()) / f64::from(part.sboxes());
        let percent = libm::round(100.0 * (ratio - 1.0)) as i64;
        let place = format!("in active S-boxes over {rounds} rounds");
        sort(percent, format!("{}%", percent.abs()), place);
    }

    let clauses = [
        ("gains", gained, "and"),
        ("loses", lost, "and"),
        ("gains nothing", equal, "or"),
    ];
    let mut clauses = clauses
        .into_iter()
        .filter_map(|(verb, items, conjunction)| {
            Some(match items.split_last()? {
                (only, []) => format!("{verb} {only}."),
                (last, others) => format!("{verb} {} {conjunction} {last}.", others.join(", ")),
            })
        });
    let first = clauses.next().unwrap_or_default();
    let rest = String::from_iter(clauses.map(|clause| format!(" It {clause}")));
    format!("Beside M alone, Ψ's nonlinearity {first}{rest}")
}

fn beside_linear_psi(cipher: &CipherReport) -> &'static str {
    let CipherReport { own, linear, .. } = cipher;
    match own.compare(linear) {
        _ if cipher.is_linear_psi => "This is the linear Ψ, (a, b) → (b, a + b).",
        Comparison::Better => {
            "By the rounds broken and bounded, this Ψ is better than the linear Ψ, (a, b) → (b, a + b)."
        }
        Comparison::NoBetter => {
            "By the rounds broken and bounded, this Ψ is no better than the linear Ψ, (a, b) → (b, a + b)."
        }
        Comparison::Mixed if own.rounds_distinguished() < linear.rounds_distinguished() => {
            "Fewer rounds are broken with this Ψ than with the linear Ψ, (a, b) → (b, a + b), but its \
             proven bounds need more rounds."
        }
        Comparison::Mixed => {
            "Trails are bounded sooner with this Ψ than with the linear Ψ, (a, b) → (b, a + b), but the \
             tests break more rounds."
        }
    }
}
