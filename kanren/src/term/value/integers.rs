//! Integers of every width.
//!
//! One that fits an `i64` is an atom. A larger one is its numeral, and a smaller one is the list `(- numeral)`.

use num_bigint::{BigInt, BigUint, Sign};

use super::{FromTerm, ToTerm};
use crate::term::{ConversionError, Repr, Term, sym};

/// A type that can hold the number of a variable.
#[diagnostic::on_unimplemented(
    message = "the field of a `#[term(unknown)]` variant is an integer, not `{Self}`",
    label = "this receives the variable's number; use `usize`"
)]
pub trait Integer {}

/// Compiles only if `T` is an integer.
pub const fn numbered<T: Integer>() {}

macro_rules! integers {
    ($($integer:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Integer for $integer {}

        impl ToTerm for $integer {
            #[inline]
            fn to_term(&self) -> Term {
                i64::try_from(self.to_owned()).map_or_else(|_| wide_term(self.to_owned().into()), Term::from)
            }
        }

        impl FromTerm for $integer {
            #[inline]
            fn from_term(term: &Term) -> Result<$integer, ConversionError> {
                let value = match narrow_value(term) {
                    Some(value) => value.try_into().ok(),
                    None => wide_value(term)?.try_into().ok(),
                };
                value.ok_or_else(|| out_of_range(term, stringify!($integer)))
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigUint);

fn wide_term(value: BigInt) -> Term {
    match value.into_parts() {
        (Sign::Minus, size) => Term::list(vec![sym("-"), Term::numeral(size)], Term::NIL),
        (_, size) => Term::numeral(size),
    }
}

/// The common cases, which need no allocation.
fn narrow_value(term: &Term) -> Option<i128> {
    if let Repr::Int(value) = term.0 { Some(value.into()) } else { term.small_numeral() }
}

fn wide_value(term: &Term) -> Result<BigInt, ConversionError> {
    term.check_proper("an integer")?;
    let mut items = term.items();
    if let (Some(sign), Some(size), None) = (items.next(), items.next(), items.next())
        && *sign == sym("-")
        && let Ok(size) = size.to_biguint()
        && size > BigUint::from(i64::MIN.unsigned_abs())
    {
        return Ok(-BigInt::from(size));
    }
    term.to_biguint().map(BigInt::from)
}

fn out_of_range(term: &Term, type_name: &str) -> ConversionError {
    ConversionError::new(term, format_args!("a value of `{type_name}`"), "it is out of range")
}
