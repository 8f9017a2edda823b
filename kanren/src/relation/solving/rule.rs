//! A relation as a constraint for the solver. It either lists its own answers, or waits for the others.

use std::sync::{Arc, OnceLock};

use kanren_automata::{Alphabet, ParsedFormula, Source, StateId};
use kanren_solver::{Aim, Arithmetic, Constraint, List};

use super::draft::{Draft, Letters, Variables};
use super::integers::OnIntegers;
use super::values::Values;
use crate::engine::extend::{Branch, Call, Next, Progress, Word};
use crate::relation::automaton::{Automaton, MAX_TRACKS, Reading};

/// The steps of the solver that a constraint takes to look at itself alone, and the items for each further step.
pub(super) const GLANCE: usize = 8;
const ITEMS_A_STEP: usize = 16;

pub(in crate::relation) struct Rule {
    pub(in crate::relation) name: String,
    pub(super) kind: Kind,
}

pub(in crate::relation) enum Kind {
    /// With the formula that it was declared by, if the solver does better with that.
    Table(Arc<Automaton>, Option<Source<'static>>, OnceLock<Option<Arc<Arithmetic>>>),
    Formula(Arithmetical),
    Digits(u32),
    Integers(OnIntegers),
}

/// A formula without a table.
pub(crate) struct Arithmetical {
    pub(in crate::relation) arithmetic: Arc<Arithmetic>,
    pub(in crate::relation) parsed: Arc<ParsedFormula>,
    /// The place of each typed parameter, and its value if that is small.
    pub(in crate::relation) typed: Vec<(usize, Option<i128>)>,
}

/// What a constraint that may hold comes to by itself.
#[derive(PartialEq, Eq)]
pub(super) enum Looked {
    /// It has no unknown left.
    Settled,
    Pending,
}

impl Arithmetical {
    /// The verdict on these values of the other parameters, if plain arithmetic can tell.
    pub(super) fn evaluate(&self, values: impl Iterator<Item = i128>) -> Option<bool> {
        let mut values = Vec::from_iter(values.map(Some));
        self.typed.iter().for_each(|&(place, value)| values.insert(place, value));
        self.parsed.evaluate(|place| values[place])
    }
}

impl Rule {
    pub(in crate::relation) fn new(name: impl Into<String>, kind: Kind) -> Arc<Rule> {
        Arc::new(Rule { name: name.into(), kind })
    }

    pub(in crate::relation) fn table(
        name: impl Into<String>,
        automaton: Arc<Automaton>,
        formula: Option<Source<'static>>,
    ) -> Arc<Rule> {
        Rule::new(name, Kind::Table(automaton, formula, OnceLock::new()))
    }

    /// Answers `ascending`, unless it is deferred by itself or by a goal around it.
    pub(in crate::relation) fn run(self: &Arc<Self>, call: &mut Call, arguments: &[Word], is_deferred: bool) -> Next {
        let mut branch = call.branch();
        if !matches!(self.kind, Kind::Integers(_))
            && let Some(verdict) = self.decide(&mut branch, arguments)
        {
            return Next::verdict(verdict);
        }
        if is_deferred || branch.deferrals() > 0 {
            return Next::verdict(self.post(&mut branch, arguments).is_some());
        }
        let listed = self.scan(&mut branch, arguments).and_then(|(it, _)| self.alone(&mut branch, arguments, it, true));
        listed.map_or(Next::verdict(false), |(values, vars)| call.generate(values, vars))
    }

    /// Has a profile point out an integer atom where a numeral belongs.
    pub(in crate::relation) fn expect_numerals(&self, branch: &mut Branch, arguments: &[Word]) {
        match &self.kind {
            Kind::Table(automaton, ..) if automaton.machine.alphabet().base().is_none() => {}
            Kind::Integers(_) => {}
            Kind::Digits(_) => branch.expect_numerals(&self.name, &arguments[..1]),
            _ => branch.expect_numerals(&self.name, arguments),
        }
    }

    /// The verdict, if one pass over what is known gives it.
    pub(super) fn decide(&self, branch: &mut Branch, arguments: &[Word]) -> Option<bool> {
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
            Kind::Formula(formula) => formula
                .evaluate(arguments.iter().map(|&list| small(branch, list)).collect::<Option<Vec<_>>>()?.into_iter()),
            Kind::Integers(kind) => kind.decide(branch, arguments),
            _ => None,
        }
    }

