//! Avalanche as a picture.

use alloc::{format, string::String, vec::Vec};

use super::flips::Avalanche;
use crate::analysis::svg::{Drawing, MARGIN, WIDTH};

const PANEL: usize = 256;
const CAPTION: usize = 44;
const HEADER: usize = 84;
const COLUMNS: usize = (WIDTH - MARGIN) / (PANEL + MARGIN);

/// For probabilities of 0, 1/8, …, 1. The ideal, in the middle, is the background.
const COLOURS: [&str; 9] = [
    "#14366b", "#2f62a8", "#6d9bd1", "#b4cdea", "#f1efe9", "#f6c9a8", "#ea9462", "#cf5527",
    "#8c1f0b",
];
const IDEAL: usize = 4;

/// An SVG image with a square for each measurement: a row for each input bit, a column for each
/// output bit, and a colour for how often the one flips the other.
pub fn heat_map(measurements: &[Avalanche]) -> String {
    draw_heat_map(measurements).to_svg()
}

pub(in crate::analysis) fn draw_heat_map(measurements: &[Avalanche]) -> Drawing {
    let height = HEADER + measurements.len().div_ceil(COLUMNS) * (CAPTION + PANEL + 12) + 16;
    let mut body = format!(
        "<text x=\"{MARGIN}\" y=\"32\" font-size=\"17\" font-weight=\"bold\">How often one plaintext \
         bit flips one ciphertext bit</text>\n\
         <text x=\"{MARGIN}\" y=\"56\">Rows are plaintext bits and columns are ciphertext bits, \
         L first, then R.</text>\n"
    );
    body += &legend(WIDTH - MARGIN - 28 * COLOURS.len());
    for (i, avalanche) in measurements.iter().enumerate() {
        let x = MARGIN + i % COLUMNS * (PANEL + MARGIN);
        let y = HEADER + i / COLUMNS * (CAPTION + PANEL + 12) + CAPTION;
        body += &format!(
            "<g transform=\"translate({x} {y})\">\n{}</g>\n",
            panel(avalanche)
        );
    }
    Drawing { body, height }
}

fn legend(left: usize) -> String {
    let swatches = COLOURS.iter().enumerate().map(|(i, colour)| {
        format!(
            "<rect x=\"{}\" y=\"28\" width=\"28\" height=\"14\" fill=\"{colour}\"/>\n",
            left + 28 * i
        )
    });
    let labels = [(0, "never"), (IDEAL, "half: ideal"), (8, "always")].map(|(i, label)| {
        format!(
            "<text x=\"{}\" y=\"58\" text-anchor=\"middle\">{label}</text>\n",
            left + 28 * i + 14
        )
    });
    swatches.chain(labels).collect()
}

fn panel(avalanche: &Avalanche) -> String {
    let (rounds, bits) = (avalanche.rounds(), avalanche.bits());
    // One path for each colour, of horizontal strokes, keeps the file small.
    let mut paths = [const { String::new() }; COLOURS.len()];
    for row in 0..bits {
        let probabilities = (0..bits).map_while(|column| avalanche.probability(row, column));
        let levels: Vec<_> = probabilities.map(|p| (8.0 * p + 0.5) as usize).collect();
        let mut column = 0;
        for run in levels.chunk_by(usize::eq) {
            paths[run[0]] += &format!("M{column} {row}h{}", run.len());
            column += run.len();
        }
    }
    let strokes: String = (paths.iter().zip(COLOURS))
        .filter(|&(path, colour)| !path.is_empty() && colour != COLOURS[IDEAL])
        .map(|(path, colour)| format!("<path stroke=\"{colour}\" d=\"{path}\"/>\n"))
        .collect();
    format!(
        "<text y=\"-24\" font-weight=\"bold\">{rounds} round{}</text>\n\
         <text y=\"-7\">mean {:.3}, worst bias {:.3}</text>\n\
         <rect width=\"{PANEL}\" height=\"{PANEL}\" fill=\"{}\" stroke=\"#bbb\"/>\n\
         <g transform=\"scale({}) translate(0 .5)\" shape-rendering=\"crispEdges\">\n{strokes}</g>\n",
        if rounds == 1 { "" } else { "s" },
        avalanche.mean(),
        avalanche.worst_bias(),
        COLOURS[IDEAL],
        PANEL / bits,
    )
}
