//! Reads a response file for GCM (NIST's GCMVS) or CMAC (CMACVS).

use alloc::{collections::BTreeMap, format, vec::Vec};

use super::line::{self, Line};
use crate::vectors::{
    Case, Error, ErrorKind, Parsed,
    case::{Expectation, Field, GcmFields, Mode},
    syntax::hex_value,
};

/// The names in one kind of file, as NIST spells them.
struct Layout {
    is_gcm: bool,
    /// Lengths in brackets, which hold for all records below them.
    sections: &'static [&'static str],
    fields: &'static [&'static str],
}

const GCM: Layout = Layout {
    is_gcm: true,
    sections: &["Keylen", "IVlen", "PTlen", "AADlen", "Taglen"],
    fields: &["Key", "IV", "PT", "AAD", "CT", "Tag", "FAIL"],
};

const CMAC: Layout = Layout {
    is_gcm: false,
    sections: &[],
    fields: &["Klen", "Mlen", "Tlen", "Key", "Msg", "Mac", "Result"],
};

/// Finds the first field that belongs to only one kind of response file.
fn layout_of(text: &str) -> Option<&'static Layout> {
    for (_, line) in line::lines(text) {
        if let Line::Field(name, _) = line {
            match name.as_str() {
                "PLAINTEXT" | "CIPHERTEXT" => break,
                "AAD" | "TAG" => return Some(&GCM),
                "MSG" | "MAC" => return Some(&CMAC),
                _ => {}
            }
        }
    }
    None
}

/// Whether the fields of a response file are those of GCM or CMAC, which [`parse_cases`] reads.
pub fn has_cases(text: &str) -> bool {
    layout_of(text).is_some()
}

/// Reads a response file for GCM or CMAC as NIST publishes it. It reports a malformed record and
/// goes on.
///
/// | mode | fields after `Count` | an invalid case has | optional lengths, which must agree |
/// |---|---|---|---|
/// | GCM | `Key`, `IV`, `AAD`, `CT`, `Tag` (4 to 16 bytes), `PT` | `FAIL` in place of `PT` | `[Keylen]`, `[IVlen]`, `[PTlen]`, `[AADlen]`, `[Taglen]`, in bits |
/// | CMAC | `Key`, `Msg`, `Mac` (1 to 16 bytes) | `Result = F` | `Klen`, `Mlen`, `Tlen`, in bytes |
///
/// ```
/// use aes::{Aes128, cipher::KeyInit};
///
/// // RFC 4493, example 1, cut to 4 bytes. NIST writes an empty message as `00`.
/// let text = "Count = 0
///             Mlen = 0
///             Key = 2b7e151628aed2a6abf7158809cf4f3c
///             Msg = 00
///             Mac = bb1d6929";
/// let file = lai_massey::vectors::rsp::parse_cases(text)?;
/// let case = &file.vectors[0];
/// assert_eq!(case.check_any_iv(&Aes128::new_from_slice(case.key())?)?, []);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If there is no such record, or if a section or a line outside the records is malformed or not
/// supported.
pub fn parse_cases(text: &str) -> Result<Parsed<Case>, Error> {
    let layout = layout_of(text).ok_or(Error::new(None, ErrorKind::NoVectors))?;
    let mut cases = Parsed::new();
    let mut sections = Values::new();
    // The record being read, or its first fault.
    let mut open: Option<Result<OpenRecord, Error>> = None;
    let mut close = |open: Option<Result<OpenRecord, Error>>| {
        if let Some(record) = open {
            cases.push(record.and_then(OpenRecord::into_case));
        }
    };
    for (line, content) in line::lines(text) {
        let here = |kind| Error::new(line, kind);
        let (name, value) = match content {
            Line::Field(name, value) => (name, value),
            Line::Other(word) if word.eq_ignore_ascii_case("FAIL") => ("FAIL".into(), ""),
            Line::Other(_) => return Err(here(line::unreadable())),
            Line::Section(name, value) => {
                close(open.take());
                let name = spelling("section", layout.sections, &name).map_err(here)?;
                line::number(name, value).map_err(here)?;
                sections.insert(name, (line, value));
                continue;
            }
        };
        if name == "COUNT" {
            let count = line::number("Count", value).map_err(here);
            close(open.replace(count.map(|count| OpenRecord {
                layout,
                line,
                count,
                values: sections.clone(),
            })));
            continue;
        }
        let record = open
            .as_mut()
            .ok_or(here(ErrorKind::MissingField("Count")))?;
        if let Ok(fields) = record
            && let Err(kind) = fields.add(line, &name, value)
        {
            *record = Err(here(kind));
        }
    }
    close(open);
    cases.non_empty()
}

