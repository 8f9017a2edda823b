//! Tables: the text between a declaration's braces, or in a `.dfa` file.

mod build;
mod file;
mod others;
mod parse;
mod print;
mod symbols;

pub use file::{read_file, recognizes};

use crate::Machine;
use crate::diagnostic::Result;
use crate::reading::{self, Reading};

impl Machine {
    /// The machine for a table. [`read_table`] also gives warnings.
    ///
    /// # Errors
    /// If the table has a mistake or goes past a limit.
    pub fn from_table(table: &str) -> Result<Machine> {
        Ok(read_table(table, None)?.machine)
    }
}

/// Reads a table, and warns of unreachable states and of a machine that accepts nothing.
///
/// `arity` is the number of parameters that the table must have. With `None`, its tuples tell.
///
/// # Errors
/// At the first mistake, or if the machine goes past a limit.
pub fn read_table(text: &str, arity: Option<usize>) -> Result<Reading> {
    reading::locate(parse::parse(text).and_then(|table| build::build(&table, arity)), None, text)
}
