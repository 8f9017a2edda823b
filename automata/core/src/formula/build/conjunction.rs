//! A chain of `&&`. Its machine is the same in any order, but the machines on the way are not, so the order is chosen.
//!
//! Each part is built within those before it, so it need not fit the limits by itself.
//!
//! 1. Congruences on the same one variable are merged into one.
//! 2. The parts are sorted by `rank`: bounds on one variable, then other comparisons and bracketed parts, smallest
//!    first, then ranges of remainders and other divisions, and last `!=`.
//! 3. A part that is too large goes to the back, up to `MOST_POSTPONED` times in a chain.
//! 4. If no more than that many never fit, the chain is built again with those first.
//! 5. If that fails too, it is built as it is written.
//!
//! Only the last step depends on the written order. It helps when large parts are small together, and are written side
//! by side at the start or in brackets. Its error is the chain's.

use std::ops::Range;
use std::ptr;

use super::attempts::Attempts;
use super::cone;
use super::conjunct::{Condition, Conjunct, Setting};
use super::relation::Relation;
use crate::collections::{CollectVec, PushAll, sort_by, sort_by_key};
use crate::diagnostic::Result;
use crate::formula::arithmetic::{self, Constraint, Linear, Unknown};
use crate::{Int, limits};

/// The chain in postfix order, where `None` is an `&&`. Each part has the text to blame if it goes past a limit.
pub(super) struct Conjunction<'a>(Vec<(Option<Conjunct<'a>>, &'a Range<usize>)>);

/// Finding that a conjunct is too large takes time, so only this many get a second chance.
const MOST_POSTPONED: usize = 4;

impl<'a> Conjunction<'a> {
    pub(super) fn of(conjunct: Conjunct<'a>, span: &'a Range<usize>) -> Conjunction<'a> {
        Conjunction(vec![(Some(conjunct), span)])
    }

    pub(super) fn and(mut self, mut other: Conjunction<'a>, span: &'a Range<usize>) -> Conjunction<'a> {
        self.0.append(&mut other.0);
        self.0.push((None, span));
        self
    }

    pub(super) fn build(&self, setting: Setting<'a>) -> Result<Relation> {
        let mut conjuncts: Vec<&Conjunct> = self.0.iter().filter_map(|(conjunct, _)| conjunct.as_ref()).collect_vec();
        let merged = merge_congruences(setting, &mut conjuncts);
        conjuncts.push_all(&merged);
        sort_by_key(&mut conjuncts, |&conjunct| rank(conjunct));
        if is_too_large(&conjuncts) {
            return Err(limits::STATES.exceeded().or_at(self.culprit()));
        }
        let attempts = &Attempts::default();
        let outcome = in_order(setting, &conjuncts, attempts).or_else(|mut left_out| {
            // Large conjuncts may be small together, as two that clash are, so those that did not fit now go first.
            if left_out.len() == conjuncts.len() || left_out.len() > MOST_POSTPONED {
                return Err(left_out);
            }
            conjuncts.retain(|&conjunct| !left_out.iter().any(|&other| ptr::eq(other, conjunct)));
            left_out.append(&mut conjuncts);
            in_order(setting, &left_out, attempts)
        });
        outcome.or_else(|_| self.as_written(setting, attempts))
    }

    /// Builds each comparison alone and joins them as the text does. Those that are too large alone come last, within
    /// the rest.
    fn as_written(&self, setting: Setting, attempts: &Attempts) -> Result<Relation> {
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
                    attempts.and(&operands[0], &operands[1])
                }
            };
            stack.push(relation.map_err(|error| error.or_at(span))?);
        }
        postponed.into_iter().try_fold(stack.remove(0), |context, (condition, span)| {
            let outcome =
                if context.is_everything() { condition.alone() } else { condition.attempt_within(&context, attempts) };
            outcome.map_err(|error| error.or_at(span))
        })
    }

    /// The first comparison that is known to be too large alone, or else the last `&&`.
    fn culprit(&self) -> &Range<usize> {
        let found = self.0.iter().find(|(conjunct, _)| conjunct.as_ref().is_some_and(|it| is_too_large(&[it])));
        found.unwrap_or(&self.0[self.0.len() - 1]).1
    }
}

