//! Strings as words, and back.

use kanren_automata::Atom;

use super::{ConversionError, Repr, Term};

/// The word of a string's characters, as a regular expression reads it: `0` to `9` are integer atoms, and any other
/// character is a symbol.
///
/// ```
/// use kanren::{chars, list, sym};
///
/// assert_eq!(chars("a1"), list![sym("a"), 1]);
/// assert_eq!(chars("a1").to_text().unwrap(), "a1");
/// ```
pub fn chars(text: impl AsRef<str>) -> Term {
    text.as_ref().chars().map(Atom::from).collect()
}

impl Term {
    /// The string that this word spells, which undoes [`chars`]. For a string atom, use [`to_str`](Term::to_str).
    pub fn to_text(&self) -> Result<String, ConversionError> {
        self.check_proper("text")?;
        let mut text = String::new();
        for (place, item) in self.items().enumerate() {
            match item.character() {
                Some(character) => text.push(character),
                None if item.is_var() => {
                    return Err(self.is_not("text", format_args!("character {place} is still fresh")));
                }
                None => return Err(self.is_not("text", format_args!("{} is no character's atom", item.excerpt()))),
            }
        }
        Ok(text)
    }

    pub(crate) fn character(&self) -> Option<char> {
        match &self.0 {
            Repr::Int(digit) => char::from_digit(u32::try_from(*digit).ok()?, 10),
            Repr::Symbol(name) => name.parse().ok().filter(|character: &char| !character.is_ascii_digit()),
            _ => None,
        }
    }
}
