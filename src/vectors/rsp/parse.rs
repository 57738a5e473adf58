//! Reads a response file for ECB, CBC or CTR.

use alloc::{format, vec::Vec};

use super::{
    Direction, Mode, Record, Section, Successor, TRACE_FIELDS, TraceValue, Value,
    header::Header,
    line::{self, Line},
};
use crate::{
    custom::MAX_ROUNDS,
    vectors::{
        Error, ErrorKind, Parsed,
        syntax::{hex_value, without_byte_order_mark},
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

/// As [`parse`], but reports a malformed record and goes on. `mode` is for a file that names none.
///
/// # Errors
/// If there is no record, if the file's mode is unknown or is not `mode`, or if a line that
/// belongs to no record is malformed or not supported.
pub fn parse_each(text: &str, mode: Option<Mode>) -> Result<Parsed<Record>, Error> {
    let header = Header::read(without_byte_order_mark(text), mode)?;
    let mut parser = Parser {
        mode: header.mode,
        records: Parsed::new(),
        open: None,
        section: Section::default(),
    };
    for (line, content) in line::lines(text) {
        parser.read_line(line, content)?;
    }
    parser.close_record();
    let mut records = parser.records.non_empty()?;
    let mut pairs = records.vectors.windows(2);
    let chained = || pairs.any(|pair| continues_like_monte_carlo(&pair[0], &pair[1]));
    if header.monte_carlo.unwrap_or_else(chained) {
        mark_monte_carlo(&mut records.vectors);
    }
    Ok(records)
}

struct Parser {
    /// `None` if neither the file nor the caller names it.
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
    fn read_line(&mut self, line: usize, content: Line) -> Result<(), Error> {
        let here = |kind| Error::new(line, kind);
        let (name, value) = match content {
            Line::Field(name, value) => (name, value),
            Line::Section(name, value) => {
                self.close_record();
                return self.read_section(&name, value).map_err(here);
            }
            Line::Other(_) => return Err(here(line::unreadable())),
        };
        match (name.as_str(), &mut self.open) {
            ("COUNT", _) => {
                self.close_record();
                let count = line::number(&name, value).map_err(here);
                self.open = Some(count.map(|count| OpenRecord {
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

    fn read_section(&mut self, name: &str, value: &str) -> Result<(), ErrorKind> {
        match (name, value) {
            ("ENCRYPT", "") => self.section.direction = Direction::Encrypt,
            ("DECRYPT", "") => self.section.direction = Direction::Decrypt,
            ("ROUNDS", _) => {
                let out_of_range =
                    || ErrorKind::bad_value(name, format!("is not 1 to {MAX_ROUNDS}"));
                self.section.rounds = Some(round_number(value).ok_or_else(out_of_range)?);
            }
            ("PSI", "") => return Err(ErrorKind::bad_value(name, "names no file")),
            ("PSI", _) => self.section.psi = Some(value.into()),
            _ => return Err(line::unknown("section", name)),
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

/// Whether the output of `record` is the IV of `next` (in ECB, its input), and is also the XOR of
/// the ends of their keys.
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
                let unknown = || line::unknown("field", name);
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
