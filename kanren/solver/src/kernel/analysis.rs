//! From a conflict to a clause that keeps it from coming back: the first unique implication point, of João
//! Marques-Silva and Karem Sakallah's GRASP (1996), with the minimization of Niklas Sörensson and Armin Biere (2009).
//!
//! The analysis keeps a *nogood*: literals that hold, and cannot all hold in a solution. It replaces the latest by its
//! causes until just one is from the conflict's level. The learned clause is the nogood's negation.

use kanren_automata_core::collections::sort_in_place;

use super::Kernel;
use super::clauses::Glue;
use super::domains::Position;
use super::propagator::Schedule;
use super::reason::Reason;
use super::restarts::Strategy;
use crate::literal::{Bound, Literal};
use crate::tuning;

/// Scratch space. Between conflicts every mark is `None`, and the lists are empty.
#[derive(Default)]
pub(super) struct Analysis {
    /// For each event of the trail.
    marks: Vec<Mark>,
    marked: Vec<Position>,
    /// The nogood's events from earlier levels.
    earlier: Vec<Position>,
    /// For each level, whether the nogood has a literal of it.
    has_level: Vec<bool>,
    causes: Vec<Literal>,
    clause: Vec<Literal>,
    /// For each event of the trail that is [`Reason::Remembered`], its causes.
    remembered: Vec<Vec<Literal>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// The nogood has this bound of the event's view. It may be weaker than the event's own.
    Needed(Bound),
    /// The event follows from the nogood, or is known not to.
    Implied,
    NotImplied,
}

impl Kernel {
    /// Learns from the conflict that the domains have recorded.
    pub(super) fn resolve_conflict(&mut self) {
        let (literal, reason) = self.domains.conflict.take().expect("a conflict is recorded");
        let mut nogood = std::mem::take(&mut self.analysis.causes);
        if self.restarts.strategy == Strategy::Backtracking && self.guide.is_none() {
            self.domains.list_decisions(&mut nogood);
        } else if self.domains.level() > 0 {
            nogood.push(!literal);
            self.explain(literal, reason, Position::new(self.domains.trail.len()), &mut nogood);
        }
        self.learn(&mut nogood);
        self.analysis.causes = nogood;
    }

    /// Learns from some literals that hold, but never do in a solution. It goes back to the level where the learned
    /// clause has just one literal left, and sets that.
    pub(crate) fn learn(&mut self, nogood: &mut Vec<Literal>) {
        let mut latest = None;
        for &literal in nogood.iter() {
            latest = latest.max(self.domains.cause(literal));
        }
        let Some(latest) = latest else {
            self.is_refuted = true;
            return nogood.clear();
        };
        self.analysis.marks.resize(self.analysis.marks.len().max(self.domains.trail.len()), Mark::None);
        let implication_point = self.resolve(nogood, latest);
        self.minimize(nogood);

        let mut clause = std::mem::take(&mut self.analysis.clause);
        let (glue, level) = self.write_clause(implication_point, &mut clause);
        self.branching.activity.decay();
        self.backtrack(level);
        let reason = if clause.len() == 1 { Reason::Decision } else { self.clauses.add(&clause, glue) };
        debug_assert!(clause[1..].iter().all(|&literal| self.domains.is_false(literal)), "the clause must assert");
        debug_assert!(!self.domains.holds(clause[0]), "the clause must make progress");
        self.domains.set(clause[0], reason).expect("its level has been undone");
        self.analysis.clause = clause;
    }

    /// Returns the one event of the latest level that the nogood is left with.
    fn resolve(&mut self, causes: &mut Vec<Literal>, latest: Position) -> Position {
        let level = self.domains.trail[latest.index()].level;
        // The nogood has so many events of that level, which are all marked and lie before `end`.
        let (mut open, mut end) = (0, latest.index() + 1);
        loop {
            self.meter.spend(4 + 6 * causes.len());
            for literal in causes.drain(..) {
                let Some(position) = self.domains.cause(literal) else { continue };
                debug_assert!(position.index() < end, "a cause comes before its effect");
                match &mut self.analysis.marks[position.index()] {
                    Mark::Needed(bound) if self.domains.large.reaches(*bound, literal.bound) => {}
                    Mark::Needed(bound) => *bound = literal.bound,
                    mark => {
                        *mark = Mark::Needed(literal.bound);
                        self.analysis.marked.push(position);
                        self.branching.bump(literal.var());
                        match self.domains.trail[position.index()].level == level {
                            true => open += 1,
                            false => self.analysis.earlier.push(position),
                        }
                    }
                }
            }
            end = self.analysis.marks[..end].iter().rposition(|&mark| mark != Mark::None).expect("an event is open");
            let position = Position::new(end);
            if open == 1 {
                return position;
            }
            let (literal, reason) = (self.needed(position), self.domains.trail[end].reason);
            (self.analysis.marks[end], open) = (Mark::None, open - 1);
            if let Reason::Clause(id) = reason {
                self.clauses.mark_used(id);
            }
            self.explain(literal, reason, position, causes);
            self.remember(position, causes);
        }
    }

