//! Points of F_q^n on the command line: a list of elements, or a half block in hex.

use lai_massey::{
    algebra::{Element, Field},
    permutation::{Map, PsiFile},
};

use crate::{
    error::{Error, Result},
    io::hex_text,
};

/// The elements with commas between, so that the result is one argument to pass back in.
pub fn list(point: &[Element]) -> String {
    Vec::from_iter(point.iter().map(Element::to_string)).join(",")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ",;()[]".contains(c))
        .filter(|word| !word.is_empty())
}

/// A point has at least two elements, so a single word can only be hex.
pub fn can_only_be_hex(text: &str, map: &Map) -> bool {
    words(text).count() == 1 && element_bits(map).is_ok()
}

pub fn from_list(text: &str, map: &Map) -> Result<Vec<Element>> {
    let read = |(number, word): (usize, &str)| {
        element(word, map.field())
            .map_err(|cause| Error::usage(format!("element {number}: {word:?} {cause}")))
    };
    let point: Vec<_> = (1..).zip(words(text)).map(read).collect::<Result<_>>()?;
    require_len(point, map)
}

fn require_len(point: Vec<Element>, map: &Map) -> Result<Vec<Element>> {
    if point.len() != map.n() {
        return Err(Error::usage(format!(
            "expected n = {} elements, found {}",
            map.n(),
            point.len()
        )));
    }
    Ok(point)
}

fn element(word: &str, field: &Field) -> std::result::Result<Element, String> {
    if let [b'0', b'0'..=b'9', ..] | [b'0', b'a' | b'c'..=b'f' | b'A' | b'C'..=b'F'] =
        word.trim_start_matches(['-', '−']).as_bytes()
    {
        return Err("has a leading zero; for bytes in hex, use --hex".into());
    }
    (field.parse_element(word))
        .ok_or_else(|| format!("is not an element of {field}, 0 to {}", field.order() - 1))
}

/// The file's generator, if the point is written with it. A word like `0xa` or `a0` does not count.
pub fn generator_in<'f>(text: &str, file: &'f PsiFile) -> Option<&'f str> {
    let mut names = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    file.generator()
        .filter(|&generator| names.any(|name| name == generator))
}

/// Elements written as in the file, with commas between.
pub fn from_expressions(text: &str, file: &PsiFile) -> Result<Vec<Element>> {
    let text = text.trim();
    // Brackets may go round the whole list, as Sage prints it, or only round parts of its elements.
    let read = |list: &str| {
        let elements = (1..)
            .zip(list.split(','))
            .map(|(number, element): (usize, _)| {
                (file.parse_element(element))
                    .map_err(|error| Error::usage(format!("element {number}: {}", error.fault)))
            });
        elements.collect::<Result<Vec<_>>>()
    };
    let inner = text
        .strip_prefix(['(', '['])
        .and_then(|rest| rest.strip_suffix([')', ']']));
    let point = read(text).or_else(|error| inner.map_or(Err(error), read))?;
    require_len(point, file.map())
}

pub fn to_expressions(point: &[Element], field: &Field, generator: &str) -> String {
    Vec::from_iter(
        point
            .iter()
            .map(|&element| field.element_polynomial(element, generator)),
    )
    .join(", ")
}

/// Coordinate i is bits u·i to u·(i + 1) of the bytes, read as a little-endian integer.
pub fn from_hex(text: &str, map: &Map) -> Result<Vec<Element>> {
    let (u, bytes) = (element_bits(map)?, hex_text::decode(text)?);
    let (n, found) = (map.n(), bytes.len());
    if 8 * found != n * u {
        let cause = format!(
            "expected {n} elements, or {} bytes of hex, found {found} bytes",
            n * u / 8
        );
        return Err(Error::usage(cause));
    }
    let bit = |at: usize| Element::from(bytes[at / 8] >> (at % 8) & 1);
    Ok((0..n)
        .map(|i| (0..u).map(|j| bit(u * i + j) << j).sum::<Element>())
        .collect())
}

pub fn to_hex(point: &[Element], map: &Map) -> Result<String> {
    let u = element_bits(map)?;
    let bit = |at: usize| (point[at / u] >> (at % u) & 1) as u8;
    let bytes = (0..point.len() * u / 8).map(|i| (0..8).map(|j| bit(8 * i + j) << j).sum::<u8>());
    Ok(hex::encode(bytes.collect::<Vec<u8>>()))
}

fn element_bits(map: &Map) -> Result<usize> {
    let u = map.field().degree() as usize;
    if map.field().characteristic() != 2 || !(map.n() * u).is_multiple_of(8) {
        let space = format!("{}^{}", map.field(), map.n());
        return Err(Error::usage(format!(
            "a point of {space} is not a whole number of bytes"
        )));
    }
    Ok(u)
}
