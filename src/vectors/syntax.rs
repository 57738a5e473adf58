//! What the readers share.

use alloc::{format, string::String, vec::Vec};

use super::ErrorKind;

pub(super) fn without_byte_order_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

/// Decodes the value of `field`: hex in either case, perhaps with spaces or a leading `0x`.
pub(super) fn hex_value(field: &str, value: &str) -> Result<Vec<u8>, ErrorKind> {
    let digits: String = value.split_whitespace().collect();
    let digits = ["0x", "0X"]
        .iter()
        .find_map(|prefix| digits.strip_prefix(prefix))
        .unwrap_or(&digits);
    hex::decode(digits).map_err(|_| {
        let problem = match digits.find(|c: char| !c.is_ascii_hexdigit()) {
            Some(index) => format!("is not hex at digit {}", index + 1),
            None => format!("has an odd number of hex digits ({})", digits.len()),
        };
        ErrorKind::bad_value(field, problem)
    })
}

/// Quotes a name from a file for a message. Control codes are escaped, and a name that is long
/// enough to be a key is left out.
pub(super) fn quoted(name: &str) -> String {
    const LONGEST: usize = 24;
    match name.chars().nth(LONGEST) {
        None => format!("`{}`", name.escape_debug()),
        Some(_) => "with an overlong name".into(),
    }
}
