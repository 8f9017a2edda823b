//! One operand of `&&`, and the ways to add it to its *context*, which is the relation of the operands before it.

use std::cell::OnceCell;

use super::attempts::{Attempts, Operand};
use super::bounds::Pruning;
use super::digits::restrict;
use super::relation::Relation;
use super::window;
use crate::collections::CollectVec;
use crate::construction::Connective;
use crate::diagnostic::Result;
use crate::formula::arithmetic::{Constraint, Division, Linear, Part, Unknown, Unknowns};
use crate::{Int, limits};

pub(super) enum Conjunct<'a> {
    Condition(Condition<'a>),
    Built(Relation),
}

/// What all parts of a formula share.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) base: u32,
    pub(super) unknowns: &'a Unknowns,
}

/// A simplified comparison.
pub(super) struct Condition<'a> {
    setting: Setting<'a>,
    /// All of these hold, or if it is negated, not all. With none, it is a constant.
    pub(super) constraints: Vec<Constraint>,
    pub(super) is_negated: bool,
    alone: OnceCell<Result<Relation>>,
}

impl Conjunct<'_> {
    /// Its constraints, if it is a comparison that is not negated and has no quotient or remainder.
    #[inline(never)]
    pub(super) fn plain_constraints(&self) -> Option<&[Constraint]> {
        let Conjunct::Condition(condition) = self else { return None };
        (condition.is_plain() && !condition.is_negated).then_some(&condition.constraints)
    }

    /// The part of `context` in which this holds. The way that is likely to be cheapest is tried first.
    pub(super) fn narrow(&self, context: &Relation, attempts: &Attempts) -> Result<Relation> {
        let condition = match self {
            Conjunct::Built(relation) => return attempts.and(context, relation),
            Conjunct::Condition(condition) => condition,
        };
        let within = || condition.attempt_within(context, attempts);
        // Alone, a comparison is minimized before it meets the context, so each way can fit where the other does not.
        let beside = |alone: Relation| attempts.and(context, &alone);
        if let Some((constraints, remainders)) = condition.by_remainders(context) {
            let build = || condition.signed(context, restrict_all(context, &constraints)?.exists(&remainders)?);
            let operand = Operand::Constraints(constraints.clone(), condition.is_negated);
            return attempts.join(context, operand, &build).or_else(|_| beside(condition.alone()?));
        }
        if context.is_everything() {
            return condition.alone();
        }
        // Within a context, a division makes the subset construction larger and a negation takes a second pass.
        // That pays only if the context leaves few values.
        if self.plain_constraints().is_some() || context.machine.is_finite() {
            return within().or_else(|_| beside(condition.alone()?));
        }
        condition.alone().map_or_else(|_| within(), beside)
    }
}

fn restrict_all(context: &Relation, constraints: &[Constraint]) -> Result<Relation> {
    constraints.iter().try_fold(context.clone(), |it, next| restrict(&it, next, Pruning::ByContext))
}

