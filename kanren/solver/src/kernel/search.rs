//! The search: propagate, learn from a conflict or else decide, and now and then restart.

use super::domains::Conflict;
use super::propagate::Stopped;
use super::propagator::Schedule;
use super::reason::{PropagatorId, Reason};
use super::{Kernel, Scope};
use crate::literal::Literal;
use crate::meter::boxed;
use crate::tuning;

/// When to reduce the clause database: to forget learned clauses, and the large values that only they needed.
#[derive(Default)]
pub(super) struct Reduction {
    /// The reductions so far, and the conflicts since the last.
    times: u64,
    conflicts: u64,
    /// The bytes of the large values and of the clauses that were left last time.
    large_bytes: usize,
    clause_bytes: usize,
    is_due: bool,
}

impl Kernel {
    /// Draws what follows from the assumptions, and returns whether they may hold.
    pub(crate) fn narrow(&mut self) -> impl Future<Output = bool> {
        self.search(Scope::Nothing)
    }

    /// Decides all that is in scope without a conflict, or returns false if the assumptions allow no solution.
    pub(crate) async fn search(&mut self, scope: Scope) -> bool {
        self.backtrack(self.assumptions.len());
        self.creep.reset();
        // Whether every propagator has been woken since the last decision or conflict.
        let mut is_confirmed = false;
        while !self.is_refuted {
            let outcome = match self.propagate() {
                Ok(Stopped::Fixpoint) if self.is_reduction_due() => {
                    self.reduce_clauses();
                    continue;
                }
                Ok(Stopped::Fixpoint) => {
                    match self.next_decision(scope) {
                        Some(literal) if self.domains.is_false(literal) => return false,
                        Some(literal) => {
                            self.domains.begin_level();
                            self.creep.reset();
                            self.domains.set(literal, Reason::Decision).expect("it is not false");
                            is_confirmed = false;
                        }
                        None if self.has_skipped && matches!(scope, Scope::Everything) && !is_confirmed => {
                            self.wake_sweep();
                            is_confirmed = true;
                        }
                        None => return true,
                    }
                    continue;
                }
                Ok(Stopped::Due) => {
                    self.holding.set(self.bytes());
                    self.meter.yield_if_due().await;
                    continue;
                }
                Ok(Stopped::Creeping(view)) => boxed(self.stop_creep(view)).await,
                Err(conflict) => Err(conflict),
            };
            if let Err(Conflict) = outcome {
                self.handle_conflict();
                is_confirmed = false;
            }
        }
        false
    }

    fn next_decision(&mut self, scope: Scope) -> Option<Literal> {
        let domains = &self.domains;
        if let Some(&assumption) = self.assumptions.get(domains.level()) {
            return Some(assumption);
        }
        match scope {
            Scope::Nothing => None,
            Scope::Cases => {
                self.meter.spend(self.cases.len());
                self.cases.iter().map(|&it| !it).find(|&it| !domains.holds(it) && !domains.is_false(it))
            }
            Scope::Everything => {
                let guide = self.guide.filter(|&guide| !self.queue.rest_of(guide).has_missed_turn);
                guide.and_then(|guide| self.propagators[guide.index()].suggest(domains)).or_else(|| self.decide())
            }
        }
    }

    fn handle_conflict(&mut self) {
        self.resolve_conflict();
        self.creep.reset();
        self.reduction.conflicts += 1;
        if self.restarts.count_conflict() {
            self.backtrack(self.assumptions.len());
            self.restarts.begin_turn(self.meter.spent(), 2 * self.cases.len() > self.domains.vars().len());
        }
    }

    fn wake_sweep(&mut self) {
        for (place, &schedule) in self.schedules.iter().enumerate() {
            if schedule == Schedule::Sweep {
                self.queue.push(PropagatorId(place as u32), schedule);
            }
        }
    }

    #[inline]
    fn is_reduction_due(&mut self) -> bool {
        let reduction = &mut self.reduction;
        let most_conflicts = tuning::REDUCTION_CONFLICTS + tuning::REDUCTION_CONFLICTS_GROWTH * reduction.times;
        let most_large = tuning::REDUCTION_LARGE_BYTES * (1 + reduction.times as usize / 8) + 2 * reduction.large_bytes;
        let most_clauses = tuning::REDUCTION_CLAUSE_BYTES + 2 * reduction.clause_bytes;
        reduction.is_due |= reduction.conflicts > most_conflicts
            || self.domains.large.bytes() > most_large
            || self.clauses.bytes() > most_clauses && self.holding.memory().spare() == 0;
        reduction.is_due
    }

    /// It needs the root with nothing left to propagate, so from any other level it only goes back there.
    fn reduce_clauses(&mut self) {
        if self.domains.level() > 0 {
            return self.backtrack(0);
        }
        self.clauses.forget(&self.domains, &mut self.meter);
        let mut needed = self.clauses.large_bounds();
        for literal in self.assumptions.iter().chain(&self.cases) {
            needed.push(literal.bound);
        }
        self.domains.collect_large(needed);
        let (large_bytes, clause_bytes) = (self.domains.large.bytes(), self.clauses.bytes());
        self.reduction =
            Reduction { times: self.reduction.times + 1, conflicts: 0, large_bytes, clause_bytes, is_due: false };
    }
}
