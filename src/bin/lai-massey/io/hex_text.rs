//! Hex as people type it. It may be a key, so it is wiped and never quoted in a message.

use zeroize::Zeroizing;

use crate::error::{Error, Result};

/// Decodes a command-line argument; `name` is for messages.
pub fn argument(name: &str, text: &str) -> Result<Zeroizing<Vec<u8>>> {
    decode(text).map_err(|error| error.at(name))
}

/// Decodes hex in either case, in groups split by white space or colons, each with or without `0x`.
///
/// Branches depend on where the digits are, not on their values.
pub fn decode(text: &str) -> Result<Zeroizing<Vec<u8>>> {
    let mut digits = Zeroizing::new(Vec::with_capacity(text.len()));
    let mut odd_group = false;
    let mut prefixed_odd_group = false;
    for group in text.split(|c: char| c.is_whitespace() || c == ':') {
        let body = without_prefix(group);
        // In "0x1 0x2" or "1:2" a digit is a byte to some and half a byte to others.
        odd_group |= body.len() == 1;
        prefixed_odd_group |= body.len() % 2 == 1 && body.len() < group.len();
        digits.extend_from_slice(body.as_bytes());
    }

    let mut bytes = Zeroizing::new(vec![0; digits.len() / 2]);
    if base16ct::mixed::decode(&*digits, &mut bytes).is_err() {
        return Err(Error::usage(explain(text, digits.len())));
    }
    if odd_group || prefixed_odd_group {
        return Err(Error::usage("write each byte with two hex digits"));
    }
    Ok(bytes)
}

fn without_prefix(group: &str) -> &str {
    match group.as_bytes() {
        // The `x` is tested first: whether a key starts with a zero is secret.
        [first, b'x' | b'X', ..] if *first == b'0' => &group[2..],
        _ => group,
    }
}

/// Says why `text`, which has been refused, is not hex.
fn explain(text: &str, digit_count: usize) -> String {
    for (line_index, line) in text.lines().enumerate() {
        let mut column = 1;
        for group in line.split(|c: char| c.is_whitespace() || c == ':') {
            let body = without_prefix(group);
            if let Some(index) = body.find(|c: char| !c.is_ascii_hexdigit()) {
                column += group.len() - body.len() + index;
                let cause = format!("column {column}: not a hex digit");
                if !text.contains('\n') {
                    return cause;
                }
                return format!("line {}, {cause}", line_index + 1);
            }
            column += group.len() + 1;
        }
    }
    format!("an odd number of hex digits ({digit_count})")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_agree() {
        for text in [
            "00ab1f",
            "0X00AB1F",
            "00:ab:1F",
            " 0x00 0xab\n0x1f\n",
            "00a\nb1f",
        ] {
            assert_eq!(*decode(text).unwrap(), [0x00, 0xab, 0x1f], "{text}");
        }
    }

    #[test]
    fn refusals_name_the_place_and_not_the_digits() {
        for (text, message) in [
            ("00\n0x12 3g", "line 2, column 7: not a hex digit"),
            ("00é0", "column 3: not a hex digit"),
            ("123", "an odd number of hex digits (3)"),
            ("1:2", "write each byte with two hex digits"),
            ("0x123 0x456", "write each byte with two hex digits"),
        ] {
            assert_eq!(decode(text).unwrap_err().to_string(), message);
        }
    }
}
