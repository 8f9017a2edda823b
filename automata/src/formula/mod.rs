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

use crate::diagnostic::Result;
use crate::reading::{self, Reading};

/// Reads a formula, and warns if nothing satisfies it.
///
/// With `None` for the parameters, they are the formula's free names, in order of first appearance.
///
/// # Errors
/// At the first mistake, or if the formula or its machine goes past a limit.
pub fn read_formula(text: &str, parameters: Option<&[&str]>) -> Result<Reading> {
    let outcome = parse::parse(text, parameters).and_then(|formula| {
        let machine = compile::compile(&formula)?;
        let states = machine.states();
        let reading = Reading::new(machine, states, Vec::new(), "no natural numbers satisfy the formula, so loosen it");
        Ok(Reading { parameters: formula.parameters.into_iter().map(|(name, _)| name).collect(), ..reading })
    });
    reading::locate(outcome, None, text)
}
