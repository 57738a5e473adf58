//! Rounds broken, bounded and used, as a picture.

use alloc::{format, string::String, vec::Vec};

use super::{curves::draw_curves, rounds::Assessment};
use crate::analysis::{
    avalanche::{Avalanche, draw_heat_map},
    svg::{Drawing, MARGIN, WIDTH, escape},
    trails::ROUNDS,
};

/// Where the bars begin, and the room for them.
const LEFT: usize = 252;
const SPAN: usize = WIDTH - LEFT - MARGIN;

const HEADER: usize = 112;
const BAR: usize = 22;
const ROW: usize = 3 * BAR + 20;

const BROKEN: &str = "#cf5527";
const BOUNDED: &str = "#2f62a8";
const USED: &str = "#666";

/// An SVG image with the rounds broken, bounded and used for each named Ψ.
///
/// Below them are the curves of active S-boxes, if every Ψ has those counts, and then the heat
/// map of `avalanche`, unless that is empty.
pub fn chart(rows: &[(&str, &Assessment)], avalanche: &[Avalanche]) -> String {
    let all = || rows.iter().map(|&(_, assessment)| assessment);
    // Bounds that give S-boxes no credit must not stand beside bounds that do.
    let is_mixed = all().any(|one| one.active_sboxes().is_none());
    let needed = |one: &Assessment| {
        (!is_mixed || one.active_sboxes().is_none()).then(|| one.rounds_needed())
    };
    let ends = all().map(|one| one.rounds_distinguished().max(needed(one).unwrap_or(0) + 1));
    let last = ends.fold(ROUNDS, usize::max);
    let (step, height) = (SPAN / last, HEADER + ROW * rows.len());

    let mut body = format!(
        "<text x=\"{MARGIN}\" y=\"32\" font-size=\"17\" font-weight=\"bold\">Rounds broken, bounded \
         and used</text>\n\
         <text x=\"{MARGIN}\" y=\"56\">Broken: a test told the cipher from an ideal one. Bounded: no \
         single trail beats 2^−(block bits).</text>\n\
         <text x=\"{}\" y=\"{}\" text-anchor=\"end\">rounds</text>\n",
        LEFT - 10,
        HEADER - 16,
    );
    for round in 1..=last {
        let x = LEFT + (round - 1) * step;
        if round % 2 == 0 {
            let (y, height) = (HEADER - 34, height - HEADER + 24);
            body += &format!(
                "<rect x=\"{x}\" y=\"{y}\" width=\"{step}\" height=\"{height}\" fill=\"#f1efe9\"/>\n"
            );
        }
        if step >= 20 || round % 4 == 0 {
            let (x, y) = (x + step / 2, HEADER - 16);
            body += &format!("<text x=\"{x}\" y=\"{y}\" text-anchor=\"middle\">{round}</text>\n");
        }
    }
    for (i, (name, assessment)) in rows.iter().enumerate() {
        let top = HEADER + i * ROW;
        let name = escape(name);
        body += &format!(
            "<text x=\"{MARGIN}\" y=\"{}\" font-weight=\"bold\">{name}</text>\n",
            top + 14
        );
        let (broken, needed) = (assessment.rounds_distinguished(), needed(assessment));
        let bars = [
            (format!("broken: {broken}"), 0..broken, BROKEN),
            match needed {
                Some(needed) => (format!("bounded: from {needed}"), needed - 1..last, BOUNDED),
                None => ("not compared".into(), 0..0, BOUNDED),
            },
            (format!("used: {ROUNDS}"), 0..ROUNDS, USED),
        ];
        for (j, (label, rounds, colour)) in bars.into_iter().enumerate() {
            let y = top + j * BAR;
            body += &format!(
                "<text x=\"{}\" y=\"{}\" text-anchor=\"end\" fill=\"{colour}\">{label}</text>\n\
                 <rect x=\"{}\" y=\"{y}\" width=\"{}\" height=\"{}\" fill=\"{colour}\"/>\n",
                LEFT - 10,
                y + 14,
                LEFT + rounds.start * step,
                rounds.len() * step,
                BAR - 4,
            );
        }
    }
    let mut drawing = Drawing { body, height };
    let curves = rows
        .iter()
        .map(|(name, assessment)| Some((*name, assessment.active_sboxes()?)));
    if let Some(curves) = Option::<Vec<_>>::from_iter(curves)
        .as_deref()
        .and_then(draw_curves)
    {
        drawing.add_below(&curves);
    }
    if !avalanche.is_empty() {
        drawing.add_below(&draw_heat_map(avalanche));
    }
    drawing.to_svg()
}
