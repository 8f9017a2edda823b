//! Formulas of linear arithmetic over the natural numbers, and their machines.
//!
//! `parse` turns text into steps in postfix order, with each comparison a `Constraint` on a `Linear` term.
//! `compile` runs the steps on a stack of `Conjunction`s, which choose the order in which `digits` adds each constraint
//! to a `Relation`. `periodic`, `cone` and `carries` tell early that some are too large. Then `comparisons` lists the
//! steps for a solver.

mod call;
mod carries;
mod comparisons;
mod compile;
mod cone;
mod conjunct;
mod conjunction;
mod constraint;
mod digits;
mod disjunction;
mod linear;
mod operators;
mod parse;
mod periodic;
mod program;
mod reach;
mod relation;
mod scope;
mod source;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use comparisons::{Comparisons, Guard, Part, Sign, Sort};
use constraint::Constraint;
use linear::{Linear, Unknown, Unknowns};
use num_bigint::BigInt;
use program::Program;
pub use source::{Callee, Callees, Source};

use crate::alphabet::check_base;
use crate::construction::Connective;
use crate::diagnostic::Result;
use crate::reading::{self, Reading};
use crate::{Diagnostic, Machine};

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
    Formula::parse(&Source { text, parameters, typed: &[] }, &[], None)?.read(base)
}

/// A parsed formula.
pub struct Formula {
    text: String,
    /// Those that are numerals.
    parameters: Vec<(String, Unknown)>,
    unknowns: Unknowns,
    /// In postfix order, each with the text to blame if it goes past a limit.
    steps: Vec<(Step, Range<usize>)>,
    program: Program,
    warnings: Vec<Diagnostic>,
    /// Why there can be no table, if there are too many numerals for one.
    crowding: Option<Diagnostic>,
}

enum Step {
    Constant(bool),
    Compare(Comparison),
    /// A machine accepts some terms, if none is negative. Each has an unknown of its own to be its track.
    Call(Machine, Vec<(Unknown, Linear)>),
    Not,
    Combine(Connective),
    Exists(Vec<Unknown>),
}

struct Comparison {
    constraint: Constraint,
    is_negated: bool,
}

impl Formula {
    /// `values` are those of the typed parameters. Without them, the result is good only for `evaluate`, and for
    /// what it says of mistakes.
    pub fn parse(source: &Source, callees: Callees, values: Option<&[BigInt]>) -> Result<Formula> {
        parse::parse(source, callees, values, Unknowns::default()).map_err(|error| error.locate(None, source.text))
    }

    /// Likewise for variables that may be negative. Such a formula has no quantifiers or calls, and never a table.
    pub fn parse_over_integers(source: &Source, values: Option<&[BigInt]>) -> Result<Formula> {
        parse::parse(source, &[], values, Unknowns::signed()).map_err(|error| error.locate(None, source.text))
    }

    /// The names of the parameters that are numerals.
    pub fn parameters(&self) -> Vec<String> {
        self.parameters.iter().map(|(name, _)| name.clone()).collect()
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.iter().map(|warning| warning.clone().locate(None, &self.text)).collect()
    }

    /// The minimal machine, unless that goes past a limit.
    pub fn read(&self, base: u32) -> Result<Reading> {
        let tracks: Vec<_> = self.parameters.iter().map(|&(_, unknown)| unknown).collect();
        let build = || compile::compile(self, 0..self.steps.len(), base)?.into_machine(&tracks);
        let outcome = self.crowding.clone().map_or_else(build, Err).map(|machine| {
            let (states, advice) = (machine.states(), "no natural numbers satisfy the formula, so loosen it");
            Reading { parameters: self.parameters(), ..Reading::new(machine, states, self.warnings.clone(), advice) }
        });
        reading::locate(outcome, None, &self.text)
    }

    /// The formula for a solver, unless a quantified part goes past a limit.
    pub fn comparisons(&self) -> Result<Comparisons> {
        comparisons::lower(self).map_err(|error| error.locate(None, &self.text))
    }

    /// Whether it is just comparisons that must all hold. A solver does better with those than with their table.
    pub fn is_conjunction(&self) -> bool {
        self.steps.iter().all(|(step, _)| matches!(step, Step::Compare(_) | Step::Combine(Connective::And)))
    }

    /// Whether it has a quantifier, for which even a solver needs a table.
    pub fn is_quantified(&self) -> bool {
        self.steps.iter().any(|(step, _)| matches!(step, Step::Exists(_)))
    }

    /// The verdict on known values of all the parameters, if plain arithmetic on 128 bits can tell.
    #[inline]
    pub fn evaluate(&self, parameter: impl Fn(usize) -> Option<i128>) -> Option<bool> {
        self.program.run(parameter)
    }

    /// For each step, the first of the part that it ends.
    fn starts(&self) -> Vec<usize> {
        let mut starts: Vec<usize> = Vec::new();
        for (place, (step, _)) in self.steps.iter().enumerate() {
            starts.push(match step {
                Step::Constant(_) | Step::Compare(_) | Step::Call(..) => place,
                Step::Not | Step::Exists(_) => starts[place - 1],
                Step::Combine(_) => starts[starts[place - 1] - 1],
            });
        }
        starts
    }
}
