//! The parts of the report that are proved: impossible transitions, and bounds on trails.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt::{self, Formatter};

use super::{CipherReport, paragraph, tenths};
use crate::{
    analysis::{
        assessment::Assessment,
        bytes::{ActiveSboxes, Bound, Impossible, Kind},
        trails::{BITS_PER_BOX, Method, ROUNDS},
    },
    report::analysis::study::SoughtTrail,
};

type Column<'a> = (&'static str, &'a Assessment);

/// `without_swap` is the standard cipher's count of boxes B if F did not swap its words.
pub(super) fn write(
    f: &mut Formatter<'_>,
    cipher: &CipherReport,
    without_swap: Option<&[u32]>,
) -> fmt::Result {
    let mut columns = cipher.columns();
    // Beside a Ψ whose S-boxes earn nothing, the baselines' bounds would only mislead.
    if cipher.is_linear_psi || cipher.unsupported.is_some() {
        columns.truncate(1);
    }
    if let Some(own) = cipher.own.active_sboxes() {
        impossible(f, &columns)?;
        active_sboxes(f, &columns, own)?;
        clustered(f, &columns)?;
    }
    active_boxes(f, &columns, without_swap)?;
    (cipher.trails.iter()).try_for_each(|sought| trail(f, sought, cipher.own.active_sboxes()))
}

fn impossible(f: &mut Formatter<'_>, columns: &[Column<'_>]) -> fmt::Result {
    writeln!(
        f,
        "\nLongest distinguishers found from structure, with the last Ψ undone"
    )?;
    for (name, assessment) in columns {
        writeln!(f, "  {name}")?;
        for (kind, found) in [
            (
                "impossible differential",
                assessment.impossible_differential(),
            ),
            ("zero correlation", assessment.zero_correlation()),
        ] {
            let Some(found) = found else { continue };
            let Impossible {
                rounds,
                input,
                output,
                ..
            } = found;
            writeln!(f, "    {kind} over {rounds} rounds")?;
            for (end, pattern) in [("in", input), ("out", output)] {
                write!(f, "      {end:<5}{}", pattern.single())?;
                if !pattern.is_single() {
                    write!(f, "   or any {pattern}")?;
                }
                writeln!(f)?;
            }
        }
    }
    paragraph(
        f,
        "  ",
        "No trail joins the input to the output, under any key. The witness is in hex. After \"or any\", \
         each character is a byte: within one end, equal letters are equal bytes, and not all are zero.",
    )
}

fn row(
    f: &mut Formatter<'_>,
    name: &str,
    width: usize,
    cells: impl Iterator<Item = String>,
) -> fmt::Result {
    let cells = String::from_iter(cells.map(|cell| format!("{cell:>width$}")));
    writeln!(f, "  {name:<26}{}", cells.trim_end())
}

/// The mark of a bound that is not exact.
fn plus(bound: Bound) -> char {
    if bound.is_exact() { ' ' } else { '+' }
}

fn counted<'a>(columns: &[Column<'a>]) -> Vec<(&'static str, &'a ActiveSboxes)> {
    let counts = |&(name, assessment): &Column<'a>| Some((name, assessment.active_sboxes()?));
    columns.iter().filter_map(counts).collect()
}

