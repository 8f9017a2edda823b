//! The members of a relation.

use std::fmt;

use num_bigint::BigUint;

use crate::{Alphabet, Atom, Machine, SymbolId};

/// Something that a machine may accept. It displays as `6`, `(2, 6)` or `[a, b]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A number for each parameter.
    Numbers(Vec<BigUint>),
    /// A list of atoms.
    Word(Vec<Atom>),
}

impl Value {
    /// A number for each parameter, from any unsigned type.
    pub fn numbers<N: Into<BigUint>>(numbers: impl IntoIterator<Item = N>) -> Value {
        Value::Numbers(numbers.into_iter().map(Into::into).collect())
    }

    /// What these symbols spell.
    pub(crate) fn spelled(alphabet: &Alphabet, symbols: &[SymbolId]) -> Value {
        match alphabet {
            Alphabet::Numerals(tracks) => Value::numbers((0..*tracks).map(|track| {
                let mut number = BigUint::ZERO;
                for (place, symbol) in (0..).zip(symbols) {
                    number.set_bit(place, symbol.digit(track));
                }
                number
            })),
            Alphabet::Words(atoms) => Value::Word(symbols.iter().map(|symbol| atoms[symbol.index()].clone()).collect()),
        }
    }
}

impl Machine {
    /// Whether the value is in the relation. A value of another kind or arity is not.
    pub fn accepts(&self, value: &Value) -> bool {
        let Some(start) = self.start() else { return false };
        let end = match (self.alphabet(), value) {
            (Alphabet::Numerals(tracks), Value::Numbers(numbers)) if numbers.len() == *tracks => {
                let length = numbers.iter().map(BigUint::bits).max().unwrap_or(0);
                (0..length).try_fold(start, |state, place| {
                    let digits = numbers.iter().rev().fold(0, |digits, n| digits << 1 | u32::from(n.bit(place)));
                    self.next(state, SymbolId(digits))
                })
            }
            (Alphabet::Words(atoms), Value::Word(word)) => word.iter().try_fold(start, |state, atom| {
                self.transitions(state).find(|(symbol, _)| atoms[symbol.index()] == *atom).map(|(_, target)| target)
            }),
            _ => None,
        };
        self.accepts_in(end)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Numbers(numbers) if numbers.len() == 1 => write!(f, "{}", numbers[0]),
            Value::Numbers(numbers) => write!(f, "({})", comma_separated(numbers)),
            Value::Word(atoms) => write!(f, "[{}]", comma_separated(atoms)),
        }
    }
}

pub(crate) fn comma_separated(items: impl IntoIterator<Item: ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