/// NIST's spelling of `name`, which must be among the `known` ones of its `kind`.
fn spelling(kind: &str, known: &[&'static str], name: &str) -> Result<&'static str, ErrorKind> {
    let found = known.iter().find(|it| it.eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| line::unknown(kind, name))
}

/// The line and the text of each value, by name.
type Values<'a> = BTreeMap<&'static str, (usize, &'a str)>;

struct OpenRecord<'a> {
    layout: &'static Layout,
    line: usize,
    count: u64,
    /// Its fields, and the sections above it.
    values: Values<'a>,
}

impl<'a> OpenRecord<'a> {
    fn add(&mut self, line: usize, name: &str, text: &'a str) -> Result<(), ErrorKind> {
        let name = spelling("field", self.layout.fields, name)?;
        match self.values.insert(name, (line, text)) {
            Some(_) => Err(ErrorKind::RepeatedField(name.into())),
            None => Ok(()),
        }
    }

    fn into_case(self) -> Result<Case, Error> {
        let (key, mode, message, tag, fewest_tag_bytes) = if self.layout.is_gcm {
            let key = self.bytes("Key", "Keylen")?;
            let (fields, message) = self.gcm_fields()?;
            let tag = self.bytes("Tag", "Taglen")?;
            (key, Mode::Gcm(fields), message, tag, 4)
        } else {
            let (key, message) = (self.bytes("Key", "Klen")?, self.bytes("Msg", "Mlen")?);
            (key, Mode::Cmac, message, self.bytes("Mac", "Tlen")?, 1)
        };
        let tag_len = tag.value.len();
        if !(fewest_tag_bytes..=16).contains(&tag_len) {
            let problem = format!("has {tag_len} bytes, not {fewest_tag_bytes} to 16");
            return Err(bad_value(tag.name, tag.line, &problem));
        }
        Ok(Case {
            line: self.line,
            id: self.count,
            key: key.value,
            message,
            tag,
            tag_bits: 8 * tag_len,
            fewest_tag_bits: 8 * fewest_tag_bytes,
            mode,
            expectation: self.expectation()?,
        })
    }

    /// Also returns the plaintext, which is empty in a `FAIL` record.
    fn gcm_fields(&self) -> Result<(GcmFields, Field<Vec<u8>>), Error> {
        let iv = self.bytes("IV", "IVlen")?;
        if iv.value.is_empty() {
            return Err(bad_value(iv.name, iv.line, "is empty"));
        }
        let fields = GcmFields {
            iv: iv.value,
            aad: self.bytes("AAD", "AADlen")?.value,
            ciphertext: self.bytes("CT", "PTlen")?,
        };
        let plaintext = match (self.values.get("FAIL"), self.values.get("PT")) {
            (None, _) => self.bytes("PT", "PTlen")?,
            (Some(&(line, "")), None) => Field {
                name: "PT",
                line,
                value: Vec::new(),
            },
            (Some(&(line, _)), _) => {
                return Err(bad_value("FAIL", line, "must stand alone, in place of PT"));
            }
        };
        Ok((fields, plaintext))
    }

    fn expectation(&self) -> Result<Field<Expectation>, Error> {
        let (line, value) = match (self.values.get("FAIL"), self.values.get("Result")) {
            (Some(&(line, _)), _) => (line, Expectation::Invalid),
            // A reason may follow, as in `F (1 - Message changed)`.
            (_, Some(&(line, text))) => match text.split('(').next().map(str::trim) {
                Some("P" | "p") => (line, Expectation::Valid),
                Some("F" | "f") => (line, Expectation::Invalid),
                _ => return Err(bad_value("Result", line, "is not P or F")),
            },
            _ => (self.line, Expectation::Valid),
        };
        let name = "Result";
        Ok(Field { name, line, value })
    }

    /// The hex field `name`, which must have the length in `len_name`, if the file gives that.
    fn bytes(&self, name: &'static str, len_name: &str) -> Result<Field<Vec<u8>>, Error> {
        let missing = Error::new(self.line, ErrorKind::MissingField(name));
        let &(line, text) = self.values.get(name).ok_or(missing)?;
        let mut value = hex_value(name, text).map_err(|kind| Error::new(line, kind))?;
        if let Some(&(len_line, len)) = self.values.get(len_name) {
            let stated = line::number(len_name, len).map_err(|kind| Error::new(len_line, kind))?;
            // NIST writes an empty message for CMAC as one zero byte.
            if (name, stated, &value[..]) == ("Msg", 0, &[0]) {
                value.clear();
            }
            let (actual, unit) = match self.layout.is_gcm {
                true => (8 * value.len() as u64, "bits"),
                false => (value.len() as u64, "bytes"),
            };
            if actual != stated {
                let problem = format!("has {actual} {unit}, but {len_name} is {stated}");
                return Err(bad_value(name, line, &problem));
            }
        }
        Ok(Field { name, line, value })
    }
}

fn bad_value(name: &str, line: usize, problem: &str) -> Error {
    Error::new(line, ErrorKind::bad_value(name, problem))
}
