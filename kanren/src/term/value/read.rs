//! From a term to a value.
//!
//! There are two passes. The first checks the term from the top down, and writes a plan: the leaves of the value, and
//! the functions that put them together. The second runs the plan backwards, and cannot fail. So a mistake late in a
//! term never leaves half of a deep value to drop, which Rust would do by recursion.

use std::any::Any;

use super::derived::{Constructor, Derived};
use crate::term::{ConversionError, Repr, Term};

/// A type whose values can be read from terms, by [`Term::get`]. [`#[derive(Term)]`](derive@crate::Term) implements it.
///
/// ```
/// use kanren::{ConversionError, FromTerm, Term, list};
///
/// #[derive(Debug)]
/// struct Percent(u8);
///
/// impl FromTerm for Percent {
///     fn from_term(term: &Term) -> Result<Percent, ConversionError> {
///         match term.get()? {
///             share @ 0..=100 => Ok(Percent(share)),
///             _ => Err(ConversionError::new(term, "a percentage", "it is above 100")),
///         }
///     }
/// }
///
/// let error = list![50, 101].get::<Vec<Percent>>().unwrap_err();
/// assert_eq!(error.to_string(), "at [1]: 101 is not a percentage: it is above 100");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a term",
    note = "add `#[derive(Term)]` to the type, or implement `FromTerm` for it",
    note = "a type that holds a reference only converts to a term; to read it too, have it own its data"
)]
pub trait FromTerm: Sized + 'static {
    /// The value that the term stands for.
    ///
    /// # Errors
    /// If the term has another shape, or is not known well enough.
    fn from_term(term: &Term) -> Result<Self, ConversionError>;

    /// Plans steps that leave exactly one `Self`.
    #[doc(hidden)]
    fn __read<'t>(reader: &mut Reader<'t>, term: &'t Term) -> Result<(), ConversionError> {
        reader.value(boxed(Self::from_term(term)?));
        Ok(())
    }
}

impl Term {
    /// The Rust value that this term stands for. An integer is read from an atom or from a numeral.
    ///
    /// ```
    /// use kanren::prelude::*;
    ///
    /// let answer = run!(|x, y| eq(x, list!["a", "b"]), pluso(num(2), y, num(5))).next().unwrap();
    /// assert_eq!(answer.get(), Ok((vec!["a".to_owned(), "b".to_owned()], 3u8)));
    /// ```
    ///
    /// # Errors
    /// If the term has another shape, holds a fresh variable where the type has no place for one, or holds a number
    /// that does not fit. The error has the path to that place.
    pub fn get<T: FromTerm>(&self) -> Result<T, ConversionError> {
        T::from_term(self)
    }
}

/// The `__read` of some type.
pub(super) type Read = for<'t> fn(&mut Reader<'t>, &'t Term) -> Result<(), ConversionError>;

/// Makes a value of its parts, which it takes from the first to the last.
type Build = fn(&mut Values) -> Box<dyn Any>;

/// How to read one variant or struct.
pub struct Recipe(pub &'static [Read], pub Build);

/// Checks a term, and plans how to build its value.
pub struct Reader<'t> {
    /// Each value's step comes before those of its parts.
    plan: Vec<Step>,
    /// The lists that are being read, with the outermost first. This is the path of an error.
    open: Vec<OpenList<'t>>,
}

enum Step {
    Value(Box<dyn Any>),
    Build(Build),
}

/// A proper list, of which so many items are `taken`.
struct OpenList<'t> {
    taken: usize,
    items: &'t [Term],
    tail: &'t Term,
    /// One for each item. If there are more items, the last serves for those too.
    reads: &'static [Read],
    /// What the items are the fields of.
    constructor: Option<&'static Constructor>,
}

/// The values that are built and not yet part of another.
pub struct Values(Vec<Box<dyn Any>>);

impl<'t> Reader<'t> {
    /// The value of a type whose `__read` does the work.
    pub fn run<T: FromTerm>(term: &Term) -> Result<T, ConversionError> {
        Ok(Reader::plan(T::__read, term)?.build().take())
    }

