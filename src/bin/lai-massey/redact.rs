//! Hides keys in error messages, which end up in logs and bug reports.
//!
//! People pass a key where a file name belongs, and the error would then repeat it. So each
//! command-line argument that looks like a key is replaced in every message.

use std::{env, ffi::OsString, path::Path, sync::LazyLock};

const PLACEHOLDER: &str = "<hidden: looks like a key>";

/// A message may repeat only part of a key. Any part of at least this many characters is hidden.
const SHORTEST_PART: usize = 8;

static KEYS: LazyLock<Vec<Option<String>>> =
    LazyLock::new(|| keys_in(&Vec::from_iter(env::args_os())));

/// `message` with a placeholder wherever it repeats an argument that looks like a key.
pub fn message(message: &str) -> String {
    hide_keys(message, &KEYS)
}

/// The command line with a placeholder for each key.
pub fn arguments() -> Vec<OsString> {
    let hide = |(argument, key): (OsString, &Option<String>)| match key {
        Some(key) => argument.to_string_lossy().replace(key, PLACEHOLDER).into(),
        None => argument,
    };
    env::args_os().zip(&*KEYS).map(hide).collect()
}

/// For each argument, the part of it that looks like a key. Names of existing files never count.
fn keys_in(arguments: &[OsString]) -> Vec<Option<String>> {
    let texts = Vec::from_iter(arguments.iter().map(|text| text.to_string_lossy()));
    let is_hex = |text: &str| text.len().is_multiple_of(2) && hex_digits(text) == Some(text.len());
    let mut keys = Vec::new();
    // Without quotes, the shell makes several arguments of a key that is written in groups.
    for groups in texts.chunk_by(|a, b| a.len() == b.len() && is_hex(a) && is_hex(b)) {
        let is_split_key = groups.len() > 1 && looks_like_a_key(&groups.concat());
        keys.extend(groups.iter().map(|text| {
            [value_of(text), text]
                .into_iter()
                .find(|value| is_split_key || looks_like_a_key(value))
                .filter(|value| Path::new(value).symlink_metadata().is_err())
                .map(str::to_owned)
        }));
    }
    keys
}

/// What follows `--option=`, `-k` or `-o`.
fn value_of(argument: &str) -> &str {
    let is_option = |name: &str| {
        name.starts_with('-') && name.bytes().all(|c| c == b'-' || c.is_ascii_lowercase())
    };
    match (argument.split_once('='), argument.split_at_checked(2)) {
        (Some((name, value)), _) if is_option(name) => value,
        (_, Some(("-k" | "-o", value))) => value,
        _ => argument,
    }
}

/// This accepts more than a key file may hold, because a mistyped key is still a secret.
pub fn looks_like_a_key(text: &str) -> bool {
    let is_binary =
        |c: char| c == char::REPLACEMENT_CHARACTER || c.is_control() && !c.is_whitespace();
    let is_raw = (20..=32).contains(&text.chars().count()) && text.contains(is_binary);
    let lines = text.lines().filter_map(|line| line.split('#').next());
    let text = String::from_iter(lines);
    is_raw
        || text.split(['=', '"', '\'']).map(str::trim).any(|part| {
            hex_digits(part).is_some_and(|count| count >= 30) || looks_like_base64(part)
        })
}

/// Counts the hex digits. `None` if `text` looks like a path, or has more than two characters that
/// are neither digits nor separators.
fn hex_digits(text: &str) -> Option<usize> {
    let text = text.to_ascii_lowercase().replace("0x", "");
    let digits = text.chars().filter(char::is_ascii_hexdigit).count();
    let separators = text
        .matches(|c: char| c.is_whitespace() || ":-".contains(c))
        .count();
    (text.chars().count() - digits - separators <= 2 && !text.contains(['.', '/']))
        .then_some(digits)
}

/// Whether it is base64 of 32 bytes, or is about as long and has more capitals than a path would.
fn looks_like_base64(text: &str) -> bool {
    let is_exact = text.len() == 43 && text.ends_with(|c| "AEIMQUYcgkosw048".contains(c));
    let capitals = text.matches(|c: char| c.is_ascii_uppercase()).count();
    text.chars()
        .all(|c| c.is_ascii_alphanumeric() || "+/-_".contains(c))
        && (is_exact || (40..=48).contains(&text.len()) && capitals >= 10)
}

/// Replaces each run of `message` that also occurs in one of `keys`.
fn hide_keys(message: &str, keys: &[Option<String>]) -> String {
    let mut hidden = vec![false; message.len()];
    for key in keys.iter().flatten() {
        let starts = Vec::from_iter(key.char_indices().map(|(at, _)| at).chain([key.len()]));
        for part in starts
            .windows(SHORTEST_PART + 1)
            .map(|w| &key[w[0]..w[SHORTEST_PART]])
        {
            for (at, _) in message.match_indices(part) {
                hidden[at..at + part.len()].fill(true);
            }
        }
        // `match_indices` skips overlapping matches, which can miss the end of a key like "0f0f0f…".
        for (at, _) in message
            .match_indices(key)
            .filter(|_| starts.len() > SHORTEST_PART)
        {
            hidden[at..at + key.len()].fill(true);
        }
    }
    let mut shown = String::new();
    for (at, c) in message.char_indices() {
        if !hidden[at] {
            shown.push(c);
        } else if at == 0 || !hidden[at - 1] {
            shown += PLACEHOLDER;
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_arguments_are_not_taken_for_keys() {
        let digest = "c0ffee11".repeat(8);
        for text in [
            "my.key",
            "/Users/Bob/Documents/Projects/Work/secrets",
            &format!("{digest}.lm"),
            &format!("a/{digest}"),
            "18446744073709551615",
            "1,0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1,0,1,0",
        ] {
            assert!(!looks_like_a_key(text), "{text}");
        }
    }

    #[test]
    fn part_of_a_key_is_hidden_too() {
        let keys = [None, Some("0123456789abcdef".into())];
        let shown = hide_keys("Ψ: \"23456789ab\" is not 16", &keys);
        assert_eq!(shown, format!("Ψ: \"{PLACEHOLDER}\" is not 16"));
    }
}
