//! Reads a response file.

use alloc::{format, string::String, vec::Vec};

use super::{Direction, Record, Section, TRACE_FIELDS, TraceValue, Value};
use crate::vectors::{
    Error, ErrorKind,
    syntax::{hex_value, quoted, without_byte_order_mark},
};

/// The most rounds that a cipher of the family has.
const MAX_ROUNDS: usize = 64;

/// Reads the records of a response file; there is at least one.
///
/// Names and hex may be in either case. Blank lines, spaces and comments from `#` on are ignored.
/// Time and memory are linear in the length of the text.
///
/// # Errors
/// If there is no record, a record is incomplete, or a line is malformed or not supported.
pub fn parse(text: &str) -> Result<Vec<Record>, Error> {
    let mut parser = Parser::default();
    for (line, text) in (1..).zip(without_byte_order_mark(text).lines()) {
        parser.read_line(line, text)?;
    }
    parser.close_record()?;
    let mut records = parser.records;
    if records.is_empty() {
        return Err(Error::new(None, ErrorKind::NoVectors));
    }
    let monte_carlo = parser.declared_monte_carlo.unwrap_or_else(|| {
        parser.mentions_monte_carlo
            || records
                .windows(2)
                .any(|pair| continues_like_monte_carlo(&pair[0], &pair[1]))
    });
    if monte_carlo {
        mark_monte_carlo(&mut records);
    }
    Ok(records)
}

#[derive(Default)]
struct Parser {
    records: Vec<Record>,
    open: Option<OpenRecord>,
    section: Section,
    /// Whether NIST's own header line names the Monte Carlo test, if there is such a line.
    declared_monte_carlo: Option<bool>,
    /// Whether any comment of the header does.
    mentions_monte_carlo: bool,
}

#[derive(Default)]
struct OpenRecord {
    line: usize,
    count: u64,
    key: Option<Value>,
    plaintext: Option<Value>,
    ciphertext: Option<Value>,
    trace: Vec<TraceValue>,
}

impl Parser {
    fn read_line(&mut self, line: usize, text: &str) -> Result<(), Error> {
        let here = |kind| Error::new(line, kind);
        let (content, comment) = text.split_once('#').unwrap_or((text, ""));
        let content = content.trim();
        if content.is_empty() {
            let in_header = self.records.is_empty() && self.open.is_none();
            if in_header {
                self.read_header_comment(comment);
            }
            return Ok(());
        }
        if let Some(section) = content.strip_prefix('[').and_then(|s| s.strip_suffix(']')) {
            self.close_record()?;
            return self.read_section(section).map_err(here);
        }
        let Some((name, value)) = assignment(content) else {
            let problem = "expected `NAME = value`, a `[section]` or a `#` comment";
            return Err(here(ErrorKind::Syntax(problem.into())));
        };
        if name == "COUNT" {
            self.close_record()?;
            let not_a_number = |_| here(ErrorKind::bad_value(&name, "is not a whole number"));
            self.open = Some(OpenRecord {
                line,
                count: value.parse().map_err(not_a_number)?,
                ..OpenRecord::default()
            });
            return Ok(());
        }
        match &mut self.open {
            Some(record) => record.read_field(line, &name, value).map_err(here),
            None => Err(here(ErrorKind::MissingField("COUNT"))),
        }
    }

    fn read_header_comment(&mut self, comment: &str) {
        let comment = comment.to_ascii_uppercase();
        let words: Vec<&str> = comment
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        self.mentions_monte_carlo |=
            words.contains(&"MCT") || words.windows(2).any(|pair| pair == ["MONTE", "CARLO"]);
        // Files for other modes need no look here: their records have an IV, which is refused.
        if let [.., test, "TEST", "DATA", "FOR", "ECB"] = words[..] {
            self.declared_monte_carlo = Some(matches!(test, "MCT" | "CARLO"));
        }
    }

    fn read_section(&mut self, text: &str) -> Result<(), ErrorKind> {
        let (name, value) = assignment(text).unwrap_or((text.trim().to_ascii_uppercase(), ""));
        match (name.as_str(), value) {
            ("ENCRYPT", "") => self.section.direction = Direction::Encrypt,
            ("DECRYPT", "") => self.section.direction = Direction::Decrypt,
            ("ROUNDS", _) => {
                let out_of_range =
                    || ErrorKind::bad_value(&name, format!("is not 1 to {MAX_ROUNDS}"));
                self.section.rounds = Some(round_number(value).ok_or_else(out_of_range)?);
            }
            ("PSI", "") => return Err(ErrorKind::bad_value(&name, "names no file")),
            ("PSI", _) => self.section.psi = Some(value.into()),
            _ => {
                return Err(ErrorKind::Unsupported(format!(
                    "the section {}",
                    quoted(&name)
                )));
            }
        }
        Ok(())
    }

