//! Splits a `.env` file into variables, as shells and `dotenv` libraries do.

use std::collections::BTreeMap;

use super::{
    Bytes,
    outline::Span,
    value::{self, BASE64_LEN},
};

/// What a shell allows before a name, each perhaps with options as in `declare -x`.
const KEYWORDS: [&str; 5] = ["export", "declare", "typeset", "readonly", "local"];

/// A variable, or a line with a key or a part of one and no name.
pub struct Entry<'a> {
    pub line: usize,
    pub name: Option<Span<'a>>,
    /// `None` after a bare name, and on a line that is not understood.
    pub value: Option<Span<'a>>,
    pub key: Option<Bytes>,
}

impl<'a> Entry<'a> {
    fn variable(line: usize, name: Span<'a>, value: Option<Span<'a>>) -> Self {
        Self {
            line,
            name: Some(name),
            value,
            key: value.and_then(value::decode),
        }
    }
}

pub fn parse(file: Span) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut value_end = 0;
    for (line, text) in file.lines() {
        let text = text.trim();
        if text.is_empty() || text.start() < value_end {
            continue;
        }
        let key = value::decode_unnamed(text);
        if key.is_some() || value::could_be_hex(text) {
            let (name, value) = (None, Some(text));
            entries.push(Entry {
                line,
                name,
                value,
                key,
            });
        } else if let Some(at) = separator(text) {
            let (name, rest) = (without_keywords(text.part(0..at)), text.after(at + 1));
            let value = whole_value(file, rest);
            value_end = value.end();
            let is_understood = is_name(name) && !is_padded_base64(name, rest);
            entries.push(Entry::variable(line, name, is_understood.then_some(value)));
        } else {
            let (name, _) = without_keywords(text).split_word();
            if !name.is("set") {
                entries.push(Entry::variable(line, name, None));
            }
        }
    }
    entries
}

/// The entries that count where a name comes twice.
///
/// An assignment overrides those before it, and `export NAME` changes nothing. But of two keys both
/// count, as libraries differ on which one wins.
pub fn in_effect<'e, 'a>(entries: &'e [Entry<'a>]) -> Vec<&'e Entry<'a>> {
    let assignments = entries.iter().filter(|entry| entry.value.is_some());
    let last = BTreeMap::from_iter(assignments.filter_map(|it| Some((it.name?.text(), it))));
    let counts = |entry: &&Entry| match entry.name.and_then(|name| last.get(name.text())) {
        Some(last) => last.line == entry.line || last.key.is_some() && entry.key.is_some(),
        None => true,
    };
    entries.iter().filter(counts).collect()
}

pub fn is_name(name: Span) -> bool {
    let fits = |c: &u8| b"A.".contains(c) || !c.is_ascii();
    !name.is_empty() && name.outline().iter().all(fits)
}

/// The place of the `=` in `NAME=value`, or of the colon in `NAME: value`.
fn separator(line: Span) -> Option<usize> {
    let outline = line.outline();
    (0..outline.len()).find(|&at| {
        matches!(
            outline[at..],
            [b'=', ..] | [b':'] | [b':', b' ' | b'\t', ..]
        )
    })
}

/// The name in `set -a; declare -x NAME`.
fn without_keywords(head: Span) -> Span {
    let command = head.outline().iter().rposition(|&c| c == b';');
    let mut head = head.after(command.map_or(0, |at| at + 1)).trim();
    let mut follows_keyword = false;
    loop {
        let (word, rest) = head.split_word();
        let is_option = follows_keyword && word.part(0..1).is("-");
        if rest.is_empty() || !(is_option || KEYWORDS.iter().any(|it| word.is(it))) {
            return head;
        }
        (head, follows_keyword) = (rest, true);
    }
}

/// Whether the `=` between them ends a word in base64, which is then no name.
fn is_padded_base64(name: Span, rest: Span) -> bool {
    match rest.outline() {
        [b'=', ..] => name.len() > BASE64_LEN / 2 && !value::reads_as_name(name),
        [b' ' | b'\t', ..] => name.len() == BASE64_LEN && !value::reads_as_name(name),
        _ => false,
    }
}

/// The value that starts in `rest` of a line, without a `;` after it.
fn whole_value<'a>(file: Span<'a>, rest: Span<'a>) -> Span<'a> {
    let rest = rest.trim();
    let end = closing_quote(file.after(rest.start()).with_comments())
        .map_or(rest.end(), |at| rest.start() + at + 1);
    let value = file.part(rest.start()..end);
    match value.outline() {
        [.., b';'] => value.part(0..value.len() - 1),
        _ => value,
    }
}

/// Where the quote that `outline` starts with is closed, perhaps on a later line. If more than a `;`
/// or a comment follows there, the quote was left open and the other one starts something else.
fn closing_quote(outline: &[u8]) -> Option<usize> {
    let quote = outline.first().filter(|c| b"\"'`".contains(c))?;
    let mut at = 1;
    while outline.get(at)? != quote {
        at += if outline[at] == b'\\' { 2 } else { 1 };
    }
    let next = outline[at + 1..].iter().find(|c| !b" \t;".contains(c));
    matches!(next, None | Some(b'\n' | b'#')).then_some(at)
}