    /// Reads a derived type, given a recipe for each of its constructors.
    pub fn derived<T: Derived>(&mut self, term: &'t Term, recipes: &[Recipe]) -> Result<(), ConversionError> {
        self.constructor(term, T::NAME, T::CONSTRUCTORS, recipes)
    }

    pub(super) fn value(&mut self, value: Box<dyn Any>) {
        self.plan.push(Step::Value(value));
    }

    /// Makes a value of those that are planned next.
    pub(super) fn combine(&mut self, build: Build) {
        self.plan.push(Step::Build(build));
    }

    /// Reads the items of a proper list.
    pub(super) fn items(&mut self, list: &'t Term, reads: &'static [Read]) {
        self.open.push(OpenList { taken: 0, items: &[], tail: list, reads, constructor: None });
    }

    fn plan(read: Read, term: &'t Term) -> Result<Reader<'t>, ConversionError> {
        let mut reader = Reader { plan: Vec::new(), open: Vec::new() };
        read(&mut reader, term)?;
        while let Some(list) = reader.open.last_mut() {
            match list.take() {
                Some((read, item)) => read(&mut reader, item).map_err(|error| reader.locate(error))?,
                None => drop(reader.open.pop()),
            }
        }
        Ok(reader)
    }

    fn locate(&self, error: ConversionError) -> ConversionError {
        self.open.iter().rev().fold(error, |error, list| error.at(list.place()))
    }

    fn build(self) -> Values {
        let mut values = Values(Vec::new());
        for step in self.plan.into_iter().rev() {
            let value = match step {
                Step::Value(value) => value,
                Step::Build(build) => build(&mut values),
            };
            values.0.push(value);
        }
        debug_assert_eq!(values.0.len(), 1, "a plan leaves one value");
        values
    }

    fn constructor(
        &mut self,
        term: &'t Term,
        type_name: &str,
        constructors: &'static [Constructor],
        recipes: &[Recipe],
    ) -> Result<(), ConversionError> {
        let place = Constructor::find(constructors, term)
            .map_err(|reason| ConversionError::new(term, format_args!("a value of `{type_name}`"), reason))?;
        let Recipe(reads, build) = recipes[place];
        self.combine(build);
        if let Repr::Var(var) = term.0 {
            let mut number = Reader::plan(reads[0], &crate::ToTerm::to_term(&var.number()))?.plan;
            self.plan.append(&mut number);
        } else if let Some(([_name, items @ ..], tail)) = term.run() {
            self.open.push(OpenList { taken: 0, items, tail, reads, constructor: Some(&constructors[place]) });
        }
        Ok(())
    }
}

impl<'t> OpenList<'t> {
    fn take(&mut self) -> Option<(Read, &'t Term)> {
        if self.items.is_empty() {
            (self.items, self.tail) = self.tail.run()?;
        }
        let read = self.reads[self.taken.min(self.reads.len() - 1)];
        self.taken += 1;
        Some((read, self.items.split_off_first()?))
    }

    /// Where the item that was taken last stands.
    fn place(&self) -> String {
        let index = self.taken - 1;
        match self.constructor {
            Some(Constructor { name, fields: Some(fields), .. }) => format!("{name}.{}", fields[index]),
            _ => format!("[{index}]"),
        }
    }
}

impl Values {
    /// The next part of the value that is being built.
    pub fn take<T: 'static>(&mut self) -> T {
        *self.0.pop().and_then(|value| value.downcast().ok()).expect("the plan has read a part of this type")
    }
}

/// The value, with its type forgotten.
pub fn boxed<T: 'static>(value: T) -> Box<dyn Any> {
    Box::new(value)
}

/// Checks that the term is a proper list of this length.
pub(super) fn check_length(term: &Term, length: usize) -> Result<(), ConversionError> {
    let found = term.items().count();
    if found == length && term.end().is_nil() {
        return Ok(());
    }
    let wanted = format!("a list of {length} item{}", if length == 1 { "" } else { "s" });
    term.check_proper(&wanted)?;
    Err(ConversionError::new(term, wanted, format_args!("it has {found}")))
}
