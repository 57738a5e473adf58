//! Text as people type and save it.

/// Undoes what editors and word processors do to plain text: every line then ends in `\n`, every
/// space but the tab is a plain one, and invisible marks are gone.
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
            // Byte-order marks, also where files were joined; zero-width spaces; DOS's end of file.
            (_, '\u{feff}' | '\u{200b}' | '\u{1a}') => None,
            _ if character.is_whitespace() && character != '\t' => Some(' '),
            _ => Some(character),
        },
    )
}
