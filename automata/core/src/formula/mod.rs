//! Formulas of linear arithmetic over the natural numbers, and their machines.
//!
//! | Module | Job |
//! |---|---|
//! | `arithmetic` | What a formula says: steps in postfix order, with constraints on linear terms |
//! | `parse` | From text to those steps |
//! | `build` | From the steps to a machine |
//! | `comparisons` | From the steps to a list for a solver, when there is no machine |

mod arithmetic;
mod build;
mod comparisons;
mod parse;

use arithmetic::Step;
pub use comparisons::{Comparisons, Guard, Part, Sign, Sort};
pub use parse::{Callee, Callees, ParsedFormula, Source};

use crate::alphabet::check_base;
use crate::collections::CollectVec;
use crate::construction::Connective;
use crate::diagnostic::Result;
use crate::reading::{self, Reading};
use crate::{Diagnostic, Machine};

impl Machine {
    /// The machine for a formula over these parameters. [`read_formula`] also gives warnings.
    ///
    /// # Errors
    /// If the formula has a mistake or goes past a limit.
    pub fn from_formula(parameters: &[&str], formula: &str) -> Result<Machine> {
        Ok(read_formula(formula, Some(parameters))?.machine)
    }
}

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
    ParsedFormula::parse(&Source { text, parameters, typed: &[] }, &[], None)?.read(base)
}

impl ParsedFormula {
    /// The names of the parameters that are numerals.
    pub fn parameters(&self) -> Vec<String> {
        self.parameters.iter().map(|(name, _)| name.clone()).collect_vec()
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.iter().map(|warning| warning.clone().locate(None, &self.text)).collect_vec()
    }

    /// The minimal machine, unless that goes past a limit.
    pub fn read(&self, base: u32) -> Result<Reading> {
        let tracks = self.parameters.iter().map(|&(_, unknown)| unknown).collect_vec();
        let build = || build::relation(&self.steps, &self.unknowns, base)?.into_machine(&tracks);
        let outcome = self.too_many_numerals.clone().map_or_else(build, Err).map(|machine| {
            let (states, advice) = (machine.states(), "no natural numbers satisfy the formula, so loosen it");
            Reading { parameters: self.parameters(), ..Reading::new(machine, states, self.warnings.clone(), advice) }
        });
        reading::locate(outcome, None, &self.text)
    }

    /// The formula for a solver, unless a quantified part goes past a limit.
    pub fn comparisons(&self) -> Result<Comparisons> {
        comparisons::lower(self).map_err(|error| error.locate(None, &self.text))
    }

    /// Whether it is just comparisons that must all hold. A solver does better with those than with their machine.
    pub fn is_conjunction(&self) -> bool {
        self.steps.iter().all(|(step, _)| matches!(step, Step::Compare(_) | Step::Combine(Connective::And)))
    }

    /// Whether it has a quantifier, for which even a solver needs a machine.
    pub fn is_quantified(&self) -> bool {
        self.steps.iter().any(|(step, _)| matches!(step, Step::Exists(_)))
    }
}
