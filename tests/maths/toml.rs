//! The Ψ file's own TOML reader accepts and refuses what the `toml` crate does.
//!
//! The texts avoid what the reader tolerates on purpose: `0X`, and the characters that `tidy` changes.

use fastrand::Rng;
use lai_massey::permutation::{FileFault, Map};
use toml::de::{DeTable, DeValue};

const HEAD: &str = "field = 3\nM = [[1, 0], [0, 1]]\nA = [[1, 0]]\npsi = ['f(x1)', 0]\n";

/// Few names, so that they often clash.
const KEYS: &[&str] = &["maps", "maps", "f", "f", "g", "'f'", "\"\\u0067\""];

#[rustfmt::skip]
const VALUES: &[&str] = &[
    "[0, 2, 1]", "[0,1,1,]", "[ # ]\n+1, -0, 0b1_0 ]", "'x^2'", "\"2*\\x78\"", "'''\nx'''",
    "\"\"\"x \\\n + 1\"\"\"", "[0x0, 0o1, '2']", "1", "true", "1.5e3", "-inf", "[]", "{}",
];

#[rustfmt::skip]
const EDITS: &[&str] = &[
    "", "", "[", "]", "[[", "]]", "{", "}", ",", ".", "=", "\n", "\r\n", " ", "\t", "#", "'", "\"",
    "'''", "\"\"\"", "\\", "_", "0", "1", "+", "-", "e", "x", "é", "\u{7f}", "\u{1}",
];

#[derive(Default, Debug)]
struct Counts {
    not_toml: usize,
    not_psi: usize,
    read: usize,
}

impl Counts {
    fn compare(&mut self, text: &str) {
        let ours = Map::from_toml(text);
        let syntax_error = match &ours {
            Err(error) if matches!(error.fault, FileFault::Syntax(_)) => Some(error.to_string()),
            _ => None,
        };
        // `DeTable` checks the syntax alone, and leaves the range of a number to its caller.
        match (DeTable::parse(text), syntax_error) {
            (Err(_), Some(_)) => self.not_toml += 1,
            // No Ψ file has a date, so the reader refuses a wrong one as it does a right one.
            (Err(error), None) if error.message().contains("date") => assert!(ours.is_err()),
            (Err(error), None) => panic!("{text}\n{error}\nbut the reader says {ours:?}"),
            // The crate lets a dotted key reach into a list of tables, which TOML forbids.
            (Ok(table), Some(error)) if error.ends_with("both a list of tables and a table") => {
                assert!(Map::from_toml(&plainly(table.get_ref())).is_err(), "{text}");
            }
            (Ok(_), Some(error)) => panic!("{text}\nis valid, but the reader says {error}"),
            (Ok(table), None) => {
                // The same values in the plainest syntax must mean the same.
                assert_eq!(
                    ours.as_ref().ok(),
                    Map::from_toml(&plainly(table.get_ref())).as_ref().ok(),
                    "{text}"
                );
                *if ours.is_ok() {
                    &mut self.read
                } else {
                    &mut self.not_psi
                } += 1;
            }
        }
    }

    #[track_caller]
    fn assert_each_at_least(&self, least: usize) {
        assert!(
            self.not_toml.min(self.not_psi).min(self.read) >= least,
            "{self:?}"
        );
    }
}

/// What the `toml` crate read, written with one line for each key at the top.
fn plainly(table: &DeTable<'_>) -> String {
    entries(table, "\n")
}

fn entries(table: &DeTable<'_>, separator: &str) -> String {
    let mut text = String::new();
    for (key, value) in table {
        text += &format!(
            "{:?} = {}{separator}",
            key.get_ref(),
            written(value.get_ref())
        );
    }
    text
}

/// A value that no Ψ file can have is written as `false`.
fn written(value: &DeValue<'_>) -> String {
    match value {
        DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix())
            .map_or("false".into(), |integer| integer.to_string()),
        DeValue::String(text) => format!("{text:?}"),
        DeValue::Array(items) => {
            let items = items.iter().map(|item| written(item.get_ref()) + ",");
            format!("[{}]", String::from_iter(items))
        }
        DeValue::Table(table) => format!("{{{}}}", entries(table, ",")),
        _ => "false".into(),
    }
}

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}

fn path(rng: &mut Rng) -> String {
    let keys = Vec::from_iter((0..[1, 1, 2, 2, 3][rng.usize(..5)]).map(|_| pick(rng, KEYS)));
    keys.join(pick(rng, &[".", " . "]))
}

fn value(rng: &mut Rng, depth: usize) -> String {
    let (open, close, item): (_, _, fn(&mut Rng, usize) -> String) =
        match rng.usize(..4 + 3 * depth) {
            0 if depth < 3 => ("{", "}", assignment),
            1 if depth < 3 => ("[", "]", value),
            _ => return pick(rng, VALUES).into(),
        };
    let items = Vec::from_iter((0..rng.usize(1..4)).map(|_| item(rng, depth + 1)));
    format!("{open}{}{close}", items.join(pick(rng, &[", ", ",\n"])))
}

fn assignment(rng: &mut Rng, depth: usize) -> String {
    format!("{} = {}", path(rng), value(rng, depth))
}

/// A valid Ψ file, with its map `f` in one of the three places that it can have.
fn valid_file(rng: &mut Rng) -> String {
    let form = pick(
        rng,
        &["[maps]\nf = @\n", "maps.f = @\n", "maps = { f = @ }\n"],
    );
    HEAD.to_owned() + &form.replace('@', pick(rng, &VALUES[..8]))
}

#[test]
fn random_tables_and_keys() {
    let (rng, mut counts) = (&mut Rng::with_seed(1), Counts::default());
    for _ in 0..10_000 {
        let mut text = if rng.bool() {
            valid_file(rng)
        } else {
            HEAD.into()
        };
        for _ in 0..rng.usize(1..6) {
            text += &match rng.u8(..4) {
                0 => format!("[{}]\n", path(rng)),
                1 => format!("[[{}]]\n", path(rng)),
                _ => assignment(rng, 0) + "\n",
            };
        }
        counts.compare(&text);
    }
    counts.assert_each_at_least(10);
}

#[test]
fn random_edits_of_valid_files() {
    let (rng, mut counts) = (&mut Rng::with_seed(2), Counts::default());
    for _ in 0..20_000 {
        let mut text = Vec::from_iter(valid_file(rng).chars());
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..text.len());
            text.splice(at..at + rng.usize(..2), pick(rng, EDITS).chars());
        }
        let text = String::from_iter(text);
        // A second edit can leave half of a line end, which `tidy` mends.
        if !text.replace("\r\n", "").contains('\r') {
            counts.compare(&text);
        }
    }
    counts.assert_each_at_least(500);
}
