//! The opening of the report: one table for Ψ and its baselines, and what the nonlinearity gains.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt::{self, Formatter};

use super::{CipherReport, paragraph, tenths};
use crate::analysis::{
    assessment::{Assessment, Comparison},
    bytes::{Bound, Impossible},
    hulls,
    trails::ROUNDS,
};

/// The rounds over which the table counts active S-boxes. It is the same for every Ψ, so that two
/// reports can be compared.
const COUNTED_ROUNDS: usize = 6;

/// Reads one figure of an assessment, if it has that.
type Figure = fn(&Assessment) -> Option<usize>;

pub(super) fn write(f: &mut Formatter<'_>, cipher: &CipherReport, is_affine: bool) -> fmt::Result {
    let own = &cipher.own;
    let (broken, needed) = (own.rounds_distinguished(), own.rounds_needed());
    writeln!(
        f,
        "Conclusion: with this Ψ, {broken} rounds are broken, and trails are bounded from {needed} rounds on.\n"
    )?;
    let table = table(cipher);
    writeln!(f, "{table}")?;

    let nonlinearity = match &cipher.linear_part {
        _ if is_affine => String::from("Ψ is affine, so it has no nonlinearity to gain from."),
        Some(part) => gains(own, part, cipher.effort),
        None => "M alone is not complete, so no baseline shows what is due to nonlinearity.".into(),
    };
    paragraph(f, "", &nonlinearity)?;
    paragraph(f, "", &beside_linear_psi(cipher))?;
    if let Some(note) = why_trails_are_not_compared(cipher) {
        paragraph(f, "", &note)?;
    }
    if cipher.unsupported.is_none() && table.contains(['≤', '+']) {
        let note = "Where the table has ≤ or +, a search ran out of work; a higher --effort may change it.";
        paragraph(f, "", note)?;
    }
    paragraph(f, "", &hull_bounds(cipher))?;
    if broken < ROUNDS {
        let caveat = format!(
            "With {} rounds the cipher is not distinguished by these tests. A higher --effort or another \
             attack may break more.",
            broken + 1
        );
        paragraph(f, "", &caveat)?;
    }
    Ok(())
}

fn fewest(assessment: &Assessment) -> Option<Bound> {
    Some(assessment.active_sboxes()?.either_kind()[COUNTED_ROUNDS - 1])
}

fn table(cipher: &CipherReport) -> String {
    let (own, columns) = (&cipher.own, cipher.columns());
    let bits = own.bounds().block_bits();
    let line = |name: &str, cells: Vec<String>| {
        let cells = String::from_iter(cells.iter().map(|cell| format!("{cell:>11}")));
        format!("  {name:<52}{cells}\n")
    };
    let names = columns.iter().map(|&(name, _)| name.into());
    let mut table = line(&format!("{}-byte blocks", bits / 8), names.collect());

    // A row is left out unless every column has it.
    let mut row = |name: &str, value: &dyn Fn(&Assessment) -> Option<String>| {
        let cells = Option::from_iter(columns.iter().map(|(_, column)| value(column)));
        table.extend(cells.map(|cells| line(name, cells)));
    };
    let at_most = |rounds, is_exact| format!("{}{rounds}", if is_exact { "" } else { "≤ " });
    let at_least = |count, is_exact| format!("{count}{}", if is_exact { "" } else { "+" });
    let found = |found: Impossible| at_least(found.rounds, !found.is_cut_short);
    row("rounds broken by the tests below", &|one| {
        Some(one.rounds_distinguished().to_string())
    });
    row(
        "rounds of the longest impossible differential found",
        &|one| one.impossible_differential().map(found),
    );
    row("rounds of the longest zero correlation found", &|one| {
        one.zero_correlation().map(found)
    });
    let name = format!("rounds from which no single trail beats 2^-{bits}");
    row(&name, &|one| {
        let is_compared = cipher.unsupported.is_none() || core::ptr::eq(one, own);
        let needed = at_most(one.rounds_needed(), one.exact_rounds_needed().is_some());
        Some(if is_compared { needed } else { "-".into() })
    });
    row("  the same if trails cluster inside B", &|one| {
        let active = one.active_sboxes()?;
        let is_exact =
            active.is_rounds_needed_with_clustering_exact() && active.credits_every_sbox();
        Some(at_most(active.rounds_needed_with_clustering(), is_exact))
    });
    row("rounds used", &|_| Some(ROUNDS.to_string()));
    row(
        &format!("fewest active S-boxes in {COUNTED_ROUNDS} rounds"),
        &|one| {
            Some(at_least(
                fewest(one)?.sboxes() as usize,
                exact_fewest(one).is_some(),
            ))
        },
    );
    table
}

