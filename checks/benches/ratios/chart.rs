//! The ratios as bars on a logarithmic scale, to the left of 1× for a loss.

pub struct Bar {
    pub work: String,
    pub peer: String,
    pub ratio: f64,
}

const WIDTH: f64 = 1000.0;
const FIGURES: f64 = WIDTH - 16.0;
const TOP: f64 = 84.0;
const ROW: f64 = 23.0;
/// Where 1× is, and the width of a doubling.
const PARITY: f64 = 700.0;
const OCTAVE: f64 = 72.0;

fn x(ratio: f64) -> f64 {
    PARITY + OCTAVE * ratio.log2().clamp(-3.0, 3.0)
}

pub fn draw(backend: &str, bars: &[Bar]) -> String {
    let bottom = TOP + ROW * bars.len() as f64;
    let height = bottom + 14.0;
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="13" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="28" font-size="17" font-weight="bold">Speed of LaiMassey256 on {backend}, as a multiple of each peer's</text>
<text x="16" y="48">Blue is faster than the peer and orange slower. The scale is logarithmic.</text>
"##
    );
    for ratio in [0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0] {
        let (x, colour) = (x(ratio), if ratio == 1.0 { "#222" } else { "#e2e2e2" });
        svg += &format!(
            r#"<path d="M{x} {TOP}V{bottom}" stroke="{colour}"/><text x="{x}" y="{}" text-anchor="middle">{ratio}×</text>
"#,
            TOP - 8.0
        );
    }
    for (i, Bar { work, peer, ratio }) in bars.iter().enumerate() {
        let ratio = *ratio;
        let (middle, end) = (TOP + ROW * (i as f64 + 0.5), x(ratio));
        let baseline = middle + 4.5;
        let colour = if ratio >= 1.0 { "#4a7fc1" } else { "#e58a50" };
        svg += &format!(
            r##"<text x="16" y="{baseline}">{work}</text><text x="270" y="{baseline}" fill="#666">{peer}</text>
<path d="M{PARITY} {middle}H{end:.1}" stroke="{colour}" stroke-width="14"/><text x="{FIGURES}" y="{baseline}" text-anchor="end">{ratio:.2}×</text>
"##
        );
    }
    svg + "</svg>\n"
}
