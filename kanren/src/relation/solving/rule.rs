//! A relation as a constraint for the solver. It either lists its own answers, or waits for the others.

use std::sync::{Arc, OnceLock};

use kanren_automata::{Alphabet, ParsedFormula as Formula, Source, StateId};

use super::draft::{Draft, Letters, Variables};
use super::values::Values;
use crate::engine::extend::{Branch, Call, Next, Progress, Propagator, Watch, Word};
use crate::relation::automaton::{Automaton, MAX_TRACKS, Reading};
use crate::solver::{Arithmetic, Constraint, List};
use crate::sym;

/// The steps of the solver that a constraint takes to look at itself alone.
const GLANCE: usize = 8;

pub(in crate::relation) struct Rule {
    pub(in crate::relation) name: String,
    kind: Kind,
}

enum Kind {
    /// With the formula that it was declared by, if the solver does better with that.
    Table(Arc<Automaton>, Option<Source<'static>>, OnceLock<Option<Arc<Arithmetic>>>),
    Formula(Arithmetical),
    Digits(u32),
}

/// A formula without a table.
pub(in crate::relation) struct Arithmetical {
    pub(in crate::relation) arithmetic: Arc<Arithmetic>,
    pub(in crate::relation) parsed: Arc<Formula>,
    /// The place of each typed parameter, and its value if that is small.
    pub(in crate::relation) typed: Vec<(usize, Option<i128>)>,
}

impl Rule {
    pub(in crate::relation) fn table(
        name: String,
        automaton: Arc<Automaton>,
        formula: Option<Source<'static>>,
    ) -> Arc<Rule> {
        Arc::new(Rule { name, kind: Kind::Table(automaton, formula, OnceLock::new()) })
    }

    pub(in crate::relation) fn formula(name: String, formula: Arithmetical) -> Arc<Rule> {
        Arc::new(Rule { name, kind: Kind::Formula(formula) })
    }

    pub(in crate::relation) fn digits(base: u32) -> Arc<Rule> {
        Arc::new(Rule { name: "digitso".to_owned(), kind: Kind::Digits(base) })
    }

    /// Answers `ascending`, unless it is deferred by itself or by a goal around it.
    pub(in crate::relation) fn run(self: &Arc<Self>, call: &mut Call, arguments: &[Word], is_deferred: bool) -> Next {
        let mut branch = call.branch();
        if let Some(verdict) = self.decide(&mut branch, arguments) {
            return Next::verdict(verdict);
        }
        if is_deferred || branch.deferrals() > 0 {
            return Next::verdict(self.post(&mut branch, arguments).is_some());
        }
        let Some((values, vars)) = self.alone(&mut branch, arguments, true) else { return Next::verdict(false) };
        call.generate(values, vars)
    }

    /// Has a profile point out an integer atom where a numeral belongs.
    pub(in crate::relation) fn expect_numerals(&self, branch: &mut Branch, arguments: &[Word]) {
        match &self.kind {
            Kind::Table(automaton, ..) if automaton.machine.alphabet().base().is_none() => {}
            Kind::Digits(_) => branch.expect_numerals(&self.name, &arguments[..1]),
            _ => branch.expect_numerals(&self.name, arguments),
        }
    }

    /// The verdict, if one pass over what is known gives it.
    fn decide(&self, branch: &mut Branch, arguments: &[Word]) -> Option<bool> {
        self.expect_numerals(branch, arguments);
        match &self.kind {
            Kind::Table(automaton, ..) if !matches!(automaton.machine.alphabet(), Alphabet::Digits { .. }) => {
                let rest = &mut [Word::NIL; MAX_TRACKS][..arguments.len()];
                rest.copy_from_slice(arguments);
                if let Reading::Decided(verdict) = automaton.read(branch, StateId::new(0), rest) {
                    Some(verdict)
                } else {
                    None
                }
            }
            Kind::Formula(Arithmetical { parsed, typed, .. }) => {
                let mut values =
                    arguments.iter().map(|&list| small(branch, list).map(Some)).collect::<Option<Vec<_>>>()?;
                typed.iter().for_each(|&(place, value)| values.insert(place, value));
                parsed.evaluate(|place| values[place])
            }
            _ => None,
        }
    }