fn active_sboxes(f: &mut Formatter<'_>, columns: &[Column<'_>], own: &ActiveSboxes) -> fmt::Result {
    let (columns, needed) = (counted(columns), own.sboxes_needed());
    let longest = |active: &ActiveSboxes| {
        [Kind::Differential, Kind::Linear].map(|kind| active.bounds(kind)[ROUNDS - 1].sboxes())
    };
    let most = columns.iter().flat_map(|(_, active)| longest(active)).max();
    let width = if most < Some(100) { 4 } else { 5 };

    writeln!(
        f,
        "\nProven lower bounds on active S-boxes, in F and in Ψ; the block needs {needed}"
    )?;
    row(
        f,
        "rounds",
        width,
        (1..=ROUNDS).map(|rounds| format!("{rounds} ")),
    )?;
    for (i, (name, active)) in columns.into_iter().enumerate() {
        writeln!(f, "  {name}")?;
        // The baselines have no S-boxes in Ψ, so their keyed count is the plain one.
        for &kind in Kind::ALL
            .iter()
            .filter(|&&kind| i == 0 || kind != Kind::KeyedDifferential)
        {
            let cell = |&bound: &Bound| format!("{}{}", bound.sboxes(), plus(bound));
            row(
                f,
                &format!("  {kind}"),
                width,
                active.bounds(kind).iter().map(cell),
            )?;
        }
    }
    paragraph(
        f,
        "  ",
        "An S-box counts as 1 for each 2^-6 that it costs a trail. A count is exact in the model unless \
         it has a +, which a higher --effort may raise. Ψ has no key, so the keyed count has only those \
         of its S-boxes whose inputs are independent. The conclusion rests on the keyed and linear counts.",
    )
}

fn clustered(f: &mut Formatter<'_>, columns: &[Column<'_>]) -> fmt::Result {
    let columns = counted(columns);
    let needed = columns
        .iter()
        .map(|(_, active)| active.rounds_needed_with_clustering());
    // The last few numbers of rounds are the ones that decide.
    let last = needed.fold(0, usize::max);
    let first = last.saturating_sub(7).max(1);
    writeln!(
        f,
        "\nThe same in bits, for all trails together that differ only inside boxes B"
    )?;
    row(
        f,
        "rounds",
        8,
        (first..=last).map(|rounds| format!("{rounds} ")),
    )?;
    for (name, active) in columns {
        writeln!(f, "  {name}")?;
        for kind in [Kind::KeyedDifferential, Kind::Linear] {
            let cell = |&bound: &Bound| format!("{:.1}{}", tenths(bound.bits()), plus(bound));
            let cells = active.clustered(kind).iter().skip(first - 1).map(cell);
            row(f, &format!("  {kind}"), 8, cells)?;
        }
    }
    Ok(())
}

fn active_boxes(
    f: &mut Formatter<'_>,
    columns: &[Column<'_>],
    without_swap: Option<&[u32]>,
) -> fmt::Result {
    let counts = |f: &mut Formatter<'_>, name, counts: &[u32]| {
        row(f, name, 3, counts.iter().map(ToString::to_string))
    };
    writeln!(
        f,
        "\nProven lower bounds on active boxes B, each of which costs a trail 2^-{BITS_PER_BOX}"
    )?;
    counts(f, "rounds", &Vec::from_iter(1..=ROUNDS as u32))?;
    for (i, (name, assessment)) in columns.iter().enumerate() {
        let bounds = assessment.bounds();
        let method = match bounds.method() {
            Method::Completeness => "the general bound ⌊r/2⌋, from completeness",
            Method::WordSearch => "the search on words",
        };
        writeln!(f, "  {name}, by {method}")?;
        counts(f, "  differential", bounds.differential())?;
        counts(f, "  linear", bounds.linear())?;
        if let (0, Some(without_swap)) = (i, without_swap) {
            counts(f, "  differential, no swap", without_swap)?;
        }
    }
    Ok(())
}

fn trail(
    f: &mut Formatter<'_>,
    sought: &SoughtTrail,
    active: Option<&ActiveSboxes>,
) -> fmt::Result {
    let &SoughtTrail { kind, rounds, .. } = sought;
    let Some(trail) = &sought.found else {
        let cause = match active.map(|active| active.bounds(kind)[rounds - 1].is_exact()) {
            None => "the search on bytes does not serve this Ψ",
            Some(false) => "the bound is not exact; a higher --effort may make it so",
            Some(true) => "the search found no bytes that the S-boxes' tables allow",
        };
        return writeln!(
            f,
            "\nNo {kind} trail over {rounds} rounds is shown: {cause}."
        );
    };
    let (sboxes, bits) = (trail.sboxes(), trail.bits());
    writeln!(
        f,
        "\nA {kind} trail over {rounds} rounds that meets the bound: {sboxes} active S-boxes, 2^-{bits:.1}"
    )?;
    write!(f, "{trail}")
}
