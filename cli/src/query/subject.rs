//! What a query asks: a table, or a formula without one.

use std::borrow::Cow;

use anyhow::Result;
use kanren::{Answers, Formula, Outcome};
use kanren_automata::{Alphabet, Reading};

use crate::arguments::{DEFAULT_NAME, Query, natural};
use crate::source::Source;

/// The steps that the solver gets to show that a formula has no answer, before its table is built.
const STEPS_TO_REFUTE: u64 = 1_000;

pub(super) enum Subject {
    Table(Reading),
    /// With its parameters.
    Formula(Formula, Vec<String>),
}

impl Subject {
    /// Prints the source's warnings. A formula gets a table only where that shows: in the order of several unknowns,
    /// or in what only a table can do.
    pub(super) fn read(source: &Source, query: &Query, arguments: &[Cow<str>]) -> Result<Subject> {
        let needs_table = query.count
            || query.skip.is_some()
            || query.sample.is_some()
            || query.answers.check_without_table().is_err();
        let (Source::Formula(text), false) = (source, needs_table) else {
            return Ok(Subject::Table(source.read_and_warn(&query.source)?));
        };
        let names: Vec<&str> = query.source.params.iter().map(String::as_str).collect();
        let written = kanren_automata::Source { text, parameters: (!names.is_empty()).then_some(&names), typed: &[] };
        let parsed = kanren_automata::ParsedFormula::parse(&written, &[], None).map_err(|error| source.mark(&error))?;
        let parameters = parsed.parameters();
        let known = arguments.iter().filter(|argument| natural(argument.trim()).is_ok()).count();
        let is_plain = query.answers == Answers::Ascending && parameters.len() <= known + 1;
        let formula = || Formula::new(DEFAULT_NAME, &Vec::from_iter(parameters.iter().map(String::as_str)), text);
        let is_empty = || !parsed.is_quantified() && formula().is_ok_and(|it| is_refuted(&it, parameters.len()));
        let solver_will_do = (is_plain && parsed.is_conjunction()) || is_empty();
        if !solver_will_do && let Ok(reading) = source.read_and_warn(&query.source) {
            return Ok(Subject::Table(reading));
        }
        parsed.warnings().iter().for_each(|warning| source.mark(warning).warn());
        Ok(Subject::Formula(formula().map_err(|error| source.mark(&error))?, parameters))
    }

    pub(super) fn alphabet(&self) -> Alphabet {
        match self {
            Subject::Table(reading) => reading.machine.alphabet().clone(),
            Subject::Formula(_, parameters) => Alphabet::Numerals(parameters.len()),
        }
    }

    /// Whether it reads characters outside its alphabet.
    pub(super) fn is_open(&self) -> bool {
        matches!(self, Subject::Table(reading) if reading.machine.is_open())
    }

    pub(super) fn parameters(&self) -> &[String] {
        let (Subject::Table(Reading { parameters, .. }) | Subject::Formula(_, parameters)) = self;
        parameters
    }
}

/// Whether the solver soon finds that nothing satisfies the formula. Its table may take seconds to show the same.
fn is_refuted(formula: &Formula, arity: usize) -> bool {
    let mut search = kanren::Query::new(arity, |vars| formula.call(vars).expect("a variable for each parameter"));
    matches!(search.next_within(STEPS_TO_REFUTE), Outcome::Finished)
}
