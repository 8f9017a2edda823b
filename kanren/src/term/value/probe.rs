//! Lets an expansion do one thing or another, by the traits of a type that the macro cannot see.
//!
//! The names of the methods begin with `__kanren`, so that no trait of the user's can take their place.

use std::marker::PhantomData;
use std::ops::Deref;

use super::derived::Derived;
use super::read::Reader;
use super::{FromTerm, ToTerm};
use crate::term::{ConversionError, Term};

/// Chooses a method by the traits of `T`. If the bounds of a method here fail, the compiler goes on to `Fallback`.
pub struct Probe<T>(Fallback<T>);

/// The second choice of a [`Probe`].
pub struct Fallback<T>(PhantomData<T>);

impl<T> Probe<T> {
    /// The probe for this type.
    pub const NEW: Probe<T> = Probe(Fallback(PhantomData));

    /// The probe for the value's type.
    pub fn of(_value: &T) -> Probe<T> {
        Probe::NEW
    }
}

impl<T> Deref for Probe<T> {
    type Target = Fallback<T>;

    fn deref(&self) -> &Fallback<T> {
        &self.0
    }
}

impl<T: Derived<Parameters = <T as Derived>::Samples>> Probe<T> {
    /// Has the compiler infer the type's generic arguments. Nothing else would, as the fields are only terms.
    pub fn __kanren_infer(&self) {}
}

impl<T: ToTerm> Probe<T> {
    /// How `term!` converts a field. This way takes a `usize`, and a reference to what cannot be cloned.
    pub fn __kanren_converter(&self) -> fn(T) -> Term {
        |value| value.to_term()
    }

    /// Reads a field of a derived type.
    pub fn __kanren_read<'t>(&self, reader: &mut Reader<'t>, term: &'t Term) -> Result<(), ConversionError>
    where
        T: FromTerm,
    {
        T::__read(reader, term)
    }
}

impl<T> Fallback<T> {
    /// The type's generic arguments are known already.
    pub fn __kanren_infer(&self) {}

    /// How `term!` converts a field that has only a `From`.
    pub fn __kanren_converter(&self) -> fn(T) -> Term
    where
        T: Argument,
    {
        T::into_term
    }

    /// Keeps a field of an unsupported type from giving a second error.
    pub fn __kanren_read(&self, _: &mut Reader<'_>, _: &Term) -> Result<(), ConversionError> {
        unreachable!("the derived `ToTerm` does not compile")
    }
}

/// `Into<Term>`, with an error message for `term!`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no term",
    label = "expected a term, a variable, or a constructor with all its fields"
)]
pub trait Argument {
    /// The term.
    fn into_term(self) -> Term;
}

#[diagnostic::do_not_recommend]
impl<T: Into<Term>> Argument for T {
    fn into_term(self) -> Term {
        self.into()
    }
}