    /// Looks at the constraint by itself, for so many steps. Returns `None` if it cannot hold.
    ///
    /// If it `may_bind`, and just one unknown is open and has just one value, that gets it at once. So a recursion on
    /// known numbers ends as it would outside `solve!`.
    pub(super) fn look(&self, branch: &mut Branch, arguments: &[Word], steps: usize, may_bind: bool) -> Option<Looked> {
        let (variables, open) = self.scan(branch, arguments)?;
        if open == 1 && may_bind {
            let steps = GLANCE + variables.length / ITEMS_A_STEP;
            let (mut values, vars) = self.alone(branch, arguments, variables, true)?;
            return match values.next(branch, steps) {
                Progress::Done => None,
                Progress::Value(only) if values.exist(GLANCE) == Some(false) => {
                    branch.equate(vars, only).then_some(Looked::Settled)
                }
                _ => Some(Looked::Pending),
            };
        }
        let (steps, looked) = if open == 0 { (usize::MAX, Looked::Settled) } else { (steps, Looked::Pending) };
        (steps == 0 || self.alone(branch, arguments, variables, false)?.0.exist(steps) != Some(false)).then_some(looked)
    }

    /// The variables of its arguments, and how many unknowns those make. A numeral or a word is one, however many of
    /// its parts are open.
    fn scan(&self, branch: &mut Branch, arguments: &[Word]) -> Option<(Variables, usize)> {
        let (mut variables, mut open) = (Variables::default(), 0);
        for place in 0..arguments.len() {
            let before = variables.found.len();
            self.scan_argument(branch, arguments, place, &mut variables)?;
            open += usize::from(variables.found.len() > before);
        }
        let is_on_integers = matches!(self.kind, Kind::Integers(_));
        let open = if is_on_integers { variables.found.len() + usize::from(variables.has_tail) } else { open };
        Some((variables, open))
    }

    pub(super) fn scan_argument(
        &self,
        branch: &mut Branch,
        arguments: &[Word],
        place: usize,
        into: &mut Variables,
    ) -> Option<()> {
        match &self.kind {
            Kind::Integers(kind) if kind.list() != Some(place) => into.scan_element(branch.walk(arguments[place])),
            _ => into.scan(branch, arguments[place]),
        }
    }

    /// The solutions of this constraint by itself, and the list of the variables that they are for.
    fn alone(
        &self,
        branch: &mut Branch,
        arguments: &[Word],
        variables: Variables,
        is_listed: bool,
    ) -> Option<(Values, Word)> {
        let (named, mut letters) = (if is_listed { variables.found.clone() } else { Vec::new() }, Letters::default());
        let mut draft = Draft::new(variables, &mut letters);
        self.state(branch, arguments, &mut draft)?;
        let mut problem = draft.finish(branch, &named);
        problem.aim = if is_listed { Aim::ShortestFirst } else { Aim::Every };
        Some((Values::new(vec![problem], letters, branch), branch.list(named.into_iter(), Word::NIL)))
    }

    /// Adds the constraint to a problem that has its variables.
    pub(super) fn state(&self, branch: &mut Branch, arguments: &[Word], draft: &mut Draft) -> Option<()> {
        let mut lists =
            || arguments.iter().map(|&argument| draft.list(branch, argument)).collect::<Option<Vec<List>>>();
        let constraint = match &self.kind {
            Kind::Table(automaton, formula, arithmetic) => {
                let lists = lists()?;
                // Over nothing but cells, the table says all that can be said of each.
                let formula = formula.filter(|_| lists.iter().any(|list| list.tail.is_some()));
                let parse =
                    |source| ParsedFormula::parse(&source, &[], None).ok()?.comparisons().ok().map(Arithmetic::new);
                match formula.and_then(|source| arithmetic.get_or_init(|| parse(source)).clone()) {
                    Some(arithmetic) => Constraint::Formula(arithmetic, lists),
                    None => {
                        draft.add_table(branch, automaton, StateId::new(0), lists);
                        return Some(());
                    }
                }
            }
            Kind::Formula(formula) => Constraint::Formula(formula.arithmetic.clone(), lists()?),
            Kind::Digits(base) => {
                let [numeral, digits] = lists()?.try_into().ok()?;
                Constraint::Digits { base: *base, numeral, digits }
            }
            Kind::Integers(kind) => kind.constraint(branch, arguments, draft)?,
        };
        draft.problem.constraints.push(constraint);
        Some(())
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
