//! The next decision: which variable, and which part of its domain to try first.

use kanren_automata_core::Int;

use super::Kernel;
use super::activity::Activity;
use super::domains::{Domains, Event};
use super::restarts::Strategy;
use crate::literal::{Literal, Var, View};
use crate::tuning;

#[derive(Default)]
pub(super) struct Branching {
    /// Every variable but the Booleans of values, in the order given.
    order: Vec<Var>,
    /// The variables before this place in the order are all fixed.
    settled: usize,
    pub(super) activity: Activity,
    preferences: Vec<Preference>,
    /// A view whose least value is to be tried before anything else, once.
    lead: Option<View>,
    /// A view that is decided after everything else, least value first.
    cost: Option<View>,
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

    /// The variable has had part in a conflict.
    #[inline]
    pub(super) fn bump(&mut self, var: Var) {
        if self.preferences[var.index()].has_activity && self.cost.is_none_or(|cost| cost.var() != var) {
            self.activity.bump(var);
        }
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
}

impl Kernel {
    /// Has conflicts count toward deciding an integer, as they do for every Boolean.
    pub(crate) fn allow_activity(&mut self, var: Var) {
        self.branching.preferences[var.index()].has_activity = true;
    }

    /// Has the next search try this view's least value first.
    pub(crate) fn lead_with(&mut self, view: View) {
        self.branching.lead = Some(view);
    }

    /// Has every search give this view the least value that the other variables leave it.
    pub(crate) fn set_cost(&mut self, view: View) {
        self.branching.cost = Some(view);
    }

    /// Has later searches stay near the solution that the domains hold (Demirović, Chu and Stuckey, 2018).
    pub(crate) fn prefer_solution(&mut self) {
        for var in self.domains.vars() {
            let preference = &mut self.branching.preferences[var.index()];
            if let Some((phase, _)) = self.domains.small_range(var) {
                *preference = Preference { phase, is_from_solution: true, ..*preference };
            }
        }
    }

    /// A literal that is neither true nor false, unless every variable is fixed.
    pub(super) fn decide(&mut self) -> Option<Literal> {
        let strategy = self.restarts.strategy;
        if let Some(lead) = self.branching.lead.take().filter(|lead| !self.domains.is_fixed(lead.var()))
            && let Some(low) = self.domains.low(lead)
        {
            return Some(self.domains.at_most(lead, &low));
        }
        if strategy == Strategy::Activity
            && let Some(var) = self.most_active()
        {
            return Some(self.toward(var, self.branching.preferences[var.index()].phase));
        }
        let is_in_order = matches!(strategy, Strategy::InOrder | Strategy::Backtracking);
        if let Some(var) = self.first_fail(if is_in_order { 1 } else { tuning::FIRST_FAIL_CANDIDATES }) {
            let target = match strategy {
                Strategy::Activity => self.branching.preferences[var.index()].phase,
                Strategy::Backtracking if self.encodings.size(var, &self.domains) <= tuning::GREATEST_FIRST_VALUES => {
                    i64::MAX
                }
                _ => 0,
            };
            return Some(self.toward(var, target));
        }
        let cost = self.branching.cost.filter(|cost| !self.domains.is_fixed(cost.var()))?;
        Some(self.toward(cost.var(), if cost.is_negated() { i64::MAX } else { -i64::MAX }))
    }

    fn most_active(&mut self) -> Option<Var> {
        while self.domains.is_fixed(self.branching.activity.peek()?) {
            self.meter.spend(12);
            self.branching.activity.pop();
        }
        self.branching.activity.peek()
    }

    /// Among the first so many open variables, the one with the fewest values.
    fn first_fail(&mut self, candidates: usize) -> Option<Var> {
        let Branching { order, settled, cost, .. } = &mut self.branching;
        let is_open = |var: &Var| !self.domains.is_fixed(*var) && cost.is_none_or(|cost| cost.var() != *var);
        let skipped = order[*settled..].iter().position(is_open)?;
        *settled += skipped;
        let (mut best, mut seen, mut scanned) = (None, 0, 0);
        for &var in order[*settled..].iter().take(tuning::FIRST_FAIL_REACH) {
            scanned += 1;
            if is_open(&var) {
                let size = self.encodings.size(var, &self.domains);
                best = best.filter(|&(least, _)| least <= size).or(Some((size, var)));
                seen += 1;
                if seen == candidates || size == 2 {
                    break;
                }
            }
        }
        self.meter.spend(8 + skipped + 2 * scanned);
        best.map(|(_, var)| var)
    }

    /// A decision that keeps the value nearest to `target`.
    fn toward(&mut self, var: Var, target: i64) -> Literal {
        let domains = &mut self.domains;
        if let Some(values) = self.encodings.of(var) {
            let (low, high) = domains.small_range(var).expect("values are small");
            let literal = values.literal(target.clamp(low, high));
            return if domains.is_false(literal) { values.literal(low) } else { literal };
        }
        let target = Int::from(target);
        let end = match (domains.low(var), domains.high(var)) {
            (Some(low), _) if target <= low => var.view(),
            (_, Some(high)) if target >= high => -var.view(),
            _ => return domains.at_least(var, &target),
        };
        let low = domains.low(end).expect("the target lies beyond this end");
        let has_tried_bound = &mut self.branching.preferences[var.index()].has_tried_bound;
        if domains.width(var) <= tuning::UNHALVED_WIDTH || !std::mem::replace(has_tried_bound, !*has_tried_bound) {
            return domains.at_most(end, &low);
        }
        // Trying value after value could take for ever, so every other decision takes the nearer half.
        let far = domains.high(end).unwrap_or_else(|| low.abs() + &low + Int::from(64u32));
        domains.at_most(end, &low.midpoint(&far))
    }
}
