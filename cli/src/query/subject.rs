//! What a query asks: a machine, or a formula without one.

use std::borrow::Cow;

use anyhow::Result;
use kanren::{Answers, Formula, Outcome};
use kanren_automata::{Alphabet, Reading};

use crate::arguments::{DEFAULT_NAME, Query, natural};
use crate::source::Source;

/// The steps that the solver gets to show that a formula has no answer, before its machine is built.
const STEPS_TO_REFUTE: u64 = 1_000;

pub(super) enum Subject {
    Machine(Reading),
    Formula {
        formula: Formula,
        parameters: Vec<String>,
        /// Whether the solver has shown that nothing satisfies it, if it has been asked.
        is_refuted: Option<bool>,
    },
}

impl Subject {
    /// Reads the source, and prints its warnings.
    ///
    /// A formula's machine may take seconds to build, so the solver answers where that makes no difference: for a
    /// chain of `&&` with at most one unknown, in ascending order, and for a formula that it soon shows to have no
    /// answer. It also answers if the machine is too large. `--count` and the like always need the machine.
    pub(super) fn read(source: &Source, query: &Query, arguments: &[Cow<str>]) -> Result<Subject> {
        let needs_machine = query.count
            || query.skip.is_some()
            || query.sample.is_some()
            || query.answers.check_without_table().is_err();
        let (Source::Formula(text), false) = (source, needs_machine) else {
            return Ok(Subject::Machine(source.read_and_warn(&query.source)?));
        };
        let names: Vec<&str> = query.source.params.iter().map(String::as_str).collect();
        let written = kanren_automata::Source { text, parameters: (!names.is_empty()).then_some(&names), typed: &[] };
        let parsed = kanren_automata::ParsedFormula::parse(&written, &[], None).map_err(|error| source.mark(&error))?;
        let parameters = parsed.parameters();
        let known = arguments.iter().filter(|argument| natural(argument.trim()).is_ok()).count();
        let is_plain = query.answers == Answers::Ascending && parameters.len() <= known + 1;
        let build = || Formula::new(DEFAULT_NAME, &Vec::from_iter(parameters.iter().map(String::as_str)), text);
        let solver_will_do = is_plain && parsed.is_conjunction();
        // A quantified formula is built only if it must be, as its quantified parts need machines anyway.
        let formula = (!parsed.is_quantified()).then(build);
        let is_refuted = match &formula {
            Some(Ok(formula)) if !solver_will_do => Some(is_refuted(formula, parameters.len())),
            _ => None,
        };
        if !solver_will_do
            && is_refuted != Some(true)
            && let Ok(reading) = source.read_and_warn(&query.source)
        {
            return Ok(Subject::Machine(reading));
        }
        parsed.warnings().iter().for_each(|warning| source.mark(warning).warn());
        let formula = formula.unwrap_or_else(build).map_err(|error| source.mark(&error))?;
        Ok(Subject::Formula { formula, parameters, is_refuted })
    }

    pub(super) fn alphabet(&self) -> Alphabet {
        match self {
            Subject::Machine(reading) => reading.machine.alphabet().clone(),
            Subject::Formula { parameters, .. } => Alphabet::Numerals(parameters.len()),
        }
    }

    /// Whether it reads characters outside its alphabet.
    pub(super) fn is_open(&self) -> bool {
        matches!(self, Subject::Machine(reading) if reading.machine.is_open())
    }

    pub(super) fn parameters(&self) -> &[String] {
        let (Subject::Machine(Reading { parameters, .. }) | Subject::Formula { parameters, .. }) = self;
        parameters
    }
}

/// Whether the solver soon finds that nothing satisfies the formula. Its machine may take seconds to show the same.
pub(super) fn is_refuted(formula: &Formula, arity: usize) -> bool {
    let mut search = kanren::Query::new(arity, |vars| formula.call(vars).expect("a variable for each parameter"));
    matches!(search.next_within(STEPS_TO_REFUTE), Outcome::Finished)
}
