//! Names as they are printed. A file's name may hold a newline, or codes that a terminal obeys.

use std::ffi::OsStr;

use crate::redact;

/// `name` on one line, with escapes such as `\n` and `\u{1b}`. Every printed name goes through this.
pub fn shown(name: impl AsRef<OsStr>) -> String {
    // Escapes would keep a key from being recognised.
    escaped(&redact::message(&name.as_ref().to_string_lossy()))
}

/// The same for text in which keys are already hidden.
pub fn escaped(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        match needs_escape(c) {
            true => shown.extend(c.escape_default()),
            false => shown.push(c),
        }
    }
    shown
}

/// A control code, a line break, or a mark that changes the direction of the text around it.
pub fn needs_escape(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
