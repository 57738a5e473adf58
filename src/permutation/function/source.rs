//! A function as text.

use alloc::{
    borrow::Cow,
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};

use super::{
    scope::{Generator, is_word_character, split_coefficient, starts_with_name},
    sum::{Sum, Values},
};
use crate::{algebra::Element, shared::Shared};

/// An expression for each output, and the maps that they name.
pub(in crate::permutation) struct Source {
    pub(in crate::permutation) expressions: Vec<String>,
    pub(in crate::permutation) names: Vec<String>,
    pub(in crate::permutation) maps: Shared<[Vec<Element>]>,
}

impl Source {
    /// Writes out a sum of tables, with a named map for each weight.
    pub(super) fn of(sum: &Sum) -> Self {
        let mut summands = vec![Vec::new(); sum.outputs()];
        let mut add = |text: &str, direction: &[Element]| {
            for (summands, factor) in summands.iter_mut().zip(direction) {
                match factor {
                    0 => {}
                    1 => summands.push(String::from(text)),
                    _ => summands.push(format!("{factor}*{text}")),
                }
            }
        };
        for (number, direction) in (1..).zip(sum.linear.rows()) {
            add(&format!("x{number}"), direction);
        }
        let (mut names, mut maps) = (Vec::new(), Vec::new());
        for term in &sum.terms {
            let Values::Table { entries, .. } = &term.weights.values else {
                unreachable!("a function with a formula keeps the text that it came from");
            };
            let arguments: Vec<_> = term
                .variables()
                .iter()
                .map(|i| format!("x{}", i + 1))
                .collect();
            for (weight, direction) in term.directions.rows().enumerate() {
                let name = format!("t{}", names.len() + 1);
                add(&format!("{name}({})", arguments.join(", ")), direction);
                names.push(name);
                maps.push(
                    entries[weight..]
                        .iter()
                        .step_by(term.directions.height())
                        .copied()
                        .collect(),
                );
            }
        }
        let expressions =
            summands
                .into_iter()
                .zip(&sum.constant)
                .map(|(mut summands, constant)| {
                    if *constant != 0 || summands.is_empty() {
                        summands.push(format!("{constant}"));
                    }
                    summands.join(" + ")
                });
        Self {
            expressions: expressions.collect(),
            names,
            maps: maps.into(),
        }
    }

    /// A copy with a prefix on the name of every map, so that its names cannot clash with another's.
    pub(in crate::permutation) fn with_prefix(&self, prefix: &str) -> Self {
        let rewrite = |text: &String| {
            replace_words(text, |word| {
                let is_map = self.names.iter().any(|name| name == word);
                is_map.then(|| format!("{prefix}{word}"))
            })
        };
        Self {
            expressions: self.expressions.iter().map(rewrite).collect(),
            names: self.names.iter().map(rewrite).collect(),
            maps: self.maps.clone(),
        }
    }

    pub(in crate::permutation) fn named_maps(&self) -> impl Iterator<Item = (&str, &[Element])> {
        self.names
            .iter()
            .map(String::as_str)
            .zip(self.maps.iter().map(Vec::as_slice))
    }
}

/// A valid expression with every `*` written out and the generator as its integer. It can then be read
/// without its file, and each name in it is a whole word.
pub(super) fn spell_out(text: &str, generator: Option<&Generator>) -> String {
    let mut spelt = String::with_capacity(text.len());
    for piece in text.split_inclusive(|character| !is_word_character(character)) {
        if (starts_with_name(piece) || piece == "(") && spelt.trim_end().ends_with([')', '}']) {
            spelt.push('*');
        }
        match split_coefficient(piece) {
            Some((digits, rest)) => spelt.extend([digits, "*", rest]),
            None => spelt.push_str(piece),
        }
    }
    match generator {
        Some(Generator { name, value }) => {
            replace_words(&spelt, |word| (word == name).then(|| value.to_string()))
        }
        None => spelt,
    }
}

fn replace_words(text: &str, replacement: impl Fn(&str) -> Option<String>) -> String {
    let pieces = text.split_inclusive(|character| !is_word_character(character));
    String::from_iter(pieces.map(|piece| {
        let word = piece.trim_end_matches(|last| !is_word_character(last));
        match replacement(word) {
            Some(new) => Cow::Owned(new + &piece[word.len()..]),
            None => Cow::Borrowed(piece),
        }
    }))
}
