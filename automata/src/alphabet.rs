//! What a machine reads.

use std::fmt;

/// The symbols that a machine reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// This many numerals side by side, from 1 to 8, least significant digit first.
    Numerals(usize),
    /// One list of these atoms, which are in their declared order.
    Words(Vec<Atom>),
}

impl Alphabet {
    /// The number of symbols.
    pub fn size(&self) -> usize {
        match self {
            Alphabet::Numerals(tracks) => 1 << tracks,
            Alphabet::Words(atoms) => atoms.len(),
        }
    }

    /// The number of parameters of a relation over this alphabet.
    pub fn arity(&self) -> usize {
        match self {
            Alphabet::Numerals(tracks) => *tracks,
            Alphabet::Words(_) => 1,
        }
    }

    /// The symbol as a table writes it: `1`, `(0, 1)`, `a` or `"5c"`.
    ///
    /// # Panics
    /// If the alphabet is of words and has no such symbol.
    pub fn label(&self, symbol: SymbolId) -> String {
        match self {
            Alphabet::Numerals(1) => symbol.0.to_string(),
            Alphabet::Numerals(tracks) => {
                let digits: Vec<_> = (0..*tracks).map(|track| if symbol.digit(track) { "1" } else { "0" }).collect();
                format!("({})", digits.join(", "))
            }
            Alphabet::Words(atoms) => atoms[symbol.index()].to_string(),
        }
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.size()).map(SymbolId::new)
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
/// For numerals, bit `i` of the index is the digit of parameter `i`. For words, it is an index into the atoms.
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

    pub(crate) fn digit(self, track: usize) -> bool {
        self.0 >> track & 1 == 1
    }

    /// The symbol made of the digits of these tracks, in this order.
    pub(crate) fn select(self, tracks: &[usize]) -> SymbolId {
        SymbolId(tracks.iter().rev().fold(0, |digits, &track| digits << 1 | u32::from(self.digit(track))))
    }
}
