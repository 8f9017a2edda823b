//! A miniKanren, with relations generated from finite automata.
//!
//! ```
//! use kanren::prelude::*;
//!
//! dfa_relation! {
//!     fn div7o(n) where n % 7 == 0;
//! }
//!
//! # fn main() {
//! // Which multiples of 7 have the binary digits 0, x, y, 1, 1, from the least significant up?
//! let answers = run!(|q| fresh!(|x, y| eq(q, list![0, x, y, 1, 1])), div7o(q));
//! assert_eq!(answers.map(|answer| answer.to_u64()).collect::<Vec<_>>(), [Ok(28)]);
//! # }
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Make terms | [`list!`], [`cons`], [`sym`], [`num`], [`chars`], [`struct@Term`] |
//! | Pass your own types in and out | [`derive@Term`], [`term!`], [`Term::get`], [`Query::values`] |
//! | Make goals | [`eq`], [`neq`], [`fresh!`], [`conde!`], [`matche!`], [`arithmetic`] |
//! | Define a relation by hand | [`defrel!`] |
//! | Define one by rows of data | [`Facts`] |
//! | Define one by an automaton | [`dfa_relation!`], or at run time [`Relation`], [`Formula`] and [`automata`] |
//! | Make several of those hold together | [`solve!`], [`digitso`] |
//! | Compute with integers, and find the best answer | [`int`] |
//! | Ask | [`run!`], [`holds`], [`Query`], [`reach()`] |
//!
//! Answers come in the order of Michael Ballantyne's faster-miniKanren, and print as it prints them.

pub mod arithmetic;
mod defrel;
pub mod div3;
mod engine;
mod facts;
mod goal;
pub mod int;
mod lists;
mod macros;
mod profile;
mod query;
mod reach;
mod relation;
mod term;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[doc(inline)]
pub use kanren_automata as automata;
#[doc(inline)]
pub use kanren_automata::{Answers, RelationError};
/// Converts an enum or a struct to a term and back, by implementing [`ToTerm`], [`FromTerm`] and `From<Type> for Term`.
///
/// A unit variant or struct is the symbol of its name. Any other is a list of that symbol and its fields, in their
/// declared order. [`term!`] writes such a term with variables in it.
///
/// ```
/// use kanren::prelude::*;
///
/// #[derive(Debug, PartialEq, Term)]
/// enum Tree<T> {
///     Leaf,
///     Node(Box<Self>, T, Box<Self>),
/// }
///
/// let tree = || Tree::Node(Box::new(Tree::Leaf), 7u8, Box::new(Tree::Leaf));
/// assert_eq!(Term::from(tree()).to_string(), "(Node Leaf 7 Leaf)");
/// assert_eq!(Term::from(tree()).get(), Ok(tree()));
/// ```
///
/// A field is an integer, `bool`, `char`, `String`, [`struct@Term`] or any other type with the two traits, or a `Vec`,
/// array, tuple, `Option`, `Box`, `Rc` or `Arc` of those. A type that borrows, as by a `&str`, only converts to a term.
///
/// | Attribute | Meaning |
/// |---|---|
/// | `#[term(unknown)]`, on a variant such as `Any(usize)` | A variable that is still fresh is read as this variant, with its number |
/// | `#[term(crate = PATH)]`, on the type | Where this crate is, if not at `::kanren` |
pub use kanren_macro::Term;
pub use num_bigint::BigUint;

#[doc(no_inline)]
pub use arithmetic::{div2o, divo, expo, leo, logo, lto, minuso, mulo, olego, pluso, poso};
pub use facts::Facts;
pub use goal::{Goal, absento, all, any, eq, fail, fresh_vars, neq, numbero, onceo, stringo, succeed, symbolo};
pub use lists::{appendo, caro, cdro, conso, listo, membero, nullo, pairo, rembero, reverseo};
pub use profile::{Profile, ProfileRow};
pub use query::{Answer, Outcome, Query, holds};
pub use reach::{Reach, ReachError, reach};
pub use relation::{Formula, Relation, digitso, label};
pub use term::{ConversionError, FromTerm, ParseError, Term, ToTerm, Var, chars, cons, num, sym};

/// Everything for writing and running relations: `use kanren::prelude::*;`.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::{
        Answer, Goal, Outcome, Query, Term, Var, absento, all, any, appendo, caro, cdro, conda, conde, condu, cons,
        conso, defrel, dfa_relation, digitso, div2o, divo, eq, expo, fail, fresh, fresh_vars, holds, label, leo, list,
        listo, logo, lto, matche, membero, minuso, mulo, neq, nullo, num, numbero, olego, onceo, pairo, pluso, poso,
        project, rembero, reverseo, run, solve, stringo, succeed, sym, symbolo,
    };
}
