//! Atoms, numerals and lists, to terms and back. `value` builds on these for whole Rust values.

use std::fmt;
use std::sync::Arc;

use kanren_automata::Atom;
use kanren_automata_core::collections::CollectVec;
use num_bigint::BigUint;

use super::{ConversionError, Repr, Term, Var, sym};

/// The Oleg numeral of `n`: its binary digits, least significant first, never ending in 0.
///
/// [`Term::numeral`] takes larger numbers.
///
/// ```
/// assert_eq!(kanren::num(6).to_string(), "(0 1 1)");
/// assert_eq!(kanren::num(0).to_string(), "()");
/// ```
#[inline(never)]
pub fn num(n: u64) -> Term {
    (0..u64::BITS - n.leading_zeros()).map(|place| u8::from(n >> place & 1 == 1)).collect()
}

/// Each `to_` method fails, with the reason, when the term is not of that kind or is not known well enough.
impl Term {
    /// The Oleg numeral of a `u128`, a [`BigUint`] or any other unsigned number.
    pub fn numeral(n: impl Into<BigUint>) -> Term {
        let n = n.into();
        (0..n.bits()).map(|place| u8::from(n.bit(place))).collect()
    }

    /// The number that this Oleg numeral stands for.
    pub fn to_u64(&self) -> Result<u64, ConversionError> {
        self.to_unsigned(u64::BITS).map(|n| n as u64)
    }

    /// The number that this Oleg numeral stands for.
    pub fn to_u128(&self) -> Result<u128, ConversionError> {
        self.to_unsigned(u128::BITS)
    }

    /// The number that this Oleg numeral stands for.
    pub fn to_biguint(&self) -> Result<BigUint, ConversionError> {
        let mut bytes = Vec::new();
        self.for_each_one(|place| {
            bytes.resize(place / 8 + 1, 0);
            bytes[place / 8] |= 1 << (place % 8);
        })?;
        Ok(BigUint::from_bytes_le(&bytes))
    }

    /// The elements of this proper list.
    pub fn to_vec(&self) -> Result<Vec<Term>, ConversionError> {
        self.check_proper("a list")?;
        Ok(self.items().cloned().collect_vec())
    }

    /// The value of this integer atom. For a numeral, use [`to_u64`](Term::to_u64).
    pub fn to_int(&self) -> Result<i64, ConversionError> {
        if let Repr::Int(value) = self.0 { Ok(value) } else { Err(self.wrong_kind("an integer")) }
    }

    /// The value of this boolean.
    pub fn to_bool(&self) -> Result<bool, ConversionError> {
        if let Repr::Bool(value) = self.0 { Ok(value) } else { Err(self.wrong_kind("a boolean")) }
    }

    /// The name of this symbol.
    pub fn to_symbol(&self) -> Result<&str, ConversionError> {
        if let Repr::Symbol(name) = &self.0 { Ok(name) } else { Err(self.wrong_kind("a symbol")) }
    }

    /// The text of this string.
    pub fn to_str(&self) -> Result<&str, ConversionError> {
        if let Repr::String(text) = &self.0 { Ok(text) } else { Err(self.wrong_kind("a string")) }
    }

    /// The number of a numeral of at most 127 digits. Unlike `to_u128`, it spends nothing on a reason.
    #[inline]
    pub(crate) fn small_numeral(&self) -> Option<i128> {
        let (mut value, mut length, mut rest) = (0i128, 0, self);
        while let Some((digits, tail)) = rest.run().filter(|(digits, _)| length + digits.len() < 128) {
            let next = |sum, digit: &Term| {
                if let Repr::Int(digit @ (0 | 1)) = digit.0 { Some(sum << 1 | i128::from(digit)) } else { None }
            };
            value |= digits.iter().try_rfold(0, next)? << length;
            (length, rest) = (length + digits.len(), tail);
        }
        (rest.is_nil() && length as u32 == i128::BITS - value.leading_zeros()).then_some(value)
    }

    fn to_unsigned(&self, bits: u32) -> Result<u128, ConversionError> {
        let mut n = 0;
        let digits = self.for_each_one(|place| n |= 1 << (place % 128))?;
        if digits > bits as usize {
            return Err(self.is_not(&format!("a u{bits}"), format_args!("it has {digits} digits; use `to_biguint`")));
        }
        Ok(n)
    }

