//! From a formula's text to its steps.
//!
//! `grammar` reads the tokens, with `scope` for names and `operators` for what each operator means. What it makes goes
//! into a `Draft`, which also writes out calls. A `Program` is the same formula for plain evaluation.

mod draft;
mod grammar;
mod operators;
mod program;
mod scope;
mod source;

use draft::Draft;
use operators::Constancy;
use program::Program;
use scope::Scope;
pub use source::{Callee, Callees, Source};

use super::arithmetic::{Linear, Steps, Unknown, Unknowns};
use crate::diagnostic::{Diagnostic, Result};
use crate::{Int, limits};

/// A parsed formula.
pub struct ParsedFormula {
    pub(super) text: String,
    /// Those that are numerals.
    pub(super) parameters: Vec<(String, Unknown)>,
    pub(super) unknowns: Unknowns,
    pub(super) steps: Steps,
    program: Program,
    pub(super) warnings: Vec<Diagnostic>,
    /// Why there can be no machine, if there are too many numerals for one.
    pub(super) too_many_numerals: Option<Diagnostic>,
}

impl ParsedFormula {
    /// `values` are those of the typed parameters. Without them, the result is good only for `evaluate`, and for
    /// what it says of mistakes.
    pub fn parse(source: &Source, callees: Callees, values: Option<&[Int]>) -> Result<ParsedFormula> {
        parse(source, callees, values, Unknowns::default()).map_err(|error| error.locate(None, source.text))
    }

    /// Likewise for variables that may be negative. Such a formula has no quantifiers or calls, and never a machine.
    pub fn parse_over_integers(source: &Source, values: Option<&[Int]>) -> Result<ParsedFormula> {
        parse(source, &[], values, Unknowns::signed()).map_err(|error| error.locate(None, source.text))
    }

    /// The verdict on known values of all the parameters, if plain arithmetic on 128 bits can tell.
    #[inline]
    pub fn evaluate(&self, parameter: impl Fn(usize) -> Option<i128>) -> Option<bool> {
        self.program.run(parameter)
    }
}

fn parse(source: &Source, callees: Callees, values: Option<&[Int]>, unknowns: Unknowns) -> Result<ParsedFormula> {
    for value in values.unwrap_or_default() {
        limits::CONSTANT_BITS.check(value.bits() as usize)?;
    }
    let mut draft = Draft::new(unknowns, callees, values.is_none() && !source.typed.is_empty());
    let value = |place: usize| {
        let index = source.typed.iter().position(|&typed| typed == place)?;
        // A stand-in is a value that is unlikely to cancel anything.
        let stand_in = || (10_007 * (place as i128 + 1).pow(3)).into();
        Some(Linear::constant(values.map_or_else(stand_in, |values| values[index].clone())))
    };
    let mut scope = Scope::new(source.parameters, &value, &mut draft.unknowns)?;
    if let Constancy::Undefined(divisor) = grammar::condition(source.text, &mut scope, &mut draft)? {
        return Err(Diagnostic::at(&divisor, "the divisor is zero; use another constant"));
    }
    let Draft { unknowns, steps, program, .. } = draft;
    let (warnings, too_many_numerals) = (scope.shadowed(), scope.too_many_numerals.take());
    let parameters = scope.into_parameters(unknowns.is_signed)?;
    Ok(ParsedFormula {
        text: source.text.to_owned(),
        parameters,
        unknowns,
        steps,
        program,
        warnings,
        too_many_numerals,
    })
}
