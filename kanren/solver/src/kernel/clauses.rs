//! Clauses, each watched through two of its literals, as in Chaff (Moskewicz and others, 2001).

use kanren_automata_core::collections::{CollectVec, sort_by};

use super::domains::{Domains, Event, Propagation};
use super::reason::{ClauseId, Reason};
use crate::literal::{Bound, Literal};
use crate::meter::Meter;
use crate::tuning;

/// # Invariants
/// - The first two literals of a clause are watched. If one of those is false after propagation, the clause has a true
///   literal, from the same level or an earlier one.
/// - A clause that is a reason is that of its first literal.
/// - A clause of two literals is nothing but its watchers.
#[derive(Default)]
pub(super) struct Clauses {
    clauses: Vec<Clause>,
    literals: Vec<Literal>,
    /// For each view, the clauses with a watched literal that a rise of its bound can falsify.
    watchers: Vec<Vec<Watcher>>,
    pairs: usize,
}

/// The number of levels among a clause's literals when it was learned: its literal block distance (Audemard and Simon,
/// 2009). The fewer, the likelier it is to be of use again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Glue(pub(super) u32);

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    length: u32,
    /// Where the last search for a literal to watch ended (Gent, 2013).
    cursor: u32,
    glue: Glue,
    /// Whether it has had part in a conflict since clauses were last forgotten.
    is_used: bool,
}

#[derive(Clone, Copy)]
struct Watcher {
    /// The bound at which the watched literal becomes false.
    threshold: Bound,
    /// Another literal of the clause. While that is true, there is no need to look.
    blocker: Literal,
    clause: ClauseId,
}

impl Glue {
    /// That of a clause which is part of the problem.
    pub(super) const GIVEN: Glue = Glue(0);
}

