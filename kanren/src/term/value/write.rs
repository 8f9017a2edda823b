//! From a value to its term.

use kanren_automata_core::collections::PushAll;

use crate::term::{Term, sym};

/// A type whose values have terms. [`#[derive(Term)]`](derive@crate::Term) implements it.
///
/// With this and [`FromTerm`](crate::FromTerm), a type can be a field of a derived one. Add `From<Type> for Term` to
/// pass its values to goals directly.
///
/// ```
/// use kanren::{Term, ToTerm};
///
/// struct Celsius(i16);
///
/// impl ToTerm for Celsius {
///     fn to_term(&self) -> Term {
///         self.0.into()
///     }
/// }
///
/// assert_eq!([Celsius(-4), Celsius(20)].to_term().to_string(), "(-4 20)");
/// ```
#[diagnostic::on_unimplemented(note = "add `#[derive(Term)]` to the type, or implement `ToTerm` for it")]
pub trait ToTerm {
    /// The term of this value.
    fn to_term(&self) -> Term;

    /// Makes exactly one call of the writer.
    #[doc(hidden)]
    fn __write<'v>(&'v self, writer: &mut Writer<'v>) {
        writer.term(self.to_term());
    }
}

/// Makes the term of a value, from left to right.
pub struct Writer<'v> {
    /// What remains to do, with the next task last.
    tasks: Vec<Task<'v>>,
    /// The finished items of the lists that are open, with those of the outermost first.
    items: Vec<Term>,
}

enum Task<'v> {
    Write(&'v dyn ToTerm),
    /// Makes a list of the items from this place on.
    Close(usize),
}

impl<'v> Writer<'v> {
    /// The term of a value whose `__write` does the work.
    pub fn run(value: &'v dyn ToTerm) -> Term {
        let mut writer = Writer { tasks: Vec::new(), items: Vec::new() };
        value.__write(&mut writer);
        while let Some(task) = writer.tasks.pop() {
            match task {
                Task::Write(value) => value.__write(&mut writer),
                Task::Close(start) => {
                    let items = writer.items.split_off(start);
                    writer.term(Term::list(items, Term::NIL));
                }
            }
        }
        debug_assert_eq!(writer.items.len(), 1, "a value writes one term");
        writer.items.swap_remove(0)
    }

    /// Writes a unit variant or struct.
    pub fn unit(&mut self, name: &str) {
        self.term(sym(name));
    }

    /// Writes any other variant or struct.
    pub fn constructor(&mut self, name: &str, fields: &[&'v dyn ToTerm]) {
        self.list(fields.iter().copied());
        self.term(sym(name));
    }

    /// Writes a packed struct, whose fields are copies that do not outlive the call.
    pub fn packed(&mut self, name: &str, fields: &[&dyn ToTerm]) {
        self.term([sym(name)].into_iter().chain(fields.iter().map(|field| field.to_term())).collect());
    }

    pub(super) fn term(&mut self, term: Term) {
        self.items.push(term);
    }

    pub(super) fn list(&mut self, items: impl DoubleEndedIterator<Item = &'v dyn ToTerm>) {
        self.tasks.push(Task::Close(self.items.len()));
        self.tasks.push_all(items.rev().map(Task::Write));
    }
}
