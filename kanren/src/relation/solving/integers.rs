//! The constraints of [`int`](crate::int), as the solver's.
//!
//! Each unknown of one is held to being an integer atom when it is first seen. So an unknown without that type is the
//! tail of its list.

use std::ops::RangeInclusive;
use std::sync::Arc;

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Numbering};
use kanren_solver::{Constraint, List};

use super::arithmetical::Arithmetical;
use crate::Term;
use crate::engine::extend::{Branch, Word};

/// Its arguments are those of its goal, without the Rust values.
pub(crate) enum OnIntegers {
    /// With the formula as it prints.
    Formula(Arithmetical, String),
    Range(RangeInclusive<i64>),
    Distinct,
    Sum(Option<Arc<[Int]>>),
    Count,
}

/// What some terms have that is not known.
#[derive(Default)]
pub(super) struct Unknowns {
    /// With repeats.
    pub(super) vars: Vec<Word>,
    pub(super) has_tail: bool,
    /// The terms and items that were gone through.
    pub(super) length: usize,
}

impl OnIntegers {
    /// The place of the argument that is a list.
    pub(super) fn list(&self) -> Option<usize> {
        match self {
            OnIntegers::Formula(..) | OnIntegers::Range(_) => None,
            OnIntegers::Distinct | OnIntegers::Sum(_) => Some(0),
            OnIntegers::Count => Some(1),
        }
    }

    /// Gives the arguments the shape that they must have. Returns `None` if they cannot.
    pub(super) fn prepare(&self, branch: &mut Branch, arguments: &[Word]) -> Option<()> {
        for (place, &argument) in arguments.iter().enumerate() {
            if Some(place) != self.list() {
                branch.hold_to_integer(argument).then_some(())?;
            }
        }
        match self {
            OnIntegers::Range(range) if range.start() == range.end() => {
                let only = branch.atom(&Term::from(*range.start()));
                branch.equate(arguments[0], only).then_some(())
            }
            OnIntegers::Sum(Some(weights)) => {
                let (known, rest) = branch.walk_list(arguments[0]);
                let missing = (0..weights.len().checked_sub(known.len())?).map(|_| branch.fresh()).collect_vec();
                let missing = branch.list(missing.iter().copied(), Word::NIL);
                branch.equate(rest, missing).then_some(())
            }
            _ => Some(()),
        }
    }

    /// The verdict, if one pass over what is known gives it.
    pub(super) fn decide(&self, branch: &mut Branch, arguments: &[Word]) -> Option<bool> {
        let integer = |branch: &mut Branch, argument: Word| {
            let argument = branch.walk(argument);
            branch.integer(argument)
        };
        let list = match self {
            OnIntegers::Formula(formula, _) => {
                return formula
                    .evaluate(&arguments.iter().map(|&it| integer(branch, it).map(i128::from)).try_collect_vec()?);
            }
            OnIntegers::Range(range) => return Some(range.contains(&integer(branch, arguments[0])?)),
            _ => arguments[self.list()?],
        };
        let ((items, end), mut seen) = (branch.walk_list(list), Numbering::default());
        if end != Word::NIL && (!end.is_var() || branch.type_of(end).is_some())
            || items.iter().any(|&item| !item.is_var() && branch.integer(item).is_none())
            || matches!(self, OnIntegers::Distinct) && !items.iter().all(|&item| seen.insert(item))
        {
            return Some(false);
        }
        let items = items.iter().map(|&item| branch.integer(item)).try_collect_vec().filter(|_| end == Word::NIL)?;
        match self {
            OnIntegers::Sum(weights) => {
                let mut sum = 0i128;
                for (place, &item) in items.iter().enumerate() {
                    let weight = weights.as_ref().map_or(Some(1), |weights| weights[place].to_i128())?;
                    sum = sum.checked_add(weight.checked_mul(item.into())?)?;
                }
                Some(sum == integer(branch, arguments[1])?.into())
            }
            OnIntegers::Count => {
                let (value, count) = (integer(branch, arguments[0])?, integer(branch, arguments[2])?);
                Some(items.iter().filter(|&&item| item == value).count() as i64 == count)
            }
            _ => Some(true),
        }
    }

    /// Whether it may leave a last unknown just one value.
    pub(super) fn can_bind(&self) -> bool {
        !matches!(self, OnIntegers::Range(_) | OnIntegers::Distinct)
    }

    /// Each argument but the list is a list of one element.
    pub(super) fn constraint(&self, mut arguments: Vec<List>) -> Constraint {
        let only = |argument: &List| argument.elements[0];
        match self {
            OnIntegers::Formula(formula, _) => {
                Constraint::Integers(formula.arithmetic.clone(), arguments.iter().map(only).collect_vec())
            }
            OnIntegers::Range(range) => Constraint::Range(only(&arguments[0]), range.clone()),
            OnIntegers::Distinct => Constraint::Distinct(arguments.remove(0)),
            OnIntegers::Sum(weights) => {
                Constraint::Sum { weights: weights.clone(), total: only(&arguments[1]), items: arguments.remove(0) }
            }
            OnIntegers::Count => {
                Constraint::Count { value: only(&arguments[0]), count: only(&arguments[2]), items: arguments.remove(1) }
            }
        }
    }

    /// The list of its arguments with its Rust values among them, to be printed.
    pub(super) fn describe(&self, branch: &mut Branch, arguments: Word) -> Word {
        match self {
            OnIntegers::Formula(_, text) => {
                let text = branch.atom(&Term::from(text.as_str()));
                branch.pair(text, arguments)
            }
            OnIntegers::Range(range) => {
                let (low, high) = (branch.atom(&Term::from(*range.start())), branch.atom(&Term::from(*range.end())));
                let [x, _] = branch.split(arguments);
                branch.list([x, low, high].iter().copied(), Word::NIL)
            }
            OnIntegers::Sum(Some(weights)) => {
                let atom = |weight: &Int| match weight.to_i128().and_then(|weight| i64::try_from(weight).ok()) {
                    Some(weight) => Term::from(weight),
                    None => crate::sym(weight.to_string()),
                };
                let weights = weights.iter().map(|weight| branch.atom(&atom(weight))).collect_vec();
                let weights = branch.list(weights.iter().copied(), Word::NIL);
                branch.pair(weights, arguments)
            }
            _ => arguments,
        }
    }
}

impl Unknowns {
    /// Those of some terms, each an integer or a list of them. Returns `None` if an item can be no integer.
    pub(super) fn of(branch: &mut Branch, terms: &[Word]) -> Option<Unknowns> {
        let mut unknowns = Unknowns::default();
        for &term in terms {
            let (items, end) = branch.walk_list(term);
            unknowns.length += 1 + items.len();
            for item in items {
                branch.hold_to_integer(item).then_some(())?;
                if item.is_var() {
                    unknowns.vars.push(item);
                }
            }
            if end.is_var() {
                unknowns.has_tail |= branch.type_of(end).is_none();
                unknowns.vars.push(end);
            }
        }
        Some(unknowns)
    }

    /// The first unknown of such terms, and whether there is another. It looks no further than that.
    pub(super) fn first(branch: &mut Branch, terms: &[Word]) -> Option<(Word, bool)> {
        let mut first = None;
        for &term in terms {
            let mut rest = branch.walk(term);
            while rest != Word::NIL {
                let item;
                [item, rest] = if rest.is_pair() { branch.split(rest) } else { [rest, Word::NIL] };
                if item.is_var() && *first.get_or_insert(item) != item {
                    return first.map(|first| (first, true));
                }
            }
        }
        first.map(|first| (first, false))
    }
}
