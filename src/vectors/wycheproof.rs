//! Wycheproof's JSON files for GCM and CMAC.
//!
//! Beside `valid` and `invalid` cases they have `acceptable` ones, which may be rejected, and must
//! otherwise be reproduced.

use alloc::{
    collections::BTreeMap,
    format,
    string::{String, ToString},
    vec::Vec,
};

use serde::Deserialize;
use serde_json::Value;

pub use super::case::Case;
use super::{
    Error, ErrorKind, Parsed,
    case::{Expectation, Field, GcmFields, Mode},
    syntax::{hex_value, quoted, without_byte_order_mark},
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a Wycheproof file")]
struct File {
    algorithm: String,
    number_of_tests: Option<usize>,
    test_groups: Vec<Group>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a test group")]
struct Group {
    tag_size: Option<usize>,
    tests: Vec<Test>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a test case")]
struct Test {
    tc_id: u64,
    key: Option<String>,
    iv: Option<String>,
    aad: Option<String>,
    msg: Option<String>,
    ct: Option<String>,
    tag: Option<String>,
    result: Option<String>,
    #[serde(flatten)]
    others: BTreeMap<String, Value>,
}

/// Reads the cases of a file; there is at least one. Its `algorithm` is `GCM` or `CMAC`, alone or
/// after the name of a cipher, as in `AES-GCM`.
///
/// Time and memory are linear in the length of the text.
///
/// # Errors
/// If the text is not such a file, has no case or not as many as it announces, or if a case is
/// incomplete or has an input that its mode does not use.
pub fn parse(text: &str) -> Result<Vec<Case>, Error> {
    parse_each(text)?.all_or_first_error()
}

/// As [`parse`], but reports a case that is incomplete or has a malformed value, and goes on.
///
/// # Errors
/// If the text is not such a file, or has no case or not as many as it announces.
pub fn parse_each(text: &str) -> Result<Parsed<Case>, Error> {
    let text = without_byte_order_mark(text);
    let acvp_keys = ["\"acvVersion\"", "\"vsId\""].into_iter();
    if let Some(line) = acvp_keys.flat_map(|key| lines_of_key(text, key)).next() {
        let kind = ErrorKind::Unsupported("NIST's ACVP format".into());
        return Err(Error::new(line, kind));
    }
    let file: File = serde_json::from_str(text).map_err(syntax_error)?;
    let at_key = |key, kind| Error::new(lines_of_key(text, key).next(), kind);

    let is_gcm = names_mode(&file.algorithm, "GCM");
    if !is_gcm && !names_mode(&file.algorithm, "CMAC") {
        let what = format!("the algorithm {}", quoted(&file.algorithm));
        return Err(at_key("\"algorithm\"", ErrorKind::Unsupported(what)));
    }

    let mut lines = lines_of_key(text, "\"tcId\"");
    let mut cases = Parsed::new();
    for group in file.test_groups {
        for test in group.tests {
            let line = lines.next().unwrap_or(1);
            let case = test.into_case(line, is_gcm, group.tag_size.unwrap_or(128));
            cases.push(case.map_err(|kind| Error::new(line, kind)));
        }
    }

    let cases = cases.non_empty()?;
    match file.number_of_tests {
        Some(announced) if announced != cases.len() => {
            let problem = format!("is {announced}, but the file has {}", cases.len());
            let kind = ErrorKind::bad_value("numberOfTests", problem);
            Err(at_key("\"numberOfTests\"", kind))
        }
        _ => Ok(cases),
    }
}

/// Whether `algorithm` is `mode` over some cipher, and not a construction on top, as `AES-SIV-CMAC` is.
fn names_mode(algorithm: &str, mode: &str) -> bool {
    let algorithm = algorithm.trim().to_ascii_uppercase();
    let Some(cipher) = algorithm.strip_suffix(mode) else {
        return false;
    };
    // Digits are left out, as they give the key size.
    let words = cipher.split(|c: char| !c.is_alphabetic());
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    match words[..] {
        [] | ["AES" | "LAIMASSEY"] | ["LAI", "MASSEY"] | ["AEAD", "AES"] => true,
        ["AEAD" | "SIV" | "XAES" | "PRF" | "KDF" | "KBKDF"] => false,
        [_] => !cipher.ends_with(char::is_alphabetic),
        _ => false,
    }
}

impl Test {
    /// The name of an input that the mode has no use for. An unknown field is one if it is hex.
    fn unused_input(&self, is_gcm: bool) -> Option<&str> {
        let of_gcm = [("iv", &self.iv), ("aad", &self.aad), ("ct", &self.ct)];
        let misplaced = of_gcm
            .into_iter()
            .find(|(_, value)| !is_gcm && value.is_some());
        let unknown = self.others.iter().find(|(name, value)| {
            *name != "comment" && value.as_str().is_some_and(|it| hex_value(name, it).is_ok())
        });
        misplaced
            .map(|(name, _)| name)
            .or(unknown.map(|(name, _)| name.as_str()))
    }

    fn into_case(self, line: usize, is_gcm: bool, tag_bits: usize) -> Result<Case, ErrorKind> {
        if let Some(name) = self.unused_input(is_gcm) {
            let mode = if is_gcm { "GCM" } else { "CMAC" };
            return Err(ErrorKind::Unsupported(format!(
                "the field {} in {mode}",
                quoted(name)
            )));
        }
        let bytes = |name, value: Option<String>| {
            hex_value(name, &value.ok_or(ErrorKind::MissingField(name))?)
        };
        let field = |name, value| bytes(name, value).map(|value| Field { name, line, value });
        let mode = if is_gcm {
            Mode::Gcm(GcmFields {
                iv: bytes("iv", self.iv)?,
                aad: bytes("aad", self.aad)?,
                ciphertext: field("ct", self.ct)?,
            })
        } else {
            Mode::Cmac
        };
        let result = self.result.ok_or(ErrorKind::MissingField("result"))?;
        let expectation = match result.trim().to_ascii_lowercase().as_str() {
            "valid" => Expectation::Valid,
            "invalid" => Expectation::Invalid,
            "acceptable" => Expectation::Acceptable,
            _ => {
                return Err(ErrorKind::bad_value(
                    "result",
                    "is not valid, invalid or acceptable",
                ));
            }
        };
        Ok(Case {
            line,
            id: self.tc_id,
            key: bytes("key", self.key)?,
            message: field("msg", self.msg)?,
            tag: field("tag", self.tag)?,
            tag_bits,
            fewest_tag_bits: if is_gcm { 96 } else { 8 },
            mode,
            expectation: Field {
                name: "result",
                line,
                value: expectation,
            },
        })
    }
}

/// The line of each use of an object key, given with its quotes; serde does not keep positions.
fn lines_of_key<'a>(text: &'a str, key: &'a str) -> impl Iterator<Item = usize> + 'a {
    (1..).zip(text.lines()).flat_map(move |(number, line)| {
        let uses = line.split(key).skip(1);
        uses.filter(|rest| rest.trim_start().starts_with(':'))
            .map(move |_| number)
    })
}

fn syntax_error(error: serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(cause, _)| cause);
    // Serde quotes a string that stands in the wrong place, and it may be a key.
    let cause = match (cause.split_once(" \""), cause.rsplit_once('"')) {
        (Some((before, _)), Some((_, after))) => format!("{before}{after}"),
        _ => cause.into(),
    };
    let cause = cause
        .replace("usize", "a whole number")
        .replace("u64", "a whole number");
    let problem = format!("not Wycheproof JSON: {cause} (column {})", error.column());
    Error::new(error.line(), ErrorKind::Syntax(problem))
}
