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

// A macro reads files at compile time, and few programs do when they run. With the machines and the readers in a
// package each, a debug build compiles the machines once for both, and an optimized one leaves the readers out.
pub use kanren_automata_core::{
    Alphabet, Atom, BigUint, Diagnostic, FileOptions, Machine, ReadAs, Reading, StateId, SymbolId, Value, read_formula,
    read_formula_in_base, read_regex, read_table,
};
// Hidden names are imported by a glob too, so none may be one of `kanren`'s.
#[doc(hidden)]
pub use kanren_automata_core::{
    Answers, Callee, Callees, Comparisons, Guard, ParsedFormula, Part, RelationError, Sign, Sort, Source, Widened,
    partial,
};
#[cfg(feature = "files")]
pub use kanren_automata_files::SourceFile;
