//! Rust's own values as terms, and back.
//!
//! A value of a recursive type can be as deep as a term. So besides its plain method, each of the two traits has a
//! hidden one that converts just one level of a value, and hands the parts to a loop with a stack of its own. The
//! derive and the standard containers implement that. An impl written by hand is a leaf of the loop.

mod derived;
mod integers;
mod probe;
mod read;
mod standard;
mod syntax;
mod witness;
mod write;

pub use read::FromTerm;
pub use write::ToTerm;

/// What the expansions of `#[derive(Term)]` and `term!` use.
pub(crate) mod support {
    pub use super::derived::{Constructor, Derived, Field};
    pub use super::integers::numbered;
    pub use super::probe::Probe;
    pub use super::read::{Reader, Recipe, Values, boxed};
    pub use super::syntax::construct;
    pub use super::witness::{alphabet, constructor, unreached};
    pub use super::write::Writer;
}