fn exact_fewest(assessment: &Assessment) -> Option<u32> {
    let is_credited = assessment.active_sboxes()?.credits_every_sbox();
    let bound = fewest(assessment).filter(|bound| is_credited && bound.is_exact());
    bound.map(Bound::sboxes)
}

/// What Ψ gains and loses beside its linear part, and where the two are equal. It leaves out each
/// figure that could be due to a weaker search.
fn gains(own: &Assessment, part: &Assessment, effort: u32) -> String {
    let (mut gained, mut lost, mut equal) = (Vec::new(), Vec::new(), Vec::new());
    let mut sort = |gain: i64, amount: String, place: String| match gain {
        0 => equal.push(place),
        1.. => gained.push(format!("{amount} {place}")),
        _ => lost.push(format!("{amount} {place}")),
    };
    fn settled(found: Option<Impossible>) -> Option<usize> {
        found
            .filter(|found| !found.is_cut_short)
            .map(|found| found.rounds)
    }
    let tests = format!("against the tests at effort {effort}");
    let rounds: [(&str, Figure); 4] = [
        ("in the bound on trails", Assessment::exact_rounds_needed),
        (&tests, |one| Some(one.rounds_distinguished())),
        ("against the longest impossible differential found", |one| {
            settled(one.impossible_differential())
        }),
        ("against the longest zero correlation found", |one| {
            settled(one.zero_correlation())
        }),
    ];
    for (place, rounds) in rounds {
        if let Some((own, part)) = rounds(own).zip(rounds(part)) {
            let plural = if own.abs_diff(part) == 1 { "" } else { "s" };
            let amount = format!("{} round{plural}", own.abs_diff(part));
            sort(part as i64 - own as i64, amount, place.into());
        }
    }
    if let Some((own, part)) = exact_fewest(own).zip(exact_fewest(part)) {
        let percent = libm::round(100.0 * (f64::from(own) / f64::from(part) - 1.0)) as i64;
        let place = format!("in active S-boxes over {COUNTED_ROUNDS} rounds");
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

fn beside_linear_psi(cipher: &CipherReport) -> String {
    const LINEAR: &str = "the linear Ψ, (a, b) → (b, a + b)";
    let CipherReport { own, linear, .. } = cipher;
    let by = if cipher.compares_trails() {
        "and bounded"
    } else {
        "alone"
    };
    match cipher.beside_linear_psi() {
        _ if cipher.is_linear_psi => format!("This is {LINEAR}."),
        None => format!("Fewer rounds are broken with this Ψ than with {LINEAR}."),
        Some(Comparison::Better) => {
            format!("By the rounds broken {by}, this Ψ is better than {LINEAR}.")
        }
        Some(Comparison::NoBetter) => {
            format!("By the rounds broken {by}, this Ψ is no better than {LINEAR}.")
        }
        Some(Comparison::Mixed) if own.rounds_distinguished() < linear.rounds_distinguished() => {
            format!(
                "Fewer rounds are broken with this Ψ than with {LINEAR}, but its proven bounds need more rounds."
            )
        }
        Some(Comparison::Mixed) => format!(
            "Trails are bounded sooner with this Ψ than with {LINEAR}, but the tests break more rounds."
        ),
    }
}

fn hull_bounds(cipher: &CipherReport) -> String {
    match &cipher.hulls {
        Ok(bounds) => format!(
            "From {} rounds on, no whole differential beats 2^-{:.1} and no linear hull 2^-{:.1}, on average \
             over independent round keys. That falls short of 2^-{}.",
            hulls::MIN_ROUNDS,
            tenths(bounds.differential_bits()),
            tenths(bounds.linear_bits()),
            cipher.own.bounds().block_bits()
        ),
        Err(cause) => {
            format!("No bound here covers a whole differential or a linear hull: {cause}.")
        }
    }
}

fn why_trails_are_not_compared(cipher: &CipherReport) -> Option<String> {
    const SOLVER: &str = "To weigh them with a SAT solver, run `lai-massey psi cnf FILE --rounds R --bits W`, \
                          with and without --linear.";
    let cause = match (cipher.unsupported, cipher.own.active_sboxes()) {
        _ if cipher.compares_trails() || cipher.is_linear_psi => return None,
        (Some(cause), _) => {
            format!(
                "the bounds count only boxes B, and give Ψ's S-boxes no credit: {cause}. {SOLVER}"
            )
        }
        (_, Some(active)) if !active.credits_every_sbox() => {
            format!("an S-box of Ψ is too wide to earn credit in linear trails. {SOLVER}")
        }
        _ => "the search did not settle how many rounds they need.".into(),
    };
    Some(format!("Trails are not compared, as {cause}"))
}
