//! From a conflict to a clause that keeps it from coming back: the first unique implication point, of João
//! Marques-Silva and Karem Sakallah's GRASP (1996).

use super::Cells;
use super::assignment::{Conflict, Lit, Reason};

impl Cells {
    /// Goes back to where the learned clause has one literal left, and sets that. Returns false at the root.
    pub(super) fn learn(&mut self, conflict: Conflict) -> bool {
        let mut causes = Vec::new();
        match conflict {
            _ if self.known.level() == 0 => return false,
            Conflict::Against(lit, reason) => {
                causes.push(lit);
                self.causes(lit, reason, &mut causes);
            }
            Conflict::NoValue(cell) => causes.extend(self.known.literals(cell)),
            Conflict::NoPath(layer) => self.lines.explain(layer, None, &self.known, &mut causes, &mut self.meter),
        }
        let level = causes.iter().map(|&lit| self.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            return false;
        }
        let (mut learned, mut open, mut position) = (vec![causes[0]], 0, self.known.trail.len());
        learned[0] = loop {
            self.meter.spend(4 * causes.len());
            for lit in causes.drain(..) {
                if self.level_of(lit) > 0 && !std::mem::replace(&mut self.seen[lit.variable()], true) {
                    self.activity.bump(lit.variable());
                    if self.level_of(lit) == level { open += 1 } else { learned.push(lit) }
                }
            }
            let latest = self.known.trail[..position].iter().rposition(|lit| self.seen[lit.variable()]);
            position = latest.expect("an open literal is on the trail");
            let lit = self.known.trail[position];
            (self.seen[lit.variable()], open) = (false, open - 1);
            if open == 0 {
                break !lit;
            }
            self.causes(lit, self.known.variables[lit.variable()].reason, &mut causes);
        };
        self.shorten(&mut learned);
        learned[1..].sort_unstable_by_key(|&lit| std::cmp::Reverse(self.level_of(lit)));
        let levels = learned.chunk_by(|&one, &other| self.level_of(one) == self.level_of(other)).count();
        self.backtrack(learned.get(1).map_or(0, |&lit| self.level_of(lit)));
        let reason = match learned[..] {
            [_] => Reason::Decision,
            _ => Reason::Clause(self.clauses.add(&learned, levels as u32, &self.known)),
        };
        self.activity.decay();
        self.known.set(learned[0], reason).is_ok()
    }

    /// Drops the literals whose own causes are all in the clause, and clears the marks.
    fn shorten(&mut self, learned: &mut Vec<Lit>) {
        let (all, mut causes) = (learned.split_off(1), Vec::new());
        for &lit in &all {
            let reason = self.known.variables[lit.variable()].reason;
            if !matches!(reason, Reason::Decision | Reason::Layer(_)) {
                causes.clear();
                self.causes(!lit, reason, &mut causes);
                if causes.iter().all(|&cause| self.seen[cause.variable()] || self.level_of(cause) == 0) {
                    continue;
                }
            }
            learned.push(lit);
        }
        all.iter().for_each(|lit| self.seen[lit.variable()] = false);
    }

    /// Adds the false literals that force `lit`.
    fn causes(&mut self, lit: Lit, reason: Reason, into: &mut Vec<Lit>) {
        let variable = lit.variable();
        match reason {
            Reason::Decision => {}
            Reason::Implied(cause) => into.push(!cause),
            Reason::Last => into
                .extend(self.known.literals(self.known.variables[variable].cell).iter().filter(|&&other| other != lit)),
            Reason::Clause(id) => {
                self.clauses.mark_used(id);
                into.extend(&self.clauses.literals(id)[1..]);
            }
            Reason::Layer(layer) => {
                let explanation = &mut self.explanations[variable];
                explanation.clear();
                self.lines.explain(layer, Some(!lit), &self.known, explanation, &mut self.meter);
                self.known.variables[variable].reason = Reason::Explained;
                into.extend(&*explanation);
            }
            Reason::Explained => into.extend(&self.explanations[variable]),
        }
    }

    fn level_of(&self, lit: Lit) -> usize {
        self.known.variables[lit.variable()].level as usize
    }
}
