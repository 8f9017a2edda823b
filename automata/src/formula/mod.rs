//! Formulas of linear arithmetic over the natural numbers, and their machines.
//!
//! `parse` turns text into steps in postfix order, with each comparison a `Constraint` on a `Linear` term.
//! `compile` runs the steps on a stack of `Relation`s. Neither recurses.

mod compile;
mod constraint;
mod digits;
mod linear;
mod operators;
mod parse;
mod relation;
mod scope;

use crate::alphabet::check_base;
use crate::diagnostic::Result;
use crate::reading::{self, Reading};

/// Reads a formula, and warns if nothing satisfies it or a bound name shadows a parameter.
///
/// With `None` for the parameters, they are the formula's free names, in order of first appearance.
///
/// # Errors
/// At the first mistake, or if the formula or its machine goes past a limit.
pub fn read_formula(text: &str, parameters: Option<&[&str]>) -> Result<Reading> {
    read_formula_in_base(text, parameters, 2)
}

/// Like [`read_formula`], for a machine that combines with those that read this base.
///
/// ```
/// use kanren_automata::{Machine, read_formula_in_base};
///
/// let by_last_digit = Machine::from_table("base 10; start last; accept yes; last: 3 | 8 => yes; yes: _ => yes;")?;
/// assert_eq!(read_formula_in_base("n % 5 == 3", None, 10)?.machine, by_last_digit);
/// # Ok::<(), kanren_automata::Diagnostic>(())
/// ```
///
/// # Errors
/// As for [`read_formula`], or if the base is not from 2 to 36.
pub fn read_formula_in_base(text: &str, parameters: Option<&[&str]>, base: u32) -> Result<Reading> {
    check_base(base)?;
    let outcome = parse::parse(text, parameters).and_then(|formula| {
        let machine = compile::compile(&formula, base)?;
        let states = machine.states();
        let reading =
            Reading::new(machine, states, formula.warnings, "no natural numbers satisfy the formula, so loosen it");
        Ok(Reading { parameters: formula.parameters.into_iter().map(|(name, _)| name).collect(), ..reading })
    });
    reading::locate(outcome, None, text)
}