    /// Checks that this is a numeral, visits the places of its ones, and returns its length.
    fn for_each_one(&self, mut visit: impl FnMut(usize)) -> Result<usize, ConversionError> {
        self.check_proper("a numeral")?;
        let (mut length, mut last) = (0, 1);
        for digit in self.items() {
            last = match digit.0 {
                Repr::Int(digit @ (0 | 1)) => digit,
                Repr::Var(_) => return Err(self.is_not("a numeral", format_args!("digit {length} is still fresh"))),
                _ => return Err(self.is_not("a numeral", format_args!("{} is not 0 or 1", digit.excerpt()))),
            };
            if last == 1 {
                visit(length);
            }
            length += 1;
        }
        if last == 0 { Err(self.is_not("a numeral", "it ends in 0")) } else { Ok(length) }
    }

    pub(super) fn check_proper(&self, wanted: &str) -> Result<(), ConversionError> {
        match self.end() {
            end if end.is_nil() => Ok(()),
            _ if self.run().is_none() => Err(self.wrong_kind(wanted)),
            end if end.is_var() => Err(self.is_not(wanted, "its tail is still fresh")),
            end => Err(self.is_not(wanted, format_args!("its tail is {}, not ()", end.excerpt()))),
        }
    }

    #[cold]
    fn wrong_kind(&self, wanted: &str) -> ConversionError {
        let kind = match self.0 {
            Repr::Nil => "the empty list",
            Repr::Bool(_) => "a boolean",
            Repr::Int(_) => "an integer atom, which `to_int` reads",
            Repr::Symbol(_) => "a symbol",
            Repr::String(_) => "a string, which `to_str` reads",
            Repr::Var(_) => "a fresh variable; if goals only constrain it, name it in `solve!` to get its values",
            Repr::List(..) if self.small_numeral().is_some() => "a pair; if it is a numeral, `to_u64` reads it",
            Repr::List(..) => "a pair",
        };
        self.is_not(wanted, format_args!("it is {kind}"))
    }

    #[cold]
    pub(super) fn is_not(&self, wanted: &str, reason: impl fmt::Display) -> ConversionError {
        ConversionError::new(self, wanted, reason)
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Term {
            #[inline]
            fn from(value: $integer) -> Term {
                Term(Repr::Int(value.into()))
            }
        }
    )*};
}

from_integers!(i8, i16, i32, i64, u8, u16, u32);

impl From<bool> for Term {
    fn from(value: bool) -> Term {
        Term(Repr::Bool(value))
    }
}

impl From<String> for Term {
    fn from(text: String) -> Term {
        Term(Repr::String(Arc::new(text)))
    }
}

impl From<&str> for Term {
    fn from(text: &str) -> Term {
        text.to_owned().into()
    }
}

/// The atom that [`chars`](crate::chars) makes: an integer for `0` to `9`, and otherwise a symbol.
impl From<char> for Term {
    fn from(character: char) -> Term {
        Atom::from(character).into()
    }
}

/// An element of a machine's alphabet.
impl From<Atom> for Term {
    fn from(atom: Atom) -> Term {
        match atom {
            Atom::Integer(value) => value.into(),
            Atom::Symbol(name) => sym(name),
            other => sym(other.to_string()),
        }
    }
}

impl From<Var> for Term {
    #[inline]
    fn from(var: Var) -> Term {
        Term(Repr::Var(var))
    }
}

impl<T: Clone + Into<Term>> From<&T> for Term {
    fn from(value: &T) -> Term {
        value.clone().into()
    }
}

impl<T: Into<Term>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Term {
        items.into_iter().collect()
    }
}

impl<T: Into<Term>, const N: usize> From<[T; N]> for Term {
    fn from(items: [T; N]) -> Term {
        items.into_iter().collect()
    }
}

impl<T: Clone + Into<Term>> From<&[T]> for Term {
    fn from(items: &[T]) -> Term {
        items.iter().collect()
    }
}

impl<T: Into<Term>> FromIterator<T> for Term {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Term {
        let items = items.into_iter();
        let mut list = Vec::with_capacity(items.size_hint().0);
        for item in items {
            list.push(item.into());
        }
        Term::list(list, Term::NIL)
    }
}
