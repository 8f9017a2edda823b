//! The conversions of the standard library's types, but for integers.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::derived::{Constructor, Derived};
use super::read::{Reader, Recipe, boxed, check_length};
use super::write::Writer;
use super::{FromTerm, ToTerm};
use crate::term::{ConversionError, Term, Var};

type Result<T> = std::result::Result<T, ConversionError>;

macro_rules! leaves {
    ($($leaf:ty),*) => {$(
        impl ToTerm for $leaf {
            #[inline]
            fn to_term(&self) -> Term {
                self.to_owned().into()
            }
        }
    )*};
}

leaves!(bool, char, str, String, Term, Var);

impl FromTerm for bool {
    fn from_term(term: &Term) -> Result<bool> {
        term.to_bool()
    }
}

impl FromTerm for char {
    fn from_term(term: &Term) -> Result<char> {
        let reason = match term.is_var() {
            true => "it is a fresh variable",
            false => "expected an integer from 0 to 9, or a symbol of any other one character",
        };
        term.character().ok_or_else(|| ConversionError::new(term, "a character", reason))
    }
}

impl FromTerm for String {
    fn from_term(term: &Term) -> Result<String> {
        if term.run().is_some() && term.to_text().is_ok() {
            let reason = "it is a list of characters, which `to_text` or a `Vec<char>` reads";
            return Err(ConversionError::new(term, "a string", reason));
        }
        term.to_str().map(str::to_owned)
    }
}

impl FromTerm for Term {
    fn from_term(term: &Term) -> Result<Term> {
        Ok(term.clone())
    }
}

/// It is `()`.
impl<T: ?Sized> ToTerm for PhantomData<T> {
    fn to_term(&self) -> Term {
        Term::NIL
    }
}

impl<T: ?Sized + 'static> FromTerm for PhantomData<T> {
    fn from_term(term: &Term) -> Result<Self> {
        check_length(term, 0).map(|()| PhantomData)
    }
}

/// `ToTerm` for a type with parts, given the body of its `__write`.
macro_rules! written {
    ([$($generics:tt)*] $type:ty, |$value:ident, $writer:ident| $body:expr) => {
        impl<$($generics)*> ToTerm for $type {
            fn to_term(&self) -> Term {
                Writer::run(&self)
            }

            fn __write<'v>(&'v self, $writer: &mut Writer<'v>) {
                let $value = self;
                $body
            }
        }
    };
}

/// `FromTerm` for a type with parts, given the body of its `__read`.
macro_rules! read {
    ([$($generics:tt)*] $type:ty, |$reader:ident, $term:ident| $body:expr) => {
        impl<$($generics)*> FromTerm for $type {
            #[inline]
            fn from_term(term: &Term) -> Result<Self> {
                Reader::run(term)
            }

            #[inline]
            fn __read<'t>($reader: &mut Reader<'t>, $term: &'t Term) -> Result<()> {
                $body
            }
        }
    };
}

impl<T: ToTerm + ?Sized> ToTerm for &T {
    fn to_term(&self) -> Term {
        T::to_term(self)
    }

    fn __write<'v>(&'v self, writer: &mut Writer<'v>) {
        T::__write(self, writer);
    }
}

written!([T: ToTerm + ToOwned + ?Sized] Cow<'_, T>, |value, writer| T::__write(value, writer));
written!([T: ToTerm] [T], |items, writer| writer.list(items.iter().map(|item| item as _)));
written!([T: ToTerm] Vec<T>, |items, writer| items[..].__write(writer));
written!([T: ToTerm, const N: usize] [T; N], |items, writer| items[..].__write(writer));

read!([T: FromTerm] Vec<T>, |reader, term| {
    term.check_proper("a list")?;
    reader.combine(|values| boxed(Vec::<T>::from_iter((0..values.take::<usize>()).map(|_| values.take()))));
    reader.value(boxed(term.items().count()));
    reader.items(term, const { &[T::__read] });
    Ok(())
});

read!([T: FromTerm, const N: usize] [T; N], |reader, term| {
    check_length(term, N)?;
    reader.combine(|values| boxed::<Self>(std::array::from_fn(|_| values.take())));
    reader.items(term, const { &[T::__read] });
    Ok(())
});

/// A pointer has the term of what it points to.
macro_rules! pointers {
    ($($pointer:ident),*) => {$(
        written!([T: ToTerm + ?Sized] $pointer<T>, |value, writer| T::__write(value, writer));
        read!([T: FromTerm] $pointer<T>, |reader, term| read_through::<T, Self>(reader, term));
        read!([T: FromTerm] $pointer<[T]>, |reader, term| read_through::<Vec<T>, Self>(reader, term));
        read!([] $pointer<str>, |reader, term| read_through::<String, Self>(reader, term));

        impl<T: ToTerm + ?Sized> From<$pointer<T>> for Term {
            fn from(value: $pointer<T>) -> Term {
                T::to_term(&value)
            }
        }
    )*};
}

pointers!(Box, Rc, Arc);

fn read_through<'t, T: FromTerm, U: From<T> + 'static>(reader: &mut Reader<'t>, term: &'t Term) -> Result<()> {
    reader.combine(|values| boxed(U::from(values.take())));
    T::__read(reader, term)
}

/// As the derive would have it, so that `term!(Some(x))` works too.
impl<T> Derived for Option<T> {
    const NAME: &'static str = "Option";
    const CONSTRUCTORS: &'static [Constructor] = &[
        Constructor { name: "None", fields: None, is_unknown: false },
        Constructor { name: "Some", fields: Some(&["0"]), is_unknown: false },
    ];
    const IS_STRUCT: bool = false;
    type Parameters = T;
    type Samples = i64;
}

written!([T: ToTerm] Option<T>, |option, writer| match option {
    None => writer.unit("None"),
    Some(value) => writer.constructor("Some", &[value]),
});

read!([T: FromTerm] Option<T>, |reader, term| {
    let none = Recipe(&[], |_| boxed(None::<T>));
    let some = Recipe(const { &[T::__read] }, |values| boxed(Some::<T>(values.take())));
    reader.derived::<Self>(term, &[none, some])
});

/// The symbol `None`, or the list `(Some value)`.
impl<T: Into<Term>> From<Option<T>> for Term {
    fn from(option: Option<T>) -> Term {
        match option.map(Into::into) {
            None => crate::sym("None"),
            Some(value) => Term::list(vec![crate::sym("Some"), value], Term::NIL),
        }
    }
}

macro_rules! tuples {
    ($(($($item:ident $place:tt),*))*) => {$(
        /// A tuple is a list.
        impl<$($item: Into<Term>),*> From<($($item,)*)> for Term {
            fn from(_tuple: ($($item,)*)) -> Term {
                Term::list(vec![$(_tuple.$place.into()),*], Term::NIL)
            }
        }

        written!([$($item: ToTerm),*] ($($item,)*), |_tuple, writer| {
            let items: &[&dyn ToTerm] = &[$(&_tuple.$place),*];
            writer.list(items.iter().copied())
        });

        read!([$($item: FromTerm),*] ($($item,)*), |reader, term| {
            let reads: &[super::read::Read] = const { &[$($item::__read),*] };
            check_length(term, reads.len())?;
            reader.combine(|_values| boxed(($(_values.take::<$item>(),)*)));
            reader.items(term, reads);
            Ok(())
        });
    )*};
}

tuples! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10, L 11)
}