fn is_too_large(conjuncts: &[&Conjunct]) -> bool {
    cone::least_states(conjuncts, limits::STATES.maximum) > limits::STATES.maximum
}

/// Adds each conjunct to those before it. One that is too large goes to the back, since the rest may make it small,
/// as `y == 1_000_003 * x && x < 100` does for `y % 300_007 == 0`. The error is those that are left out.
fn in_order<'a, 'b>(
    setting: Setting,
    conjuncts: &[&'b Conjunct<'a>],
    attempts: &Attempts,
) -> std::result::Result<Relation, Vec<&'b Conjunct<'a>>> {
    // `context` is the relation of `queue[..taken]`, less those that failed, which are in the queue again.
    let (mut queue, mut taken) = (conjuncts.to_vec(), 0);
    let mut context = Relation::constant(setting.base, true).map_err(|_| conjuncts.to_vec())?;
    // Those in the whole chain, and those since `context` last changed. When all the rest fail in one, none ever fits.
    let (mut failures, mut failures_here) = (0, 0);
    while taken < queue.len() && !context.machine.is_empty() {
        let conjunct = queue[taken];
        taken += 1;
        if let Ok(narrower) = conjunct.narrow(&context, attempts) {
            (context, failures_here) = (narrower, 0);
            continue;
        }
        let others = queue.len() - taken;
        queue.push(conjunct);
        if failures == MOST_POSTPONED || failures_here == others {
            return Err(queue[taken..].to_vec());
        }
        (failures, failures_here) = (failures + 1, failures_here + 1);
    }
    Ok(context)
}

/// Takes out the congruences that share their one variable, and gives one for each variable in their place. A bound
/// then prunes them together, where it might leave each alone too large.
fn merge_congruences<'a>(setting: Setting<'a>, conjuncts: &mut Vec<&Conjunct>) -> Vec<Conjunct<'a>> {
    let mut congruences = conjuncts.iter().filter_map(|conjunct| as_congruence(conjunct)).collect_vec();
    sort_by(&mut congruences, Ord::cmp);
    let mut merged = Vec::new();
    for alike in congruences.chunk_by(|one, other| one.0 == other.0) {
        if alike.len() == 1 {
            continue;
        }

        let (variable, parts) = (alike[0].0, alike.iter().map(|&(_, modulus, term)| (modulus, term)).collect_vec());
        let constraint = arithmetic::merge_congruences(variable, &parts);
        if let Some(Ok(condition)) = constraint.map(|it| Condition::new(setting, it, false)) {
            conjuncts.retain(|conjunct| as_congruence(conjunct).is_none_or(|(other, ..)| other != variable));
            merged.push(Conjunct::Condition(condition));
        }
    }
    merged
}

/// The variable, modulus and term of a congruence on one variable.
fn as_congruence<'a>(conjunct: &'a Conjunct) -> Option<(Unknown, &'a Int, &'a Linear)> {
    let [Constraint::Multiple { term, modulus }] = conjunct.plain_constraints()? else { return None };
    Some((term.only()?.0, modulus, term))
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
fn rank<'a>(conjunct: &'a Conjunct) -> (Kind, Int, &'a [Unknown], &'a [Constraint]) {
    let condition = match conjunct {
        Conjunct::Built(relation) => {
            return (Kind::Other, (relation.machine.states() as u32).into(), &relation.tracks, &[]);
        }
        Conjunct::Condition(condition) => condition,
    };
    let kind = match &condition.constraints[..] {
        [] => Kind::Bound,
        _ if condition.is_negated => Kind::Negation,
        _ if !condition.is_plain() => Kind::Division,
        [Constraint::Within { term, .. }] if term.only().is_some() => Kind::Bound,
        _ => Kind::Other,
    };
    let mut states = Int::ZERO;
    for constraint in &condition.constraints {
        match constraint {
            Constraint::Within { term, .. } => term.factors().iter().for_each(|(_, factor)| states += &factor.abs()),
            Constraint::Multiple { modulus, .. } => states += modulus,
        }
    }
    (kind, states, &[], &condition.constraints)
}