    /// Returns `None` if it cannot hold. If just one argument is open and has just one value, it gets that at once, so
    /// that a recursion on known numbers ends as it would outside `solve!`.
    fn post(self: &Arc<Self>, branch: &mut Branch, arguments: &[Word]) -> Option<()> {
        let (mut variables, mut open) = (Variables::default(), 0);
        for &argument in arguments {
            let before = variables.found.len();
            variables.scan(branch, argument)?;
            open += usize::from(variables.found.len() > before);
        }
        if open == 0 {
            return self.glance(branch, arguments, usize::MAX);
        }
        if open == 1 && arguments.len() > 1 {
            let (mut values, vars) = self.alone(branch, arguments, true)?;
            match values.next(branch, GLANCE) {
                Progress::Done => return None,
                Progress::Value(only) if values.exist(GLANCE) == Some(false) => {
                    return branch.equate(vars, only).then_some(());
                }
                _ => {}
            }
        }
        let arguments = branch.list(arguments.iter().copied(), Word::NIL);
        let watch = branch.watch(self.clone(), arguments);
        variables.found.into_iter().for_each(|var| branch.attach(var, watch, &[]));
        Some(())
    }

    /// Returns `None` if so many steps show that it cannot hold.
    fn glance(&self, branch: &mut Branch, arguments: &[Word], steps: usize) -> Option<()> {
        self.alone(branch, arguments, false)?.0.exist(steps).unwrap_or(true).then_some(())
    }

    /// The solutions of this constraint by itself, and the list of the variables that they are for.
    fn alone(&self, branch: &mut Branch, arguments: &[Word], is_listed: bool) -> Option<(Values, Word)> {
        let (mut variables, mut letters) = (Variables::default(), Letters::default());
        arguments.iter().try_for_each(|&argument| variables.scan(branch, argument))?;
        let named = if is_listed { variables.found.clone() } else { Vec::new() };
        let mut draft = Draft::new(variables, &mut letters);
        self.state(branch, arguments, &mut draft)?;
        let mut problem = draft.finish(branch, &named);
        problem.is_shortest_first = is_listed;
        Some((Values::new(vec![problem], letters), branch.list(named.into_iter(), Word::NIL)))
    }

    /// Adds the constraint to a problem that has its variables.
    pub(super) fn state(&self, branch: &mut Branch, arguments: &[Word], draft: &mut Draft) -> Option<()> {
        let lists = arguments.iter().map(|&argument| draft.list(branch, argument)).collect::<Option<Vec<List>>>()?;
        let constraint = match &self.kind {
            Kind::Table(automaton, formula, arithmetic) => {
                // Over nothing but cells, the table says all that can be said of each.
                let formula = formula.filter(|_| lists.iter().any(|list| list.tail.is_some()));
                let parse = |source| Formula::parse(&source, &[], None).ok()?.comparisons().ok().map(Arithmetic::new);
                match formula.and_then(|source| arithmetic.get_or_init(|| parse(source)).clone()) {
                    Some(arithmetic) => Constraint::Formula(arithmetic, lists),
                    None => {
                        draft.add_table(branch, automaton, StateId::new(0), lists);
                        return Some(());
                    }
                }
            }
            Kind::Formula(formula) => Constraint::Formula(formula.arithmetic.clone(), lists),
            Kind::Digits(base) => {
                let [numeral, digits] = lists.try_into().ok()?;
                Constraint::Digits { base: *base, numeral, digits }
            }
        };
        draft.problem.constraints.push(constraint);
        Some(())
    }
}

impl Propagator for Rule {
    fn wake(self: Arc<Self>, branch: &mut Branch, watch: Watch) -> bool {
        let arguments: Vec<Word> = branch.items(branch.term_of(watch)).collect();
        if let Some(verdict) = self.decide(branch, &arguments) {
            return verdict;
        }
        let vars = branch.vars_in(branch.term_of(watch));
        if self.glance(branch, &arguments, if vars.is_empty() { usize::MAX } else { GLANCE }).is_none() {
            return false;
        }
        for &var in &vars {
            if branch.watches(var).all(|other| other != watch) {
                branch.attach(var, watch, &[]);
            }
        }
        vars.first().into_iter().for_each(|&var| branch.add_to_agenda(var));
        true
    }

    fn describe(&self, branch: &mut Branch, watch: Watch) -> Vec<Word> {
        let (name, mut arguments) = (branch.atom(&sym(&self.name)), branch.term_of(watch));
        if let Kind::Digits(base) = self.kind {
            arguments = branch.pair(Word::count(base), arguments);
        }
        vec![branch.pair(name, arguments)]
    }
}

/// The number of a known numeral of at most 127 digits.
fn small(branch: &mut Branch, list: Word) -> Option<i128> {
    let (mut value, mut length, mut rest) = (0i128, 0, branch.walk(list));
    while rest.is_pair() && length < 127 {
        let digit;
        [digit, rest] = branch.split(rest);
        value |= i128::from((digit == Word::ZERO || digit == Word::ONE).then_some(digit == Word::ONE)?) << length;
        length += 1;
    }
    (rest == Word::NIL && length == i128::BITS - value.leading_zeros()).then_some(value)
}