impl<'a> Condition<'a> {
    pub(super) fn new(setting: Setting<'a>, constraint: Constraint, is_negated: bool) -> Result<Condition<'a>> {
        let simplified = constraint.simplify(setting.unknowns)?;
        let is_negated = is_negated != simplified.is_none();
        Ok(Condition { setting, constraints: simplified.unwrap_or_default(), is_negated, alone: OnceCell::new() })
    }

    /// Whether it has no quotient or remainder.
    #[inline(never)]
    pub(super) fn is_plain(&self) -> bool {
        self.constraints.iter().all(|constraint| self.setting.unknowns.is_plain(constraint.term()))
    }

    /// Its own relation, which is attempted only once. It is pruned only by signs: more would save little here, and
    /// `Conjunction::as_written` relies on a large comparison being refused, so that it is built last.
    #[inline(never)]
    pub(super) fn alone(&self) -> Result<Relation> {
        let Setting { base, unknowns } = self.setting;
        let build = || {
            if let (2, [constraint]) = (base, &self.constraints[..]) {
                limits::STATES.check(window::least_states(constraint, unknowns))?;
            }
            self.build(&Relation::constant(base, true)?, Pruning::BySigns)
        };
        self.alone.get_or_init(build).clone()
    }

    /// The part of `context` in which it holds.
    pub(super) fn within(&self, context: &Relation) -> Result<Relation> {
        self.build(context, Pruning::ByContext)
    }

    /// Likewise, unless that has failed before.
    pub(super) fn attempt_within(&self, context: &Relation, attempts: &Attempts) -> Result<Relation> {
        let operand = Operand::Constraints(self.constraints.clone(), self.is_negated);
        attempts.join(context, operand, &|| self.within(context))
    }

    fn build(&self, context: &Relation, pruning: Pruning) -> Result<Relation> {
        let holds = self.constraints.iter().try_fold(context.clone(), |it, next| self.satisfy(it, next, pruning))?;
        self.signed(context, holds)
    }

    /// From the part of `context` in which the constraints hold, that in which the condition does.
    fn signed(&self, context: &Relation, holds: Relation) -> Result<Relation> {
        if self.is_negated { context.combine(&holds, Connective::AndNot) } else { Ok(holds) }
    }

    /// Treats each quotient and remainder as a bound variable: outermost first, it is defined and projected away.
    fn satisfy(&self, context: Relation, constraint: &Constraint, pruning: Pruning) -> Result<Relation> {
        let mut relation = self.impose(context, constraint, pruning)?;
        while let Some((unknown, division)) = relation.tracks.iter().rev().find_map(|&track| self.division(track)) {
            relation = self.impose(relation, &Constraint::defining(unknown, division), pruning)?.exists(&[unknown])?;
        }
        Ok(relation)
    }

    /// Adds a constraint, after the bounds of the unknowns that it brings in.
    fn impose(&self, mut relation: Relation, constraint: &Constraint, pruning: Pruning) -> Result<Relation> {
        let unknowns = constraint.term().unknowns();
        relation.tracks_with(&unknowns)?;
        for unknown in unknowns {
            if let Some(maximum) =
                self.setting.unknowns.maximum(unknown).filter(|_| !relation.tracks.contains(&unknown))
            {
                let bound = Constraint::Within { term: Linear::unknown(unknown), width: Some(maximum.clone()) };
                relation = restrict(&relation, &bound, pruning)?;
            }
        }
        restrict(&relation, constraint, pruning)
    }

    /// If this is a congruence with quotients, as a day of the week is: constraints that say the same with remainders
    /// in their place, and those remainders.
    ///
    /// A quotient's digits run ahead of its dividend's for ever, so the subset construction must keep every guess at
    /// them. A remainder soon ends. So `t / k` becomes `(t - t % k) / k`, with the quotient's track for the remainder,
    /// and the congruence is multiplied through. All remainders are defined before any is projected away, so that
    /// only those that agree with one another are guessed.
    #[inline(never)]
    fn by_remainders(&self, context: &Relation) -> Option<(Vec<Constraint>, Vec<Unknown>)> {
        let [Constraint::Multiple { term, modulus }] = &self.constraints[..] else { return None };
        let divisions = term.factors().iter().filter_map(|&(unknown, _)| self.division(unknown)).collect_vec();
        let quotients = || divisions.iter().filter(|(_, division)| division.part == Part::Quotient);
        let is_nested = divisions.iter().any(|(_, division)| !self.setting.unknowns.is_plain(&division.dividend));
        if is_nested || quotients().next().is_none() || context.tracks_with(&term.unknowns()).is_err() {
            return None;
        }
        let scale = quotients()
            .fold(Int::ONE, |scale, (_, Division { divisor, .. })| divisor.div_floor(&scale.gcd(divisor)) * scale);
        let (mut scaled, modulus) = (term.times(&scale), scale * modulus);
        for (unknown, Division { dividend, divisor, .. }) in quotients() {
            let factor = scaled.remove(*unknown)?.div_floor(divisor);
            scaled = scaled.plus(&factor, &dividend.clone().minus(&Linear::unknown(*unknown)));
        }
        limits::CONSTANT_BITS.check(modulus.bits() as usize).ok()?;
        let (mut constraints, mut remainders) = (Vec::new(), Vec::new());
        for &(unknown, Division { dividend, divisor, .. }) in &divisions {
            let remainder = Linear::unknown(unknown);
            let term = dividend.clone().minus(&remainder);
            constraints.push(Constraint::below(remainder, divisor));
            constraints.push(Constraint::Multiple { term, modulus: divisor.clone() });
            remainders.push(unknown);
        }
        constraints.push(Constraint::Multiple { term: scaled.map(&|factor| factor.modulo(&modulus)), modulus });
        Some((constraints, remainders))
    }

    fn division(&self, unknown: Unknown) -> Option<(Unknown, &'a Division)> {
        Some((unknown, self.setting.unknowns.division(unknown)?))
    }
}
