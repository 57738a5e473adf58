//! Reads a response file.

use alloc::{format, string::String, vec::Vec};

use super::{
    Direction, Mode, Record, Section, Successor, TRACE_FIELDS, TraceValue, Value, header::Header,
};
use crate::{
    custom::MAX_ROUNDS,
    vectors::{
        Error, ErrorKind, Parsed,
        syntax::{hex_value, quoted, without_byte_order_mark},
    },
};

/// Reads the records of a response file; there is at least one.
///
/// Names and hex may be in either case. Blank lines, spaces and comments from `#` on are ignored.
/// Time and memory are linear in the length of the text.
///
/// # Errors
/// If there is no record, a record is incomplete, or a line is malformed or not supported.
pub fn parse(text: &str) -> Result<Vec<Record>, Error> {
    parse_each(text, None)?.all_or_first_error()
}

/// As [`parse`], but a malformed record costs only itself. `mode` is for a file that names none.
///
/// # Errors
/// If there is no record, if the file's mode is unknown or is not `mode`, or if a line that
/// belongs to no record is malformed or not supported.
pub fn parse_each(text: &str, mode: Option<Mode>) -> Result<Parsed<Record>, Error> {
    let text = without_byte_order_mark(text);
    let header = Header::read(text, mode)?;
    let mut parser = Parser {
        mode: header.mode,
        records: Parsed::new(),
        open: None,
        section: Section::default(),
    };
    for (line, text) in (1..).zip(text.lines()) {
        parser.read_line(line, text)?;
    }
    parser.close_record();
    let mut records = parser.records;
    if records.len() == 0 {
        return Err(Error::new(None, ErrorKind::NoVectors));
    }
    let mut pairs = records.vectors.windows(2);
    let chained = || pairs.any(|pair| continues_like_monte_carlo(&pair[0], &pair[1]));
    if header.monte_carlo.unwrap_or_else(chained) {
        mark_monte_carlo(&mut records.vectors);
    }
    Ok(records)
}

struct Parser {
    /// `None` if nobody has named it.
    mode: Option<Mode>,
    records: Parsed<Record>,
    /// The record being read, or its first fault.
    open: Option<Result<OpenRecord, Error>>,
    section: Section,
}

#[derive(Default)]
struct OpenRecord {
    line: usize,
    count: u64,
    key: Option<Value>,
    iv: Option<Value>,
    plaintext: Option<Value>,
    ciphertext: Option<Value>,
    trace: Vec<TraceValue>,
}

impl Parser {
    fn read_line(&mut self, line: usize, text: &str) -> Result<(), Error> {
        let here = |kind| Error::new(line, kind);
        let (content, _comment) = text.split_once('#').unwrap_or((text, ""));
        let content = content.trim();
        if content.is_empty() {
            return Ok(());
        }
        if let Some(section) = content.strip_prefix('[').and_then(|s| s.strip_suffix(']')) {
            self.close_record();
            return self.read_section(section).map_err(here);
        }
        // It may be a broken section line, which would change the meaning of all below.
        let Some((name, value)) = assignment(content).filter(|_| !content.starts_with('[')) else {
            let problem = "expected `NAME = value`, a `[section]` or a `#` comment";
            return Err(here(ErrorKind::Syntax(problem.into())));
        };
        match (name.as_str(), &mut self.open) {
            ("COUNT", _) => {
                self.close_record();
                let not_a_number = |_| here(ErrorKind::bad_value(&name, "is not a whole number"));
                self.open = Some(value.parse().map_err(not_a_number).map(|count| OpenRecord {
                    line,
                    count,
                    ..OpenRecord::default()
                }));
            }
            (_, None) => return Err(here(ErrorKind::MissingField("COUNT"))),
            ("IV", _) if self.mode.is_none() => return Err(Error::iv_without_mode(line)),
            (_, Some(Err(_))) => {}
            (_, Some(Ok(record))) => {
                if let Err(kind) = record.read_field(line, &name, value) {
                    self.open = Some(Err(here(kind)));
                }
            }
        }
        Ok(())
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

    fn close_record(&mut self) {
        if let Some(open) = self.open.take() {
            let (section, mode) = (self.section.clone(), self.mode.unwrap_or(Mode::Ecb));
            self.records
                .push(open.and_then(|open| open.close(section, mode)));
        }
    }
}

/// Whether `next` takes over the output of `record` as its IV, or in ECB as its input, and
/// adds it to its key.
fn continues_like_monte_carlo(record: &Record, next: &Record) -> bool {
    let output = &record.output.bytes;
    let key_change = record
        .key()
        .iter()
        .rev()
        .zip(next.key().iter().rev())
        .map(|(a, b)| a ^ b);
    next.iv.as_ref().unwrap_or(&next.input).bytes == *output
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
            .map(|next| Successor {
                key: next.key.clone(),
                iv: next.iv.clone(),
                input: next.input.clone(),
            });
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
            "IV" => self.iv.replace(value()?).is_some(),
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

    fn close(self, section: Section, mode: Mode) -> Result<Record, Error> {
        let missing = |name| Error::new(self.line, ErrorKind::MissingField(name));
        let key = self.key.ok_or_else(|| missing("KEY"))?;
        match (mode, &self.iv) {
            (Mode::Ecb, Some(iv)) => {
                let kind = ErrorKind::Unsupported("the field `IV` in ECB".into());
                return Err(Error::new(iv.line, kind));
            }
            (Mode::Cbc | Mode::Ctr, None) => return Err(missing("IV")),
            _ => {}
        }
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
            mode,
            key,
            iv: self.iv,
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