    /// The nogood's literal for a marked event.
    fn needed(&self, position: Position) -> Literal {
        let Mark::Needed(bound) = self.analysis.marks[position.index()] else { unreachable!("it is in the nogood") };
        Literal { view: self.domains.trail[position.index()].literal.view, bound }
    }

    /// Adds the causes of a literal that was set at this position, or of a weaker one.
    pub(super) fn explain(&mut self, literal: Literal, reason: Reason, position: Position, causes: &mut Vec<Literal>) {
        match reason {
            Reason::Decision => unreachable!("a decision is the first event of its level"),
            Reason::Implied(cause) => causes.push(cause),
            Reason::Clause(id) => self.clauses.explain(id, causes),
            Reason::Stored { start, end } => {
                causes.extend_from_slice(&self.domains.stored[start as usize..end as usize])
            }
            Reason::Remembered => causes.extend_from_slice(&self.analysis.remembered[position.index()]),
            Reason::Lazy(id, hint) => {
                #[cfg(any(test, feature = "checking"))]
                let first = causes.len();
                let past = self.domains.past(position);
                self.propagators[id.index()].explain(literal, hint, past, causes, &mut self.meter);
                #[cfg(any(test, feature = "checking"))]
                self.replay(id, literal, position, &causes[first..]);
            }
        }
    }

    /// Whether it is a reason that takes long to work out.
    fn is_costly(&self, reason: Reason) -> bool {
        matches!(reason, Reason::Lazy(id, _) if self.schedules[id.index()] != Schedule::Sweep)
    }

    /// Keeps an incremental propagator's explanation, which is costly, for the next conflict that needs it.
    fn remember(&mut self, position: Position, causes: &[Literal]) {
        if let Reason::Lazy(id, _) = self.domains.trail[position.index()].reason
            && self.schedules[id.index()] == Schedule::Incremental
        {
            let remembered = &mut self.analysis.remembered;
            remembered.resize(remembered.len().max(position.index() + 1), Vec::new());
            causes.clone_into(&mut remembered[position.index()]);
            self.domains.trail[position.index()].reason = Reason::Remembered;
        }
    }

    /// Drops the literals of earlier levels that follow from the others.
    fn minimize(&mut self, scratch: &mut Vec<Literal>) {
        let mut earlier = std::mem::take(&mut self.analysis.earlier);
        self.analysis.has_level.clear();
        self.analysis.has_level.resize(self.domains.level() + 1, false);
        for position in &earlier {
            self.analysis.has_level[self.domains.trail[position.index()].level as usize] = true;
        }
        earlier.retain(|&position| !self.follows(self.needed(position), position, 0, scratch));
        self.analysis.earlier = earlier;
    }

    /// Whether each cause of a literal is in the nogood, or follows in turn.
    fn follows(&mut self, literal: Literal, position: Position, depth: u32, causes: &mut Vec<Literal>) -> bool {
        let event = self.domains.trail[position.index()];
        if matches!(event.reason, Reason::Decision)
            || self.is_costly(event.reason)
            || !self.analysis.has_level[event.level as usize]
            || depth > tuning::MINIMIZING_DEPTH
        {
            return false;
        }
        let first = causes.len();
        self.explain(literal, event.reason, position, causes);
        self.meter.spend(4 + 2 * (causes.len() - first));
        let follows = (first..causes.len()).all(|place| {
            let cause = causes[place];
            let Some(position) = self.domains.cause(cause) else { return true };
            match self.analysis.marks[position.index()] {
                Mark::Needed(bound) => self.domains.large.reaches(bound, cause.bound),
                Mark::Implied => true,
                Mark::NotImplied => false,
                Mark::None => {
                    let follows =
                        self.follows(self.domains.trail[position.index()].literal, position, depth + 1, causes);
                    self.analysis.marks[position.index()] = if follows { Mark::Implied } else { Mark::NotImplied };
                    self.analysis.marked.push(position);
                    follows
                }
            }
        });
        causes.truncate(first);
        follows
    }

    /// Writes the nogood's negation with its latest literals first, and clears the marks. Returns its glue, and the
    /// level of its second literal.
    fn write_clause(&mut self, implication_point: Position, clause: &mut Vec<Literal>) -> (Glue, usize) {
        let mut events = std::mem::take(&mut self.analysis.earlier);
        events.push(implication_point);
        sort_in_place(&mut events, PartialOrd::gt);
        let mut levels = Vec::new();
        clause.clear();
        for &position in &events {
            // Of two bounds of one view, the later says all.
            if self.analysis.marks[position.index()] == Mark::None {
                continue;
            }
            clause.push(!self.needed(position));
            let mut event = &self.domains.trail[position.index()];
            if levels.last() != Some(&event.level) {
                levels.push(event.level);
            }
            while event.previous != Position::NONE {
                self.analysis.marks[event.previous.index()] = Mark::None;
                event = &self.domains.trail[event.previous.index()];
            }
        }
        events.clear();
        self.analysis.earlier = events;
        while let Some(position) = self.analysis.marked.pop() {
            self.analysis.marks[position.index()] = Mark::None;
        }
        (Glue(levels.len() as u32), levels.get(1).map_or(0, |&level| level as usize))
    }
}
