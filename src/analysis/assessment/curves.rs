//! Active S-boxes by number of rounds, as a picture.

use alloc::{format, string::String, vec::Vec};

use crate::analysis::{
    bytes::{ActiveSboxes, Bound, Kind},
    svg::{Drawing, MARGIN, WIDTH, escape},
    trails::ROUNDS,
};

const LEFT: usize = MARGIN + 32;
const RIGHT: usize = WIDTH - MARGIN - 190;
const TOP: usize = 96;
const BOTTOM: usize = TOP + 300;

/// Each curve has a dash of its own too, as they often overlap.
const STYLES: [(&str, &str); 3] = [("#2f62a8", "none"), ("#2b8a5b", "8 4"), ("#8a4fa3", "2 4")];
const KEYED: &str = "#14366b";
const NEEDED: &str = "#cf5527";

/// A curve for each named Ψ, and the line that the first one's block needs. `None` if there is no Ψ.
pub(super) fn draw_curves(curves: &[(&str, &ActiveSboxes)]) -> Option<Drawing> {
    let (_, first) = curves.first()?;
    let needed = curves.iter().map(|(_, active)| active.rounds_needed());
    let rounds = (needed.max()? + 2).min(ROUNDS);
    let points = |active: &ActiveSboxes| active.either_kind().into_iter().take(rounds);
    let highest = (curves.iter().flat_map(|(_, active)| points(active)))
        .map(Bound::sboxes)
        .fold(first.sboxes_needed(), u32::max);
    let top = (highest as usize + 1).next_multiple_of(10);
    let x = |round: usize| LEFT + (round - 1) * (RIGHT - LEFT) / (rounds - 1);
    let y = |sboxes: u32| BOTTOM - sboxes as usize * (BOTTOM - TOP) / top;

    let mut body = format!(
        "<text x=\"{MARGIN}\" y=\"32\" font-size=\"17\" font-weight=\"bold\">Fewest active S-boxes in a \
         trail, in F and in Ψ</text>\n\
         <text x=\"{MARGIN}\" y=\"56\">The lesser of the differential and the linear bound. A hollow point \
         is a bound that more work might raise.</text>\n"
    );
    let text = |x: usize, y: usize, anchor: &str, label: &dyn core::fmt::Display| {
        format!("<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\">{label}</text>\n")
    };
    for count in (0..=top as u32).step_by(10) {
        body += &format!(
            "<path d=\"M{LEFT} {}H{RIGHT}\" stroke=\"#e4e1d8\"/>\n",
            y(count)
        );
        body += &text(LEFT - 10, y(count) + 4, "end", &count);
    }
    body.extend((1..=rounds).map(|round| text(x(round), BOTTOM + 22, "middle", &round)));
    body += &text(RIGHT + 20, BOTTOM + 22, "start", &"rounds");

    let (needed, level) = (first.sboxes_needed(), y(first.sboxes_needed()));
    body += &format!(
        "<path d=\"M{LEFT} {level}H{RIGHT}\" stroke=\"{NEEDED}\" stroke-width=\"2\"/>\n\
         <text x=\"{}\" y=\"{}\" fill=\"{NEEDED}\">the block needs {needed}</text>\n",
        LEFT + 6,
        level - 8,
    );
    let legend = |row: usize| (RIGHT + 20, TOP + 24 * row);
    for (i, ((name, active), (colour, dash))) in
        curves.iter().zip(STYLES.iter().cycle()).enumerate()
    {
        let (mut line, mut marks) = (String::new(), String::new());
        for (round, bound) in (1..).zip(points(active)) {
            let (x, y) = (x(round), y(bound.sboxes()));
            let fill = if bound.is_exact() { colour } else { "#fff" };
            line += &format!("{}{x} {y}", if round == 1 { 'M' } else { 'L' });
            marks += &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"3.5\" fill=\"{fill}\"/>\n");
        }
        let (left, level) = legend(i);
        body += &format!(
            "<g stroke=\"{colour}\">\n<path d=\"{line}M{left} {level}h28\" fill=\"none\" stroke-width=\"2\" \
             stroke-dasharray=\"{dash}\"/>\n{marks}</g>\n{}",
            text(left + 36, level + 4, "start", &escape(name))
        );
    }

    // The rounds needed rest on the keyed bound, so mark it where it is known to be lower.
    let pairs = (first.bounds(Kind::KeyedDifferential).iter()).zip(points(first));
    let lower = (1..)
        .zip(pairs)
        .filter(|(_, (keyed, all))| keyed.is_exact() && keyed.sboxes() < all.sboxes());
    let mut crosses =
        Vec::from_iter(lower.map(|(round, (keyed, _))| (x(round), y(keyed.sboxes()))));
    if !crosses.is_empty() {
        let (left, level) = legend(curves.len());
        crosses.push((left + 14, level));
        body += &text(
            left + 36,
            level + 4,
            "start",
            &format!("{}, keyed", escape(curves[0].0)),
        );
    }
    for (x, y) in crosses {
        body += &format!(
            "<path d=\"M{x} {y}m-4-4l8 8m0-8l-8 8\" stroke=\"{KEYED}\" stroke-width=\"1.5\"/>\n"
        );
    }
    let height = BOTTOM + 44;
    Some(Drawing { body, height })
}
