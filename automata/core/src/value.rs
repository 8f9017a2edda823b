//! The members of a relation.

use std::fmt;

use num_bigint::BigUint;

use crate::collections::CollectVec;
use crate::diagnostic::comma_separated;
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
        Value::Numbers(numbers.into_iter().map(Into::into).collect_vec())
    }

    /// What these symbols spell.
    pub(crate) fn spelled(alphabet: &Alphabet, symbols: &[SymbolId]) -> Value {
        if let Alphabet::Words(atoms) = alphabet {
            return Value::Word(symbols.iter().map(|symbol| atoms[symbol.index()].clone()).collect_vec());
        }
        let base = alphabet.base().expect("what is not words is numerals");
        Value::numbers((0..alphabet.arity()).map(|track| {
            let digits = symbols.iter().map(|symbol| symbol.digit(base, track) as u8).collect_vec();
            BigUint::from_radix_le(&digits, base).expect("each digit is below the base")
        }))
    }
}

impl Machine {
    /// Whether the value is in the relation. A value of another kind or arity is not.
    pub fn accepts(&self, value: &Value) -> bool {
        if let (Some(open), Value::Word(word)) = (self.open(), value) {
            return open.accepts(word);
        }
        let Some(start) = self.start() else { return false };
        let end = match (self.alphabet(), self.alphabet().base(), value) {
            (alphabet, Some(base), Value::Numbers(numbers)) if numbers.len() == alphabet.arity() => {
                let numerals = numbers.iter().map(|number| number.to_radix_le(base)).collect_vec();
                let longest = numerals.iter().fold(0, |longest, digits| digits.len().max(longest));
                (0..longest).try_fold(start, |state, place| {
                    let digits = numerals.iter().map(|digits| digits.get(place).map_or(0, |&digit| digit.into()));
                    self.next(state, SymbolId::of_digits(base, digits))
                })
            }
            (Alphabet::Words(atoms), _, Value::Word(word)) => word.iter().try_fold(start, |state, atom| {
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
