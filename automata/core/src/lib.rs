//! The machines of `kanren-automata`, and every way to make or combine them but from files. Use them through that
//! crate.
//!
//! The modules that are public here serve the other packages of `kanren`, and make no promises.

mod algebra;
mod alphabet;
mod answers;
pub mod collections;
pub mod construction;
pub mod diagnostic;
mod encoding;
mod expression;
#[allow(missing_docs, reason = "its public types are hidden")]
mod formula;
mod from_fn;
mod int;
pub mod limits;
mod machine;
mod members;
mod open;
pub mod options;
pub mod partial;
pub mod reading;
mod regex;
mod syntax;
pub mod table;
mod value;
mod words;

pub use alphabet::{Alphabet, Atom, SymbolId};
pub use answers::{Answers, RelationError};
pub use diagnostic::Diagnostic;
pub use formula::{
    Callee, Callees, Comparisons, Guard, ParsedFormula, Part, Sign, Sort, Source, read_formula, read_formula_in_base,
};
pub use int::Int;
pub use machine::{Machine, StateId};
pub use num_bigint::BigUint;
pub use open::Widened;
pub use options::{FileOptions, ReadAs};
pub use reading::Reading;
pub use regex::read_regex;
pub use table::read_table;
pub use value::Value;