    fn close_record(&mut self) -> Result<(), Error> {
        let Some(open) = self.open.take() else {
            return Ok(());
        };
        self.records.push(open.close(self.section.clone())?);
        Ok(())
    }
}

/// Whether `next` takes over the output of `record` as its input and adds it to its key.
fn continues_like_monte_carlo(record: &Record, next: &Record) -> bool {
    let output = &record.output.bytes;
    let key_change = record
        .key()
        .iter()
        .rev()
        .zip(next.key().iter().rev())
        .map(|(a, b)| a ^ b);
    next.input.bytes == *output
        && next.key() != record.key()
        && key_change
            .take(output.len())
            .eq(output.iter().rev().copied())
}

fn mark_monte_carlo(records: &mut [Record]) {
    let mut next: Option<&Record> = None;
    for record in records.iter_mut().rev() {
        record.monte_carlo = true;
        record.successor = next
            .filter(|next| next.section == record.section)
            .filter(|next| Some(next.count) == record.count.checked_add(1))
            .map(|next| [next.key.clone(), next.input.clone()]);
        next = Some(record);
    }
}

impl OpenRecord {
    fn read_field(&mut self, line: usize, name: &str, text: &str) -> Result<(), ErrorKind> {
        let value = || match hex_value(name, text)? {
            bytes if bytes.is_empty() => Err(ErrorKind::bad_value(name, "is empty")),
            bytes => Ok(Value { line, bytes }),
        };
        let repeated = match name {
            "KEY" => self.key.replace(value()?).is_some(),
            "PLAINTEXT" => self.plaintext.replace(value()?).is_some(),
            "CIPHERTEXT" => self.ciphertext.replace(value()?).is_some(),
            _ => {
                let unknown = || ErrorKind::Unsupported(format!("the field {}", quoted(name)));
                let (field, round) = trace_field(name).ok_or_else(unknown)?;
                let repeated = self
                    .trace
                    .iter()
                    .any(|v| (v.field, v.round) == (field, round));
                let value = value()?;
                self.trace.push(TraceValue {
                    round,
                    field,
                    value,
                });
                repeated
            }
        };
        if repeated {
            return Err(ErrorKind::RepeatedField(name.into()));
        }
        Ok(())
    }

    fn close(self, section: Section) -> Result<Record, Error> {
        let missing = |name| Error::new(self.line, ErrorKind::MissingField(name));
        let key = self.key.ok_or_else(|| missing("KEY"))?;
        let plaintext = self.plaintext.ok_or_else(|| missing("PLAINTEXT"))?;
        let ciphertext = self.ciphertext.ok_or_else(|| missing("CIPHERTEXT"))?;
        let lengths = (ciphertext.bytes.len(), plaintext.bytes.len());
        if lengths.0 != lengths.1 {
            let problem = format!("has {} bytes, but PLAINTEXT has {}", lengths.0, lengths.1);
            let kind = ErrorKind::bad_value("CIPHERTEXT", problem);
            return Err(Error::new(ciphertext.line, kind));
        }
        let (input, output) = match section.direction {
            Direction::Encrypt => (plaintext, ciphertext),
            Direction::Decrypt => (ciphertext, plaintext),
        };
        Ok(Record {
            line: self.line,
            count: self.count,
            section,
            key,
            input,
            output,
            trace: self.trace,
            monte_carlo: false,
            successor: None,
        })
    }
}

/// Splits `name = value`, with the name in upper case.
fn assignment(text: &str) -> Option<(String, &str)> {
    let (name, value) = text.split_once('=')?;
    Some((name.trim().to_ascii_uppercase(), value.trim()))
}

fn round_number(text: &str) -> Option<usize> {
    text.parse()
        .ok()
        .filter(|round| (1..=MAX_ROUNDS).contains(round))
}

/// The index of the field and the round, for a name such as `DELTA_3`.
fn trace_field(name: &str) -> Option<(usize, usize)> {
    let (field, round) = name.split_once('_')?;
    let field = TRACE_FIELDS.iter().position(|known| *known == field)?;
    Some((field, round_number(round)?))
}
