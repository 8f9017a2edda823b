//! Minimal finite automata over tuples of numerals and over words.
//!
//! A [`Machine`] comes from a table, a formula, a regular expression, a step function or, with the feature `files`, a
//! JFLAP, DOT or Walnut file. It is always minimal and canonically numbered, so equal relations give equal machines.
//!
//! ```
//! use kanren_automata::Machine;
//!
//! let by_formula = Machine::from_formula(&["n"], "n % 2 == 1")?;
//! let by_table = Machine::from_table("start first; accept odd; first: 1 => odd; odd: _ => odd;")?;
//! assert_eq!(by_formula, by_table);
//! assert_eq!(by_table.states(), 2);
//! # Ok::<(), kanren_automata::Diagnostic>(())
//! ```

mod algebra;
mod alphabet;
mod answers;
mod construction;
mod diagnostic;
mod encoding;
mod expression;
#[cfg(feature = "files")]
mod file;
#[allow(missing_docs, reason = "its public types are hidden")]
mod formula;
mod from_fn;
mod limits;
mod machine;
mod members;
mod open;
mod options;
mod reading;
mod regex;
mod syntax;
mod table;
mod value;
mod words;

pub use alphabet::{Alphabet, Atom, SymbolId};
#[doc(hidden)]
pub use answers::{Answers, RelationError};
pub use diagnostic::Diagnostic;
#[cfg(feature = "files")]
pub use file::SourceFile;
// Hidden names are imported by a glob too, so none may be one of `kanren`'s.
#[doc(hidden)]
pub use formula::{Callee, Callees, Comparisons, Formula as ParsedFormula, Guard, Part, Sign, Sort, Source};
pub use formula::{read_formula, read_formula_in_base};
pub use machine::{Machine, StateId};
pub use num_bigint::BigUint;
#[doc(hidden)]
pub use open::Widened;
pub use options::{FileOptions, ReadAs};
pub use reading::Reading;
pub use regex::read_regex;
pub use table::read_table;
pub use value::Value;
