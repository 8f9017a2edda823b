//! What a machine reads.

use std::fmt;
use std::ops::RangeInclusive;

use crate::diagnostic::{Diagnostic, Result, comma_separated};
use crate::limits;

/// The symbols that a machine reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// This many binary numerals side by side, from 1 to 8, least significant digit first.
    Numerals(usize),
    /// One list of these atoms, which are in their declared order.
    Words(Vec<Atom>),
    /// Numerals in another base, side by side, least significant digit first.
    Digits {
        /// From 3 to 36. Base 2 is always [`Alphabet::Numerals`].
        base: u32,
        /// The number of numerals, from 1 to 8.
        tracks: usize,
    },
}

impl Alphabet {
    /// The bases of numerals: those whose digits are `0` to `9` and the letters.
    #[doc(hidden)]
    pub const BASES: RangeInclusive<u32> = 2..=36;

    /// The number of symbols.
    #[inline(never)]
    pub fn size(&self) -> usize {
        match self {
            Alphabet::Numerals(tracks) => 1 << tracks,
            Alphabet::Words(atoms) => atoms.len(),
            Alphabet::Digits { base, tracks } => (*base as usize).saturating_pow(*tracks as u32),
        }
    }

    /// The number of parameters of a relation over this alphabet.
    pub fn arity(&self) -> usize {
        match self {
            Alphabet::Numerals(tracks) | Alphabet::Digits { tracks, .. } => *tracks,
            Alphabet::Words(_) => 1,
        }
    }

    /// The base of the numerals, or `None` for words.
    #[inline]
    pub fn base(&self) -> Option<u32> {
        match self {
            Alphabet::Numerals(_) => Some(2),
            Alphabet::Words(_) => None,
            Alphabet::Digits { base, .. } => Some(*base),
        }
    }

    /// The symbol as a table writes it: `1`, `(0, 1)`, `a` or `"5c"`. A digit above 9 is an integer, such as `15`.
    ///
    /// # Panics
    /// If the alphabet is of words and has no such symbol.
    pub fn label(&self, symbol: SymbolId) -> String {
        match (self, self.base(), self.arity()) {
            (Alphabet::Words(atoms), ..) => atoms[symbol.index()].to_string(),
            (_, Some(base), tracks @ (0 | 2..)) => {
                format!("({})", comma_separated((0..tracks).map(|track| symbol.digit(base, track))))
            }
            _ => symbol.0.to_string(),
        }
    }

    /// The alphabet of this many numerals in this base.
    #[doc(hidden)]
    pub fn of_numerals(base: u32, tracks: usize) -> Result<Alphabet> {
        check_base(base)?;
        let alphabet = if base == 2 { Alphabet::Numerals(tracks) } else { Alphabet::Digits { base, tracks } };
        limits::DIGIT_TUPLES.check(alphabet.size())?;
        Ok(alphabet)
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.size()).map(SymbolId::new)
    }
}

pub(crate) fn check_base(base: u32) -> Result<()> {
    let (least, most) = Alphabet::BASES.into_inner();
    match Alphabet::BASES.contains(&base) {
        true => Ok(()),
        false => Err(Diagnostic::new(format!("a base is from {least} to {most}; use one of those"))),
    }
}

/// One element of a word. It displays as a table writes it, in quotes where it needs them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Atom {
    /// An identifier or a string.
    Symbol(String),
    /// An integer.
    Integer(i64),
}

/// A character of text, as a file's label would be read: `0` to `9` are integers, and any other is a symbol.
impl From<char> for Atom {
    fn from(character: char) -> Atom {
        character.to_digit(10).map_or_else(|| Atom::Symbol(character.into()), |digit| Atom::Integer(digit.into()))
    }
}

impl Atom {
    /// The character that [`Atom::from`] makes this atom of.
    #[doc(hidden)]
    #[inline(never)]
    pub fn character(&self) -> Option<char> {
        match self {
            Atom::Integer(value) => char::from_digit(u32::try_from(*value).ok()?, 10),
            Atom::Symbol(name) => name.parse().ok().filter(|character: &char| !character.is_ascii_digit()),
        }
    }

    /// The digit of this base that the atom spells: an integer, or from ten on also a letter in either case.
    #[doc(hidden)]
    pub fn digit(&self, base: u32) -> Option<u32> {
        match self {
            Atom::Integer(value) => u32::try_from(*value).ok().filter(|&digit| digit < base),
            Atom::Symbol(name) => name.parse().ok().filter(char::is_ascii_alphabetic)?.to_digit(base),
        }
    }
}

impl From<i64> for Atom {
    fn from(value: i64) -> Atom {
        Atom::Integer(value)
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |name: &str| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        match self {
            Atom::Symbol(name) if is_plain(name) => f.write_str(name),
            Atom::Symbol(name) => write!(f, "{name:?}"),
            Atom::Integer(value) => write!(f, "{value}"),
        }
    }
}

/// A symbol of an [`Alphabet`].
///
/// For numerals, digit `i` of the index, written in their base, is the digit of parameter `i`. For words, it is an
/// index into the atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(pub(crate) u32);

impl SymbolId {
    /// For numerals, the symbol whose digits are all 0.
    pub(crate) const ZEROS: SymbolId = SymbolId(0);

    /// The symbol with this index.
    #[inline]
    pub const fn new(index: usize) -> SymbolId {
        SymbolId(index as u32)
    }

    /// The symbol's place in its alphabet.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The symbol with these digits, one for each track.
    #[doc(hidden)]
    pub fn of_digits(base: u32, digits: impl DoubleEndedIterator<Item = u32>) -> SymbolId {
        SymbolId(digits.rev().fold(0, |index, digit| index * base + digit))
    }

    pub(crate) fn digit(self, base: u32, track: usize) -> u32 {
        self.0 / base.pow(track as u32) % base
    }

    /// The symbol made of the digits of these tracks, in this order.
    pub(crate) fn select(self, base: u32, tracks: &[usize]) -> SymbolId {
        SymbolId::of_digits(base, tracks.iter().map(|&track| self.digit(base, track)))
    }
}
