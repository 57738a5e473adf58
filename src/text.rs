//! Text as people type and save it.

/// Undoes what editors and word processors do to plain text. Every line ends in `\n`, every kind of
/// space but the tab becomes a plain one, and byte-order marks and zero-width spaces are removed.
///
/// It takes variable time, and allocates nothing.
///
/// ```
/// let saved = "\u{feff}a =\u{a0}1\r\nb\r";
/// assert_eq!(String::from_iter(lai_massey::text::tidy(saved.chars())), "a = 1\nb\n");
/// ```
pub fn tidy(characters: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    let mut previous = None;
    characters.filter_map(
        move |character| match (previous.replace(character), character) {
            (Some('\r'), '\n') => None,
            (_, '\r' | '\n') => Some('\n'),
            _ if is_invisible_mark(character) => None,
            _ if character.is_whitespace() && character != '\t' => Some(' '),
            _ => Some(character),
        },
    )
}

/// A byte-order mark, which joined files have in the middle too; a zero-width space; or DOS's end of file.
pub(crate) fn is_invisible_mark(character: char) -> bool {
    matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}
