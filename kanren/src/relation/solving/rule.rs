//! A relation as a constraint for the solver. It either lists its own answers, or waits for the others.

use std::sync::{Arc, OnceLock};

use kanren_automata::{Alphabet, ParsedFormula, Source, StateId};
use kanren_automata_core::collections::CollectVec;
use kanren_solver::{Aim, Arithmetic, Constraint, List, Problem};

use super::arithmetical::Arithmetical;
use super::draft::Draft;
use super::integers::OnIntegers;
use super::values::Values;
use crate::engine::extend::{Branch, Call, Next, Progress, Word};
use crate::profile::Wanted;
use crate::relation::automaton::{Automaton, Reading};
use crate::relation::variables::Variables;

/// The steps that the solver gets for a brief check, such as that of one constraint by itself.
pub(super) const GLANCE: usize = 8;
/// It gets one more for each so many items of the arguments.
const ITEMS_A_STEP: usize = 16;

pub(in crate::relation) struct Rule {
    pub(in crate::relation) name: String,
    pub(super) kind: Kind,
}

pub(in crate::relation) enum Kind {
    /// With the formula that it was declared by, if the solver does better with that.
    Machine(Arc<Automaton>, Option<Source<'static>>, OnceLock<Option<Arc<Arithmetic>>>),
    Formula(Arithmetical),
    Digits(u32),
    Integers(OnIntegers),
}

/// What a constraint that may hold comes to by itself.
pub(super) enum Looked {
    /// It has no unknown left.
    Settled,
    /// It waits for these variables.
    Pending(Variables),
}

/// The arguments of a call, as the solver has them.
pub(super) struct Arguments {
    /// One for each. An integer is a list of one element.
    pub(super) lists: Vec<List>,
    /// The unknowns that they add. A numeral or a word is one, however many of its parts are open.
    open: usize,
}

impl Rule {
    pub(in crate::relation) fn new(name: String, kind: Kind) -> Arc<Rule> {
        Arc::new(Rule { name, kind })
    }

    pub(in crate::relation) fn of_machine(
        name: String,
        automaton: Arc<Automaton>,
        formula: Option<Source<'static>>,
    ) -> Arc<Rule> {
        Rule::new(name, Kind::Machine(automaton, formula, OnceLock::new()))
    }

    /// Answers `ascending`, unless it is deferred by itself or by a goal around it.
    pub(in crate::relation) fn run(self: &Arc<Self>, call: &mut Call, arguments: &[Word], is_deferred: bool) -> Next {
        let mut branch = call.branch();
        self.expect_arguments(&mut branch, arguments);
        if !matches!(self.kind, Kind::Integers(_))
            && let Some(verdict) = self.decide(&mut branch, arguments)
        {
            return Next::verdict(verdict);
        }
        if is_deferred || branch.deferrals() > 0 {
            return Next::verdict(self.post(&mut branch, arguments).is_some());
        }
        let mut draft = Draft::default();
        let Some(Arguments { lists, .. }) = self.read(&mut branch, arguments, &mut draft) else {
            return Next::verdict(false);
        };
        let vars = branch.list(draft.variables.found().iter().copied(), Word::NIL);
        let values = self.alone(&mut branch, lists, &mut draft, Aim::ShortestFirst);
        call.generate(values, vars)
    }

    /// Has a profile point out any argument of the wrong kind.
    pub(in crate::relation) fn expect_arguments(&self, branch: &mut Branch, arguments: &[Word]) {
        match &self.kind {
            Kind::Machine(automaton, ..) => branch.expect(&self.name, automaton.wanted(), arguments),
            Kind::Formula(_) => branch.expect(&self.name, Wanted::Numeral, arguments),
            Kind::Digits(_) => {
                branch.expect(&self.name, Wanted::Numeral, &arguments[..1]);
                branch.expect(&self.name, Wanted::Word, &arguments[1..]);
            }
            Kind::Integers(kind) => {
                for (place, &argument) in arguments.iter().enumerate() {
                    let wanted = if kind.list() == Some(place) { Wanted::Integers } else { Wanted::Integer };
                    branch.expect(&self.name, wanted, &[argument]);
                }
            }
        }
    }

