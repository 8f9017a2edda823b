//! Clauses, each watched through two of its literals, as in Chaff (Moskewicz and others, 2001).

use super::assignment::{Assignment, ClauseId, Conflict, Lit, Reason};
use crate::solver::meter::Meter;

/// A learned clause over at most this many levels is never forgotten (Audemard and Simon, 2009).
const GLUE: u32 = 2;

#[derive(Clone, Default)]
pub(super) struct Clauses {
    clauses: Vec<Clause>,
    /// For each literal, the clauses to visit when it becomes false, each with another of its literals.
    watchers: Vec<Vec<(ClauseId, Lit)>>,
    vacant: Vec<ClauseId>,
}

#[derive(Clone)]
struct Clause {
    /// The first two are watched. If the clause is a reason, it is that of the first.
    literals: Box<[Lit]>,
    /// The levels among its literals when it was learned, or 0 if it was given.
    levels: u32,
    /// Whether it has had part in a conflict since clauses were last forgotten.
    is_used: bool,
}

impl Clauses {
    /// Adds a clause of two or more literals.
    pub(super) fn add(&mut self, literals: &[Lit], levels: u32, known: &Assignment) -> ClauseId {
        self.watchers.resize(2 * known.variables.len(), Vec::new());
        let clause = Clause { literals: literals.into(), levels, is_used: true };
        let id = self.vacant.pop().unwrap_or(ClauseId(self.clauses.len() as u32));
        match self.clauses.get_mut(id.0 as usize) {
            Some(vacant) => *vacant = clause,
            None => self.clauses.push(clause),
        }
        self.watchers[literals[0].index()].push((id, literals[1]));
        self.watchers[literals[1].index()].push((id, literals[0]));
        id
    }

    pub(super) fn literals(&self, id: ClauseId) -> &[Lit] {
        &self.clauses[id.0 as usize].literals
    }

    pub(super) fn mark_used(&mut self, id: ClauseId) {
        self.clauses[id.0 as usize].is_used = true;
    }

    /// Visits the clauses that watch a literal which has become false.
    #[inline]
    pub(super) fn propagate(
        &mut self,
        falsified: Lit,
        known: &mut Assignment,
        meter: &mut Meter,
    ) -> Result<(), Conflict> {
        let Some(watchers) = self.watchers.get_mut(falsified.index()).filter(|watchers| !watchers.is_empty()) else {
            return Ok(());
        };
        let (mut watchers, mut outcome) = (std::mem::take(watchers), Ok(()));
        meter.spend(2 * watchers.len());
        watchers.retain_mut(|(id, other)| {
            if known.is_true(*other) || outcome.is_err() {
                return true;
            }
            let literals = &mut self.clauses[id.0 as usize].literals;
            if literals[0] == falsified {
                literals.swap(0, 1);
            }
            *other = literals[0];
            if known.is_true(*other) {
                return true;
            }
            let Some(open) = literals[2..].iter().position(|&lit| !known.is_true(!lit)) else {
                outcome = known.set(*other, Reason::Clause(*id));
                return true;
            };
            literals.swap(1, open + 2);
            self.watchers[literals[1].index()].push((*id, *other));
            false
        });
        self.watchers[falsified.index()] = watchers;
        outcome
    }

    /// Forgets the less promising half of the learned clauses that are no reason now.
    pub(super) fn forget(&mut self, known: &Assignment, meter: &mut Meter) {
        let may_go =
            |clause: &Clause| clause.levels > GLUE && clause.literals.first().is_some_and(|&lit| !known.is_true(lit));
        let mut candidates: Vec<usize> = (0..self.clauses.len()).filter(|&id| may_go(&self.clauses[id])).collect();
        candidates.sort_by_key(|&id| (!self.clauses[id].is_used, self.clauses[id].levels));
        for &id in &candidates[candidates.len() / 2..] {
            self.clauses[id].literals = Box::default();
            self.vacant.push(ClauseId(id as u32));
        }
        self.clauses.iter_mut().for_each(|clause| clause.is_used = false);
        for watchers in &mut self.watchers {
            watchers.retain(|(id, _)| !self.clauses[id.0 as usize].literals.is_empty());
        }
        meter.spend(8 * self.clauses.len());
    }
}
