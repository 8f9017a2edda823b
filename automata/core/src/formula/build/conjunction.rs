//! A chain of `&&`. Its machine is the same in any order, but the machines on the way are not, so the order is chosen.

use std::collections::VecDeque;
use std::ops::Range;
use std::ptr;

use num_bigint::BigInt;
use num_traits::Signed;

use super::conjunct::{Condition, Conjunct, Setting};
use super::constraint::Constraint;
use super::linear::Unknown;
use super::relation::Relation;
use super::{cone, periodic};
use crate::diagnostic::Result;
use crate::limits;

/// The chain in postfix order, where `None` is an `&&`. Each part has the text to blame if it goes past a limit.
pub(super) struct Conjunction<'a>(Vec<(Option<Conjunct<'a>>, &'a Range<usize>)>);

/// Finding that a conjunct is too large takes time, so only this many get a second chance.
const MOST_POSTPONED: usize = 4;

impl<'a> Conjunction<'a> {
    pub(super) fn of(conjunct: Conjunct<'a>, span: &'a Range<usize>) -> Conjunction<'a> {
        Conjunction(vec![(Some(conjunct), span)])
    }

    pub(super) fn and(mut self, other: Conjunction<'a>, span: &'a Range<usize>) -> Conjunction<'a> {
        self.0.extend(other.0);
        self.0.push((None, span));
        self
    }

    /// No order is best for every chain, so the writer's is tried too, unless the result itself is too large.
    pub(super) fn build(&self, setting: Setting<'a>) -> Result<Relation> {
        let mut conjuncts: Vec<&Conjunct> = self.0.iter().filter_map(|(conjunct, _)| conjunct.as_ref()).collect();
        let merged = periodic::merge_congruences(setting, &mut conjuncts);
        conjuncts.extend(&merged);
        conjuncts.sort_by_cached_key(|conjunct| rank(conjunct));
        if least_states(&conjuncts) > limits::STATES.maximum {
            return Err(limits::STATES.exceeded().or_at(self.culprit()));
        }
        let outcome = in_order(setting, &conjuncts).or_else(|left_out| {
            // Large conjuncts may be small together, as two that clash are, so those that did not fit now go first.
            if left_out.len() == conjuncts.len() || left_out.len() > MOST_POSTPONED {
                return Err(left_out);
            }
            conjuncts.retain(|&conjunct| !left_out.iter().any(|&other| ptr::eq(other, conjunct)));
            in_order(setting, &[left_out, conjuncts].concat())
        });
        outcome.or_else(|_| self.as_written(setting))
    }

    /// Builds each comparison alone and joins them as the text does. Those that are too large alone come last, within
    /// the rest.
    fn as_written(&self, setting: Setting) -> Result<Relation> {
        let (mut stack, mut postponed) = (Vec::<Relation>::new(), Vec::new());
        for (conjunct, span) in &self.0 {
            let relation = match conjunct {
                Some(Conjunct::Built(relation)) => Ok(relation.clone()),
                Some(Conjunct::Condition(condition)) => match condition.alone() {
                    Err(_) if postponed.len() < MOST_POSTPONED => {
                        postponed.push((condition, span));
                        Relation::constant(setting.base, true)
                    }
                    outcome => outcome,
                },
                None => {
                    let operands = stack.split_off(stack.len() - 2);
                    operands[0].and(&operands[1])
                }
            };
            stack.push(relation.map_err(|error| error.or_at(span))?);
        }
        postponed.into_iter().try_fold(stack.remove(0), |context, (condition, span)| {
            let outcome = if context.is_everything() { condition.alone() } else { condition.within(&context) };
            outcome.map_err(|error| error.or_at(span))
        })
    }

    /// The first comparison that is known to be too large alone, or else the last `&&`.
    fn culprit(&self) -> &Range<usize> {
        let is_too_large = |conjunct| least_states(&[conjunct]) > limits::STATES.maximum;
        let found = self.0.iter().find(|(conjunct, _)| conjunct.as_ref().is_some_and(is_too_large));
        found.unwrap_or(&self.0[self.0.len() - 1]).1
    }
}

/// Adds each conjunct to those before it. One that is too large goes to the back, since the rest may make it small,
/// as `y == 1_000_003 * x && x < 100` does for `y % 300_007 == 0`. The error is those that are left out.
fn in_order<'a, 'b>(
    setting: Setting,
    conjuncts: &[&'b Conjunct<'a>],
) -> std::result::Result<Relation, Vec<&'b Conjunct<'a>>> {
    let mut pending = VecDeque::from(conjuncts.to_vec());
    let mut context = Relation::constant(setting.base, true).map_err(|_| conjuncts.to_vec())?;
    let (mut failures, mut failures_here) = (0, 0);
    while let Some(conjunct) = pending.pop_front().filter(|_| !context.machine.is_empty()) {
        if let Ok(narrower) = conjunct.narrow(&context) {
            (context, failures_here) = (narrower, 0);
            continue;
        }
        if failures == MOST_POSTPONED || failures_here == pending.len() {
            pending.push_back(conjunct);
            return Err(pending.into());
        }
        pending.push_back(conjunct);
        (failures, failures_here) = (failures + 1, failures_here + 1);
    }
    Ok(context)
}

/// A number of states that the minimal machine of the whole chain is proved to have.
fn least_states(conjuncts: &[&Conjunct]) -> usize {
    let conditions: Option<Vec<&Condition>> = conjuncts.iter().map(|conjunct| conjunct.as_condition()).collect();
    let Some(mut conditions) = conditions else { return 0 };
    conditions.retain(|condition| condition.is_negated || !condition.constraints.is_empty());
    periodic::least_states(&conditions).max(cone::least_states(&conditions, limits::STATES.maximum))
}

/// In the order in which they are built.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// On one variable or none. It costs little, and keeps all that follows small.
    Bound,
    Other,
    /// It may need the subset construction.
    Division,
    /// It rules out little.
    Negation,
}

/// A key that does not depend on a conjunct's place: its kind, about how many states it has alone, and what it says.
fn rank<'a>(conjunct: &'a Conjunct) -> (Kind, BigInt, &'a [Unknown], &'a [Constraint]) {
    let condition = match conjunct {
        Conjunct::Built(relation) => return (Kind::Other, relation.machine.states().into(), &relation.tracks, &[]),
        Conjunct::Condition(condition) => condition,
    };
    let kind = match &condition.constraints[..] {
        [] => Kind::Bound,
        _ if condition.is_negated => Kind::Negation,
        _ if !condition.is_plain() => Kind::Division,
        [Constraint::Within { term, .. }] if term.only().is_some() => Kind::Bound,
        _ => Kind::Other,
    };
    let states = condition.constraints.iter().map(|constraint| match constraint {
        Constraint::Within { term, .. } => term.factors.values().map(BigInt::abs).sum(),
        Constraint::Multiple { modulus, .. } => modulus.clone(),
    });
    (kind, states.sum(), &[], &condition.constraints)
}