    /// The verdict, if one pass over what is known gives it.
    pub(super) fn decide(&self, branch: &mut Branch, arguments: &[Word]) -> Option<bool> {
        match &self.kind {
            Kind::Machine(automaton, ..) if !matches!(automaton.machine.alphabet(), Alphabet::Digits { .. }) => {
                match automaton.read(branch, StateId::new(0), arguments) {
                    Reading::Decided(verdict) => Some(verdict),
                    Reading::Reached(..) => None,
                }
            }
            Kind::Formula(formula) => {
                formula.evaluate(&arguments.iter().map(|&list| small(branch, list)).try_collect_vec()?)
            }
            Kind::Integers(kind) => kind.decide(branch, arguments),
            _ => None,
        }
    }

    /// Looks at the constraint by itself, for so many steps. Returns `None` if it cannot hold.
    ///
    /// If it `may_bind`, and just one unknown is open and has just one value, that gets it at once. So a recursion on
    /// known numbers ends as it would outside `solve!`.
    pub(super) fn look(&self, branch: &mut Branch, arguments: &[Word], steps: usize, may_bind: bool) -> Option<Looked> {
        let mut draft = Draft::default();
        let Arguments { lists, open } = self.read(branch, arguments, &mut draft)?;
        if open == 1 && may_bind {
            let mut values = self.alone(branch, lists, &mut draft, Aim::ShortestFirst);
            match values.next(branch, GLANCE + draft.variables.length / ITEMS_A_STEP) {
                Progress::Done => return None,
                Progress::Value(only) if values.exist(GLANCE) == Some(false) => {
                    let vars = branch.list(draft.variables.found().iter().copied(), Word::NIL);
                    return branch.equate(vars, only).then_some(Looked::Settled);
                }
                _ => {}
            }
        } else if open == 0 || steps > 0 {
            let verdict =
                self.alone(branch, lists, &mut draft, Aim::Every).exist(if open == 0 { usize::MAX } else { steps });
            (verdict != Some(false)).then_some(())?;
        }
        Some(if open == 0 { Looked::Settled } else { Looked::Pending(draft.variables) })
    }

    /// Returns `None` if the arguments can never have the right shape.
    pub(super) fn read(&self, branch: &mut Branch, arguments: &[Word], draft: &mut Draft) -> Option<Arguments> {
        let (mut lists, mut open) = (Vec::with_capacity(arguments.len()), 0);
        for (place, &argument) in arguments.iter().enumerate() {
            let before = draft.variables.found().len();
            lists.push(match &self.kind {
                Kind::Integers(kind) if kind.list() != Some(place) => {
                    List { elements: vec![draft.element(branch, argument)?], tail: None }
                }
                _ => draft.list(branch, argument)?,
            });
            open += usize::from(draft.variables.found().len() > before);
        }
        if let Kind::Integers(_) = self.kind {
            open = draft.variables.found().len() + usize::from(draft.variables.has_tail());
        }
        Some(Arguments { lists, open })
    }

    /// The solutions of this constraint by itself. With [`Aim::ShortestFirst`] they have a value for each variable of
    /// the draft, and otherwise for none.
    fn alone(&self, branch: &mut Branch, lists: Vec<List>, draft: &mut Draft, aim: Aim) -> Values {
        self.state(branch, lists, draft);
        let named = if aim == Aim::ShortestFirst { draft.variables.found().to_vec() } else { Vec::new() };
        let problem = Problem { aim, ..draft.finish(branch, &named) };
        Values::new(vec![problem], std::mem::take(&mut draft.letters), branch)
    }

    /// Adds the constraint to the draft that its arguments were read into.
    pub(super) fn state(&self, branch: &mut Branch, mut lists: Vec<List>, draft: &mut Draft) {
        let constraint = match &self.kind {
            Kind::Machine(automaton, formula, arithmetic) => {
                // Over nothing but cells, the machine says all that can be said of each.
                let formula = formula.filter(|_| lists.iter().any(|list| list.tail.is_some()));
                let parse =
                    |source| ParsedFormula::parse(&source, &[], None).ok()?.comparisons().ok().map(Arithmetic::new);
                match formula.and_then(|source| arithmetic.get_or_init(|| parse(source)).clone()) {
                    Some(arithmetic) => Constraint::Formula(arithmetic, lists),
                    None => return draft.add_machine(branch, automaton, StateId::new(0), lists),
                }
            }
            Kind::Formula(formula) => Constraint::Formula(formula.arithmetic.clone(), lists),
            Kind::Digits(base) => Constraint::Digits { base: *base, numeral: lists.remove(0), digits: lists.remove(0) },
            Kind::Integers(kind) => kind.constraint(lists),
        };
        draft.add(constraint);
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
