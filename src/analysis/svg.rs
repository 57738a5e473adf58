//! The frame that the pictures share.

use alloc::{format, string::String};

pub(super) const WIDTH: usize = 896;
pub(super) const MARGIN: usize = 32;

/// Makes text safe to put between tags.
pub(super) fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}

/// SVG elements that fill the width.
pub(super) struct Drawing {
    pub(super) body: String,
    pub(super) height: usize,
}

impl Drawing {
    pub(super) fn add_below(&mut self, other: &Self) {
        let (y, body) = (self.height, &other.body);
        self.body += &format!("<g transform=\"translate(0 {y})\">\n{body}</g>\n");
        self.height += other.height;
    }

    pub(super) fn to_svg(&self) -> String {
        let Self { body, height } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" \
             width=\"{WIDTH}\" height=\"{height}\" font-family=\"sans-serif\" font-size=\"13\" \
             fill=\"#222\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             {body}</svg>\n"
        )
    }
}
