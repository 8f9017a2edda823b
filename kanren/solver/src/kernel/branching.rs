//! The next decision: which variable, and which part of its domain to try first.

use kanren_automata_core::Int;

use super::activity::Activity;
use super::domains::{Domains, Event};
use super::restarts::Strategy;
use super::values::Encodings;
use crate::literal::{Literal, Var, View};
use crate::meter::Meter;
use crate::tuning;

#[derive(Default)]
pub(super) struct Branching {
    /// Every variable but the Booleans of values, in the order given.
    order: Vec<Var>,
    /// The variables before this place in the order are all fixed.
    settled: usize,
    activity: Activity,
    preferences: Vec<Preference>,
    /// A view whose least value is to be tried before anything else, once.
    pub(super) lead: Option<View>,
    /// A view that is decided after everything else, least value first.
    pub(super) cost: Option<View>,
}

#[derive(Clone, Copy, Default)]
struct Preference {
    /// The value to try first: the variable's last, or its value in the best solution (phase saving).
    phase: i64,
    /// Whether that is from a solution, and so stays.
    is_from_solution: bool,
    /// Whether the last decision tried a bound of a wide domain. The next then halves it.
    has_tried_bound: bool,
    /// Whether conflicts count toward deciding it. Where Booleans settle an integer, they are the better choice.
    has_activity: bool,
}

/// What a decision looks at.
pub(super) struct Sight<'a> {
    pub(super) domains: &'a mut Domains,
    pub(super) encodings: &'a Encodings,
    pub(super) meter: &'a mut Meter,
}

impl Branching {
    pub(super) fn add(&mut self, var: Var, is_boolean: bool) {
        self.order.push(var);
        self.preferences.resize(var.index() + 1, Preference::default());
        self.preferences[var.index()].has_activity = is_boolean;
    }

    /// The Booleans of values are tried as true first.
    pub(super) fn add_values(&mut self, vars: usize) {
        self.preferences.resize(vars, Preference { phase: 1, has_activity: true, ..Preference::default() });
    }

    pub(super) fn allow_activity(&mut self, var: Var) {
        self.preferences[var.index()].has_activity = true;
    }

    /// The variable has had part in a conflict.
    #[inline]
    pub(super) fn bump(&mut self, var: Var) {
        if self.preferences[var.index()].has_activity && self.cost.is_none_or(|cost| cost.var() != var) {
            self.activity.bump(var);
        }
    }

    pub(super) fn end_conflict(&mut self) {
        self.activity.decay();
    }

    /// These events are about to be undone.
    pub(super) fn undo(&mut self, events: &[Event], domains: &Domains, strategy: Strategy) {
        self.settled = 0;
        for event in events {
            let var = event.literal.var();
            self.activity.restore(var);
            if strategy == Strategy::Activity
                && let Some((low, high)) = domains.small_range(var)
                && low == high
                && !self.preferences[var.index()].is_from_solution
            {
                self.preferences[var.index()].phase = low;
            }
        }
    }

    /// Has the search stay near the solution that the domains hold (Demirović, Chu and Stuckey, 2018).
    pub(super) fn prefer_solution(&mut self, domains: &Domains) {
        for var in domains.vars() {
            let preference = &mut self.preferences[var.index()];
            if let Some((phase, _)) = domains.small_range(var) {
                *preference = Preference { phase, is_from_solution: true, ..*preference };
            }
        }
    }

    /// A literal that is neither true nor false, unless every variable is fixed.
    pub(super) fn decide(&mut self, strategy: Strategy, sight: &mut Sight) -> Option<Literal> {
        if let Some(lead) = self.lead.take().filter(|lead| !sight.domains.is_fixed(lead.var()))
            && let Some(low) = sight.domains.low(lead)
        {
            return Some(sight.domains.at_most(lead, &low));
        }
        if strategy == Strategy::Activity
            && let Some(var) = self.most_active(sight)
        {
            return Some(self.toward(var, self.preferences[var.index()].phase, sight));
        }
        let candidates = if matches!(strategy, Strategy::InOrder | Strategy::Backtracking) {
            1
        } else {
            tuning::FIRST_FAIL_CANDIDATES
        };
        if let Some(var) = self.first_fail(candidates, sight) {
            let target = match strategy {
                Strategy::Activity => self.preferences[var.index()].phase,
                Strategy::Backtracking if sight.encodings.size(var, sight.domains) <= tuning::GREATEST_FIRST_VALUES => {
                    i64::MAX
                }
                _ => 0,
            };
            return Some(self.toward(var, target, sight));
        }
        let cost = self.cost.filter(|cost| !sight.domains.is_fixed(cost.var()))?;
        Some(self.toward(cost.var(), if cost.is_negated() { i64::MAX } else { -i64::MAX }, sight))
    }

    fn most_active(&mut self, sight: &mut Sight) -> Option<Var> {
        while sight.domains.is_fixed(self.activity.peek()?) {
            sight.meter.spend(12);
            self.activity.pop();
        }
        self.activity.peek()
    }

    /// Among the first so many open variables, the one with the fewest values.
    fn first_fail(&mut self, candidates: usize, sight: &mut Sight) -> Option<Var> {
        let is_open = |var: &Var| !sight.domains.is_fixed(*var) && self.cost.is_none_or(|cost| cost.var() != *var);
        let skipped = self.order[self.settled..].iter().position(is_open)?;
        self.settled += skipped;
        let (mut best, mut seen, mut scanned) = (None, 0, 0);
        for &var in self.order[self.settled..].iter().take(tuning::FIRST_FAIL_REACH) {
            scanned += 1;
            if is_open(&var) {
                let size = sight.encodings.size(var, sight.domains);
                best = best.filter(|&(least, _)| least <= size).or(Some((size, var)));
                seen += 1;
                if seen == candidates || size == 2 {
                    break;
                }
            }
        }
        sight.meter.spend(8 + skipped + 2 * scanned);
        best.map(|(_, var)| var)
    }

    /// A decision that keeps the value nearest to `target`.
    fn toward(&mut self, var: Var, target: i64, sight: &mut Sight) -> Literal {
        let (domains, target) = (&mut *sight.domains, Int::from(target));
        if let Some(values) = sight.encodings.of(var) {
            let (low, high) = domains.small_range(var).expect("values are small");
            let literal = values.literal(target.small().unwrap_or(low).clamp(low, high));
            return if domains.is_false(literal) { values.literal(low) } else { literal };
        }
        let end = match (domains.low(var), domains.high(var)) {
            (Some(low), _) if target <= low => var.view(),
            (_, Some(high)) if target >= high => -var.view(),
            _ => return domains.at_least(var, &target),
        };
        let low = domains.low(end).expect("the target lies beyond this end");
        let has_tried_bound = &mut self.preferences[var.index()].has_tried_bound;
        if domains.width(var) <= tuning::UNHALVED_WIDTH || !std::mem::replace(has_tried_bound, !*has_tried_bound) {
            return domains.at_most(end, &low);
        }
        // Trying value after value could take for ever, so every other decision takes the nearer half.
        let far = domains.high(end).unwrap_or_else(|| low.abs() + &low + Int::from(64u32));
        domains.at_most(end, &low.midpoint(&far))
    }
}