impl Clause {
    #[inline]
    fn range(&self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

impl Clauses {
    /// Adds a clause of two or more literals. Returns what is the reason for the first, once the others are false.
    pub(super) fn add(&mut self, literals: &[Literal], glue: Glue) -> Reason {
        for literal in literals {
            while self.watchers.len() < 2 * literal.var().index() + 2 {
                self.watchers.push(Vec::new());
            }
        }
        let (id, reason) = if literals.len() == 2 {
            self.pairs += 1;
            (ClauseId::PAIR, Reason::Implied(!literals[1]))
        } else {
            let (start, length, id) =
                (self.literals.len() as u32, literals.len() as u32, ClauseId(self.clauses.len() as u32));
            self.literals.extend_from_slice(literals);
            self.clauses.push(Clause { start, length, cursor: 2, glue, is_used: true });
            (id, Reason::Clause(id))
        };
        self.watch(literals[0], literals[1], id);
        self.watch(literals[1], literals[0], id);
        reason
    }

    #[inline]
    fn watch(&mut self, literal: Literal, blocker: Literal, clause: ClauseId) {
        let Literal { view, bound } = !literal;
        self.watchers[view.index()].push(Watcher { threshold: bound, blocker, clause });
    }

    /// Adds the literals that make a clause a reason.
    #[inline]
    pub(super) fn explain(&self, ClauseId(id): ClauseId, causes: &mut Vec<Literal>) {
        causes.extend(self.literals[self.clauses[id as usize].range()][1..].iter().map(|&literal| !literal));
    }

    pub(super) fn mark_used(&mut self, ClauseId(id): ClauseId) {
        self.clauses[id as usize].is_used = true;
    }

    /// Visits the clauses with a watched literal that an event has made false.
    #[inline]
    pub(super) fn propagate(&mut self, event: &Event, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        let Literal { view, bound } = event.literal;
        let Some(watchers) = self.watchers.get_mut(view.index()).filter(|watchers| !watchers.is_empty()) else {
            return Ok(());
        };
        let (mut watchers, mut outcome) = (std::mem::take(watchers), Ok(()));
        meter.spend(watchers.len());
        let mut place = 0;
        while outcome.is_ok()
            && let Some(watcher) = watchers.get_mut(place)
        {
            place += 1;
            if !domains.large.reaches(bound, watcher.threshold) || domains.holds(watcher.blocker) {
                continue;
            }
            let cause = Literal { view, bound: watcher.threshold };
            if watcher.clause == ClauseId::PAIR {
                outcome = domains.imply(watcher.blocker, cause);
                continue;
            }
            meter.spend(6);
            let clause = &mut self.clauses[watcher.clause.0 as usize];
            let literals = &mut self.literals[clause.range()];
            if literals[0] == !cause {
                literals.swap(0, 1);
            }
            watcher.blocker = literals[0];
            if domains.holds(literals[0]) {
                continue;
            }
            let mut others = (clause.cursor as usize..literals.len()).chain(2..clause.cursor as usize);
            let Some(open) = others.find(|&other| !domains.is_false(literals[other])) else {
                outcome = domains.set(literals[0], Reason::Clause(watcher.clause));
                continue;
            };
            literals.swap(1, open);
            clause.cursor = open as u32;
            let (watched, Watcher { blocker, clause, .. }) = (literals[1], *watcher);
            self.watch(watched, blocker, clause);
            place -= 1;
            watchers.swap_remove(place);
        }
        watchers.append(&mut self.watchers[view.index()]);
        self.watchers[view.index()] = watchers;
        outcome
    }

    /// Drops the clauses that hold at the root, and the less promising half of those that were learned. The search is
    /// at the root, with nothing left to propagate.
    pub(super) fn forget(&mut self, domains: &Domains, meter: &mut Meter) {
        let rank = |clause: &Clause| (!clause.is_used, clause.glue, u32::MAX - clause.start);
        let mut ranks = self.clauses.iter().filter(|it| it.glue.0 > tuning::LASTING_GLUE).map(rank).collect_vec();
        sort_by(&mut ranks, Ord::cmp);
        let is_kept = |clause: &Clause| clause.glue.0 <= tuning::LASTING_GLUE || rank(clause) < ranks[ranks.len() / 2];
        let mut kept = 0;
        for (view, watchers) in domains.views().zip(&mut self.watchers) {
            let is_satisfied =
                |it: &Watcher| domains.holds(it.blocker) || domains.is_false(Literal { view, bound: it.threshold });
            watchers.retain(|watcher| watcher.clause == ClauseId::PAIR && !is_satisfied(watcher));
            kept += watchers.len();
        }
        self.pairs = kept / 2;
        meter.spend(self.watchers.len() + 2 * self.literals.len());
        let (literals, mut open) = (std::mem::take(&mut self.literals), Vec::new());
        for clause in std::mem::take(&mut self.clauses).iter().filter(|clause| is_kept(clause)) {
            let literals = &literals[clause.range()];
            if !literals.iter().any(|&literal| domains.holds(literal)) {
                open.clear();
                for &literal in literals {
                    if !domains.is_false(literal) {
                        open.push(literal);
                    }
                }
                self.add(&open, clause.glue);
            }
        }
        for clause in self.clauses.iter_mut() {
            clause.is_used = false;
        }
    }

    /// The bounds of the clauses that are large.
    pub(super) fn large_bounds(&self) -> Vec<Bound> {
        let mut bounds = Vec::new();
        let mut note = |bound: Bound| {
            if bound.is_large() {
                bounds.push(bound);
            }
        };
        for watchers in &self.watchers {
            for watcher in watchers {
                note(watcher.threshold);
                note(watcher.blocker.bound);
            }
        }
        for literal in &self.literals {
            note(literal.bound);
        }
        bounds
    }

    pub(super) fn is_empty(&self) -> bool {
        self.watchers.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        let watchers = 2 * (self.pairs + self.clauses.len()) * size_of::<Watcher>();
        watchers + size_of_val(&self.clauses[..]) + size_of_val(&self.literals[..])
    }
}

#[test]
fn a_pair_that_holds_at_the_root_leaves_nothing_behind() {
    let mut kernel = super::Kernel::new(&crate::meter::Memory::default());
    let [x, y] = [(); 2].map(|()| kernel.add(Some(&0u32.into()), Some(&99u32.into())).view());
    for value in 1..=50 {
        kernel.require_any(&[x.at_least(value), y.at_least(value)]);
    }
    // That satisfies the first 30 clauses.
    kernel.require(x.at_least(30));
    kernel.clauses.forget(&kernel.domains, &mut kernel.meter);
    let watchers: usize = kernel.clauses.watchers.iter().map(Vec::len).sum();
    assert_eq!((kernel.clauses.pairs, watchers), (20, 40));

    kernel.assume(x.at_most(40));
    assert!(crate::meter::finish(kernel.narrow()));
    assert_eq!(kernel.domains.low(y), Some(50u32.into()));
}
